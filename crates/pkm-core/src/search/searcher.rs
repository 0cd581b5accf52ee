//! Queries compiled into the caller's memory.
//!
//! ```text
//! header | one record per query | one body per query | the engine's index of the set
//! ```
//!
//! The memory holds offsets and no pointers, and nothing writes to it after [`Searcher::new`].

use core::ffi::CStr;
use core::fmt;
use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use crate::engine::scope::Scope;
use crate::engine::{self, merge, paper};
use crate::query::record::{Record, Stored};
use crate::report::{Flow, GO_ON, Sink};
use crate::{
    Algorithm, Backend, BitOrder, Cursor, Error, Format, Match, Options, Query, Refusal, Seq, isa,
};

/// The most queries that a searcher can hold.
pub const MAX_QUERIES: usize = 1 << 20;

/// A list of queries. Slices, arrays and whatever else is `AsRef<[Query]>` are such lists;
/// implement this to make each query on demand.
pub trait Queries<'q> {
    /// How many there are.
    fn count(&self) -> usize;

    /// The query at `index`, the same on each call.
    ///
    /// # Errors
    /// Whatever is wrong with it; the searcher passes this on, with the index.
    fn query(&self, index: usize) -> Result<Query<'q>, Error>;
}

impl<'q, T: AsRef<[Query<'q>]>> Queries<'q> for T {
    fn count(&self) -> usize {
        self.as_ref().len()
    }

    fn query(&self, index: usize) -> Result<Query<'q>, Error> {
        self.as_ref().get(index).copied().ok_or(Error::QueryCount)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: u32,
    /// The width and signedness of all patterns.
    format: u8,
    backend: u8,
    algorithm: u8,
    unused: u8,
    /// The size of the whole searcher.
    words: u64,
    index_words: u64,
    count: u32,
    /// The length of the longest pattern.
    longest: u32,
}

const MAGIC: u32 = u32::from_le_bytes(*b"pkmS");
const HEADER_WORDS: usize = size_of::<Header>() / 8;
const RECORD_WORDS: usize = size_of::<Record>() / 8;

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
    header: &'m Header,
    /// All that follows the header.
    rest: &'m [u64],
}

