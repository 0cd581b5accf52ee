//! The built command, run as a user runs it. Checks against other programs are in `outside.py`.

mod answers;
mod bases;
mod captures;
mod compression;
mod dna;
#[cfg(unix)]
mod docs;
mod files;
mod lists;
mod pack;
mod pcr;
mod process;
mod raw;
mod sequences;
mod support;
mod twobit;
