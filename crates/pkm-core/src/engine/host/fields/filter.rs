//! Filters one block of fields, and scores the windows that survive.
//!
//! A group of words goes through the filter positions in *stages*. The first stage should rule out
//! most groups. One that has survivors goes on, a few positions at a time, for as long as that has
//! cost less than scoring them would. So a hard passage pays for itself, and the rest do not.

use core::ops::{ControlFlow, Range};

use super::envelope::{Backoff, Envelope, STRETCH};
use super::position::{FilterPosition, Test};
use crate::engine::host::shared::cost::{CANDIDATE, POSITION};
use crate::engine::host::shared::method::Task;
use crate::invariant::impossible;
use crate::isa::{self, Fields, Kernel, LINE, words};
use crate::packed::bits::ones;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{first, from};
use crate::verify::wide::{COVERED, Scorer};

/// How many words are filtered together: half the registers of AVX2.
pub(super) const GROUP: usize = 8;
/// The positions in each stage but the first.
const STAGE: usize = 2;
/// Scoring a window costs as much as trying this many positions on a group.
const POSITIONS_PER_CANDIDATE: usize = CANDIDATE / (POSITION * GROUP as f32) as usize;

/// What is the same for all blocks of a search.
pub(super) struct Search<'a> {
    pub task: &'a Task<'a>,
    pub scorer: Scorer<'a>,
    pub sink: Sink<'a>,
    /// The filter positions in the order of use, of which so many first ones are strict.
    pub positions: &'a [FilterPosition],
    pub strict: usize,
    /// They are among this many first positions of the pattern.
    pub covered: usize,
    /// XOR with this turns a field into its rank.
    pub bias: u32,
    pub envelope: Envelope,
    pub backoff: Backoff,
}

/// Some windows, and their symbols in fields of `N` bytes.
pub(super) struct Block<'a, const N: usize> {
    pub starts: Range<usize>,
    pub fields: &'a [u8],
    /// Fields of ones for the symbols that match at no cost; empty if there is none.
    pub excused: &'a [u8],
    /// The positions in the first stage.
    pub first_stage: usize,
    /// Bytes of the text to ask memory for, while this block is filtered.
    pub ahead: &'a [u8],
}

/// How the first stage did in a block.
#[derive(Default)]
pub(super) struct Outcome {
    /// The groups that went into it,
    pub groups: usize,
    /// and those that had survivors.
    pub passed: usize,
}

/// Searches a block by one of the tests.
pub(super) struct Filter<'s, 'a, T, const N: usize> {
    pub test: T,
    pub search: &'s mut Search<'a>,
    pub block: &'s Block<'s, N>,
}

impl<T: Test, const N: usize> Kernel for Filter<'_, '_, T, N> {
    type Output = ControlFlow<(), Outcome>;

    #[inline(always)]
    fn run<W: Fields>(mut self) -> Self::Output {
        let Block { fields, excused, ahead, .. } = *self.block;
        let Search { envelope, bias, covered, .. } = *self.search;
        let width = self.search.task.text.format.width();
        let has_envelope = envelope != Envelope::NONE && excused.is_empty();
        let (size, mut at) = (self.block.starts.len() * N, 0);
        let (stage, mut outcome) = (self.first_stage::<W>(), Outcome::default());

        while at + STRETCH <= size && at + STRETCH + COVERED * N <= fields.len() {
            for line in 0..STRETCH / LINE {
                isa::prefetch(ahead, at * width / (8 * N) + line * LINE);
            }
            let mut ruled_out = false;
            if has_envelope && self.search.backoff.is_due() {
                let len = STRETCH + ((covered - 1) * N).next_multiple_of(W::BYTES);
                ruled_out = envelope.rules_out::<W, N>(first(from(fields, at), len), bias);
                self.search.backoff.note(ruled_out);
            }
            for group in 0..if ruled_out { 0 } else { STRETCH / (GROUP * W::BYTES) } {
                let at = at + group * GROUP * W::BYTES;
                let Some(text) = Loader::<N, GROUP>::new::<W>(fields, at) else {
                    return impossible(ControlFlow::Continue(outcome));
                };
                let excused = if T::EXCUSES { Loader::new::<W>(excused, at) } else { None };
                let slack = stage.apply(self.test, text, excused);
                outcome.groups += 1;
                if has_survivors::<W, N, GROUP>(self.test, slack) {
                    outcome.passed += 1;
                    self.finish(at, slack, self.block.first_stage)?;
                }
            }
            at += STRETCH;
        }
        // At the end of the text, a word at a time.
        while at < size {
            self.finish(at, [self.test.slack::<W, N>()], 0)?;
            at += W::BYTES;
        }
        ControlFlow::Continue(outcome)
    }
}

