//! Notices when a filter does not suit the text at hand.
//!
//! The planner can only guess how random a text is. In a repeat, or in silence, a filter lets far
//! more windows through than was planned for. So each keeps an [`Account`] of what its false
//! candidates cost, against what the alternative would: a longer filter, or the next method.

use super::cost::{CANDIDATE, Filter};

/// Change once the loss is this many times what the alternative costs for one block. Lower reacts
/// to single bursts; higher is slow to notice a repeat.
const BLOCKS_OF_LOSS: isize = 8;
/// Try a shorter filter once this many blocks' worth has been saved. It is more than
/// [`BLOCKS_OF_LOSS`], so that a filter at the edge stays long.
const BLOCKS_OF_SAVING: isize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The alternative would have been cheaper.
    Losing,
    Even,
    /// It would have been much dearer.
    Saving,
}

/// The cycles lost to the alternative since the last verdict.
#[derive(Default)]
pub(crate) struct Account(isize);

impl Account {
    /// Takes note of a block that `wasted` cycles, which the alternative avoids for `price`.
    #[inline]
    pub fn review(&mut self, wasted: usize, price: usize) -> Verdict {
        let price = price as isize;
        self.0 += wasted as isize - price;
        let verdict = if self.0 > BLOCKS_OF_LOSS * price {
            Verdict::Losing
        } else if self.0 < -BLOCKS_OF_SAVING * price {
            Verdict::Saving
        } else {
            return Verdict::Even;
        };
        self.0 = 0;
        verdict
    }
}

/// Lengthens and shortens a filter, so that no text costs more than counting every position.
pub(crate) struct FilterLength {
    filter: Filter,
    /// See [`Filter::at_level`].
    level: usize,
    account: Account,
}

impl FilterLength {
    #[inline]
    pub fn new(filter: Filter) -> Self {
        Self { filter, level: filter.level.into(), account: Account::default() }
    }

    /// How many strict and how many counted positions the next block should use.
    #[inline]
    pub fn positions(&self) -> (usize, usize) {
        self.filter.at_level(self.level)
    }

    /// Takes note of a block with so many `false_candidates`, in which `step` more positions would
    /// have cost `price` cycles.
    #[inline]
    pub fn review(&mut self, false_candidates: usize, step: usize, price: usize) {
        let wasted = false_candidates * CANDIDATE;
        // More positions stop only about three in four of them, but fewer let several times as
        // many through, so the balance lies a little under the price.
        match self.account.review(wasted, price * 3 / 4) {
            Verdict::Losing => {
                let swamped = wasted > price * (BLOCKS_OF_LOSS as usize + self.level);
                let more = if swamped { self.level / 2 + step } else { step };
                self.level = (self.level + more).min(self.filter.levels());
            }
            Verdict::Saving => {
                // What a repeat added is given back a quarter at a time.
                let fewer = step.max(self.level.saturating_sub(self.filter.level.into()) / 4);
                self.level = self.level.saturating_sub(fewer).max(1);
            }
            Verdict::Even => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_burst_is_forgiven_and_a_run_of_them_is_not() {
        let mut account = Account::default();
        assert_eq!(account.review(600, 100), Verdict::Even);
        assert_eq!(account.review(600, 100), Verdict::Losing);
    }

    #[test]
    fn a_filter_grows_in_a_repeat_and_shrinks_after_it() {
        let mut length = FilterLength::new(Filter { k: 2, strict: 1, counted: 30, level: 5 });
        assert_eq!(length.positions(), (1, 6));
        (0..20).for_each(|_| length.review(1000, 1, 100));
        assert_eq!(length.positions(), (1, 30));
        (0..1000).for_each(|_| length.review(0, 1, 100));
        assert_eq!(length.positions(), (1, 0));
    }
}
