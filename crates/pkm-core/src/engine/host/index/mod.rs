//! An index of a set's patterns, so that the cost of a position barely grows with their number.
//!
//! If a pattern is cut into pieces that are allowed `e1, e2, ...` mismatches, and the numbers
//! `e + 1` sum to more than `k`, then in every match some piece keeps to its allowance. The index
//! lists each string of `gram` symbols that does, for each piece. A piece that is longer than a
//! gram is listed at several offsets, and the text then needs a probe only every `stride` symbols.
//!
//! ```text
//! gram of text -> hash -> a bit of the filter -> its slot -> entries -> check -> verify
//! ```
//!
//! The 64 hashes of a word of the filter have their entries together, to share cache lines. First
//! comes a slot for each set bit, with the hash's only entry or a jump to its list. Lists follow.

mod build;
mod design;
mod pieces;
mod probe;

use bytemuck::{Pod, Zeroable};

pub(super) use self::build::{build, words};
pub(crate) use self::probe::scan_index;
use crate::Format;
use crate::query::set::Set;

/// Pieces lie in this many first symbols of a pattern, and this many first bytes of its fields.
const REACH: usize = 128;
/// The bits that one load gives wherever in a byte they start: the most for a gram or a check.
const RUN: usize = 56;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    /// A gram times this has its hash in the top bits.
    factor: u64,
    /// How many entries a window may cost before it is cheaper to search for each query alone.
    patience: f32,
    queries: u32,
    unindexed: u32,
    /// How many indexed queries let unknown symbols match, whose stored values may hide a piece.
    lenient: u32,
    entries: u32,
    /// The length of the longest indexed pattern.
    longest: u32,
    gram: u8,
    stride: u8,
    hash_bits: u8,
    unused: [u8; 5],
}

const HEAD_WORDS: usize = size_of::<Head>() / 8;

impl Head {
    #[inline(always)]
    fn hash(&self, gram: u64) -> usize {
        gram.wrapping_mul(self.factor).wrapping_shr(64 - u32::from(self.hash_bits)) as usize
    }

    /// The words of the order, the checks, the filter, the bases and the entries.
    fn sizes(&self) -> [usize; 5] {
        let queries = self.queries as usize;
        let filter = 1usize.wrapping_shl(self.hash_bits.into()).div_ceil(64);
        let entries = room(self.entries) as usize;
        [queries.div_ceil(2), 2 * queries, filter, filter.div_ceil(2), entries.div_ceil(2)]
    }
}

/// A query's first [`RUN`] bits of fields, to dismiss an entry without a look at the query itself.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Check {
    symbols: u64,
    /// The top bit of each field that accepts only its symbol, and `8 - k` bits of the top byte,
    /// which always count as mismatches. A larger `k` cares for nothing.
    cares: u64,
}

/// Enough slots for this many entries: a jump takes one more, and stands for at least two.
fn room(entries: u32) -> u32 {
    entries + entries / 2
}

/// The slot of a hash whose bit in the filter is set.
#[inline(always)]
fn slot(filter: &[u64], bases: &[u32], hash: usize) -> Option<u32> {
    let earlier = filter.get(hash / 64)? & !(u64::MAX << (hash % 64));
    Some(bases.get(hash / 64)? + earlier.count_ones())
}

/// A slot holds `JUMP | place`, or an entry: `offset << QUERY_BITS | query`, with the offset in
/// bits, and with `MORE` if the list goes on.
const JUMP: u32 = 1 << 31;
const MORE: u32 = 1 << 30;
const QUERY_BITS: u32 = crate::MAX_QUERIES.ilog2();

const LENIENT: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Index<'a> {
    head: &'a Head,
    /// All queries, the unindexed first. The indexed that are lenient have [`LENIENT`].
    order: &'a [u32],
    checks: &'a [Check],
    filter: &'a [u64],
    /// Where the slots of each word of the filter start.
    bases: &'a [u32],
    entries: &'a [u32],
}

impl<'a> Index<'a> {
    #[inline]
    fn open(words: &'a [u64]) -> Option<Self> {
        let (head, mut rest) = words.split_first_chunk::<HEAD_WORDS>()?;
        let head: &Head = bytemuck::must_cast_ref(head);
        let [order, checks, filter, bases, entries] = head.sizes().map(|size| {
            let part;
            (part, rest) = rest.split_at_checked(size).unwrap_or_default();
            part
        });
        Some(Self {
            head,
            order: bytemuck::must_cast_slice(order).get(..head.queries as usize)?,
            checks: bytemuck::must_cast_slice(checks.as_chunks::<2>().0),
            filter,
            bases: bytemuck::must_cast_slice(bases),
            entries: bytemuck::must_cast_slice(entries),
        })
    }
}

/// The bits of the field that holds a symbol.
fn field_bits(format: Format) -> usize {
    format.width().next_power_of_two()
}

/// The queries that the index does not serve.
pub(crate) fn unindexed<'a>(set: &Set, index: &'a [u64]) -> impl Iterator<Item = usize> + use<'a> {
    let index = Index::open(index);
    let count = index.map_or(set.count(), |index| index.head.unindexed as usize);
    (0..count).map(move |i| index.and_then(|index| index.order.get(i)).map_or(i, |&q| q as usize))
}

/// Whether the index serves `query`.
pub(crate) fn serves(index: &[u64], query: usize) -> bool {
    Index::open(index).is_some_and(|index| {
        let unindexed = crate::slices::first(index.order, index.head.unindexed as usize);
        unindexed.binary_search(&(query as u32)).is_err()
    })
}
