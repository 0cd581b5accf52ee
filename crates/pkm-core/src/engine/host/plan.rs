//! The plan for one query, and how a search runs it.
//!
//! Which method is cheapest depends on the length of the text, and a method may give up on a text
//! that is too much like the pattern. So a plan is a list of steps:
//!
//! ```text
//! step | the method's own plan | its table || step | ...
//! ```
//!
//! A search takes the first step that was planned for texts of its size, and hands what that gives
//! up to the steps behind it. After the last one, every window is scored.

use core::ffi::CStr;
use core::num::NonZeroU32;
use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::lookup::Lookup;
use super::methods::{LOOKUP, with_method};
use super::shared::method::{Method, Progress, Task};
use crate::invariant::impossible;
use crate::options::Backend;
use crate::packed::seq::Seq;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::take_one;

/// Texts are told apart by the logarithm of their number of windows, up to this many sizes.
pub(super) const SIZES: usize = 28;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    method: u16,
    /// Of the method's plan and table.
    words: u16,
    /// It beats the steps behind it on texts of `fewest..=fewest + span` windows.
    fewest: u32,
    span: u64,
}

impl Step {
    /// A step for the texts from the least to the greatest size that has a bit in `sizes`.
    pub fn new(method: u16, words: usize, sizes: NonZeroU32) -> Self {
        let (fewest, greatest) = (1 << sizes.trailing_zeros(), sizes.ilog2() as usize);
        let most = if greatest == SIZES - 1 { u64::MAX } else { (2 << greatest) - 1 };
        Self { method, words: words as u16, fewest, span: most - u64::from(fewest) }
    }

    #[inline(always)]
    fn suits(&self, windows: usize) -> bool {
        (windows as u64).wrapping_sub(self.fewest.into()) <= self.span
    }
}

/// Where a method gives up, the next one takes this many windows before the first tries again.
const FIRST_PAUSE: usize = 1 << 15;
/// The pause doubles, up to this, for as long as the method gives up again within one.
const LONGEST_PAUSE: usize = 1 << 22;

/// The steps of a plan, from some step on.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a>(pub &'a [u64]);

impl<'a> Plan<'a> {
    /// The first step's [`Method::skip`].
    #[inline(always)]
    pub fn skip(self, backend: Backend, text: &Seq, starts: Range<usize>) -> usize {
        let mut table = self.0;
        let Some(step) = take_one::<Step>(&mut table).filter(|step| step.suits(starts.len()))
        else {
            return starts.start;
        };
        with_method!(step.method, M => match take_one::<M>(&mut table) {
            Some(plan) => plan.skip(table, backend, text, starts),
            None => impossible(starts.start),
        })
    }

    /// Passes on the matches that start in `starts`, in order.
    #[inline(always)]
    pub fn search(self, task: &Task, starts: Range<usize>, sink: Sink) -> Flow {
        let left = self.first_step(task, starts.clone(), sink)?;
        if left >= starts.end { GO_ON } else { self.fall_back(task, left..starts.end, sink) }
    }

    /// The name of the method that searches long texts.
    pub fn method(self) -> &'static CStr {
        self.step_for(usize::MAX)
            .map_or(c"plain", |(step, _)| with_method!(step.method, M => M::NAME))
    }

    /// The lookup filter and its table, if that is what searches so many `windows`.
    #[inline]
    pub fn lookup(self, windows: usize) -> Option<(&'a Lookup, &'a [u64])> {
        let (_, mut table) = self.step_for(windows).filter(|(step, _)| step.method == LOOKUP)?;
        Some((take_one(&mut table)?, table))
    }

    /// The first step that suits so many `windows`, with its plan and table.
    #[inline]
    fn step_for(mut self, windows: usize) -> Option<(&'a Step, &'a [u64])> {
        loop {
            let (step, table, rest) = self.split()?;
            if step.suits(windows) {
                return Some((step, table));
            }
            self = rest;
        }
    }

    /// The first step, its plan and table, and the steps behind it.
    #[inline(always)]
    fn split(self) -> Option<(&'a Step, &'a [u64], Self)> {
        let mut words = self.0;
        let step: &Step = take_one(&mut words)?;
        let Some((own, rest)) = words.split_at_checked(step.words.into()) else {
            return impossible(None);
        };
        Some((step, own, Self(rest)))
    }

    /// Lets the first step search for as long as it will, if it suits a text of this size.
    #[inline(always)]
    fn first_step(self, task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
        let none = ControlFlow::Continue(starts.start);
        let Some((step, mut table, _)) = self.split() else { return none };
        if !step.suits(starts.len()) {
            return none;
        }
        with_method!(step.method, M => match take_one::<M>(&mut table) {
            Some(plan) => plan.search(table, task, starts, sink),
            None => impossible(none),
        })
    }

    /// Searches `starts`, at whose start the first step gave up.
    #[inline(never)]
    fn fall_back(self, task: &Task, mut starts: Range<usize>, sink: Sink) -> Flow {
        let Some((step, _, rest)) = self.split() else {
            return task.score_each(starts, sink);
        };
        let mut pause = FIRST_PAUSE;
        while step.suits(starts.len()) && starts.len() > pause {
            let resumed = starts.start + pause;
            rest.search(task, starts.start..resumed, sink)?;
            starts.start = self.first_step(task, resumed..starts.end, sink)?;
            let lasted = starts.start - resumed > pause;
            pause = if lasted { FIRST_PAUSE } else { LONGEST_PAUSE.min(2 * pause) };
        }
        rest.search(task, starts, sink)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_suits_the_sizes_from_its_least_to_its_greatest() {
        let step = |sizes| Step::new(0, 0, NonZeroU32::new(sizes).unwrap());
        let suits = |step: Step| [0, 3, 4, 31, 32, usize::MAX].map(|windows| step.suits(windows));
        assert_eq!(suits(step(0b10100)), [false, false, true, true, false, false]);
        assert_eq!(suits(step(1 | 1 << (SIZES - 1))), [false, true, true, true, true, true]);
    }
}
