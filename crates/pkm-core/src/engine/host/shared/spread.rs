//! Moves symbols whose width is no power of two apart, into fields whose width is.
//!
//! ```text
//! ....ddccbbaa  ->  ..ddcc..bbaa  ->  .dd.cc.bb.aa       each step halves the groups
//! ```

use crate::isa::{self, Kernel, Word};
use crate::packed::bits::Bits;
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

    /// Splits groups of twice `SYMBOLS` symbols in two.
    #[inline(always)]
    fn halve<W: Word, const SYMBOLS: usize>(&self, word: W) -> W {
        if SYMBOLS >= Self::PER_LANE {
            return word;
        }
        let (packed, spread) = ((SYMBOLS * self.width) as u32, (SYMBOLS * FIELD) as u32);
        let groups = u64::MAX / (u64::MAX >> (64 - 2 * spread));
        let mask = W::splat(groups * ((1 << packed) - 1));
        let (down, up) = match self.order {
            BitOrder::LsbFirst => (0, spread - packed),
            BitOrder::MsbFirst => (packed, spread),
        };
        word.shr(down) & mask | word.shl(up) & mask.shl(spread)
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
        let bias = W::splat(u64::from(bias) * (u64::MAX / ((1 << FIELD) - 1)));
        let ahead = from(text.data.bytes, (at + symbols) * text.format.width() / 8);
        let words = (symbols * FIELD).div_ceil(8 * W::BYTES);
        for (index, out) in out.chunks_exact_mut(W::BYTES).take(words).enumerate() {
            W::prefetch(ahead, index * W::BYTES);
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
