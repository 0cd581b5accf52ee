//! Chooses the methods for one query, and writes its [`Plan`].

use core::num::NonZeroU32;

use super::methods::{self, with_method};
use super::plan::{Plan, SIZES, Step};
use super::shared::cost;
use super::shared::method::{Method, Request};
use crate::invariant::Assured;
use crate::options::Backend;
use crate::query::Query;
use crate::slices::{from, put, words_of};

/// The words for the plan of a query that is searched for once. The largest kernel's buffers take
/// the rest of the 32 KiB of stack that a call may use.
pub(super) const ROOM_ON_THE_STACK: usize = 768;

/// The words that `PKM_SEARCHER_SIZE` leaves for the plan of each query in a set. Programs have that
/// macro compiled in, so this can never grow. The terms are its `PKM_FIELDS_SIZE_` and
/// `PKM_PLANES_SIZE_`, in bytes.
pub(super) fn room_in_a_set(query: &Query) -> usize {
    let upto = |most: usize| query.len().min(most);
    let fields = 48 + 264 * upto(128).div_ceil(16) + 12 * upto(256);
    let planes = 256 + 2 * upto(512) + 32 * upto(128).div_ceil(7);
    (fields + planes) / 8
}

/// As [`room_in_a_set`], for a searcher's only query, which also has `PKM_INDEX_SIZE_`.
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
    Planner::run(query, backend, None, room_in_a_set(query), &mut []).request.to_beat
}

fn size_of_text(windows: usize) -> usize {
    ((windows | 1).ilog2() as usize).min(SIZES - 1)
}

/// The windows of a text in the middle of its size.
fn typical_windows(size: usize) -> f32 {
    1.5 * (1 << size) as f32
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
    /// Considers every method. Steps are written to `out` from its end, unless it is empty, so a
    /// search meets the last method first.
    #[inline(never)]
    fn run(
        query: &'a Query<'a>,
        backend: Backend,
        once: Option<usize>,
        room: usize,
        mut out: &mut [u64],
    ) -> Self {
        let to_beat = cost::plain_score(query);
        let mut planner = Self {
            request: Request { query, backend, once, to_beat },
            cycles: core::array::from_fn(|size| to_beat * typical_windows(size)),
            largest: size_of_text(once.unwrap_or(usize::MAX)),
            words: 0,
            room: room.min(u16::MAX.into()),
        };
        for method in 0..methods::COUNT {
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
        self.request.to_beat = self.cycles[self.largest % SIZES] / typical_windows(self.largest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::host::shared::method::Task;
    use crate::query::set::Source;
    use crate::report::{GO_ON, Score};
    use crate::{Format, Seq, isa};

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
