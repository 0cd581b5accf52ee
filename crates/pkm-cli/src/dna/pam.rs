//! `--pam`: a probe for each PAM, and one line for each site.
//!
//! A site that has several of the PAMs is reported with the shortest, and among those the first.
//! The match of a later PAM so holds all the bases that tell whether an earlier one is there too.

use anyhow::{Context, Result};
use pkm_core::dna::{self, Strand};

use super::alphabet::CODE;
use super::oligo;
use super::probe::{Probe, accepts, last};
use crate::args::{Dna, End, Strands, TextN};
use crate::{message, name, patterns};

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
            let letters = oligo::letters(text)?.into_owned();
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

    fn strands(&self) -> &'static [Strand] {
        match self.flags.strand {
            Strands::Both => &[Strand::Forward, Strand::Reverse],
            Strands::Forward => &[Strand::Forward],
            Strands::Reverse => &[Strand::Reverse],
        }
    }

    pub fn probes_each(&self) -> usize {
        self.strands().len() * self.all.len()
    }

    /// The probes of one pattern: strand by strand, and on each PAM by PAM.
    pub fn probes(&self, pattern: &[u8]) -> Result<Vec<Probe>> {
        patterns::check_length(pattern.len())?;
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
        self.strands().iter().flat_map(on).collect()
    }

    /// Whether a match of `query` is reported under an earlier PAM. `spell` appends the match to
    /// `site`, in the pattern's direction.
    #[inline]
    pub fn is_repeat(&self, query: u32, site: &mut Vec<u8>, spell: impl Fn(&mut Vec<u8>)) -> bool {
        if self.all.len() == 1 {
            return false;
        }
        let index = query as usize % self.all.len();
        let (earlier, own) = (&self.all[..index], &self.all[index]);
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

/// Notices guides that were written with their PAM, so that `--pam` asks for a second one.
#[derive(Default)]
pub struct Doubled {
    /// The guides, and how many of them have the PAM.
    all: (usize, usize),
    /// The same for those that are long enough to be a guide and a PAM.
    long: (usize, usize),
}

impl Doubled {
    pub fn see(&mut self, pams: &Pams, pattern: &[u8]) {
        /// In bases, but for the few that are truncated on purpose.
        const SHORTEST_GUIDE: usize = 19;
        /// Not even a truncated guide is shorter.
        const SHORTEST_TRUNCATED: usize = 14;
        if pattern.len() < SHORTEST_TRUNCATED {
            return;
        }
        let has = |pam: &Pam| {
            let Some(rest) = pattern.len().checked_sub(pam.letters.len()) else { return false };
            let end = &pattern[if pams.flags.pam_end == End::Three { rest } else { 0 }..];
            let mut positions = pam.classes.iter().zip(&pam.letters).zip(end);
            positions.all(|((&class, code), letter)| {
                code.eq_ignore_ascii_case(letter) || accepts(class, *letter, TextN::Mismatch)
            })
        };
        // Every guide ends in NNN.
        let telling =
            || pams.all.iter().filter(|pam| pam.letters.iter().any(|code| code | 0x20 != b'n'));
        let has_pam = usize::from(telling().any(has));
        self.all = (self.all.0 + 1, self.all.1 + has_pam);
        if telling().any(|pam| pattern.len() >= SHORTEST_GUIDE + pam.letters.len()) {
            self.long = (self.long.0 + 1, self.long.1 + has_pam);
        }
    }

    pub fn warn(&self) {
        /// One guide in 16 ends in GG by chance, and so many hardly ever do.
        const FEWEST_SHORT: usize = 3;
        let nearly_all = |(all, with_pam): (usize, usize), fewest| {
            with_pam >= fewest && 10 * with_pam >= 9 * all
        };
        if nearly_all(self.long, 1) || nearly_all(self.all, FEWEST_SHORT) {
            message::warn(
                "the guides seem to hold their PAM already, and --pam adds another: cut it off them",
            );
        }
    }
}