impl<'a, T: Test, const N: usize> Filter<'_, 'a, T, N> {
    #[inline(always)]
    fn first_stage<W: Fields>(&self) -> FirstStage<'a, W> {
        let positions = first(self.search.positions, self.block.first_stage);
        let (strict, counted) =
            (first(positions, self.search.strict), from(positions, self.search.strict));
        let slack = self.test.prepare::<W, N>(self.test.slack::<W, N>(), counted.len());
        FirstStage { strict, counted, slack }
    }

    /// Searches `U` words of windows from byte `at`, which have this `slack` after the positions that
    /// are `done`.
    #[inline(always)]
    fn finish<W: Fields, const U: usize>(
        &mut self,
        at: usize,
        mut slack: [W; U],
        mut done: usize,
    ) -> Flow {
        let (test, &Block { fields, excused, first_stage, .. }) = (self.test, self.block);
        let Search { positions, strict, .. } = *self.search;
        let Some(text) = Loader::<N, U>::new::<W>(fields, at) else { return impossible(GO_ON) };
        let excused = if T::EXCUSES { Loader::<N, U>::new::<W>(excused, at) } else { None };

        let mut end = first_stage.max(done + STAGE);
        // How many positions are worth trying, for the survivors that there are known to be.
        let mut worthwhile = first_stage + POSITIONS_PER_CANDIDATE;
        loop {
            while done < strict.min(end)
                && let Some(position) = positions.get(done)
            {
                slack = text.demand(excused, slack, position);
                done += 1;
            }
            let stage = from(first(positions, end), done);
            slack = words!(u in U => test.prepare::<W, N>(slack[u], stage.len()));
            for position in stage {
                slack = text.count(excused, test, slack, position);
            }
            if !has_survivors::<W, N, U>(test, slack) {
                return GO_ON;
            }
            if end >= worthwhile.min(positions.len()) {
                let (mut survivors, mut count) = ([0; U], 0);
                for (bits, word) in survivors.iter_mut().zip(slack) {
                    *bits = test.survivors::<W, N>(word).flagged::<N>();
                    count += bits.count_ones() as usize;
                }
                worthwhile = first_stage + count * POSITIONS_PER_CANDIDATE;
                if end >= worthwhile.min(positions.len()) {
                    let backend = self.search.task.backend;
                    let report = Report {
                        search: self.search,
                        block: self.block,
                        survivors: &survivors,
                        at,
                    };
                    return isa::dispatch(backend, report);
                }
            }
            (done, end) = (end, end + STAGE);
        }
    }
}

/// The positions that every group goes through. This is where the time goes.
struct FirstStage<'a, W> {
    strict: &'a [FilterPosition],
    counted: &'a [FilterPosition],
    /// What a window starts with, [prepared](Test::prepare) for those.
    slack: W,
}

impl<W: Fields> FirstStage<'_, W> {
    /// The slack that a group has left.
    #[inline(always)]
    fn apply<const N: usize>(
        &self,
        test: impl Test,
        text: Loader<N, GROUP>,
        excused: Option<Loader<N, GROUP>>,
    ) -> [W; GROUP] {
        let mut slack = [self.slack; GROUP];
        // Outside the loop, the first position spares copying the slack into each word.
        if let [head, rest @ ..] = self.counted {
            slack = text.count(excused, test, slack, head);
            for position in rest {
                slack = text.count(excused, test, slack, position);
            }
        }
        // Last, since a refund would undo them.
        for position in self.strict {
            slack = text.demand(excused, slack, position);
        }
        slack
    }
}

