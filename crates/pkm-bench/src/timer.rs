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

/// The fastest of several runs over `symbols` symbols. `search` returns its number of matches.
pub fn time(symbols: usize, search: impl FnMut() -> Result<u64>) -> Result<Timing> {
    time_for(0.04, symbols, search)
}

/// As [`time`], repeating for `budget` seconds. A slow search gets three runs all the same,
/// unless that would take many times the budget.
pub fn time_for(
    budget: f64,
    symbols: usize,
    mut search: impl FnMut() -> Result<u64>,
) -> Result<Timing> {
    let mut best = Timing { seconds: f64::INFINITY, symbols, matches: 0 };
    let start = now();
    for runs in 1.. {
        let before = now();
        best.matches = black_box(search()?);
        let after = now();
        best.seconds = best.seconds.min(after - before);
        if after - start >= if runs < 3 { 5.0 * budget } else { budget } {
            break;
        }
    }
    Ok(best)
}

/// As [`time`] for `N` searches whose ratios matter. They take turns, so that a change in the
/// machine's speed touches them all.
pub fn time_in_turns<const N: usize>(
    symbols: usize,
    mut search: impl FnMut(usize) -> Result<u64>,
) -> Result<[Timing; N]> {
    let mut fastest = [Timing { seconds: f64::INFINITY, symbols, matches: 0 }; N];
    for _ in 0..8 {
        for (index, best) in fastest.iter_mut().enumerate() {
            let timing = time_for(0.004, symbols, || search(index))?;
            *best = Timing { seconds: best.seconds.min(timing.seconds), ..timing };
        }
    }
    Ok(fastest)
}

fn now() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_that_differ_are_an_error() {
        let found = |matches| Timing { matches, ..Timing::default() };
        assert!(found(3).agreeing("a peer", &found(3)).is_ok());
        let error = found(2).agreeing("a peer", &found(3)).err().unwrap();
        assert_eq!(error.to_string(), "a peer counted 2 matches instead of 3");
    }
}
