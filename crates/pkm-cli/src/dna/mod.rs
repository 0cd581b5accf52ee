//! DNA. A file is cut into batches, which threads pack and search, and whose matches are printed
//! in the order of the batches. Everything is packed as .2bit is, so one searcher serves all files.

mod batch;
mod fastx;
mod list;
mod ordered;
mod pack;
mod pattern;
mod search;
mod target;
mod twobit;

use pkm_core::BitOrder;
use pkm_core::dna::{self, Code, Strand};

pub use pack::pack;
pub use search::search;

const CODE: Code = Code::Ucsc;
const ORDER: BitOrder = BitOrder::MsbFirst;

fn is_iupac(letter: u8) -> bool {
    dna::classes(&[letter], CODE, Strand::Forward, &mut [0]).is_ok()
}

/// Whether `letter` is A, C, G, T or U, in a form that vectorises.
fn is_base(letter: u8) -> bool {
    (letter | 0x22 == b'c') | (letter | 0x20 == b'g') | (letter | 0x21 == b'u')
}
