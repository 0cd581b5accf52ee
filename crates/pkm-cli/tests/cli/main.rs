//! The built command, run as a user runs it. Checks against other programs are in `outside.py`.

mod captures;
mod compression;
mod dna;
mod files;
mod lists;
mod pack;
mod process;
mod raw;
mod support;
mod twobit;