impl<'m> Searcher<'m> {
    /// How many `u64` of memory [`new`](Self::new) needs.
    ///
    /// # Errors
    /// If a query is not valid, the queries differ in width or signedness, or `options` forces
    /// something that cannot serve them.
    pub fn words<'q>(queries: &impl Queries<'q>, options: Options) -> Result<usize, Refusal> {
        Ok(survey(queries, options)?.words as usize)
    }

    /// Compiles `queries` into `memory`. They are copied, so they need not outlive the call.
    ///
    /// # Errors
    /// As [`words`](Self::words), and [`Error::TooSmall`].
    pub fn new<'q>(
        memory: &'m mut [u64],
        queries: &impl Queries<'q>,
        options: Options,
    ) -> Result<Self, Refusal> {
        let header = survey(queries, options)?;
        let memory = memory.get_mut(..header.words as usize).ok_or(Error::TooSmall)?;
        compile(memory, &header, queries).ok_or(Error::TooSmall)?;
        Ok(Self::open(memory)?)
    }

    /// The searcher that [`new`](Self::new) left in `memory`, in this process. This lets an owner
    /// of the memory keep no borrow of it. The layout is not a storage format.
    ///
    /// # Errors
    /// [`Error::Handle`] if there is none.
    #[inline]
    pub fn open(memory: &'m [u64]) -> Result<Self, Error> {
        let (head, rest) = memory.split_first_chunk::<HEADER_WORDS>().ok_or(Error::Handle)?;
        let header: &Header = bytemuck::must_cast_ref(head);
        let rest = rest.get(..(header.words as usize).wrapping_sub(HEADER_WORDS));
        Ok(Self { header, rest: rest.filter(|_| header.magic == MAGIC).ok_or(Error::Handle)? })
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
    /// # Errors
    /// As [`search`](Self::search).
    pub fn best(&self, text: &Seq) -> Result<Option<Match>, Error> {
        let cost = |hit: &Match| (hit.mismatches, hit.distance);
        let mut best = None;
        let _ = self.search(text, |hit| {
            if best.as_ref().is_none_or(|best| cost(&hit) < cost(best)) {
                best = Some(hit);
            }
            if cost(&hit) == (0, 0) { ControlFlow::Break(()) } else { GO_ON }
        })?;
        Ok(best)
    }

    /// The instruction set in use; never [`Backend::Auto`].
    #[inline]
    pub fn backend(&self) -> Backend {
        self.header.options().backend
    }

    /// The name of the algorithm that serves query `index`, for logs and benchmarks, or `None` if
    /// there is no such query. The names of the planner's own methods may change.
    pub fn algorithm(&self, index: usize) -> Option<&'static CStr> {
        self.stored(index)?;
        Some(match self.header.options().algorithm {
            Algorithm::Auto => engine::method(self, index),
            Algorithm::Popcount => c"popcount",
            Algorithm::WordRam => c"word-ram",
            Algorithm::Ac0 => c"ac0",
            Algorithm::SmallK => c"small-k",
            Algorithm::LargeK => c"large-k",
        })
    }

    #[inline]
    pub(crate) fn format(&self) -> Format {
        self.header.format()
    }

    #[inline]
    pub(crate) fn queries(&self) -> usize {
        self.header.count as usize
    }

    #[inline]
    pub(crate) fn longest(&self) -> usize {
        self.header.longest as usize
    }

    #[inline]
    pub(crate) fn stored(&self, index: usize) -> Option<Stored<'m>> {
        let (records, bodies) = self.rest.split_at_checked(self.queries() * RECORD_WORDS)?;
        let first = index.min(MAX_QUERIES) * RECORD_WORDS;
        let words = records.get(first..)?.first_chunk::<RECORD_WORDS>()?;
        let record: &Record = bytemuck::must_cast_ref(words);
        Some(record.open(self.format(), bodies))
    }

    /// The engine's index of the set; empty if there is none.
    #[cfg(not(any(target_os = "none", pkm_compact)))]
    #[inline]
    pub(crate) fn index(&self) -> &'m [u64] {
        let start = self.rest.len().wrapping_sub(self.header.index_words as usize);
        self.rest.get(start..).unwrap_or_default()
    }

    /// Reports the matches in `scope`, in order.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        text: &Seq,
        scope: &Scope,
        report: &mut impl FnMut(Match) -> Flow,
    ) -> Flow {
        #[cfg(not(any(target_os = "none", pkm_compact)))]
        if self.queries() == 1 && !self.header.options().forces_algorithm() {
            // The only query's body, which starts with its plan, follows the only record.
            let plan = self.rest.get(RECORD_WORDS..).unwrap_or_default();
            let starts = scope.starts(text, 0, self.longest());
            let sink = &mut |at, score| report(Match::new(at, 0, score));
            return engine::scan_single(self, plan, text, starts, sink);
        }
        merge::run(self, text, scope, report)
    }

    /// Passes on the matches of one query that start in `starts`, whose windows lie in the text.
    #[inline]
    pub(crate) fn scan(
        &self,
        stored: &Stored,
        text: &Seq,
        starts: Range<usize>,
        sink: Sink,
    ) -> Flow {
        if starts.is_empty() {
            return GO_ON;
        }
        let options = self.header.options();
        if options.forces_algorithm() {
            scan_forced(options, stored, text, starts, sink)
        } else {
            engine::scan(options.backend, stored, text, starts, sink)
        }
    }
}

impl fmt::Debug for Searcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("queries", &self.queries())
            .field("options", &self.header.options())
            .finish_non_exhaustive()
    }
}

