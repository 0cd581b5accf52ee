//! A set of queries: as a caller lists it, and as a searcher stores it.
//!
//! ```text
//! header | a record for each query | a body for each query | the engine's tables
//! ```
//!
//! The memory holds offsets and no pointers, and nothing writes to it once it is compiled.

use bytemuck::{Pod, Zeroable};

use super::record::{Record, Stored};
use super::rules::Query;
use crate::error::Error;
use crate::invariant::Assured;
use crate::options::Options;
use crate::packed::format::Format;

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
pub(crate) struct Header {
    /// [`MAGIC`], which tells a set from other memory.
    pub magic: u32,
    /// The width and signedness of all patterns.
    pub format: u8,
    pub backend: u8,
    pub algorithm: u8,
    pub unused: u8,
    /// The size of the whole set.
    pub words: u64,
    pub table_words: u64,
    pub count: u32,
    /// The length of the longest pattern.
    pub longest: u32,
}

pub(crate) const MAGIC: u32 = u32::from_le_bytes(*b"pkmS");
pub(crate) const HEADER_WORDS: usize = size_of::<Header>() / 8;
pub(crate) const RECORD_WORDS: usize = size_of::<Record>() / 8;

/// A view of a stored set.
#[derive(Clone, Copy)]
pub(crate) struct Set<'m> {
    header: &'m Header,
    /// All that follows the header.
    rest: &'m [u64],
}

impl<'m> Set<'m> {
    /// The set at the start of `memory`, if there is one.
    #[inline]
    pub fn open(memory: &'m [u64]) -> Option<Self> {
        let (header, rest) = memory.split_first_chunk::<HEADER_WORDS>()?;
        let header: &Header = bytemuck::must_cast_ref(header);
        let rest = rest.get(..(header.words as usize).wrapping_sub(HEADER_WORDS))?;
        (header.magic == MAGIC).then_some(Self { header, rest })
    }

    #[inline]
    pub fn format(&self) -> Format {
        Format::from_code(self.header.format)
    }

    /// The back end and the algorithm that the set was compiled for.
    #[inline]
    pub fn options(&self) -> Options {
        Options::from_codes(self.header.backend, self.header.algorithm)
    }

    /// The number of queries.
    #[inline]
    pub fn count(&self) -> usize {
        self.header.count as usize
    }

    /// The length of the longest pattern.
    #[inline]
    pub fn longest(&self) -> usize {
        self.header.longest as usize
    }

    /// Query number `index`, or `None` past the last.
    #[inline]
    pub fn stored(&self, index: usize) -> Option<Stored<'m>> {
        let (records, bodies) = self.rest.split_at_checked(self.count() * RECORD_WORDS)?;
        let first = index.min(MAX_QUERIES) * RECORD_WORDS;
        let words = records.get(first..)?.first_chunk::<RECORD_WORDS>()?;
        let record: &Record = bytemuck::must_cast_ref(words);
        Some(record.open(self.format(), bodies))
    }

    /// What the engine built for the set.
    #[inline]
    pub fn tables(&self) -> &'m [u64] {
        self.rest.get(self.rest.len().wrapping_sub(self.header.table_words as usize)..).assured()
    }
}

/// Where a query is. Unpacking a stored one takes as long as searching a read, and most searches
/// never need it.
#[cfg(not(any(target_os = "none", pkm_compact)))]
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Given(&'a Query<'a>),
    /// In a set, under this number.
    Stored(&'a Set<'a>, u32),
}

#[cfg(not(any(target_os = "none", pkm_compact)))]
impl<'a> Source<'a> {
    #[inline]
    pub fn get(self) -> Query<'a> {
        match self {
            Self::Given(query) => *query,
            Self::Stored(set, index) => match set.stored(index as usize) {
                Some(stored) => stored.query(),
                None => crate::invariant::impossible(Query::classes(set.format(), &[])),
            },
        }
    }
}
