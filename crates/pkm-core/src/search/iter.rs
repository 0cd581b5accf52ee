//! Matches as an iterator.
//!
//! A kernel cannot pause, so the iterator runs the search in batches and keeps a cursor between
//! them. Batches double in size: the first match costs no search beyond it, and many matches cost
//! few restarts.

use core::iter::FusedIterator;
use core::ops::{ControlFlow, Range};

use crate::error::Error;
use crate::packed::seq::Seq;
use crate::report::{Cursor, GO_ON, Match};
use crate::search::searcher::Searcher;

/// The most matches that are found ahead. They make the iterator about 1.5 KiB large.
const LARGEST_BATCH: usize = 64;

/// The iterator that [`Searcher::matches`] returns.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Matches<'a> {
    searcher: Searcher<'a>,
    text: Seq<'a>,
    /// Where the next batch starts, or `None` once the whole text is searched.
    cursor: Option<Cursor>,
    batch: [Match; LARGEST_BATCH],
    /// The part of `batch` that is yet to be returned. It ends where the batch does.
    waiting: Range<usize>,
}

impl<'a> Searcher<'a> {
    /// The matches that [`search`](Self::search) would report, in the same order.
    ///
    /// The search restarts after every few dozen matches, so where they are dense a reporter is
    /// faster.
    ///
    /// ```
    /// use pkm_core::{Format, Options, Query, Searcher, Seq};
    ///
    /// let queries = [Query::equal(Seq::new(Format::BYTES, b"ACGT", 4)?).k(1)];
    /// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
    /// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
    ///
    /// let text = Seq::new(Format::BYTES, b"ACGTTACCTTAGCT", 14)?;
    /// let starts: Vec<u64> = searcher.matches(&text)?.map(|hit| hit.position).collect();
    /// assert_eq!(starts, [0, 5]);
    /// # Ok::<(), pkm_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`search`](Self::search).
    pub fn matches(&self, text: &Seq<'a>) -> Result<Matches<'a>, Error> {
        self.format().agree(text.format())?;
        Ok(Matches {
            searcher: *self,
            text: *text,
            cursor: Some(Cursor::default()),
            batch: [Match::default(); LARGEST_BATCH],
            waiting: 0..0,
        })
    }
}

impl Matches<'_> {
    fn find_batch(&mut self, mut from: Cursor) {
        let wanted = (2 * self.waiting.end).clamp(1, LARGEST_BATCH);
        let (mut found, mut next) = (0, None);
        let outcome = self.searcher.search_from(&self.text, &mut from, |hit| {
            self.batch[found % LARGEST_BATCH] = hit;
            found += 1;
            if found < wanted {
                return GO_ON;
            }
            next = Some(Cursor { position: hit.position, pattern: hit.pattern + 1 });
            ControlFlow::Break(())
        });
        debug_assert!(outcome.is_ok(), "the formats were compared when the iterator was made");
        (self.cursor, self.waiting) = (next, 0..found);
    }
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        if self.waiting.is_empty() {
            self.find_batch(self.cursor?);
        }
        self.batch.get(self.waiting.next()?).copied()
    }
}

impl FusedIterator for Matches<'_> {}
