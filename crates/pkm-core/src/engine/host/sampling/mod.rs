//! Skips text, for a long pattern with few mismatches.
//!
//! Of `k + 1` pieces of the pattern, one is in every match unchanged. If a piece is longer than a
//! *gram* of a few bytes by `stride`, then looking at the text every `stride` bytes meets it.
//!
//! ```text
//! text     ...[gram]......[gram]......[gram]...
//! piece            |--------^^^^---|               listed at every offset up to the stride
//! ```
//!
//! Grams are the text's own bytes, so there is a table for each bit order.

use core::ops::{ControlFlow, Range};

use super::Tally;
use super::shared::util::{first, from};
use crate::isa::Word;
use crate::report::{GO_ON, Score, Sink};
use crate::{BitOrder, Query, Seq};

/// The most grams in a table.
const MAX_GRAMS: usize = 1024;
/// The words of the largest table.
pub(super) const MAX_WORDS: usize = Shape::words_for(MAX_GRAMS);
/// The cycles of a probe, of a gram that it finds listed, and of listing one.
const PROBE: f32 = 4.0;
const HIT: usize = 100;
const LISTING: f32 = 30.0;
/// How many candidates can wait for earlier ones.
const WAITING: usize = 32;
/// Probes between two looks at the waiting candidates and at what they have cost.
const TURN: usize = 1024;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Shape {
    /// In bytes.
    gram: u16,
    stride: u16,
    /// In symbols.
    piece: u32,
    /// How many offsets of each piece are listed.
    offsets: u16,
    grams: u16,
    /// The cycles that a window saves.
    gain: f32,
}

impl Shape {
    pub const WORDS: usize = size_of::<Self>() / 8;

    /// The best shape for `query`, if any beats the `cycles` that a window takes otherwise.
    pub fn choose(query: &Query, cycles: impl FnOnce() -> f32) -> Option<Self> {
        let (width, pieces) = (query.format().width(), (query.k as usize).checked_add(1)?);
        let piece = query.len().checked_div(pieces)?;
        let plain = Query { strict: None, ..*query }.is_plain();
        if !plain || piece * width < 32 {
            return None;
        }
        // The chance that two bytes are the same, as for DNA in any code.
        let chance = match width {
            ..=2 => 0.004,
            3..=8 => 0.25 / (9 - width) as f32,
            _ => 0.1,
        };
        // So many symbols are whole bytes.
        let (cycles, unit) = (cycles(), 8 >> width.trailing_zeros().min(3));
        let mut best: Option<Self> = None;
        for gram in 1..9_usize {
            let room = (piece + 1).saturating_sub((8 * gram).div_ceil(width));
            let offsets = room.min(MAX_GRAMS / pieces) & !(unit - 1);
            let stride = offsets * width / 8;
            let hits = (0..gram).fold((offsets * pieces) as f32, |hits, _| hits * chance);
            let gain = cycles - (PROBE + hits * HIT as f32) / offsets as f32;
            if stride > 0 && gain > best.map_or(0.25 * cycles, |best| best.gain) {
                let [gram, stride, offsets, grams] =
                    [gram, stride, offsets, offsets * pieces].map(|n| n as u16);
                best = Some(Self { gram, stride, piece: piece as u32, offsets, grams, gain });
            }
        }
        best
    }

    /// Whether this many windows pay for probing the `m` symbols that the last one reaches into.
    pub fn pays_for_probes(&self, windows: usize, m: usize) -> bool {
        self.saving(windows, m) > 0.0
    }

    /// Whether they also pay for building a table.
    pub fn pays_for_table(&self, windows: usize, m: usize) -> bool {
        self.saving(windows, m) > LISTING * (f32::from(self.grams) + 32.0)
    }

    fn saving(&self, windows: usize, m: usize) -> f32 {
        windows as f32 * self.gain - PROBE * m as f32 / f32::from(self.offsets)
    }

