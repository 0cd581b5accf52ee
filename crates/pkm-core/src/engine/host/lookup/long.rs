//! The method for long texts, which goes a [`Block`] at a time. Its table is:
//!
//! ```text
//! the lookups, group after group | the scorer's table
//! ```

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::block::{Balance, Block, search_blocks};
use super::buffers::RUN;
use super::filter::{Probe, Shape};
use super::pattern::{self, ByPhase, MAX_CLEAN, MAX_NIBBLES, PHASES, Pattern};
use super::streams;
use crate::engine::host::shared::cost;
use crate::engine::host::shared::method::{Method, Progress, Request, Task};
use crate::invariant::{Assured, impossible};
use crate::isa;
use crate::options::Backend;
use crate::packed::bits::ones;
use crate::packed::seq::Seq;
use crate::query::OnUnknown;
use crate::report::Sink;
use crate::slices::{first, sort_by_key, take, take_mut, words_of};
use crate::verify::narrow::{self, Scorer};

// In cycles:
/// A call, before its first window. Most of it is clearing the buffers.
const SET_UP: f32 = 500.0;
/// Splitting a word of units, for each bit of a symbol.
const SPLIT: f32 = 2.0;
/// The same, where symbols lie across bytes.
const SPLIT_ACROSS: f32 = 3.5;
/// A false candidate.
const CANDIDATE: f32 = 40.0;
/// Real texts have this many times the candidates of random ones, or so.
const REPETITIVE: f32 = 1.5;

/// In a fixed shape the compiler drops about this many adders, whose inputs are constants or whose
/// sums nobody wants.
const DROPPED_ADDERS: f32 = 3.5;

/// Larger groups than this are clean too seldom to gain by another lookup.
const LARGEST_GROUP: u8 = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Lookup {
    /// A bit for each nibble that is looked up.
    nibbles: u64,
    /// What a window costs.
    cycles: f32,
    /// What a window may lose on false candidates before another method would be cheaper.
    margin: f32,
    scorer_words: u16,
    shape: Shape,
    /// Not zero if unknown text symbols match.
    lenient: u8,
    unused: u16,
}

/// The cycles that a filter takes for a word of units.
fn filtering(shape: Shape, backend: Backend) -> f32 {
    // AVX-512 adds in two instructions, not five, but most of its loads cross a cache line.
    let (lookup, adder) = if backend == Backend::Avx512 { (1.0, 0.5) } else { (0.9, 1.15) };
    let groups = shape.groups() as f32;
    // With no adder, a group still takes an OR: one instruction for an adder's four or five.
    let merging = groups / 4.0;
    let adders = match shape.clean {
        1 => merging,
        _ if shape.is_fixed() => (groups - DROPPED_ADDERS).max(merging),
        _ => groups + 1.0,
    };
    // Large groups are loops.
    let adders = if shape.size > 2 { adders + groups / 2.0 } else { adders };
    shape.lookups() as f32 * lookup + adders * adder
}

/// The lookups of a filter with so many `groups`, as each one's group and nibble. Neighbours go to
/// different groups, so that none has only nibbles at the pattern's ends.
fn deal(nibbles: u64, groups: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..groups).cycle().zip(ones(nibbles))
}

impl Method for Lookup {
    const NAME: &'static CStr = c"lookup";

    fn plan(request: &Request) -> Option<Self> {
        let Request { query, backend, to_beat, .. } = *request;
        if request.spare().is_some_and(|cycles| cycles < SET_UP + pattern::PLANNING) {
            return None;
        }
        let pattern = Pattern::new(request)?;
        // The nibbles, from the one that is clean least often.
        let mut ranking: [(u32, usize); MAX_NIBBLES] =
            core::array::from_fn(|nibble| (pattern.chance(nibble).mean().to_bits(), nibble));
        let ranking = ranking.get_mut(..pattern.nibbles).assured();
        sort_by_key(ranking, |&rank| rank);

        let windows = (PHASES * isa::word_bytes(backend)) as f32;
        let width = query.format().width();
        let split = width as f32 * if width.is_power_of_two() { SPLIT } else { SPLIT_ACROSS };
        let candidate = REPETITIVE * cost::narrow_candidate(query, CANDIDATE);
        let mut best = Self { cycles: to_beat, ..Self::zeroed() };
        let k = u8::try_from(query.k).ok().filter(|&k| usize::from(k) < MAX_NIBBLES)?;
        for clean in 1..=if k == 0 { 1 } else { MAX_CLEAN as u8 } {
            for size in 1..=if k == 0 { 2 * LARGEST_GROUP } else { LARGEST_GROUP } {
                let shape = Shape { k, clean, size };
                let (groups, filtering) =
                    (shape.groups(), (split + filtering(shape, backend)) / windows);
                let Some(chosen) =
                    ranking.get(..shape.lookups()).filter(|_| filtering < best.cycles)
                else {
                    break;
                };
                let nibbles = chosen.iter().fold(0, |all, (_, nibble)| all | 1 << (nibble % 64));
                let mut chances = [ByPhase::CERTAIN; MAX_NIBBLES];
                for (group, nibble) in deal(nibbles, groups) {
                    let chance = &mut chances[group % MAX_NIBBLES];
                    *chance = chance.and(pattern.chance(nibble));
                }
                let survival =
                    pattern::survival(first(&chances, groups).iter().copied(), clean.into());
                let cycles = filtering + survival * candidate;
                if cycles < best.cycles {
                    best = Self {
                        nibbles,
                        cycles,
                        margin: to_beat - filtering,
                        scorer_words: narrow::words(query) as u16,
                        shape,
                        lenient: (query.on_unknown == OnUnknown::Match).into(),
                        unused: 0,
                    };
                }
            }
        }
        (best.nibbles != 0).then_some(best)
    }

