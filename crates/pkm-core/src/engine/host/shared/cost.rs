//! The cost rule. All costs are rough, and in cycles.
//!
//! A filter looks at some pattern positions, its *picks*, in every window, and passes the windows
//! that survive on to be verified. With `n` picks a window costs
//!
//! ```text
//! n * PICK / (windows in a word)  +  (chance that a random window survives n picks) * CANDIDATE
//! ```
//!
//! and the planner takes the `n` for which that is least.

use super::counter::MAX_K;

/// Finding one candidate among the survivors and verifying it, with the mispredicted branches.
pub(crate) const CANDIDATE: usize = 60;
/// One pick, for one word of windows.
pub(crate) const PICK: f32 = 1.25;

/// How many picks to use, and what a window then costs.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub strict: usize,
    pub counted: usize,
    pub cycles: f32,
}

/// The cheapest filter. The iterators give each pick's chance of matching, in the order of use, and
/// one pick costs a window `pick` cycles; a survivor costs `candidate`.
pub(crate) fn cheapest(
    strict: impl Iterator<Item = f32>,
    counted: impl Iterator<Item = f32>,
    k: u32,
    pick: f32,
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
        let counting = (trial.strict + trial.counted) as f32 * pick;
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

/// The filter that sums differences, if `typical` picks reach the limit on average. Twice as many
/// nearly always do.
pub(crate) fn summing(typical: f32, most: usize, pick: f32) -> Choice {
    let wanted = 2.0 * typical + 2.0;
    let strict = most.min(wanted as usize);
    let survivors = 1.0 - strict as f32 / wanted as usize as f32;
    Choice { strict, counted: 0, cycles: strict as f32 * pick + survivors * CANDIDATE as f32 }
}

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

    /// Adds a pick that matches with this chance, and returns the chance of surviving so far.
    fn add(&mut self, chance: f32, strict: bool) -> f32 {
        let miss = if strict { 0.0 } else { 1.0 - chance };
        let (mut fewer, mut total) = (0.0, 0.0);
        for odds in self.exactly.iter_mut().take(self.k + 1) {
            let next = *odds * chance + fewer * miss;
            // Subnormal numbers are slow, and too small to matter.
            (fewer, *odds) = (*odds, if next < 1e-20 { 0.0 } else { next });
            total += next;
        }
        total
    }
}
