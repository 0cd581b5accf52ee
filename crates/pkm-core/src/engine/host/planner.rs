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
use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::fields::Fields;
use super::planes::Planes;
use super::sampling::Sampling;
use super::shared::cost;
use super::shared::method::{Method, Progress, Request, Task};
use crate::invariant::{Assured, impossible};
use crate::options::Backend;
use crate::query::Query;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{from, put, take_one, words_of};

/// Evaluates `$body` with `$M` as the method of this number. Each falls back on those before it.
macro_rules! with_method {
    ($number:expr, $M:ident => $body:expr) => {
        match $number {
            0 => with_method!(@one $M = Fields, $body),
            1 => with_method!(@one $M = Planes, $body),
            _ => with_method!(@one $M = Sampling, $body),
        }
    };
    (@one $M:ident = $method:ty, $body:expr) => {{
        type $M = $method;
        $body
    }};
}
const METHODS: u16 = 3;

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

/// Texts are told apart by the logarithm of their number of windows, up to this many sizes.
const SIZES: usize = 28;

#[inline(always)]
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
    /// A bit for each size of text on which the method beats the steps behind it.
    sizes: u32,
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
        if sizes == 0 {
            return;
        }
        if !out.is_empty() {
            let mut place = out.split_off_mut(out.len() - total..).assured();
            put(&mut place, Step { method, words: words as u16, sizes });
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
    /// Passes on the matches that start in `starts`, in order.
    ///
    /// The first step nearly always does it all, and on a short text every cycle around it counts.
    #[inline(always)]
    pub fn search(self, task: &Task, starts: Range<usize>, sink: Sink) -> Flow {
        let left = self.first_step(task, starts.clone(), sink)?;
        if left >= starts.end { GO_ON } else { self.fall_back(task, left..starts.end, sink) }
    }

    /// The name of the method that searches long texts.
    pub fn method(mut self) -> &'static CStr {
        while let Some((step, _, rest)) = self.split() {
            if step.sizes >> (SIZES - 1) != 0 {
                return with_method!(step.method, M => M::NAME);
            }
            self = rest;
        }
        c"plain"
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
        if starts.is_empty() || step.sizes >> size_of_text(starts.len()) & 1 == 0 {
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
        while step.sizes >> size_of_text(starts.len()) & 1 != 0 && starts.len() > pause {
            let resumed = starts.start + pause;
            rest.search(task, starts.start..resumed, sink)?;
            starts.start = self.first_step(task, resumed..starts.end, sink)?;
            let lasted = starts.start - resumed > pause;
            pause = if lasted { FIRST_PAUSE } else { LONGEST_PAUSE.min(2 * pause) };
        }
        rest.search(task, starts, sink)
    }
}