#[inline(always)]
fn has_survivors<W: Fields, const N: usize, const U: usize>(
    test: impl Test,
    slack: [W; U],
) -> bool {
    let mut any = W::splat(0);
    for word in slack {
        any = any | word;
    }
    test.survivors::<W, N>(any).flagged::<N>() != 0
}

/// Loads `U` words of fields at any filter position. For several words, all that they may touch must
/// be there, which then proves every load in bounds; one word may run past the end.
#[derive(Clone, Copy)]
struct Loader<'a, const N: usize, const U: usize>(&'a [u8], usize);

impl<'a, const N: usize, const U: usize> Loader<'a, N, U> {
    /// For the windows from byte `at`.
    #[inline(always)]
    fn new<W: Fields>(fields: &'a [u8], at: usize) -> Option<Self> {
        if U == 1 {
            return (!fields.is_empty()).then_some(Self(fields, at));
        }
        Some(Self(fields.get(at..)?.get(..COVERED * N + U * W::BYTES)?, 0))
    }

    #[inline(always)]
    fn load<W: Fields>(self, position: &FilterPosition) -> [W; U] {
        let Self(fields, at) = self;
        let at = at + position.position as usize % COVERED * N;
        if U == 1 {
            return [W::read_at(fields, at); U];
        }
        words!(u in U => W::read(from(fields, at + u * W::BYTES)))
    }

    /// The slack after a counted position.
    #[inline(always)]
    fn count<W: Fields>(
        self,
        excused: Option<Self>,
        test: impl Test,
        slack: [W; U],
        position: &FilterPosition,
    ) -> [W; U] {
        let (text, excused) = self.load_both::<W>(excused, position);
        words!(u in U => test.apply::<W, N>(slack[u], text[u], excused[u], position))
    }

    /// The slack after a strict position.
    #[inline(always)]
    fn demand<W: Fields>(
        self,
        excused: Option<Self>,
        slack: [W; U],
        position: &FilterPosition,
    ) -> [W; U] {
        let (text, excused) = self.load_both::<W>(excused, position);
        words!(u in U => position.demand::<W, N>(slack[u], text[u], excused[u]))
    }

    /// These fields, and those of `other` or else zeros.
    #[inline(always)]
    fn load_both<W: Fields>(
        self,
        other: Option<Self>,
        position: &FilterPosition,
    ) -> ([W; U], [W; U]) {
        match other {
            Some(other) => (self.load(position), other.load(position)),
            None => (self.load(position), [W::splat(0); U]),
        }
    }
}

/// Scores the survivors of some words from byte `at`. It is a kernel of its own, so that it exists
/// once for all the tests.
struct Report<'s, 'a, const N: usize> {
    search: &'s mut Search<'a>,
    block: &'s Block<'s, N>,
    /// For each word, a bit for the last byte of each survivor.
    survivors: &'s [u64],
    at: usize,
}

impl<const N: usize> Kernel for Report<'_, '_, N> {
    type Output = Flow;

    #[inline(always)]
    fn run<W: Fields>(self) -> Flow {
        let (Search { task, scorer, sink, covered, .. }, Block { starts, fields, .. }) =
            (self.search, self.block);
        // One loop over the words that have any is easier to predict than a test of each.
        let occupied =
            self.survivors.iter().rev().fold(0, |all, &bits| all << 1 | u64::from(bits != 0));
        for word in ones(occupied) {
            for byte in ones(self.survivors.get(word).copied().unwrap_or_else(|| impossible(0))) {
                let index = (self.at + word * W::BYTES + byte) / N;
                let at = starts.start + index;
                let score = if at >= starts.end {
                    break;
                } else if task.text.any_unknown(at, *covered) {
                    task.score(at)
                } else {
                    let score = scorer.score::<W, N>(fields, index * N);
                    if scorer.decides() { score } else { score.and_then(|_| task.score(at)) }
                };
                if let Some(score) = score {
                    sink(at, score)?;
                }
            }
        }
        GO_ON
    }
}
