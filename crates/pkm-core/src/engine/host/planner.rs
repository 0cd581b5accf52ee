//! Chooses the methods for one query, and runs them.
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

use super::fields::Fields;
use super::lookup::{Lookup, ShortLookup};
use super::planes::Planes;
use super::sampling::Sampling;
use super::shared::cost;
use super::shared::method::{Method, Progress, Request, Task};
use crate::invariant::{Assured, impossible};
use crate::options::Backend;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{from, put, take_one, words_of};

/// Evaluates `$body` with `$M` as the method of this number. Each falls back on those before it.
macro_rules! with_method {
    ($number:expr, $M:ident => $body:expr) => {
        match $number {
            0 => with_method!(@one $M = Fields, $body),
            1 => with_method!(@one $M = Planes, $body),
            LOOKUP => with_method!(@one $M = Lookup, $body),
            3 => with_method!(@one $M = Sampling, $body),
            _ => with_method!(@one $M = ShortLookup, $body),
        }
    };
    (@one $M:ident = $method:ty, $body:expr) => {{
        type $M = $method;
        $body
    }};
}
const METHODS: u16 = 5;
/// The one method whose work a set's queries can share.
const LOOKUP: u16 = 2;

/// The words for the plan of a query that is searched for once. The largest kernel's buffers take
/// the rest of the 32 KiB of stack that a call may use.
pub(super) const ROOM_ON_THE_STACK: usize = 768;

/// The words that `PKM_SEARCHER_SIZE` leaves for the plan of each query in a set. Programs have that
/// macro compiled in, so this can never grow.
pub(super) fn room_in_a_set(query: &Query) -> usize {
    let upto = |most: usize| query.len().min(most);
    let fields = 48 + 264 * upto(128).div_ceil(16) + 12 * upto(256);
    let planes = 256 + 2 * upto(512) + 32 * upto(128).div_ceil(7);
    (fields + planes) / 8
}

/// As [`room_in_a_set`], for a searcher's only query.
pub(super) fn room_alone(query: &Query) -> usize {
    room_in_a_set(query) + (32 + 72 * query.len().min(1024)) / 8
}

/// The size of the plan for `query`, which is at most `room` words.
pub(super) fn words(query: &Query, backend: Backend, room: usize) -> usize {
    Planner::run(query, backend, None, room, &mut []).words
}

/// Writes the plan at the end of `zeros`, and returns its size. With as many as [`words`] gave, it
/// is the same plan.
pub(super) fn write(query: &Query, backend: Backend, zeros: &mut [u64]) -> usize {
    Planner::run(query, backend, None, zeros.len(), zeros).words
}

/// The plan for a single search of so many `windows`.
pub(super) fn once<'a>(
    query: &Query,
    backend: Backend,
    windows: usize,
    zeros: &'a mut [u64],
) -> Plan<'a> {
    let words = Planner::run(query, backend, Some(windows), zeros.len(), zeros).words;
    Plan(from(zeros, zeros.len() - words))
}

/// The cycles that a window of a long text takes, for a query in a set.
pub(super) fn cycles(query: &Query, backend: Backend) -> f32 {
    Planner::run(query, backend, None, room_in_a_set(query), &mut []).request.rival
}

/// The planner tells texts apart by the logarithm of their number of windows, up to this many sizes.
const SIZES: usize = 28;

fn size_of_text(windows: usize) -> usize {
    ((windows | 1).ilog2() as usize).min(SIZES - 1)
}

/// The windows of a text in the middle of its size.
fn typical_windows(size: usize) -> f32 {
    1.5 * (1 << size) as f32
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Step {
    method: u16,
    /// Of the method's plan and table.
    words: u16,
    /// It beats the steps behind it on texts of `fewest..=fewest + span` windows.
    fewest: u32,
    span: u64,
}

impl Step {
    /// A step for the texts from the least to the greatest size that has a bit in `sizes`.
    fn new(method: u16, words: usize, sizes: NonZeroU32) -> Self {
        let (fewest, greatest) = (1 << sizes.trailing_zeros(), sizes.ilog2() as usize);
        let most = if greatest == SIZES - 1 { u64::MAX } else { (2 << greatest) - 1 };
        Self { method, words: words as u16, fewest, span: most - u64::from(fewest) }
    }

    #[inline(always)]
    fn suits(&self, windows: usize) -> bool {
        (windows as u64).wrapping_sub(self.fewest.into()) <= self.span
    }
}

struct Planner<'a> {
    request: Request<'a>,
    /// For each size of text, the cycles that the steps so far take.
    cycles: [f32; SIZES],
    /// The largest size that matters.
    largest: usize,
    /// What the steps so far take, and the most that they may.
    words: usize,
    room: usize,
}

