//! DNA. A file is cut into batches, which threads pack and search, and whose matches are printed
//! in the order of the batches. Everything is packed as .2bit is, so one searcher serves all files.

mod alphabet;
mod anchored;
mod batch;
mod cutter;
mod fastx;
mod list;
mod oligo;
mod ordered;
mod pack;
mod pam;
mod pcr;
mod probe;
mod products;
mod search;
mod source;
mod target;
mod twobit;
mod workers;

pub use pack::pack;
pub use pcr::pcr;
pub use search::search;
