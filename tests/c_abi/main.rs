//! The release libraries, as C and C++ programs meet them.

mod documents;
mod libraries;
mod oracle;
mod programs;
mod toolchain;