impl<'a> Planner<'a> {
    /// Considers every method. Steps are written to `out` from its end, unless it is empty.
    #[inline(never)]
    fn run(
        query: &'a Query<'a>,
        backend: Backend,
        once: Option<usize>,
        room: usize,
        mut out: &mut [u64],
    ) -> Self {
        let rival = cost::plain_score(query);
        let mut planner = Self {
            request: Request { query, backend, once, rival },
            cycles: core::array::from_fn(|size| rival * typical_windows(size)),
            largest: size_of_text(once.unwrap_or(usize::MAX)),
            words: 0,
            room: room.min(u16::MAX.into()),
        };
        for method in 0..METHODS {
            with_method!(method, M => planner.consider::<M>(method, &mut out));
        }
        planner
    }

    /// Adds a step for `M` if that fits, and is the cheapest so far on texts of some size.
    /// Inlined, the methods' frames would add up.
    #[inline(never)]
    fn consider<M: Method>(&mut self, method: u16, out: &mut &mut [u64]) {
        let Some(plan) = M::plan(&self.request) else { return };
        let words = words_of::<M>(1) + plan.words();
        let total = words_of::<Step>(1) + words;
        if self.words + total > self.room {
            return;
        }
        let mut sizes = 0;
        for (size, least) in self.cycles.iter_mut().enumerate().take(self.largest + 1) {
            let cycles = plan.cycles(typical_windows(size));
            sizes |= u32::from(cycles < *least) << size;
            *least = least.min(cycles);
        }
        let Some(sizes) = NonZeroU32::new(sizes) else { return };
        if !out.is_empty() {
            let mut place = out.split_off_mut(out.len() - total..).assured();
            put(&mut place, Step::new(method, words, sizes));
            put(&mut place, plan);
            plan.build(&self.request, place);
        }
        self.words += total;
        self.request.rival = self.cycles[self.largest % SIZES] / typical_windows(self.largest);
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
            return starts.try_for_each(|at| task.score(at).map_or(GO_ON, |score| sink(at, score)));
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
    use crate::query::set::Source;
    use crate::report::Score;
    use crate::{Format, isa};

    fn noise() -> Vec<u8> {
        let mut dice = pkm_testkit::Dice::new(0);
        (0..1 << 16).map(|_| dice.below(256) as u8).collect()
    }

    fn plan(query: &Query, backend: Backend, room: usize) -> Vec<u64> {
        let mut plan = vec![0; words(query, backend, room)];
        assert_eq!(write(query, backend, &mut plan), plan.len());
        plan
    }

    #[test]
    fn a_step_suits_the_sizes_from_its_least_to_its_greatest() {
        let step = |sizes| Step::new(0, 0, NonZeroU32::new(sizes).unwrap());
        let suits = |step: Step| [0, 3, 4, 31, 32, usize::MAX].map(|windows| step.suits(windows));
        assert_eq!(suits(step(0b10100)), [false, false, true, true, false, false]);
        assert_eq!(suits(step(1 | 1 << (SIZES - 1))), [false, true, true, true, true, true]);
    }

    #[test]
    fn every_query_has_a_method_within_the_room_of_a_set() {
        let noise = noise();
        for (bits, m) in (1..=32).flat_map(|bits| [1, 9, 20, 100, 600].map(|m| (bits, m))) {
            let pattern = Seq::new(Format::new(bits).unwrap(), &noise, m).unwrap();
            for backend in isa::present() {
                let query = &Query::equal(pattern).k(m as u32 / 8);
                let plan = plan(query, backend, room_in_a_set(query));
                assert_ne!(Plan(&plan).method(), c"plain", "{bits} bits, m = {m}");
            }
        }
    }

    #[test]
    fn a_plan_cut_to_any_room_finds_the_same() {
        // Noise, and a long repeat in it on which filters give up.
        let mut bytes = noise();
        bytes[10_000..50_000].fill(0);
        let format = Format::new(2).unwrap();
        let text = &Seq::new(format, &bytes, 4 * bytes.len()).unwrap();
        let query = &Query::equal(text.slice(39_994..40_018).unwrap()).k(3);
        let backend = isa::resolve(Backend::Auto).unwrap();
        let task = &Task { backend, text, query: Source::Given(query) };
        let windows = 0..text.windows(query.len());
        let expected: Vec<_> = windows.clone().filter(|&at| task.score(at).is_some()).collect();
        for room in (0..room_alone(query)).step_by(40) {
            let mut found = Vec::new();
            let sink = &mut |at, _: Score| {
                found.push(at);
                GO_ON
            };
            assert_eq!(
                Plan(&plan(query, backend, room)).search(task, windows.clone(), sink),
                GO_ON
            );
            assert_eq!(found, expected, "in {room} words");
        }
    }
}
