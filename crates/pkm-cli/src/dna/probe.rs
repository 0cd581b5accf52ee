//! IUPAC patterns as queries, one for each strand.

use std::array::from_fn;
use std::ops::Range;

use anyhow::Result;
use pkm_core::dna::{self, Strand};
use pkm_core::{Error, OnUnknown, Query, Seq};

use super::alphabet::{CODE, ORDER, show};
use crate::args::TextN;

/// The class of N.
const ANY: u8 = 0b1111;

/// The class of each base, by the low five bits of its letter; 0 for an ambiguity code.
const CLASSES: [u8; 32] = {
    let (mut classes, mut symbol) = ([0; 32], 0);
    while symbol < 4 {
        classes[b"TCAG"[symbol] as usize % 32] = 1 << symbol;
        symbol += 1;
    }
    classes[b'U' as usize % 32] = classes[b'T' as usize % 32];
    classes
};

/// A pattern on one strand, as it reads on the forward strand.
pub struct Probe {
    pub reverse: bool,
    len: u32,
    has_strict: bool,
    /// The classes; then the strict flags, if it has any; then, if no class is degenerate, the packed
    /// bases, which are a little faster to find. One allocation, as there may be a million probes.
    data: Box<[u8]>,
}

impl Probe {
    /// No mismatch is allowed in the `strict` parts of `letters`.
    pub fn new(letters: &[u8], strict: &[Range<usize>], strand: Strand) -> Result<Self> {
        let (len, reverse) = (letters.len(), strand == Strand::Reverse);
        crate::patterns::check_length(len)?;
        let mut data = Vec::with_capacity(2 * len + len.div_ceil(4));
        data.resize(len, 0);
        dna::classes(letters, CODE, strand, &mut data)?;
        let has_strict = strict.iter().any(|part| !part.is_empty());
        if has_strict {
            data.resize(2 * len, 0);
            strict.iter().for_each(|part| data[len..][part.clone()].fill(1));
            if reverse {
                data[len..].reverse();
            }
        }
        if data[..len].iter().all(|class| class.is_power_of_two()) {
            let symbols: Vec<u32> = data[..len].iter().map(|it| it.trailing_zeros()).collect();
            let at = data.len();
            data.resize(at + len.div_ceil(4), 0);
            pkm_core::pack(dna::format(ORDER), &symbols, &mut data[at..])?;
        }
        Ok(Self { reverse, len: len as u32, has_strict, data: data.into() })
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn classes(&self) -> &[u8] {
        &self.data[..self.len()]
    }

    pub fn query(&self, k: u32, text_n: TextN) -> Result<Query<'_>, Error> {
        let (classes, rest) = self.data.split_at(self.len());
        let (strict, packed) = rest.split_at(if self.has_strict { self.len() } else { 0 });
        let query = match packed {
            [] => Query::classes(dna::format(ORDER), classes),
            _ => Query::equal(Seq::new(dna::format(ORDER), packed, self.len())?),
        };
        let query = query.k(k).on_unknown(match text_n {
            TextN::Mismatch => OnUnknown::Mismatch,
            TextN::Match => OnUnknown::Match,
            TextN::Reject => OnUnknown::Reject,
        });
        Ok(if self.has_strict { query.strict(strict) } else { query })
    }

    /// Appends the `letters` of a match in the pattern's direction, with mismatches in lower case.
    #[inline]
    pub fn spell(&self, letters: &[u8], spelling: &Spelling, out: &mut Vec<u8>) {
        let table = &spelling.0[usize::from(self.reverse)];
        let shown =
            |(class, letter): (&u8, &u8)| table[usize::from(class & ANY)][usize::from(letter % 32)];
        let shown = self.classes().iter().zip(letters).map(shown);
        if self.reverse { out.extend(shown.rev()) } else { out.extend(shown) }
    }
}

/// How a letter of the text is shown, by strand, by the class that lies over it and by its low five
/// bits. Matches can be millions, and a table has no branch to mispredict.
pub struct Spelling([[[u8; 32]; 16]; 2]);

impl Spelling {
    pub fn new(text_n: TextN) -> Self {
        let shown = |reverse, class, letter| {
            let mut shown = [letter];
            show(&mut shown, reverse);
            if accepts(class, letter, text_n) { shown[0] } else { shown[0].to_ascii_lowercase() }
        };
        Self([false, true].map(|reverse| {
            from_fn(|class| from_fn(|letter| shown(reverse, class as u8, letter as u8)))
        }))
    }
}

/// Whether a pattern position of this class matches a letter of the text.
pub fn accepts(class: u8, letter: u8, text_n: TextN) -> bool {
    match CLASSES[usize::from(letter % 32)] {
        0 => matches!(text_n, TextN::Match) || class == ANY,
        base => class & base != 0,
    }
}

/// The last `count` of `len` positions.
pub fn last(count: usize, len: usize) -> Range<usize> {
    len.saturating_sub(count)..len
}
