//! The letters of DNA, and how they are packed: as .2bit is, so one searcher serves all files.

use pkm_core::BitOrder;
use pkm_core::dna::{self, Code, Strand};

pub const CODE: Code = Code::Ucsc;
pub const ORDER: BitOrder = BitOrder::MsbFirst;

pub fn is_iupac(letter: u8) -> bool {
    dna::classes(&[letter], CODE, Strand::Forward, &mut [0]).is_ok()
}

/// Whether `letter` is A, C, G, T or U, in a form that vectorises.
pub fn is_base(letter: u8) -> bool {
    (letter | 0x22 == b'c') | (letter | 0x20 == b'g') | (letter | 0x21 == b'u')
}