    /// The size of a table.
    pub fn words(&self) -> usize {
        Self::words_for(self.grams.into())
    }

    const fn words_for(grams: usize) -> usize {
        2 * grams.next_power_of_two() + grams.div_ceil(2)
    }

    /// The bucket of the gram that starts `bytes`, a bit of its filter, and a fingerprint.
    #[inline(always)]
    fn hash(&self, bytes: u64) -> (usize, u32, u32) {
        let factor = 0x9e37_79b9_7f4a_7c15_u64.wrapping_shl(64 - 8 * u32::from(self.gram));
        let hash = bytes.wrapping_mul(factor);
        let bits = 6 + usize::from(self.grams).next_power_of_two().trailing_zeros();
        let top = hash.wrapping_shr(64 - bits);
        (top as usize / 16, top as u32 % 16, (hash >> 32) as u32 % (1 << 16))
    }

    /// Builds the table for texts in `order`, in [`words`](Self::words) words of zeros.
    ///
    /// A bucket has 16 bits of filter and above them a link; a gram has 16 bits of fingerprint and
    /// above them the next link. A link is the index of a gram plus 1, or 0.
    pub fn build(&self, query: &Query, order: BitOrder, table: &mut [u64]) -> Option<()> {
        let table: &mut [u32] = bytemuck::must_cast_slice_mut(table);
        let (buckets, grams) = table.split_at_mut_checked(self.buckets())?;
        let width = query.format().width();
        // A gram has this many symbols, the last perhaps in part.
        let lead = (usize::from(self.gram) * 8).div_ceil(width);
        let spare = 128_usize.wrapping_sub(lead * width) as u32;
        let mut link = 0;
        while link < u32::from(self.grams) {
            let mut gram = 0;
            let start = self.offset(link as usize)?;
            for j in 0..usize::from(self.offsets) + lead - 1 {
                let symbol = u128::from(query.pattern.symbol(start + j));
                let bytes;
                (gram, bytes) = match order {
                    BitOrder::LsbFirst => {
                        let gram = gram >> width | symbol << (128 - width);
                        (gram, gram.wrapping_shr(spare))
                    }
                    BitOrder::MsbFirst => {
                        let gram = gram << width | symbol;
                        (gram, gram.wrapping_shl(spare).swap_bytes())
                    }
                };
                if j + 1 >= lead {
                    let (bucket, bit, print) = self.hash(bytes as u64);
                    let bucket = buckets.get_mut(bucket)?;
                    *grams.get_mut(link as usize)? = *bucket & !0xffff | print;
                    link += 1;
                    *bucket = link << 16 | *bucket & 0xffff | 1 << bit;
                }
            }
        }
        Some(())
    }

    fn buckets(&self) -> usize {
        4 * usize::from(self.grams).next_power_of_two()
    }

    /// Where in the pattern gram `index` starts.
    fn offset(&self, index: usize) -> Option<usize> {
        let piece = index.checked_div(self.offsets.into())?;
        Some(piece * self.piece as usize + index - piece * usize::from(self.offsets))
    }
}

/// A table, and the text that it is for.
pub(super) struct Sampler<'a> {
    pub shape: Shape,
    pub table: &'a [u64],
    pub text: &'a Seq<'a>,
    pub m: usize,
    pub exact: &'a dyn Fn(usize) -> Option<Score>,
}

