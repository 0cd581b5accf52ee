//! `pkm.h` as Rust sees it, for the tests, the fuzzer and the benchmarks.
//!
//! It is written from the header, as a user's binding would be, and not taken from the library's
//! source: a change of the binary interface makes the tests fail.

mod api;
mod driver;
mod types;

pub use api::{Api, ERR_UNSUPPORTED, OK, Reporter, STOPPED, Status};
pub use driver::Driver;
pub use types::{
    Backend, Cursor, Format, Match, OnUnknown, Options, Query, Record, RecordMatch, Seq, class_size,
};
