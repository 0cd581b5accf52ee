//! The release libraries, as C and C++ programs meet them.

mod bindings;
mod documents;
mod driver;
mod libraries;
mod oracle;
mod programs;
mod toolchain;
