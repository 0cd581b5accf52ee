//! How much a cell looks like DNA. A name can be an IUPAC word by chance, as KRAS and CAT are.

use crate::dna::alphabet::is_base;
use crate::dna::oligo;

/// Hardly a name has this many bases and is all IUPAC codes.
const SURELY_DNA: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Looks {
    pub is_valid: bool,
    /// Its codes, or its bytes if it is not valid.
    pub len: usize,
    /// Those that are A, C, G, T or U.
    pub bases: usize,
    /// Such as `Rank` and `y`: all IUPAC codes, but no one writes DNA so.
    is_word: bool,
    /// A long word, half of it bases.
    pub is_garbled: bool,
}

impl Looks {
    pub fn of(cell: &[u8]) -> Self {
        let codes = oligo::letters(cell).ok();
        let letters = codes.as_deref().unwrap_or(cell);
        let len = letters.iter().filter(|letter| **letter != b' ').count();
        let bases = letters.iter().filter(|&&letter| is_base(letter)).count();
        let is_word = matches!(cell, [b'A'..=b'Z', b'a'..=b'z', ..] | [b'a'..=b'z']);
        // The run is for a sequence among modifications that are not understood.
        let has_run =
            || cell.split(|&letter| !is_base(letter)).any(|run| run.len() >= 2 * SURELY_DNA);
        let is_garbled = codes.is_none()
            && len >= SURELY_DNA
            && (2 * bases >= len && (cell.iter().all(u8::is_ascii_alphabetic) || has_run()));
        Self { is_valid: codes.is_some() && len > 0, len, bases, is_word, is_garbled }
    }

    pub fn is_mostly_bases(self) -> bool {
        self.len > 0 && 4 * self.bases >= 3 * self.len && !(self.is_word && self.len == 1)
    }

    /// Whether it is meant as DNA, perhaps with a typing error.
    pub fn is_dna(self) -> bool {
        self.is_mostly_bases() || self.is_garbled || self.is_valid && !self.is_word
    }

    pub fn is_surely_dna(self) -> bool {
        self.is_dna() && self.bases >= SURELY_DNA
    }
}
