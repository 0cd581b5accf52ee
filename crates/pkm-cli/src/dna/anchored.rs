//! `--at`: the few bases that decide a read's barcode come again and again, so each different string
//! of them is searched once.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use anyhow::{Context, Result};
use foldhash::fast::RandomState;
use pkm_core::{Match, Searcher, Seq};

/// A letter is known by its low five bits, none of which is zero.
const LETTER_BITS: u32 = 5;
/// The letters that a key holds.
pub const LONGEST: usize = (u128::BITS / LETTER_BITS) as usize;
/// All is forgotten past this many strings or matches: every 8-mer fits, in a few MiB.
const MOST: usize = 1 << 16;

#[derive(Default)]
pub struct Memo {
    /// For each string, its part of `matches`.
    known: HashMap<u128, Range<usize>, RandomState>,
    matches: Vec<Match>,
}

impl Memo {
    /// The matches at the start of `part`, which is of `letters` and of the same bases as `text`.
    pub fn matches(
        &mut self,
        searcher: &Searcher,
        letters: &[u8],
        text: &Seq,
        part: Range<usize>,
    ) -> Result<&[Match]> {
        let push = |key: u128, letter: &u8| key << LETTER_BITS | u128::from(letter % 32);
        let key = letters[part.clone()].iter().fold(0, push);
        if let Some(known) = self.known.get(&key) {
            return Ok(&self.matches[known.clone()]);
        }
        if self.known.len().max(self.matches.len()) > MOST {
            self.known.clear();
            self.matches.clear();
        }
        let first = self.matches.len();
        let _ = searcher.search(
            &text.slice(part).context("a piece lies outside its batch")?,
            |found| {
                if found.position > 0 {
                    return ControlFlow::Break(());
                }
                self.matches.push(found);
                ControlFlow::Continue(())
            },
        )?;
        self.known.insert(key, first..self.matches.len());
        Ok(&self.matches[first..])
    }
}
