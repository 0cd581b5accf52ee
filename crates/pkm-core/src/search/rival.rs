//! The best match, and how close another pattern comes to it.

use core::ops::ControlFlow;

use crate::error::Error;
use crate::packed::seq::Seq;
use crate::report::{GO_ON, Match};
use crate::search::searcher::Searcher;

/// The best of the matches that it was given, and its rival: the best of any other group.
///
/// A group is the queries that stand for one thing, such as the two strands of a barcode. Fewer
/// mismatches are better; then less distance; then having come first.
/// [`Searcher::best_and_rival`] ranks a whole text. Fill one yourself to rank the matches of a
/// record or a stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ranking {
    /// With its group.
    best: Option<(Match, u32)>,
    rival: Option<Match>,
}

impl Ranking {
    /// Takes in a match of a query of `group`.
    #[inline]
    pub fn add(&mut self, hit: Match, group: u32) {
        match self.best {
            None => self.best = Some((hit, group)),
            Some((best, its_group)) if hit.cost() < best.cost() => {
                self.best = Some((hit, group));
                if group != its_group {
                    self.rival = Some(best);
                }
            }
            Some((_, its_group)) => {
                if group != its_group && self.rival.is_none_or(|rival| hit.cost() < rival.cost()) {
                    self.rival = Some(hit);
                }
            }
        }
    }

    /// The best match, if there was any.
    #[inline]
    pub fn best(&self) -> Option<Match> {
        self.best.map(|(best, _)| best)
    }

    /// The best match that is not of the same group as [`best`](Self::best).
    #[inline]
    pub fn rival(&self) -> Option<Match> {
        self.rival
    }
}

impl Searcher<'_> {
    /// Finds the [`best`](Self::best) match together with the best of any other group of queries.
    /// `group` gives the group of a query's index: with `|query| query`, each stands alone.
    ///
    /// A rival is a match too. To accept `k` mismatches and see every rival that is fewer than `d`
    /// behind, give the queries `k + d - 1`.
    ///
    /// ```
    /// use pkm_core::{Format, Options, Query, Searcher, Seq};
    ///
    /// let bytes = |text: &'static [u8]| Seq::new(Format::BYTES, text, text.len());
    /// let barcodes = [bytes(b"AACCGG")?, bytes(b"AACCTT")?].map(|code| Query::equal(code).k(2));
    /// let mut memory = vec![0; Searcher::words(&barcodes, Options::default())?];
    /// let searcher = Searcher::new(&mut memory, &barcodes, Options::default())?;
    ///
    /// let ranking = searcher.best_and_rival(&bytes(b"AACCGT")?, |query| query)?;
    /// let (best, rival) = (ranking.best().unwrap(), ranking.rival().unwrap());
    /// assert_eq!((best.pattern, rival.pattern), (0, 1));
    /// assert_eq!(best.mismatches, rival.mismatches, "a tie: the read cannot be assigned");
    /// # Ok::<(), pkm_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`search`](Self::search).
    pub fn best_and_rival(
        &self,
        text: &Seq,
        mut group: impl FnMut(u32) -> u32,
    ) -> Result<Ranking, Error> {
        let mut ranking = Ranking::default();
        let _ = self.search(text, |hit| {
            ranking.add(hit, group(hit.pattern));
            // Nothing can displace two exact matches.
            if ranking.rival.is_some_and(|rival| rival.cost() == (0, 0)) {
                ControlFlow::Break(())
            } else {
                GO_ON
            }
        })?;
        Ok(ranking)
    }
}
