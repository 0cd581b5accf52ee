//! Moves symbols whose width is no power of two apart, into fields whose width is.
//!
//! ```text
//! ....ddccbbaa  ->  ..ddcc..bbaa  ->  .dd.cc.bb.aa       each step halves the groups
//! ```

use crate::isa::{self, Kernel, Word};
use crate::packed::bits::Bits;
use crate::packed::fields;
use crate::slices::from;
use crate::{Backend, BitOrder, Seq};

/// Reads a text as words of fields of `FIELD` bits: a power of two up to 32. The first symbol is in the
/// lowest field, whatever the text's bit order.
#[derive(Clone, Copy)]
pub(crate) struct Spreader<'a, const FIELD: usize> {
    data: Bits<'a>,
    width: usize,
    order: BitOrder,
}

impl<'a, const FIELD: usize> Spreader<'a, FIELD> {
    const PER_LANE: usize = 64 / FIELD;

    /// For the symbols from `first` on.
    #[inline(always)]
    pub fn new(text: &Seq<'a>, first: usize) -> Self {
        let width = text.format.width().min(FIELD);
        let bit = text.data.skip + first * width;
        let data = Bits { bytes: from(text.data.bytes, bit / 8), skip: bit % 8 };
        Self { data, width, order: text.format.order() }
    }

    /// Word `index` of the fields. All but the loads is the same for each word of a vector type,
    /// and the compiler moves it out of the caller's loop.
    #[inline(always)]
    pub fn read<W: Word>(&self, index: usize) -> W {
        let count = Self::PER_LANE * self.width;
        let start = index * W::LANES * count;
        // A count is even, so four lanes take whole bytes.
        let skip = self.data.skip + if W::LANES < 4 { start % 8 } else { 0 };
        let (mut lanes, mut shifts) = (W::Lanes::default(), W::Lanes::default());
        let mut fits = true;
        for (l, shift) in shifts.as_mut().iter_mut().enumerate() {
            let lead = (skip + l * count) % 8;
            fits &= lead + count <= 64;
            *shift = match self.order {
                BitOrder::LsbFirst => lead as u64,
                BitOrder::MsbFirst => 64usize.wrapping_sub(lead + count) as u64,
            };
        }
        let word = match from(self.data.bytes, start / 8).get(..2 * W::BYTES + 8) {
            // Each pair of lanes then starts at the same bit of a byte, and one shuffle loads all.
            Some(bytes) if fits && W::LANES > 1 && count.is_multiple_of(4) => {
                let [first, second] = [skip, skip + count].map(|bit| self.bytes_of_lane(bit / 8));
                let order = bytemuck::must_cast([first, second]);
                W::gather(bytes, count / 4, order).shr_each(W::from_lanes(shifts))
            }
            Some(bytes) if fits => {
                for (l, lane) in lanes.as_mut().iter_mut().enumerate() {
                    *lane = u64::read(from(bytes, (skip + l * count) / 8 % (2 * W::BYTES)));
                }
                let word = W::from_lanes(lanes);
                let word = if self.order == BitOrder::MsbFirst { word.swap_bytes() } else { word };
                word.shr_each(W::from_lanes(shifts))
            }
            _ => {
                for (l, lane) in lanes.as_mut().iter_mut().enumerate() {
                    *lane = self.data.word(start + l * count, count, self.order);
                }
                W::from_lanes(lanes)
            }
        };
        let word = self.halve::<W, 8>(self.halve::<W, 16>(self.halve::<W, 32>(word)));
        self.halve::<W, 1>(self.halve::<W, 2>(self.halve::<W, 4>(word)))
    }

    /// The indices of the 8 bytes from `at` on, the least significant first.
    #[inline(always)]
    fn bytes_of_lane(&self, at: usize) -> [u8; 8] {
        let indices = u64::from_le_bytes([0, 1, 2, 3, 4, 5, 6, 7]) + at as u64 * fields::bottoms(8);
        if self.order == BitOrder::MsbFirst { indices.to_be_bytes() } else { indices.to_le_bytes() }
    }

    /// Splits groups of twice `SYMBOLS` symbols in two.
    #[inline(always)]
    fn halve<W: Word, const SYMBOLS: usize>(&self, word: W) -> W {
        if SYMBOLS >= Self::PER_LANE {
            return word;
        }
        let (packed, spread) = ((SYMBOLS * self.width) as u32, (SYMBOLS * FIELD) as u32);
        let groups = fields::bottoms(2 * spread as usize);
        let mask = W::splat(groups * ((1 << packed) - 1));
        let (down, up) = match self.order {
            BitOrder::LsbFirst => (0, spread - packed),
            BitOrder::MsbFirst => (packed, spread),
        };
        word.shr(down) & mask | word.shl(up) & mask.shl(spread)
    }
}

/// Spreads symbols of whole nibbles in a third of the steps: a byte shuffle gives each field the
/// bytes of its symbol, which then lies at the bottom or one nibble up.
struct Shuffle {
    /// The bytes of text that fill 16 bytes of fields.
    stride: usize,
    order: [u8; 16],
    /// The bits of the symbols that lie at the bottom, and of the others once they are moved down.
    low: u64,
    raised: u64,
}

