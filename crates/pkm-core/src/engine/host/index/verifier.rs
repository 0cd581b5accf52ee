//! Scores the windows that a family's entries propose.

use core::ops::Range;

use super::block::Block;
use super::entry::Entry;
use super::layout::{Family, Member};
use super::list::List;
use crate::engine::host::shared::order::Batch;
use crate::engine::scope::Scope;
use crate::invariant::impossible;
use crate::isa::{self, Kernel, Word};
use crate::packed::seq::Seq;
use crate::query::set::{Set, Source};
use crate::report::{Match, Score};
use crate::slices::{from, take_one};
use crate::verify::narrow::{self, Scorer, with_width};
use crate::verify::plain;

/// A query's record, and a window's distance from the first of the block.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    record: u32,
    start: u32,
}

/// What stays the same in a search of one stretch.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub set: &'a Set<'a>,
    pub index: &'a [u64],
    pub text: &'a Seq<'a>,
    pub scope: &'a Scope,
}

pub(super) struct Verifier<'a> {
    pub task: &'a Task<'a>,
    pub family: &'a Family,
    pub block: &'a Block,
    /// The windows of the block that are still wanted.
    pub starts: Range<usize>,
    /// They wait here, so that the loads of their records overlap.
    pub candidates: &'a mut List<Candidate, 128>,
    pub batch: &'a mut Batch,
}

impl Verifier<'_> {
    /// Whether `anchor` may find a window that is still wanted.
    #[inline(always)]
    pub fn wants(&self, anchor: usize) -> bool {
        anchor < self.starts.end + usize::from(self.family.farthest)
    }

    /// Takes note of the window that `entry` proposes at `anchor`.
    #[inline(always)]
    pub fn propose(&mut self, entry: Entry, anchor: usize) {
        self.propose_window(entry.record(), anchor.wrapping_sub(entry.offset()));
    }

    #[inline(always)]
    pub fn propose_window(&mut self, record: usize, start: usize) {
        let start = start.wrapping_sub(self.starts.start);
        let candidate = Candidate { record: record as u32, start: start as u32 };
        if start < self.starts.len() {
            self.candidates.push(candidate);
        }
    }

    /// To be called after every 64 proposals.
    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.candidates.is_full() {
            self.flush();
        }
    }

    /// Adds the candidates that match to the batch.
    #[inline(never)]
    pub fn flush(&mut self) {
        if !self.candidates.items().is_empty() {
            isa::dispatch(self.task.set.options().backend, Flush(self));
            self.starts.end = self.starts.end.min(self.batch.wanted_before());
        }
    }
}

struct Flush<'a, 'v>(&'a mut Verifier<'v>);

impl Kernel for Flush<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        with_width!(self.0.task.text.format.width(), WIDTH => self.score_all::<W, WIDTH>());
    }
}

impl Flush<'_, '_> {
    #[inline(always)]
    fn score_all<W: Word, const WIDTH: usize>(self) {
        let Verifier { task, family, block, starts, candidates, batch } = self.0;
        let (Task { text, scope, .. }, block) = (**task, *block);
        let (records, size) =
            (from(task.index, family.records as usize), family.record_words as usize);
        let longest = family.longest as usize;
        let candidates = candidates.take();
        for candidate in candidates {
            W::prefetch(bytemuck::must_cast_slice(records), 8 * size * candidate.record as usize);
        }
        // The windows that are in scope for every query, and whose symbols the block has.
        let first = (scope.first(text) + usize::from(scope.from.pattern > 0)).max(scope.seen);
        let has_all = text.format.width() == WIDTH && longest == family.reach(text.format);
        let plain = first..if has_all { text.windows(longest) } else { 0 };
        let has_unknown = text.any_unknown(starts.start, starts.len() + family.reach(text.format));

        for candidate in candidates {
            let start = starts.start + candidate.start as usize;
            let mut table = from(records, size * candidate.record as usize);
            let Some(member) = take_one::<Member>(&mut table) else { return impossible(()) };
            let is_plain =
                plain.contains(&start) && !(has_unknown && text.any_unknown(start, longest));
            let score = if is_plain && narrow::decides(table) {
                let bit = block.bit(start);
                narrow::score_fields::<WIDTH>(table, |skip| block.load(bit + skip))
            } else {
                task.score(member, table, start)
            };
            if let Some(score) = score {
                let _ = batch.push(Match::new(start, member.query, score));
            }
        }
    }
}

impl Task<'_> {
    /// The score of any window, if it is in scope and matches.
    #[inline(never)]
    fn score(&self, member: &Member, table: &[u64], start: usize) -> Option<Score> {
        let source = Source::Stored(self.set, member.query);
        if !self.scope.starts(self.text, member.query, member.len as usize).contains(&start) {
            None
        } else if self.text.format.width() <= Member::NARROW {
            Scorer::open(table, self.text, source).score(start)
        } else {
            plain::score_from(source, self.text, start)
        }
    }
}
