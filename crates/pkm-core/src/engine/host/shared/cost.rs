//! The cost rule. All costs are rough, and in cycles of a desktop processor.
//!
//! A filter looks at some pattern positions in every window, and passes the windows that survive on
//! to be scored. With `n` filter positions a window costs
//!
//! ```text
//! n * POSITION / (windows in a word)  +  (chance that a random window survives) * CANDIDATE
//! ```
//!
//! and the planner takes the `n` for which that is least.

use bytemuck::{Pod, Zeroable};

use super::counter::MAX_K;
use crate::query::Query;
use crate::verify::narrow;

/// Finding one candidate among the survivors and scoring it, with the mispredicted branches.
pub(crate) const CANDIDATE: usize = 60;
/// One filter position, for one word of windows.
pub(crate) const POSITION: f32 = 1.25;
/// The plain scorer, for each position that it looks at.
const BY_RULES: f32 = 10.0;

/// What the plain scorer takes for a window that does not match. It ends after `k + 1` mismatches.
fn by_rules(query: &Query) -> f32 {
    /// If it has passed a filter, it has few mismatches among about this many first positions,
    const FILTERED: f32 = 64.0;
    /// and after those at least one position in this many is likely to have one.
    const PER_MISMATCH: f32 = 4.0;

    BY_RULES * (query.len() as f32).min(FILTERED + PER_MISMATCH * query.k as f32)
}

/// The most that a window costs with no filter at all.
pub(crate) fn plain_score(query: &Query) -> f32 {
    CANDIDATE as f32 + by_rules(query)
}

/// What a candidate costs that goes to the narrow scorer, if it takes `cycles` to get through that.
pub(crate) fn narrow_candidate(query: &Query, cycles: f32) -> f32 {
    /// The plain scorer, where it can compare a word at a time.
    const BY_WORDS: f32 = 60.0;

    match (narrow::knows_model(query), query.is_plain()) {
        (true, _) => cycles,
        (false, true) => cycles + BY_WORDS.min(by_rules(query)),
        (false, false) => cycles + by_rules(query),
    }
}

/// The filter positions that a plan has, and how many of them it starts with.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Filter {
    /// The query's, or more than `counted`.
    pub k: u16,
    /// The positions that allow no mismatch, which come first; with `k = 0` that is all of them.
    pub strict: u16,
    /// The positions whose mismatches are counted.
    pub counted: u16,
    /// See [`at_level`](Self::at_level).
    pub level: u16,
}

impl Filter {
    /// A filter with so many `strict` and `counted` positions, that starts as long as `choice`.
    pub fn new(k: u32, strict: usize, counted: usize, choice: Choice) -> Self {
        let k = k.min(u16::MAX.into()) as u16;
        let filter = Self { k, strict: strict as u16, counted: counted as u16, level: 0 };
        let level = choice.strict + choice.counted.saturating_sub(k.into());
        Self { level: level.max(1).min(filter.levels()) as u16, ..filter }
    }

    #[inline]
    pub fn len(&self) -> usize {
        usize::from(self.strict) + usize::from(self.counted)
    }

    /// The highest level; 0 if no choice of positions rules out any window.
    #[inline]
    pub fn levels(&self) -> usize {
        usize::from(self.strict) + usize::from(self.counted.saturating_sub(self.k))
    }

    /// How many strict and counted positions a filter of this level has. Each level adds one, but
    /// the first `k` counted ones come together with the next, since alone they rule nothing out.
    #[inline]
    pub fn at_level(&self, level: usize) -> (usize, usize) {
        match level.saturating_sub(self.strict.into()) {
            0 => (level, 0),
            counted => (self.strict.into(), counted + usize::from(self.k)),
        }
    }
}

/// How many positions to use, and what a window then costs.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub strict: usize,
    pub counted: usize,
    pub cycles: f32,
}

/// The cheapest filter. The iterators give each position's chance of matching, in the order of use.
/// A position costs a window `position` cycles, and a survivor costs `candidate`.
pub(crate) fn cheapest(
    strict: impl Iterator<Item = f32>,
    counted: impl Iterator<Item = f32>,
    k: u32,
    position: f32,
    candidate: f32,
) -> Choice {
    let mut best = Choice { strict: 0, counted: 0, cycles: candidate };
    let mut trial = best;
    let mut odds = Odds::new(k);
    for (chance, is_strict) in strict.map(|p| (p, true)).chain(counted.map(|p| (p, false))) {
        if is_strict {
            trial.strict += 1;
        } else {
            trial.counted += 1;
        }
        let counting = (trial.strict + trial.counted) as f32 * position;
        if counting > best.cycles {
            break;
        }
        trial.cycles = counting + odds.add(chance, is_strict) * candidate;
        if trial.cycles < best.cycles {
            best = trial;
        }
    }
    best
}

/// The filter that sums differences, if `typical` positions reach the limit on average. Twice as
/// many nearly always do.
pub(crate) fn summing(typical: f32, most: usize, position: f32) -> Choice {
    let wanted = 2.0 * typical + 2.0;
    let strict = most.min(wanted as usize);
    let survivors = 1.0 - strict as f32 / wanted as usize as f32;
    Choice { strict, counted: 0, cycles: strict as f32 * position + survivors * CANDIDATE as f32 }
}

/// A chance below this is taken for none: subnormal numbers are slow, and too small to matter.
pub(crate) const NEGLIGIBLE: f32 = 1e-20;

/// The chance of each number of mismatches up to `k`.
struct Odds {
    exactly: [f32; MAX_K as usize + 1],
    k: usize,
}

impl Odds {
    fn new(k: u32) -> Self {
        let mut exactly = [0.0; MAX_K as usize + 1];
        exactly[0] = 1.0;
        Self { exactly, k: k.min(MAX_K) as usize }
    }

    /// Adds a position that matches with this chance, and returns the chance of surviving so far.
    fn add(&mut self, chance: f32, strict: bool) -> f32 {
        let miss = if strict { 0.0 } else { 1.0 - chance };
        let (mut fewer, mut total) = (0.0, 0.0);
        for odds in self.exactly.iter_mut().take(self.k + 1) {
            let next = *odds * chance + fewer * miss;
            (fewer, *odds) = (*odds, if next < NEGLIGIBLE { 0.0 } else { next });
            total += next;
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use core::iter::{empty, repeat_n};

    use super::*;

    #[test]
    fn odds_are_binomial() {
        let mut odds = Odds::new(1);
        let surviving = [false, false, false, true].map(|strict| odds.add(0.5, strict));
        assert_eq!(surviving, [1.0, 0.75, 0.5, 0.25]);
    }

    #[test]
    fn a_filter_ends_where_a_position_costs_more_than_it_saves() {
        // The fourth position would save 64 * (4^-3 - 4^-4) = 0.75 cycles.
        let choice = cheapest(repeat_n(0.25, 20), empty(), 0, 1.0, 64.0);
        assert_eq!((choice.strict, choice.cycles), (3, 4.0));
    }
}
