//! Scores a window of narrow symbols a word at a time, with classes and strict positions.

use bytemuck::{Pod, Zeroable};

use super::{Tables, with_width};
use crate::BitOrder;
use crate::engine::host::Search;
use crate::engine::host::exact::load;
use crate::engine::host::plan::{DECIDES, LENIENT, REJECTS};
use crate::engine::host::shared::class::Class;
use crate::engine::host::shared::util::any_unknown;
use crate::packed::bits::Bits;
use crate::query::Rule;
use crate::report::Score;

/// What the pattern asks of [`Chunk::BITS`] bits of text. Each word has a field for each symbol.
///
/// | Width | `first`                          | `second`                            |
/// |-------|----------------------------------|-------------------------------------|
/// | 1     | 0 mismatches                     | 1 mismatches                        |
/// | 2     | bit 0, bit 1: 0, 1 mismatches    | bit 0, bit 1: 2, 3 mismatches       |
/// | 4, 8  | the one symbol that matches      | bit 0: there is just one            |
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Chunk {
    first: u64,
    second: u64,
    /// Bit 0: the position is strict.
    strict: u64,
    /// Bit 0: the position is not wild.
    tame: u64,
}

impl Chunk {
    /// As many as one load has, wherever in a byte they start.
    pub const BITS: usize = 56;

    /// Adds position `j` to `chunks`, and says whether they can hold its class. If not, it never
    /// mismatches there.
    pub fn learn(
        chunks: &mut [Self],
        width: usize,
        j: usize,
        class: Class,
        rule: &Rule,
        strict: bool,
    ) -> bool {
        let Some(chunk) = chunks.get_mut(j * width / Self::BITS) else { return false };
        let outside = u64::from(!class.nibbles);
        let (first, second) = match width {
            1 => (outside & 1, outside >> 1 & 1),
            2 => (outside & 3, outside >> 2 & 3),
            _ => (class.last.into(), (class.size == 1).into()),
        };
        let shift = j * width % Self::BITS;
        chunk.first |= first << shift;
        chunk.second |= second << shift;
        chunk.strict |= u64::from(strict) << shift;
        chunk.tame |= u64::from(!rule.wild) << shift;
        width <= 2 || [1, 1 << width].contains(&class.size)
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
                let differences = differences | differences >> (WIDTH - 4);
                let differences = differences | differences >> 2;
                (differences | differences >> 1) & self.second
            }
        }
    }
}

/// What every candidate needs is copied here, to stay in registers.
#[derive(Clone, Copy)]
pub(super) struct Verifier<'a> {
    search: &'a Search<'a>,
    chunks: &'a [Chunk],
    data: Bits<'a>,
    order: BitOrder,
    k: u32,
    /// The chunks alone decide every window.
    plain: bool,
}

impl<'a> Verifier<'a> {
    #[inline]
    pub fn new(search: &'a Search<'a>) -> Self {
        let Search { text, plan, .. } = *search;
        Self {
            search,
            chunks: Tables::open(plan).chunks,
            data: text.data,
            order: text.format.order(),
            k: plan.head.k,
            plain: plan.head.has(DECIDES) && !text.has_mask(),
        }
    }

    /// The score of the window at `at`, or `None` if it does not match.
    pub fn score(&self, at: usize) -> Option<Score> {
        with_width!(self.search.text.format.width(), WIDTH => self.score_as::<WIDTH>(at))
    }

    /// As [`score`](Self::score), where the width is known.
    #[inline(always)]
    pub fn score_as<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        if self.plain {
            return self.count::<WIDTH, false>(at);
        }
        let Search { text, plan, exact, .. } = *self.search;
        let covered = (plan.head.m as usize).min(self.chunks.len().max(1) * (Chunk::BITS / WIDTH));
        let score = if !any_unknown(text, at, covered) {
            self.count::<WIDTH, false>(at)?
        } else if plan.head.has(REJECTS) {
            return exact(at);
        } else {
            self.count_masked::<WIDTH>(at)?
        };
        if plan.head.has(DECIDES) { Some(score) } else { exact(at) }
    }

    #[inline(never)]
    fn count_masked<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        self.count::<WIDTH, true>(at)
    }

    /// The mismatches that the chunks know of, if they allow them.
    #[inline(always)]
    fn count<const WIDTH: usize, const MASKED: bool>(&self, mut at: usize) -> Option<Score> {
        let mut mismatches = 0;
        for chunk in self.chunks {
            let mut found = chunk.mismatches::<WIDTH>(load::<WIDTH>(self.data, self.order, at));
            if MASKED {
                let Search { text, plan, .. } = *self.search;
                let unknown = widen::<WIDTH>(load::<1>(text.unknown, self.order, at));
                let forced = if plan.head.has(LENIENT) { 0 } else { chunk.tame };
                found = found & !unknown | forced & unknown;
            }
            mismatches += found.count_ones();
            if mismatches > self.k || found & chunk.strict != 0 {
                return None;
            }
            at += Chunk::BITS / WIDTH;
        }
        Some(Score { mismatches, distance: 0 })
    }
}

/// Moves bit `i` to bit `i * WIDTH`, for as many as fit.
#[inline(always)]
fn widen<const WIDTH: usize>(bits: u64) -> u64 {
    let mut word = bits & u64::MAX >> (64 - 64 / WIDTH);
    for step in (0..(64 / WIDTH).ilog2()).rev() {
        let count = 1 << step;
        let groups = u64::MAX / (u64::MAX >> (64 - count * WIDTH));
        word = (word | word << (count * (WIDTH - 1))) & (groups * ((1 << count) - 1));
    }
    word
}