    fn cycles(&self, windows: f32) -> f32 {
        SET_UP + (windows + (RUN * PHASES / 2) as f32) * self.cycles
    }

    fn words(&self) -> usize {
        words_of::<Probe>(self.shape.lookups()) + usize::from(self.scorer_words)
    }

    fn build(&self, request: &Request, mut table: &mut [u64]) {
        let Some(pattern) = Pattern::new(request) else { return impossible(()) };
        let probes = take_mut(&mut table, self.shape.lookups());
        let mut member = 0;
        for (group, nibble) in deal(self.nibbles, self.shape.groups()) {
            let probe = Probe::new(pattern.table(nibble), nibble, request.query.format().width());
            let place = probes.get_mut(group * usize::from(self.shape.size) + member);
            place.map(|place| *place = probe).assured();
            member += usize::from(group + 1 == self.shape.groups());
        }
        narrow::build(request.query, table);
    }

    #[inline(never)]
    fn search(&self, table: &[u64], task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
        // The first few windows may belong to a unit that starts before the text.
        let has_unit = |&at: &usize| streams::unit_before(task.text, at).is_some();
        let at = starts.clone().take(PHASES).find(has_unit).unwrap_or(starts.start);
        task.score_each(starts.start..at, sink)?;
        search_blocks(task.backend, task.text, at..starts.end, &mut |block| {
            if self.is_lenient() && meets_unknown(task.text, &block.starts) {
                return ControlFlow::Continue(None);
            }
            self.search_block(table, task, block, 0..usize::MAX, sink).map_continue(Some)
        })
    }
}

/// Whether a lookup for one of these windows may fall on an unknown symbol.
#[inline]
pub(crate) fn meets_unknown(text: &Seq, starts: &Range<usize>) -> bool {
    text.any_unknown(starts.start, starts.len() + pattern::MAX_POSITIONS)
}

impl Lookup {
    /// Whether unknown symbols match. The tables know nothing of the mask, so such a query is left
    /// to another method where it [meets one](meets_unknown).
    #[inline]
    pub fn is_lenient(&self) -> bool {
        self.lenient != 0
    }

    /// Passes on the matches of a block that start in `starts`, in order.
    #[inline]
    pub fn search_block(
        &self,
        mut table: &[u64],
        task: &Task,
        block: &mut Block,
        starts: Range<usize>,
        sink: Sink,
    ) -> ControlFlow<(), Balance> {
        let probes = take(&mut table, self.shape.lookups());
        let wasted = match block.filter(self.shape, probes) {
            0 => 0,
            runs => {
                block.report(runs, starts, &Scorer::open(table, task.text, task.query), sink)?
            }
        };
        let margin = (self.margin * block.starts.len() as f32) as usize;
        ControlFlow::Continue(Balance { wasted: wasted * CANDIDATE as usize, margin })
    }
}

#[test]
fn finds_what_the_plain_scorer_does() {
    use crate::engine::host::shared::trial::agrees_with_plain_scores;

    for (bits, m, k) in [(1, 32, 3), (2, 20, 0), (2, 20, 3), (2, 100, 10), (4, 20, 3), (8, 16, 2)] {
        agrees_with_plain_scores::<Lookup>(bits, m, k);
    }
    for bits in [3, 5, 6, 7] {
        agrees_with_plain_scores::<Lookup>(bits, 70, 3);
    }
}