impl<const FIELD: usize> Spreader<'_, FIELD> {
    /// If the text suits one, and the word has the instruction.
    #[inline(always)]
    fn shuffle<W: Word>(&self) -> Option<Shuffle> {
        let Self { data: Bits { skip, .. }, width, order } = *self;
        let fits = width < FIELD || skip == 0;
        if W::LANES == 1 || FIELD < 16 || !fits || !(width | skip).is_multiple_of(4) {
            return None;
        }
        let stride = 16 * width / FIELD;
        let mut shuffle = Shuffle { stride, order: [0; 16], low: 0, raised: 0 };
        for (symbol, field) in shuffle.order.chunks_exact_mut(FIELD / 8).enumerate() {
            let (start, end) = (skip + symbol * width, skip + (symbol + 1) * width);
            for (byte, index) in field.iter_mut().enumerate() {
                // The bytes above a symbol may be any.
                *index = match order {
                    BitOrder::LsbFirst => start / 8 + byte,
                    BitOrder::MsbFirst => ((end - 1) / 8).wrapping_sub(byte),
                } as u8
                    % 16;
            }
            let edge = if order == BitOrder::LsbFirst { start } else { end };
            let mask = if edge.is_multiple_of(8) { &mut shuffle.low } else { &mut shuffle.raised };
            *mask |= ((1 << width) - 1) << (symbol * FIELD % 64);
        }
        Some(shuffle)
    }
}

impl Shuffle {
    /// Fills `out` in whole groups of words, and returns how many words those are: up to three more than
    /// `words`, or fewer if `out` or `text` ends first.
    #[inline(always)]
    fn fill<W: Word>(&self, mut text: &[u8], bias: W, words: usize, out: &mut [u8]) -> usize {
        /// The words that share a turn of the loop, which would otherwise take half the time.
        const TOGETHER: usize = 4;

        let (step, mut done) = (W::BYTES / 16 * self.stride.min(16), 0);
        for outs in out.chunks_exact_mut(TOGETHER * W::BYTES).take(words.div_ceil(TOGETHER)) {
            let Some(bytes) = text.get(..TOGETHER * W::BYTES) else { break };
            for (i, out) in outs.chunks_exact_mut(W::BYTES).enumerate() {
                let mut word = W::gather(from(bytes, i * step), self.stride, self.order);
                // Symbols that fill their fields only have their bytes turned round.
                if self.low != u64::MAX {
                    word = word & W::splat(self.low) | word.shr(4) & W::splat(self.raised);
                }
                (word ^ bias).write(out);
            }
            (text, done) = (from(text, TOGETHER * step), done + TOGETHER);
        }
        done
    }
}

/// Fills `out` with the fields of `symbols` symbols from `at`, each XORed with `bias`.
pub(crate) struct Fill<'a, const FIELD: usize> {
    pub text: &'a Seq<'a>,
    pub at: usize,
    pub symbols: usize,
    pub bias: u32,
    pub out: &'a mut [u8],
}

impl<const FIELD: usize> Kernel for Fill<'_, FIELD> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(self) {
        let Self { text, at, symbols, bias, out } = self;
        let spreader = Spreader::<FIELD>::new(text, at);
        let bias = W::splat(u64::from(bias) * fields::bottoms(FIELD));
        let words = (symbols * FIELD).div_ceil(8 * W::BYTES);
        let done = match spreader.shuffle::<W>() {
            Some(shuffle) => shuffle.fill(spreader.data.bytes, bias, words, out),
            None => 0,
        };
        for (index, out) in out.chunks_exact_mut(W::BYTES).enumerate().take(words).skip(done) {
            (spreader.read::<W>(index) ^ bias).write(out);
        }
    }
}

/// As [`Fill`] without a bias, in the narrowest fields that hold the symbols.
#[inline(never)]
pub(crate) fn fill_any(backend: Backend, text: &Seq, at: usize, symbols: usize, out: &mut [u8]) {
    let bias = 0;
    match text.format.bits() {
        1 => isa::dispatch(backend, Fill::<1> { text, at, symbols, bias, out }),
        2 => isa::dispatch(backend, Fill::<2> { text, at, symbols, bias, out }),
        3..=4 => isa::dispatch(backend, Fill::<4> { text, at, symbols, bias, out }),
        5..=8 => isa::dispatch(backend, Fill::<8> { text, at, symbols, bias, out }),
        9..=16 => isa::dispatch(backend, Fill::<16> { text, at, symbols, bias, out }),
        _ => isa::dispatch(backend, Fill::<32> { text, at, symbols, bias, out }),
    }
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;
    use crate::Format;

    #[test]
    fn every_format_is_spread_from_every_bit() {
        const SYMBOLS: usize = 700;
        let dice = &mut Dice::new(12);
        let bytes: Vec<u8> = (0..4 * SYMBOLS + 1).map(|_| dice.below(256) as u8).collect();
        for backend in isa::present() {
            for (bits, skip) in (1..=32).flat_map(|bits| (0..8).map(move |skip| (bits, skip))) {
                for order in [BitOrder::LsbFirst, BitOrder::MsbFirst] {
                    let format = Format::new(bits).unwrap().with_order(order);
                    let text = Seq::at_bit(format, &bytes, skip, SYMBOLS).unwrap();
                    let mut out = [0; 4 * SYMBOLS + isa::WIDEST];
                    fill_any(backend, &text, 0, SYMBOLS, &mut out);
                    let format = Format::new(bits.next_power_of_two()).unwrap();
                    let fields = Seq::new(format, &out, SYMBOLS).unwrap();
                    let wrong = (0..SYMBOLS).find(|&i| fields.symbol(i) != text.symbol(i));
                    assert_eq!(wrong, None, "{backend:?}, {:?} from bit {skip}", text.format);
                }
            }
        }
    }
}
