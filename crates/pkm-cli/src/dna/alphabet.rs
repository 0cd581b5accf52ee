//! The letters of DNA, and how they are packed: as .2bit is, so one searcher serves all files.

use std::ops::Range;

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

/// Puts IUPAC codes in capitals, as they read on the forward or the reverse strand.
pub fn show(letters: &mut [u8], reverse: bool) {
    /// By a code's low five bits, which are the same in either case.
    const CAPITALS: &[u8; 32] = b".ABCD..GH..K.MN...RSTTVW.Y......";
    const COMPLEMENTS: &[u8; 32] = b".TVGH..CD..M.KN...YSAABW.R......";
    let shown = if reverse { COMPLEMENTS } else { CAPITALS };
    letters.iter_mut().for_each(|letter| *letter = shown[usize::from(*letter % 32)]);
    if reverse {
        letters.reverse();
    }
}

/// Appends the letters of some packed bases.
pub fn unpack(packed: &[u8], range: Range<usize>, out: &mut Vec<u8>) {
    out.extend(range.map(|at| b"TCAG"[usize::from(packed[at / 4] >> (6 - at % 4 * 2) & 3)]));
}
