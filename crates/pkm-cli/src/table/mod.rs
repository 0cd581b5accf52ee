//! Pattern lists as people and spreadsheets save them: any of three separators, quotes, comments,
//! and a header row with titles above it.

mod header;
mod heading;
mod names;
mod rows;

pub use header::{Table, find_header};
pub use heading::{Heading, Side, words};
pub use rows::{Row, rows, unix_lines};
