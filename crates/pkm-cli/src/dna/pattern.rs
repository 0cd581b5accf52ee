//! IUPAC patterns as queries, one for each strand.

use anyhow::{Context, Result};
use pkm_core::dna::{self, Strand};
use pkm_core::{OnUnknown, Query, Seq};

use super::alphabet::{CODE, ORDER};
use super::oligo::letters;
use crate::args::{End, Search, Strands, TextN};
use crate::patterns::{self, Set};
use crate::{name, report};

/// The class of N.
const ANY: u8 = 0b1111;

/// A pattern on one strand, with its PAM, as it reads on the forward strand.
pub struct Probe {
    pub reverse: bool,
    classes: Vec<u8>,
    /// The bases, if none is degenerate: those are a little faster to find than classes.
    packed: Option<Vec<u8>>,
    strict: Option<Vec<u8>>,
}

pub fn gather(args: &Search) -> Result<Set<Probe>> {
    let pam = args.dna.pam.as_deref().unwrap_or_default().as_bytes();
    let pam = letters(pam).with_context(|| format!("--pam {}", name::quote(pam)))?;
    let strands: &[Strand] = match args.dna.strand {
        Strands::Both => &[Strand::Forward, Strand::Reverse],
        Strands::Forward => &[Strand::Forward],
        Strands::Reverse => &[Strand::Reverse],
    };
    Set::gather(args, super::list::read, |text| {
        let mut letters = letters(text)?;
        patterns::check_length(letters.len())?;
        let free = letters.len().saturating_sub(args.dna.exact_3prime);
        let mut strict: Vec<u8> = (0..letters.len()).map(|j| u8::from(j >= free)).collect();
        let at = match args.dna.pam_end {
            End::Three => letters.len(),
            End::Five => 0,
        };
        letters.splice(at..at, pam.iter().copied());
        strict.splice(at..at, pam.iter().map(|_| 1));
        patterns::check_length(letters.len())?;
        strands.iter().map(|&strand| Probe::new(&letters, &strict, strand)).collect()
    })
}

impl Probe {
    fn new(letters: &[u8], strict: &[u8], strand: Strand) -> Result<Self> {
        let reverse = strand == Strand::Reverse;
        let mut classes = vec![0; letters.len()];
        dna::classes(letters, CODE, strand, &mut classes)?;
        let mut strict = strict.contains(&1).then(|| strict.to_vec());
        if let (true, Some(strict)) = (reverse, &mut strict) {
            strict.reverse();
        }
        let mut packed = None;
        if classes.iter().all(|class| class.is_power_of_two()) {
            let symbols: Vec<u32> = classes.iter().map(|class| class.trailing_zeros()).collect();
            let bytes = packed.insert(vec![0; symbols.len().div_ceil(4)]);
            pkm_core::pack(dna::format(ORDER), &symbols, bytes)?;
        }
        Ok(Self { reverse, classes, packed, strict })
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn query(&self, args: &Search) -> Result<Query<'_>> {
        let query = match &self.packed {
            Some(packed) => Query::equal(Seq::new(dna::format(ORDER), packed, self.len())?),
            None => Query::classes(dna::format(ORDER), &self.classes),
        };
        let query = query.k(args.mismatches).on_unknown(match args.dna.text_n {
            TextN::Mismatch => OnUnknown::Mismatch,
            TextN::Match => OnUnknown::Match,
            TextN::Reject => OnUnknown::Reject,
        });
        Ok(self.strict.as_ref().map_or(query, |strict| query.strict(strict)))
    }

    /// Writes the window at `start` in the pattern's direction, with mismatches in lower case.
    pub fn spell(&self, text: &Text, start: usize, out: &mut Vec<u8>) {
        for j in 0..self.len() {
            let j = if self.reverse { self.len() - 1 - j } else { j };
            let (at, class) = (start + j, self.classes[j]);
            let (letter, matches) = if text.packed.is_unknown(at) {
                let letter = text.letters.get(at).map_or(b'N', u8::to_ascii_uppercase);
                (letter, text.unknown_matches || class == ANY)
            } else {
                let symbol = text.packed.get(at).unwrap_or_default();
                (b"TCAG"[symbol as usize % 4], class >> symbol & 1 != 0)
            };
            let letter = if self.reverse { complement(letter) } else { letter };
            let letter = letter | u8::from(!matches) << 5;
            report::paint(out, &[letter], text.colour && !matches);
        }
    }
}

/// The text that matches are spelled from, and how.
pub struct Text<'a> {
    pub packed: Seq<'a>,
    /// They tell which code an unknown base had. Empty if the text came packed.
    pub letters: &'a [u8],
    pub unknown_matches: bool,
    pub colour: bool,
}

/// Of a capital IUPAC code.
fn complement(letter: u8) -> u8 {
    //ABCDEFGHIJKLMNOPQRSTUVWXY
    b"TVGH..CD..M.KN...YSAABW.R"[usize::from(letter - b'A')]
}
