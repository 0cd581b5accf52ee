//! Scores a window of narrow symbols a word at a time, with classes and strict positions.

use bytemuck::{Pod, Zeroable};

use super::rows::lowest_first;
use super::{Tables, with_width};
use crate::BitOrder;
use crate::engine::Search;
use crate::engine::plan::DECIDES;
use crate::engine::util::any_unknown;
use crate::isa::Word;
use crate::report::Score;

/// What the pattern asks of [`Chunk::BITS`] bits of text. Each word has a field for each symbol.
///
/// | Width | `first`                          | `second`                            |
/// |-------|----------------------------------|-------------------------------------|
/// | 1     | 0 mismatches                     | 1 mismatches                        |
/// | 2     | bit 0, bit 1: 0, 1 mismatches    | bit 0, bit 1: 2, 3 mismatches       |
/// | 4     | the one symbol that matches      | bit 0: there is just one            |
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Chunk {
    first: u64,
    second: u64,
    /// Bit 0: the position is strict.
    strict: u64,
}

impl Chunk {
    /// As many as one load has, wherever in a byte they start.
    pub const BITS: usize = 56;

    /// Adds position `j` to `chunks`, and says whether they can hold its class. If not, it never
    /// mismatches there.
    pub fn learn(chunks: &mut [Self], width: usize, j: usize, class: u16, strict: bool) -> bool {
        let Some(chunk) = chunks.get_mut(j * width / Self::BITS) else { return false };
        let outside = u64::from(!class);
        let (first, second) = match width {
            1 => (outside & 1, outside >> 1 & 1),
            2 => (outside & 3, outside >> 2 & 3),
            _ if class.is_power_of_two() => (class.trailing_zeros().into(), 1),
            _ => return class == u16::MAX,
        };
        let shift = j * width % Self::BITS;
        chunk.first |= first << shift;
        chunk.second |= second << shift;
        chunk.strict |= u64::from(strict) << shift;
        true
    }

    /// Bit 0 of each field of `text` that mismatches.
    #[inline(always)]
    fn mismatches<const WIDTH: usize>(&self, text: u64) -> u64 {
        let select = |mask: u64, clear: u64, set: u64| clear ^ (clear ^ set) & mask;
        match WIDTH {
            1 => select(text, self.first, self.second),
            2 => {
                let low_bits = u64::MAX / 3;
                let pair = select((text >> 1 & low_bits) * 3, self.first, self.second);
                select(text, pair, pair >> 1) & low_bits
            }
            _ => {
                let differences = text ^ self.first;
                let differences = differences | differences >> 2;
                (differences | differences >> 1) & self.second
            }
        }
    }
}

pub(super) struct Verifier<'a> {
    search: &'a Search<'a>,
    chunks: &'a [Chunk],
}

impl<'a> Verifier<'a> {
    #[inline]
    pub fn new(search: &'a Search<'a>) -> Self {
        Self { search, chunks: Tables::open(search.plan).chunks }
    }

    /// The score of the window at `at`, or `None` if it does not match.
    pub fn score(&self, at: usize) -> Option<Score> {
        with_width!(self.search.text.format.width(), WIDTH => self.score_as::<WIDTH>(at))
    }

    /// As [`score`](Self::score), where the width is known.
    #[inline(always)]
    pub fn score_as<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        let Search { text, plan, exact, .. } = *self.search;
        if any_unknown(text, at, plan.head.m as usize) {
            return exact(at);
        }
        let bit = text.data.skip + at * WIDTH;
        let mut mismatches = 0;
        for (byte, chunk) in (bit / 8..).step_by(Chunk::BITS / 8).zip(self.chunks) {
            let word = u64::read_at(text.data.bytes, byte);
            let found = chunk.mismatches::<WIDTH>(match text.format.order() {
                BitOrder::LsbFirst => word >> (bit % 8),
                BitOrder::MsbFirst => {
                    lowest_first::<u64, WIDTH>((word.swap_bytes() << (bit % 8)).swap_bytes())
                }
            });
            mismatches += found.count_ones();
            if mismatches > plan.head.k || found & chunk.strict != 0 {
                return None;
            }
        }
        if plan.head.has(DECIDES) { Some(Score { mismatches, distance: 0 }) } else { exact(at) }
    }
}
