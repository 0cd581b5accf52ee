//! Queries compiled into the caller's memory, and the searches that they serve.

use core::ffi::CStr;
use core::fmt;
use core::ops::ControlFlow;

use super::compile;
use crate::engine;
use crate::engine::scope::Scope;
use crate::error::{Error, Refusal};
use crate::options::{Algorithm, Backend, Options};
use crate::packed::format::Format;
use crate::packed::seq::Seq;
use crate::query::set::{MAGIC, Queries, Set};
use crate::report::{Cursor, Flow, GO_ON, Match};

/// One or many queries, compiled once. It is immutable, so threads can share it.
///
/// ```
/// use pkm_core::{Format, Options, Query, Searcher, Seq};
///
/// let queries = [Query::equal(Seq::new(Format::BYTES, b"ana", 3)?)];
/// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
/// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
/// assert_eq!(searcher.count(&Seq::new(Format::BYTES, b"banana", 6)?)?, 2);
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Searcher<'m> {
    pub(super) set: Set<'m>,
}

impl<'m> Searcher<'m> {
    /// How many `u64` of memory [`new`](Self::new) needs.
    ///
    /// # Errors
    /// If a query is not valid, the queries differ in width or signedness, or `options` forces
    /// something that cannot serve them.
    pub fn words<'q>(queries: &impl Queries<'q>, mut options: Options) -> Result<usize, Refusal> {
        Ok(compile::measure(queries, &mut options)?.words as usize)
    }

    /// Compiles `queries` into `memory`. They are copied, so they need not outlive the call.
    ///
    /// # Errors
    /// As [`words`](Self::words), and [`Error::TooSmall`].
    pub fn new<'q>(
        memory: &'m mut [u64],
        queries: &impl Queries<'q>,
        mut options: Options,
    ) -> Result<Self, Refusal> {
        let header = compile::measure(queries, &mut options)?;
        let memory = memory.get_mut(..header.words as usize).ok_or(Error::TooSmall)?;
        compile::write(memory, &header, queries, options).ok_or(Error::TooSmall)?;
        Ok(Self::open(memory)?)
    }

    /// The searcher that [`new`](Self::new) left in `memory`, in this process. This lets an owner
    /// of the memory keep no borrow of it. The layout is not a storage format.
    ///
    /// # Errors
    /// [`Error::Handle`] if there is none.
    #[inline]
    pub fn open(memory: &'m [u64]) -> Result<Self, Error> {
        Ok(Self { set: Set::open(memory).ok_or(Error::Handle)? })
    }

    /// For the C interface, which has a bare pointer: the size of the searcher that starts with
    /// `first`. `second` is called only if `first` is a searcher's.
    #[doc(hidden)]
    #[inline]
    pub fn words_at(first: u64, second: impl FnOnce() -> u64) -> Result<usize, Error> {
        let [magic, _]: [u32; 2] = bytemuck::must_cast(first);
        if magic == MAGIC { Ok(second() as usize) } else { Err(Error::Handle) }
    }

    /// Reports all matches, ordered by position and then by query, until `report` breaks.
    ///
    /// ```
    /// use core::ops::ControlFlow;
    /// use pkm_core::{Format, Options, Query, Searcher, Seq};
    ///
    /// let bytes = |text: &'static [u8]| Seq::new(Format::BYTES, text, text.len());
    /// let queries = [Query::equal(bytes(b"nan")?), Query::equal(bytes(b"bin")?).k(1)];
    /// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
    /// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
    ///
    /// let mut found = Vec::new();
    /// let _ = searcher.search(&bytes(b"banana")?, |hit| {
    ///     found.push((hit.position, hit.pattern));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(found, [(0, 1), (2, 0)]);
    /// # Ok::<(), pkm_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text differs from the patterns in width or signedness.
    #[inline]
    pub fn search(
        &self,
        text: &Seq,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.format().agree(text.format)?;
        Ok(self.run(text, &Scope::ALL, &mut report))
    }

    /// As [`search`](Self::search), from `cursor` on. If `report` breaks, the cursor is left at
    /// that match, so the next call starts by reporting it again. Otherwise it is left at the end.
    ///
    /// # Errors
    /// As [`search`](Self::search).
    pub fn search_from(
        &self,
        text: &Seq,
        cursor: &mut Cursor,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.format().agree(text.format)?;
        let scope = Scope { from: *cursor, ..Scope::ALL };
        let flow = self.run(text, &scope, &mut |hit| {
            *cursor = hit.cursor();
            report(hit)
        });
        if flow.is_continue() {
            *cursor = scope.from.max(Cursor { position: text.len as u64, pattern: 0 });
        }
        Ok(flow)
    }

    /// The number of matches.
    ///
    /// # Errors
    /// As [`search`](Self::search).
    pub fn count(&self, text: &Seq) -> Result<u64, Error> {
        let mut count = 0;
        let _ = self.search(text, |_| {
            count += 1;
            GO_ON
        })?;
        Ok(count)
    }

    /// The match with the fewest mismatches; among those the least distance; among those the first.
    ///
    /// ```
    /// use pkm_core::{Format, Options, Query, Searcher, Seq};
    ///
    /// let queries = [Query::equal(Seq::new(Format::BYTES, b"colour", 6)?).k(2)];
    /// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
    /// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
    ///
    /// let best = searcher.best(&Seq::new(Format::BYTES, b"collar, dolour", 14)?)?;
    /// assert_eq!(best.map(|hit| (hit.position, hit.mismatches)), Some((8, 1)));
    /// # Ok::<(), pkm_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`search`](Self::search).
    pub fn best(&self, text: &Seq) -> Result<Option<Match>, Error> {
        let mut best: Option<Match> = None;
        let _ = self.search(text, |hit| {
            if best.as_ref().is_none_or(|best| hit.cost() < best.cost()) {
                best = Some(hit);
            }
            if hit.cost() == (0, 0) { ControlFlow::Break(()) } else { GO_ON }
        })?;
        Ok(best)
    }

    /// The instruction set in use; never [`Backend::Auto`].
    #[inline]
    pub fn backend(&self) -> Backend {
        self.set.options().backend
    }

    /// The name of the algorithm that serves query `index`, for logs and benchmarks, or `None` if
    /// there is no such query. The names of the planner's own methods may change.
    pub fn algorithm(&self, index: usize) -> Option<&'static CStr> {
        self.set.stored(index)?;
        Some(match self.set.options().algorithm {
            Algorithm::Auto => engine::method(&self.set, index),
            Algorithm::Popcount => c"popcount",
            Algorithm::WordRam => c"word-ram",
            Algorithm::Ac0 => c"ac0",
            Algorithm::SmallK => c"small-k",
            Algorithm::LargeK => c"large-k",
        })
    }

    #[inline]
    pub(crate) fn format(&self) -> Format {
        self.set.format()
    }

    /// The length of the longest pattern.
    #[inline]
    pub(crate) fn longest(&self) -> usize {
        self.set.longest()
    }

    /// Reports the matches in `scope`, in order.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        text: &Seq,
        scope: &Scope,
        report: &mut impl FnMut(Match) -> Flow,
    ) -> Flow {
        engine::search(&self.set, text, scope, report)
    }
}

impl fmt::Debug for Searcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("queries", &self.set.count())
            .field("options", &self.set.options())
            .finish_non_exhaustive()
    }
}
