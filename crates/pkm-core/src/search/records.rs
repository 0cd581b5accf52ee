//! Many short records in one call.
//!
//! A search of a short text is mostly set-up. So records that lie close together are searched as
//! one run of text, and the windows that do not lie within one record are dropped:
//!
//! ```text
//! text     |record 0|record 1|..|record 2|....................|record 3|record 4|
//! runs     |-----------------------------|                    |-----------------|
//! windows    kept  dropped  dropped  kept
//! ```

use core::ops::{ControlFlow, Range};

use crate::engine::scope::Scope;
use crate::error::Error;
use crate::invariant::Assured;
use crate::packed::seq::Seq;
use crate::report::{Cursor, GO_ON, Match};
use crate::search::searcher::Searcher;

/// One query passes over about this many symbols in the time that starting a search takes, so a
/// shorter gap is searched rather than skipped. A set divides it by its number of queries.
const SYMBOLS_PER_START: usize = 512;
/// The same for a large set, whose index makes its speed independent of their number.
const SYMBOLS_PER_START_OF_SET: usize = 16;
/// The most records in a run: enough to hide the start, and few enough that a search which is
/// soon stopped has not looked far ahead.
const LONGEST_RUN: usize = 1024;

impl Searcher<'_> {
    /// Reports what [`search`](Self::search) would find in each of `records`, which are parts of
    /// `text`, but faster if they are short. `report` gets the record's index, and a match whose
    /// position counts from the record's start.
    ///
    /// The records must be in order and must not overlap. They may be empty, and leave gaps.
    ///
    /// ```
    /// use core::ops::ControlFlow;
    /// use pkm_core::{Format, Options, Query, Searcher, Seq};
    ///
    /// let queries = [Query::equal(Seq::new(Format::BYTES, b"ACG", 3)?)];
    /// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
    /// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
    ///
    /// // The reads ACGTA and CGACG. The ACG across their seam is in neither.
    /// let reads = Seq::new(Format::BYTES, b"ACGTACGACG", 10)?;
    /// let mut found = Vec::new();
    /// let _ = searcher.search_records(&reads, [0..5, 5..10], |record, hit| {
    ///     found.push((record, hit.position));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(found, [(0, 0), (1, 2)]);
    /// # Ok::<(), pkm_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`search`](Self::search), and [`Error::Records`].
    pub fn search_records(
        &self,
        text: &Seq,
        records: impl IntoIterator<Item = Range<usize>, IntoIter: Clone>,
        report: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.search_records_from(text, records.into_iter(), &mut Cursor::default(), report)
    }

    /// For the C interface: [`search_records`](Self::search_records) with a cursor in `text`, as in
    /// [`search_from`](Self::search_from). Only the call that starts checks all of the records.
    #[doc(hidden)]
    pub fn search_records_from(
        &self,
        text: &Seq,
        mut records: impl Iterator<Item = Range<usize>> + Clone,
        cursor: &mut Cursor,
        mut report: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.format().agree(text.format())?;
        if *cursor == Cursor::default() && !are_in_order(records.clone(), text.len()) {
            return Err(Error::Records);
        }
        let widest_gap =
            (SYMBOLS_PER_START / self.set.count().max(1)).max(SYMBOLS_PER_START_OF_SET);
        let mut next_index = 0;
        while let Some(record) = records.next() {
            let start = record.start;
            let place = &mut Place { index: next_index, record, others: records.clone() };
            let (joined, end) = join(&mut records, place.record.end, widest_gap);
            next_index += 1 + joined;
            if start > end || end > text.len() {
                return Err(Error::Records);
            }

            let from = (*cursor).max(Cursor { position: start as u64, pattern: 0 });
            let flow = self.run(text, &Scope { from, before: end, ..Scope::ALL }, &mut |hit| {
                let at = hit.position as usize;
                place.reach(at);
                let Place { index, ref record, .. } = *place;
                if at < record.start || !self.fits(hit.pattern, record.end.saturating_sub(at)) {
                    return GO_ON;
                }
                *cursor = hit.cursor();
                report(index, Match { position: (at - record.start) as u64, ..hit })
            });
            if flow.is_break() {
                return Ok(flow);
            }
        }
        *cursor = (*cursor).max(Cursor { position: text.len() as u64, pattern: 0 });
        Ok(GO_ON)
    }

    /// Whether the pattern of a query has at most `room` symbols.
    #[inline]
    fn fits(&self, query: u32, room: usize) -> bool {
        room >= self.longest()
            || self.set.stored(query as usize).map(|it| it.len() <= room).assured()
    }
}

/// The record that the search of a run has reached.
struct Place<I> {
    index: usize,
    record: Range<usize>,
    /// The records after it.
    others: I,
}

impl<I: Iterator<Item = Range<usize>>> Place<I> {
    /// Moves on to the first record that ends after position `at`.
    fn reach(&mut self, at: usize) {
        while self.record.end <= at
            && let Some(next) = self.others.next()
        {
            (self.index, self.record) = (self.index + 1, next);
        }
    }
}

/// Whether the records follow each other within a text of `len` symbols.
fn are_in_order(mut records: impl Iterator<Item = Range<usize>>, len: usize) -> bool {
    let follow =
        |end, next: Range<usize>| (end <= next.start && next.start <= next.end).then_some(next.end);
    records.try_fold(0, follow).is_some_and(|end| end <= len)
}

/// Takes the records that continue a run which has reached `end`. Returns their number, and where
/// the run then ends.
fn join(
    records: &mut (impl Iterator<Item = Range<usize>> + Clone),
    mut end: usize,
    widest_gap: usize,
) -> (usize, usize) {
    let mut joined = 0;
    while joined + 1 < LONGEST_RUN
        && let Some(next) = records.clone().next()
        && next.start.wrapping_sub(end) <= widest_gap
    {
        records.next();
        (joined, end) = (joined + 1, next.end);
    }
    (joined, end)
}
