//! Moves symbols whose width is no power of two apart, into fields whose width is.
//!
//! ```text
//! ....ddccbbaa  ->  ..ddcc..bbaa  ->  .dd.cc.bb.aa       each step halves the groups
//! ```

use crate::bits::{Bits, RUN};
use crate::isa::Word;
use crate::{BitOrder, Seq};

/// Reads a text as words of fields of `FIELD` bits: 4, 8, 16 or 32. The first symbol is in the
/// lowest field, whatever the text's bit order.
#[derive(Clone, Copy)]
pub(super) struct Spreader<'a, const FIELD: usize> {
    data: Bits<'a>,
    width: usize,
    order: BitOrder,
}

impl<'a, const FIELD: usize> Spreader<'a, FIELD> {
    const PER_LANE: usize = 64 / FIELD;

    #[inline(always)]
    pub fn new(text: &Seq<'a>) -> Self {
        Self { data: text.data, width: text.format.width().min(FIELD), order: text.format.order() }
    }

    /// The word of the symbols from `at` on.
    #[inline(always)]
    pub fn read<W: Word>(&self, at: usize) -> W {
        let mut lanes = W::Lanes::default();
        let count = Self::PER_LANE * self.width;
        let bit = self.data.skip + at * self.width;
        match self.data.bytes.get(bit / 8..bit / 8 + 2 * W::BYTES) {
            Some(bytes) if count <= 56 => {
                for (l, lane) in lanes.as_mut().iter_mut().enumerate() {
                    let bit = bit % 8 + l * count;
                    let word = u64::read(bytes.get(bit / 8 % W::BYTES..).unwrap_or_default());
                    *lane = match self.order {
                        BitOrder::LsbFirst => word >> (bit % 8),
                        BitOrder::MsbFirst => word.swap_bytes() >> (64 - count - bit % 8),
                    };
                }
            }
            _ => {
                for (l, lane) in lanes.as_mut().iter_mut().enumerate() {
                    *lane = self.long_run(at * self.width + l * count, count);
                }
            }
        }
        let mut word = W::from_lanes(lanes);
        for step in (0..Self::PER_LANE.ilog2()).rev() {
            let (packed, spread) = ((self.width << step) as u32, (FIELD << step) as u32);
            let groups = u64::MAX / (u64::MAX >> (64 - 2 * spread));
            let mask = W::splat(groups * ((1 << packed) - 1));
            let (low, high) = (word & mask, word.shr(packed) & mask);
            word = match self.order {
                BitOrder::LsbFirst => low | high.shl(spread),
                BitOrder::MsbFirst => high | low.shl(spread),
            };
        }
        word
    }

    /// As [`Bits::run`], for an even count of up to 64 bits.
    #[inline]
    fn long_run(&self, at: usize, count: usize) -> u64 {
        if count <= RUN {
            return self.data.run(at, count, self.order) as u64;
        }
        let half = count / 2;
        let [first, second] = [at, at + half].map(|at| self.data.symbol(at, half, self.order));
        match self.order {
            BitOrder::LsbFirst => u64::from(first) | u64::from(second) << half,
            BitOrder::MsbFirst => u64::from(first) << half | u64::from(second),
        }
    }
}
