//! Scores a window whose symbols lie in fields of 1, 2 or 4 bytes, a word of positions at a time.
//! Its table is a [`Limits`] and some [`Chunk`]s.

use bytemuck::{Pod, Zeroable};

use crate::invariant::Assured;
use crate::isa::{Fields, WIDEST};
use crate::packed::fields::even;
use crate::packed::format::Format;
use crate::query::interval::Interval;
use crate::query::{Model, Query, Sum};
use crate::report::Score;
use crate::slices::{from, from_mut, put, take, take_mut, take_one, words_of};

/// The table covers at most this many first positions, and this many bytes of their fields. The
/// plain scorer has the rest.
pub(crate) const COVERED: usize = 256;
const COVERED_BYTES: usize = 512;

/// XOR with this turns a field of `size` bytes into its symbol's rank. A symbol that fills its field
/// is there as in the text, and a narrower one as its rank.
#[inline]
pub(crate) fn field_bias(format: Format, size: usize) -> u32 {
    if format.width() == 8 * size { format.bias() } else { 0 }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Limits {
    gamma: u64,
    k: u32,
    /// See [`field_bias`].
    bias: u32,
    /// Its rank.
    wildcard: u32,
    /// The bytes of the fields that the chunks cover.
    bytes: u16,
    flags: u16,
}

/// The chunks know all about the query, so that what they pass is a match if no symbol is unknown.
const DECIDES: u16 = 1;
const HAS_WILDCARD: u16 = 2;
/// A match has a distance,
const HAS_DISTANCE: u16 = 4;
/// to which mismatches add nothing.
const SUMS_MATCHING: u16 = 8;

/// What the pattern asks of [`WIDEST`] bytes of fields. A wild position is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Chunk {
    low: [u8; WIDEST],
    span: [u8; WIDEST],
    rank: [u8; WIDEST],
    /// All ones.
    tame: [u8; WIDEST],
    /// A bit for the last byte of each strict field.
    strict: u64,
}

impl Chunk {
    /// Adds the position whose field has `size` bytes from `at`.
    fn add(&mut self, at: usize, size: usize, interval: &Interval) {
        let parts = [&mut self.low, &mut self.span, &mut self.rank, &mut self.tame];
        let values = [interval.low, interval.span, interval.rank, u32::MAX];
        for (part, value) in parts.into_iter().zip(values) {
            let field = from_mut(part, at).iter_mut().take(size);
            field.zip(value.to_le_bytes()).for_each(|(to, byte)| *to = byte);
        }
        self.strict |= u64::from(interval.strict) << ((at + size - 1) % WIDEST);
    }
}

/// How many first positions the table covers, with fields of `size` bytes.
fn covered(query: &Query, size: usize) -> usize {
    query.len().min(COVERED).min(COVERED_BYTES >> size.trailing_zeros())
}

/// The size of the table for `query`.
pub(crate) fn words(query: &Query, size: usize) -> usize {
    words_of::<Limits>(1) + words_of::<Chunk>((covered(query, size) * size).div_ceil(WIDEST))
}

/// Writes the table into [`words`] words of zeros.
pub(crate) fn build(query: &Query, size: usize, mut table: &mut [u64]) {
    let (format, covered) = (query.format(), covered(query, size));
    let mut head = table.split_off_mut(..words_of::<Limits>(1)).assured();
    let chunks = take_mut::<Chunk>(&mut table, (covered * size).div_ceil(WIDEST));
    let mut holes = false;
    for j in 0..covered {
        if let Some(interval) = Interval::new(query, j)
            && let Some(chunk) = chunks.get_mut(j * size / WIDEST)
        {
            chunk.add(j * size % WIDEST, size, &interval);
            holes |= interval.holes;
        }
    }
    let flags = [
        (DECIDES, covered == query.len() && !holes),
        (HAS_WILDCARD, query.wildcard.is_some()),
        (HAS_DISTANCE, query.model == Model::Delta),
        (SUMS_MATCHING, query.sum == Sum::Matching),
    ];
    let limits = Limits {
        gamma: query.gamma.unwrap_or(u64::MAX),
        k: query.k,
        bias: field_bias(format, size),
        wildcard: query.wildcard.map_or(0, |symbol| symbol ^ format.bias()),
        bytes: (covered * size) as u16,
        flags: flags.iter().filter(|(_, set)| *set).map(|(flag, _)| flag).sum(),
    };
    put(&mut head, limits);
}

/// A table, opened.
pub(crate) struct Scorer<'a> {
    limits: Limits,
    chunks: &'a [Chunk],
}