impl Header {
    #[inline]
    fn format(&self) -> Format {
        Format::from_code(self.format)
    }

    #[inline]
    fn options(&self) -> Options {
        Options::from_codes(self.backend, self.algorithm)
    }
}

/// The words of a query's plan. The paper's algorithms store none.
fn plan_words(query: &Query, options: Options) -> usize {
    if options.forces_algorithm() { 0 } else { engine::plan_words(options.backend, query) }
}

/// Keeps the query out of the frames of searches that do not need it.
#[inline(never)]
fn scan_forced(
    options: Options,
    stored: &Stored,
    text: &Seq,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    paper::scan(options, &stored.query(), text, starts, sink)
}

/// Checks every query and works out the header, which holds the size.
fn survey<'q>(queries: &dyn Queries<'q>, options: Options) -> Result<Header, Refusal> {
    let count = queries.count();
    if !(1..=MAX_QUERIES).contains(&count) {
        return Err(Error::QueryCount.into());
    }
    let backend = isa::resolve(options.backend).ok_or(Error::Unsupported)?;
    let mut header = Header {
        magic: MAGIC,
        backend: backend as u8,
        algorithm: options.algorithm as u8,
        count: count as u32,
        ..Header::zeroed()
    };
    for index in 0..count {
        admit(&mut header, options.backend(backend), queries, index)
            .map_err(|error| error.at(index))?;
    }
    if options.algorithm == Algorithm::Auto {
        header.index_words = engine::index_words(backend, queries) as u64;
    }
    header.words += (HEADER_WORDS + count * RECORD_WORDS) as u64 + header.index_words;
    if header.words > isize::MAX as u64 / 8 {
        return Err(Error::Overflow.into());
    }
    Ok(header)
}

/// Checks one query and makes room for its body.
fn admit<'q>(
    header: &mut Header,
    options: Options,
    queries: &dyn Queries<'q>,
    index: usize,
) -> Result<(), Error> {
    let query = queries.query(index);
    let query = query.as_ref().map_err(|error| *error)?;
    query.check()?;
    let format = query.format();
    if index == 0 {
        header.format = format.with_order(BitOrder::LsbFirst).code();
    }
    format.agree(header.format())?;
    let algorithm = options.algorithm;
    if algorithm != Algorithm::Auto && !(cfg!(feature = "paper") && paper::serves(algorithm, query))
    {
        return Err(Error::Unsupported);
    }
    header.longest = header.longest.max(query.len() as u32);
    header.words += (plan_words(query, options) + Record::copy_words(query)) as u64;
    Ok(())
}

/// Fills `memory`. This fails only if the queries changed since the survey.
fn compile<'q>(memory: &mut [u64], header: &Header, queries: &dyn Queries<'q>) -> Option<()> {
    memory.fill(0);
    let options = header.options();
    let (head, rest) = memory.split_first_chunk_mut::<HEADER_WORDS>()?;
    let (rest, index) =
        rest.split_at_mut_checked(rest.len().checked_sub(header.index_words as usize)?)?;
    let (records, bodies) = rest.split_at_mut_checked(queries.count() * RECORD_WORDS)?;
    let mut body = 0;
    for i in 0..queries.count() {
        let Ok(query) = &queries.query(i) else { return None };
        let plan_words = plan_words(query, options);
        *records.get_mut(i * RECORD_WORDS..)?.first_chunk_mut::<RECORD_WORDS>()? =
            bytemuck::must_cast(Record::new(query, body, plan_words));
        let (plan, copy) = bodies.get_mut(body..)?.split_at_mut_checked(plan_words)?;
        Record::copy(query, copy);
        engine::plan(options.backend, query, plan);
        body += plan_words + Record::copy_words(query);
    }
    engine::build_index(options.backend, queries, index);
    // Last, so that memory that was left half written is no searcher.
    *head = bytemuck::must_cast(*header);
    Some(())
}
