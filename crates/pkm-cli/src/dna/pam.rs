//! `--pam`: a probe for each PAM, and one line for each site.
//!
//! A site that has several of the PAMs is reported with the shortest, and among those the first.
//! The match of a later PAM so holds all the bases that tell whether an earlier one is there too.

use anyhow::{Context, Result};
use pkm_core::dna::{self, Strand};

use super::alphabet::CODE;
use super::oligo;
use super::probe::{Probe, accepts, last};
use crate::args::{Dna, End, Strands};
use crate::{name, patterns};

#[derive(Default)]
struct Pam {
    letters: Vec<u8>,
    classes: Vec<u8>,
}

pub struct Pams<'a> {
    flags: &'a Dna,
    /// Without the flag, one that is empty.
    all: Vec<Pam>,
}

impl<'a> Pams<'a> {
    pub fn new(flags: &'a Dna) -> Result<Self> {
        let parse = |text: &[u8]| {
            let letters = oligo::letters(text)?;
            let mut classes = vec![0; letters.len()];
            dna::classes(&letters, CODE, Strand::Forward, &mut classes)?;
            anyhow::Ok(Pam { letters, classes })
        };
        let all = flags.pam.iter().map(String::as_bytes);
        let all =
            all.map(|text| parse(text).with_context(|| format!("--pam {}", name::quote(text))));
        let mut all: Vec<Pam> = all.collect::<Result<_>>()?;
        all.sort_by_key(|pam| pam.letters.len());
        all.resize_with(all.len().max(1), Pam::default);
        Ok(Self { flags, all })
    }

    /// The probes of one pattern: strand by strand, and on each PAM by PAM.
    pub fn probes(&self, pattern: &[u8]) -> Result<Vec<Probe>> {
        patterns::check_length(pattern.len())?;
        let strands: &[Strand] = match self.flags.strand {
            Strands::Both => &[Strand::Forward, Strand::Reverse],
            Strands::Forward => &[Strand::Forward],
            Strands::Reverse => &[Strand::Reverse],
        };
        let exact = self.flags.exact_3prime.min(pattern.len());
        let probe = |strand, pam: &[u8]| {
            let len = pattern.len() + pam.len();
            let (parts, strict) = match self.flags.pam_end {
                End::Three => ([pattern, pam], [0..0, last(exact + pam.len(), len)]),
                End::Five => ([pam, pattern], [0..pam.len(), last(exact, len)]),
            };
            Probe::new(&parts.concat(), &strict, strand)
        };
        let on = |&strand| self.all.iter().map(move |pam| probe(strand, &pam.letters));
        strands.iter().flat_map(on).collect()
    }

    /// Whether a match of `query` is reported under an earlier PAM. `spell` appends the match to
    /// `site`, in the pattern's direction.
    pub fn is_repeat(&self, query: u32, site: &mut Vec<u8>, spell: impl Fn(&mut Vec<u8>)) -> bool {
        let [earlier @ .., own] = &self.all[..=query as usize % self.all.len()] else {
            unreachable!("there is always a PAM")
        };
        if earlier.is_empty() {
            return false;
        }
        site.clear();
        spell(site);
        earlier.iter().any(|pam| {
            let at = match self.flags.pam_end {
                End::Three => site.len() - own.letters.len(),
                End::Five => own.letters.len() - pam.letters.len(),
            };
            let mut positions = pam.classes.iter().zip(&site[at..]);
            positions.all(|(&class, &letter)| accepts(class, letter, self.flags.text_n))
        })
    }
}
