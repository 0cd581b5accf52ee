//! Scores the windows that a family's entries propose.

use core::ops::Range;

use super::block::Block;
use super::entry::Target;
use super::layout::{Family, Record};
use super::list::List;
use crate::engine::host::shared::batch::Batch;
use crate::engine::scope::Scope;
use crate::invariant::{Assured, impossible};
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
pub(super) struct Search<'a> {
    pub set: &'a Set<'a>,
    pub index: &'a [u64],
    pub text: &'a Seq<'a>,
    pub scope: &'a Scope,
}

pub(super) struct Verifier<'a> {
    pub search: &'a Search<'a>,
    pub family: &'a Family,
    pub block: &'a Block,
    /// The windows of the block that are still wanted.
    pub starts: Range<usize>,
    /// They wait here, so that the loads of their records overlap. Most short texts have none, and
    /// need not clear the list.
    pub candidates: &'a mut Option<List<Candidate, 128>>,
    pub batch: &'a mut Batch,
}

impl Verifier<'_> {
    /// Whether `anchor` may find a window that is still wanted.
    #[inline(always)]
    pub fn wants(&self, anchor: usize) -> bool {
        anchor < self.starts.end + usize::from(self.family.farthest)
    }

    /// Takes note of the window that `target` proposes at `anchor`.
    #[inline(always)]
    pub fn propose(&mut self, target: Target, anchor: usize) {
        self.propose_window(target.record(), anchor.wrapping_sub(target.offset()));
    }

    #[inline(always)]
    pub fn propose_window(&mut self, record: usize, start: usize) {
        let start = start.wrapping_sub(self.starts.start);
        let candidate = Candidate { record: record as u32, start: start as u32 };
        if start < self.starts.len() {
            self.candidates.get_or_insert_with(List::new).push(candidate);
        }
    }

    /// To be called after every 64 proposals.
    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.candidates.as_ref().is_some_and(List::is_full) {
            self.flush();
        }
    }

    /// Adds the candidates that match to the batch.
    #[inline(never)]
    pub fn flush(&mut self) {
        if self.candidates.as_mut().is_some_and(|list| !list.items().is_empty()) {
            isa::dispatch(self.search.set.options().backend, Flush(self));
            self.starts.end = self.starts.end.min(self.batch.wanted_before());
        }
    }
}

/// It handles no word, but is a kernel for the sake of the processor's popcount.
struct Flush<'a, 'v>(&'a mut Verifier<'v>);

impl Kernel for Flush<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        with_width!(self.0.search.text.format.width(), WIDTH => self.score_all::<WIDTH>());
    }
}

impl Flush<'_, '_> {
    #[inline(always)]
    fn score_all<const WIDTH: usize>(self) {
        let Verifier { search, family, block, starts, candidates, batch } = self.0;
        let (Search { text, scope, .. }, block) = (**search, *block);
        let (records, size) =
            (from(search.index, family.records as usize), family.record_words as usize);
        let longest = family.longest as usize;
        let candidates = &*candidates.as_mut().map(List::take).assured();
        for candidate in candidates {
            let record = size * candidate.record as usize;
            isa::prefetch(records, record);
            isa::prefetch(records, record + size - 1);
        }
        // The windows that are in scope for every query, and whose symbols the block has.
        let first = (scope.first(text) + usize::from(scope.from.pattern > 0)).max(scope.seen);
        let has_all = text.format.width() == WIDTH && longest == family.reach(text.format);
        let plain = first..if has_all { text.windows(longest) } else { 0 };
        let has_unknown = text.any_unknown(starts.start, starts.len() + family.reach(text.format));

        for candidate in candidates {
            let start = starts.start + candidate.start as usize;
            let mut table = from(records, size * candidate.record as usize);
            let Some(record) = take_one::<Record>(&mut table) else { return impossible(()) };
            let is_plain =
                plain.contains(&start) && !(has_unknown && text.any_unknown(start, longest));
            let score = if is_plain && narrow::decides(table) {
                let bit = block.bit(start);
                narrow::score_fields::<WIDTH>(table, |skip| block.load(bit + skip))
            } else {
                search.score(record, table, start)
            };
            if let Some(score) = score {
                let _ = batch.push(Match::new(start, record.query, score));
            }
        }
    }
}

impl Search<'_> {
    /// The score of any window, if it is in scope and matches.
    #[inline(never)]
    fn score(&self, record: &Record, table: &[u64], start: usize) -> Option<Score> {
        let source = Source::Stored(self.set, record.query);
        if !self.scope.starts(self.text, record.query, record.len as usize).contains(&start) {
            None
        } else if self.text.format.width() <= Record::NARROW {
            Scorer::open(table, self.text, source).score(start)
        } else {
            plain::score_from(source, self.text, start)
        }
    }
}
