//! Timing, in the processor time of this thread, which leaves out what other programs take.

use std::hint::black_box;
use std::iter::Sum;

use anyhow::{Result, ensure};
use rustix::time::{ClockId, clock_gettime};

/// The time of a search, and what it found.
#[derive(Clone, Copy, Default)]
pub struct Timing {
    pub seconds: f64,
    pub symbols: usize,
    pub matches: u64,
}

impl Timing {
    /// In billions of symbols a second.
    pub fn rate(&self) -> f64 {
        self.symbols as f64 / self.seconds / 1e9
    }

    /// Fails unless `who` found as many matches as `expected` did.
    pub fn agreeing(self, who: &str, expected: &Self) -> Result<Self> {
        let (found, expected) = (self.matches, expected.matches);
        ensure!(found == expected, "{who} counted {found} matches instead of {expected}");
        Ok(self)
    }
}

impl Sum for Timing {
    fn sum<I: Iterator<Item = Self>>(timings: I) -> Self {
        timings.fold(Self::default(), |a, b| Self {
            seconds: a.seconds + b.seconds,
            symbols: a.symbols + b.symbols,
            matches: a.matches + b.matches,
        })
    }
}

/// The seconds for which one search is repeated, unless the caller says otherwise.
const BUDGET: f64 = 0.04;
/// The fewest runs that have a median worth the name.
const FEWEST_RUNS: usize = 3;
/// A search is not run again once it has taken this many times its budget.
const PATIENCE: f64 = 8.0;
/// How often each search of a comparison has its turn.
const TURNS: usize = 7;

/// The median of several runs over `symbols` symbols. `search` returns its number of matches.
pub fn time(symbols: usize, search: impl FnMut() -> Result<u64>) -> Result<Timing> {
    time_for(BUDGET, symbols, search)
}

/// As [`time`], repeating for `budget` seconds. With a budget of 0 the search runs once.
pub fn time_for(
    budget: f64,
    symbols: usize,
    mut search: impl FnMut() -> Result<u64>,
) -> Result<Timing> {
    let (mut runs, start) = (Vec::new(), now());
    loop {
        let before = now();
        let matches = black_box(search()?);
        let after = now();
        runs.push(Timing { seconds: after - before, symbols, matches });
        if after - start >= if runs.len() < FEWEST_RUNS { PATIENCE * budget } else { budget } {
            return Ok(median(runs));
        }
    }
}

/// As [`time`] for `N` searches whose ratios matter. They take turns, so that a change in the
/// machine's speed touches them all.
pub fn time_in_turns<const N: usize>(
    symbols: usize,
    search: impl FnMut(usize) -> Result<u64>,
) -> Result<[Timing; N]> {
    time_in_turns_for(BUDGET, symbols, search)
}

/// As [`time_in_turns`], repeating each search for `budget` seconds in all.
pub fn time_in_turns_for<const N: usize>(
    budget: f64,
    symbols: usize,
    mut search: impl FnMut(usize) -> Result<u64>,
) -> Result<[Timing; N]> {
    let mut turns = [const { Vec::new() }; N];
    for _ in 0..TURNS {
        for (index, timings) in turns.iter_mut().enumerate() {
            timings.push(time_for(budget / TURNS as f64, symbols, || search(index))?);
        }
    }
    Ok(turns.map(median))
}

/// Of an even number of runs, the slower of the middle two.
fn median(mut runs: Vec<Timing>) -> Timing {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs[runs.len() / 2]
}

fn now() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_neither_the_best_nor_the_mean() {
        let runs = [9.0, 1.0, 2.0].map(|seconds| Timing { seconds, ..Timing::default() });
        assert_eq!(median(runs.into()).seconds, 2.0);
    }

    #[test]
    fn counts_that_differ_are_an_error() {
        let found = |matches| Timing { matches, ..Timing::default() };
        assert!(found(3).agreeing("a peer", &found(3)).is_ok());
        let error = found(2).agreeing("a peer", &found(3)).err().unwrap();
        assert_eq!(error.to_string(), "a peer counted 2 matches instead of 3");
    }
}
