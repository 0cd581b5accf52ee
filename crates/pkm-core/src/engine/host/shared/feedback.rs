//! Keeps a filter's length right for the text at hand.
//!
//! The planner can only guess how random the text is. After each block the governor compares what
//! the filter's false candidates cost with what a longer filter would have cost. The difference
//! adds up as a debt, which buys more picks or gives some back. So repeats and silence cost no more
//! than counting every position.

use super::cost::CANDIDATE;
use crate::engine::host::plan::Head;

pub(crate) struct Governor<'a> {
    head: &'a Head,
    /// See [`Head::picks_at`].
    level: usize,
    /// In cycles.
    debt: isize,
}

impl<'a> Governor<'a> {
    #[inline]
    pub fn new(head: &'a Head) -> Self {
        Self { head, level: head.level.into(), debt: 0 }
    }

    /// How many strict and how many counted picks the next block should use.
    #[inline]
    pub fn picks(&self) -> (usize, usize) {
        self.head.picks_at(self.level)
    }

    /// Takes note of a block that had `wasted` false candidates, and in which `step` more picks
    /// would have cost `cycles`.
    #[inline]
    pub fn review(&mut self, wasted: usize, step: usize, cycles: usize) {
        let (waste, cycles) = ((wasted * CANDIDATE) as isize, cycles as isize);
        self.debt += waste - cycles * 3 / 4;
        if self.debt > 8 * cycles {
            let swamped = waste > cycles * (8 + self.level as isize);
            let more = if swamped { self.level / 2 + step } else { step };
            self.level = (self.level + more).min(self.head.levels());
        } else if self.debt < -16 * cycles {
            let fewer = step.max(self.level.saturating_sub(self.head.level.into()) / 4);
            self.level = self.level.saturating_sub(fewer).max(1);
        } else {
            return;
        }
        self.debt = 0;
    }
}