impl<'a> Scorer<'a> {
    #[inline]
    pub fn open(mut table: &'a [u64]) -> Self {
        let limits: Limits = take_one(&mut table).copied().assured_or(Limits::zeroed());
        Self { limits, chunks: take(&mut table, usize::from(limits.bytes).div_ceil(WIDEST)) }
    }

    /// Whether [`score`](Self::score) is final for a window with no unknown symbol.
    #[inline]
    pub fn decides(&self) -> bool {
        self.has(DECIDES)
    }

    /// The rank of the query's wildcard.
    #[inline]
    pub fn wildcard(&self) -> Option<u32> {
        self.has(HAS_WILDCARD).then_some(self.limits.wildcard)
    }

    /// The score of the covered positions in the window at byte `at` of `fields`, which have `N`
    /// bytes each, or `None` if those rule it out.
    #[inline(always)]
    pub fn score<W: Fields, const N: usize>(&self, fields: &[u8], at: usize) -> Option<Score> {
        let Limits { gamma, k, bias, bytes, .. } = self.limits;
        let (mut mismatches, mut sums) = (0, W::splat(0));
        for (index, chunk) in self.chunks.iter().enumerate() {
            let mut within = 0;
            while within < WIDEST && index * WIDEST + within < bytes.into() {
                let text = W::read_at(fields, at + index * WIDEST + within);
                let text = text ^ W::splat_fields::<N>(bias);
                let mut tame = W::read(from(&chunk.tame, within));
                if let Some(wildcard) = self.wildcard() {
                    tame = tame & !text.equal::<N>(W::splat_fields::<N>(wildcard)).fill::<N>();
                }
                let above = text.sub_fields::<N>(W::read(from(&chunk.low, within)));
                let inside = above.at_most::<N>(W::read(from(&chunk.span, within)));
                let found = (tame & !inside).flagged::<N>();
                mismatches += found.count_ones();
                if mismatches > k || found & chunk.strict >> within != 0 {
                    return None;
                }
                if self.has(HAS_DISTANCE) {
                    let summed = if self.has(SUMS_MATCHING) { inside.fill::<N>() } else { tame };
                    let differences = text.distance::<N>(W::read(from(&chunk.rank, within)));
                    sums = sums.add(sum_fields::<W, N>(differences & summed & tame));
                }
                within += W::BYTES;
            }
        }
        let distance = if self.has(HAS_DISTANCE) { sums.lanes().as_ref().iter().sum() } else { 0 };
        (distance <= gamma).then_some(Score { mismatches, distance })
    }

    #[inline(always)]
    fn has(&self, flag: u16) -> bool {
        self.limits.flags & flag != 0
    }
}

/// The sum of each lane's fields.
#[inline(always)]
fn sum_fields<W: Fields, const N: usize>(mut word: W) -> W {
    for width in [8, 16, 32] {
        if width >= 8 * N {
            let mask = W::splat(even(width));
            word = (word & mask).add(word.shr(width as u32) & mask);
        }
    }
    word
}

#[cfg(all(test, feature = "models"))]
mod tests {
    use pkm_testkit::Dice;

    use super::*;
    use crate::Seq;
    use crate::verify::plain;

    #[test]
    fn agrees_with_the_plain_scorer() {
        let (dice, mut matches) = (&mut Dice::new(16), 0);
        let format = Format::new(16).unwrap().with_signed(true);
        let samples = (0..400).flat_map(|_| (dice.below(9) as i16 - 4).to_le_bytes());
        let bytes: Vec<u8> = samples.collect();
        let text = Seq::new(format, &bytes, 400).unwrap();
        for m in [1, 5, 32, 33, 100] {
            let strict: Vec<u8> = (0..m).map(|j| u8::from(j == m - 1)).collect();
            let query = Query::delta(Seq::new(format, &bytes, m).unwrap(), 3).k(m as u32 / 3);
            let limited = query.gamma(2 * m as u64).sum(Sum::Matching);
            for query in [query, limited, query.wildcard(0xffff).strict(&strict)] {
                let mut table = vec![0; words(&query, 2)];
                build(&query, 2, &mut table);
                let scorer = Scorer::open(&table);
                assert!(scorer.decides());
                for at in 0..text.windows(m) {
                    let expected = plain::score(&query, &text, at);
                    assert_eq!(
                        scorer.score::<u64, 2>(&bytes, 2 * at),
                        expected,
                        "m = {m}, at {at}"
                    );
                    matches += usize::from(expected.is_some());
                }
            }
        }
        assert!(matches > 1000);
    }
}