impl Sampler<'_> {
    /// Passes on the matches that start in `starts`, in order, until the text is too much like the
    /// pattern for sampling to pay. Returns the first start that is left.
    #[inline(never)]
    pub fn scan(&self, starts: Range<usize>, sink: Sink) -> Tally {
        let Self { shape, text, .. } = *self;
        let table: &[u32] = bytemuck::must_cast_slice(self.table);
        let (buckets, grams) = table.split_at_checked(shape.buckets()).unwrap_or_default();
        let (width, stride) = (text.format.width(), usize::from(shape.stride));
        let bit_at = |symbol: usize| text.data.skip + symbol * width;
        let symbol_at = |byte: usize| (8 * byte - text.data.skip) / width;
        let end = bit_at(starts.end + self.m) / 8;
        let on_a_byte = (starts.start..starts.start + 8).map(bit_at).find(|bit| bit % 8 == 0);
        let Some(mut byte) = on_a_byte.map(|bit| bit / 8) else {
            return ControlFlow::Continue(starts.start);
        };

        let mut waiting = Waiting { starts: [0; WAITING], len: 0 };
        let mut debt = 0;
        while byte < end {
            let mut crowded = false;
            let stop = end.min(byte + TURN * stride);
            let first_probe = byte;
            while !crowded && let Some((mut link, print)) = self.next_hit(buckets, &mut byte, stop)
            {
                while let Some(&gram) = grams.get((link as usize).wrapping_sub(1)) {
                    if gram & 0xffff == print
                        && let Some(offset) = shape.offset(link as usize - 1)
                        && starts.contains(&symbol_at(byte).wrapping_sub(offset))
                    {
                        crowded |= !waiting.add(symbol_at(byte) - offset);
                        debt += HIT / 4;
                    }
                    link = gram >> 16;
                }
                byte += if crowded { 0 } else { stride };
                if waiting.len > WAITING / 2 {
                    break;
                }
            }
            // Every window that starts before this has had all its probes.
            let settled = (symbol_at(byte) + 1).saturating_sub(self.m).max(starts.start);
            debt += HIT * waiting.release(settled, self.exact, sink)?;
            debt = debt.saturating_sub(
                (shape.gain * (symbol_at(byte) - symbol_at(first_probe)) as f32) as usize,
            );
            if crowded || debt > HIT * (TURN + usize::from(shape.grams)) {
                return ControlFlow::Continue(settled.min(starts.end));
            }
        }
        waiting.release(usize::MAX, self.exact, sink)?;
        ControlFlow::Continue(starts.end)
    }

    /// Moves `at` to the next probe before `stop` that the filter lets through, and gives its link
    /// and its fingerprint.
    #[inline(always)]
    fn next_hit(&self, buckets: &[u32], at: &mut usize, stop: usize) -> Option<(u32, u32)> {
        let (shape, data) = (self.shape, self.text.data.bytes);
        while *at < stop {
            let (bucket, bit, print) = shape.hash(u64::read_at(data, *at));
            let bucket = buckets.get(bucket).copied().unwrap_or(0);
            if bucket >> bit & 1 != 0 {
                return Some((bucket >> 16, print));
            }
            *at += usize::from(shape.stride);
        }
        None
    }
}

/// Candidates, in order. A later probe may still find an earlier one.
struct Waiting {
    starts: [usize; WAITING],
    len: usize,
}

impl Waiting {
    /// Adds `start` if it is new, and says whether there was room.
    fn add(&mut self, start: usize) -> bool {
        if first(&self.starts, self.len).contains(&start) {
            return true;
        }
        let Some(slot) = self.starts.get_mut(self.len) else { return false };
        *slot = start;
        self.len += 1;
        super::shared::util::sort(self.starts.get_mut(..self.len).unwrap_or_default());
        true
    }

    /// Verifies and drops those before `settled`, and says how many they were.
    fn release(
        &mut self,
        settled: usize,
        exact: &dyn Fn(usize) -> Option<Score>,
        sink: Sink,
    ) -> Tally {
        let all = self.starts;
        let all = first(&all, self.len);
        let ready = all.iter().take_while(|&&start| start < settled).count();
        self.starts.iter_mut().zip(from(all, ready)).for_each(|(slot, start)| *slot = *start);
        self.len -= ready;
        first(all, ready)
            .iter()
            .try_for_each(|&at| exact(at).map_or(GO_ON, |score| sink(at, score)))?;
        ControlFlow::Continue(ready)
    }
}
