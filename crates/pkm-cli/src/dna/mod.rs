//! DNA. A file is cut into batches, which threads pack and search, and whose matches are printed
//! in the order of the batches. Everything is packed as .2bit is, so one searcher serves all files.

mod alphabet;
mod batch;
mod fastx;
mod list;
mod oligo;
mod ordered;
mod pack;
#[allow(dead_code, reason = "for `pkm pcr`")]
mod pairs;
mod pattern;
mod search;
mod target;
mod twobit;

pub use pack::pack;
pub use search::search;
