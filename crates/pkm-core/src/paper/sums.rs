//! Section 3: the sideways additions, which sum the fields of a word.

use super::fields::Fields;
use super::word::{Word, low_bits, repeat};

/// `sa`: the number of set bits.
///
/// This is the processor's instruction where there is one, and otherwise the folklore method:
///
/// ```text
/// A           1 0 1 1 0 0 1 0
/// pairs       01  10  00  01
/// nibbles     0011    0001
/// bytes       00000100            and a multiplication sums the bytes
/// ```
#[inline(always)]
pub(super) fn count_ones<V: Word>(a: V) -> V {
    a.popcount()
}

/// What the fields that are summed hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Summands {
    /// Flags, which count as one each.
    Flags,
    /// Any numbers: the differences of section 5.2.
    Values,
}

impl Summands {
    /// The shift that turns a field into its number (correction 3).
    fn shift(self, width: u32) -> u8 {
        if self == Self::Flags { width as u8 - 1 } else { 0 }
    }
}

/// The two models of computation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Machine {
    /// It multiplies in constant time.
    WordRam,
    /// It does not.
    Ac0,
}

/// `bsa`: the sum of each block of `b` fields, in a `(bf)`-word.
///
/// With `f = 2`, `r = 2` and `b = 4`:
///
/// ```text
/// A                       10 10 00 10  00 00 10 00
/// X = A >> (f - 1)        01 01 00 01  00 00 01 00
/// widen to r fields       0010  0001   0000  0001
/// X * 0001 0001 ...       0100  0010   0001  0001     prefix sums
/// X - (X << bf)           0011  0001   0001  0001     less those of the block below
/// keep each block's last  00000011     00000001
/// ```
#[derive(Clone, Copy)]
pub(super) struct BlockSums {
    widening: Widening,
    /// A one in each widened field.
    ones: u64,
    /// The lowest widened field of each block.
    firsts: u64,
    block_width: u8,
    machine: Machine,
}

impl BlockSums {
    /// For `blocks` that are each a power of two of fields of `width` bits, in words of `w` bits.
    pub fn new(summands: Summands, width: u32, blocks: Fields, w: u32, machine: Machine) -> Self {
        let widening = Widening::new(summands, width, blocks.width, w);
        let wide = widening.wide();
        Self {
            widening,
            ones: repeat(1, wide),
            firsts: blocks.each(low_bits(wide)),
            block_width: blocks.width as u8,
            machine,
        }
    }

    #[inline(always)]
    pub fn sum<V: Word>(&self, a: V) -> V {
        let (wide, block) = (self.widening.wide(), u32::from(self.block_width));
        let x = self.widening.widen(a);
        if wide == block {
            return x; // `b <= r`: correction 3.
        }
        let sums_in_firsts = match self.machine {
            Machine::WordRam => {
                let x = x.mul(self.ones);
                // Two shifts, as one block may be the whole word (correction 11).
                x.sub(x.shl(block - 1).shl(1)).shr(block - wide)
            }
            Machine::Ac0 => add_following(x, wide, block),
        };
        sums_in_firsts & V::splat(self.firsts)
    }
}

/// The first phase of `bsa`: adds neighbours until a field can hold the sum of a whole word.
#[derive(Clone, Copy)]
pub(super) struct Widening {
    /// `0^l 1^l ... 0^l 1^l` for each step. Three take even one-bit fields to a byte.
    halves: [u64; 3],
    steps: u8,
    shift: u8,
    width: u8,
}

impl Widening {
    /// Widens fields of `width` bits to the paper's `rf` bits, or to `block` if that comes first.
    pub fn new(summands: Summands, width: u32, block: u32, w: u32) -> Self {
        let shift = summands.shift(width);
        let enough = w.trailing_zeros() + width - u32::from(shift);
        let mut this = Self { halves: [0; 3], steps: 0, shift, width: width as u8 };
        let mut l = width;
        for half in &mut this.halves {
            if l < enough.min(block) {
                *half = repeat(low_bits(l), 2 * l);
                this.steps += 1;
                l *= 2;
            }
        }
        this
    }

    /// The width of the fields that come out.
    #[inline(always)]
    fn wide(&self) -> u32 {
        u32::from(self.width) << self.steps
    }

    #[inline(always)]
    fn widen<V: Word>(&self, a: V) -> V {
        let mut x = a.shr(self.shift.into());
        let mut l = u32::from(self.width);
        for &half in self.halves.iter().take(self.steps.into()) {
            x = (x & V::splat(half)).add(x.shr(l) & V::splat(half));
            l *= 2;
        }
        x
    }

    /// The sum of all fields, whatever their number, if `block` was the whole word.
    #[inline(always)]
    pub fn total<V: Word>(&self, a: V) -> V {
        add_following(self.widen(a), self.wide(), V::BITS) & V::splat(low_bits(self.wide()))
    }
}

/// Hillis and Steele's parallel sum: each field gains those that start within `reach` bits of it.
#[inline(always)]
fn add_following<V: Word>(mut x: V, width: u32, reach: u32) -> V {
    let mut distance = width;
    while distance < reach {
        x = x.add(x.shr(distance));
        distance *= 2;
    }
    x
}

/// `ibsa`: each field gets the sum of the `b` fields that end with it and lie one symbol apart.
///
/// A sum that reaches the top bit keeps it, and its other bits then mean nothing. With `f = 2`,
/// `b = 4` and two sequences, x and y, interleaved in symbols of 4 bits:
///
/// ```text
///                     x  y   x  y   x  y   x  y
/// A                   10 00  10 00  10 10  10 00
/// A >> (f - 1)        01 00  01 00  01 01  01 00
/// + itself << 4       10 00  10 01  10 01  01 00
/// + itself << 8       10 01  11 01  10 01  01 00      x has two or more, y has one
/// ```
#[derive(Clone, Copy)]
pub(super) struct InterleavedSums {
    pub fields: Fields,
    shift: u8,
    symbol_width: u8,
    block_width: u8,
}

impl InterleavedSums {
    /// For blocks that are each a power of two of symbols, which `fields` divide further.
    pub fn new(summands: Summands, fields: Fields, symbol_width: u32, block_width: u32) -> Self {
        Self {
            fields,
            shift: summands.shift(fields.width),
            symbol_width: symbol_width as u8,
            block_width: block_width as u8,
        }
    }

    #[inline(always)]
    pub fn sum<V: Word>(&self, a: V) -> V {
        let v = V::splat(self.fields.tops);
        let mut x = a.shr(self.shift.into());
        let mut distance = u32::from(self.symbol_width);
        while distance < self.block_width.into() {
            let y = x.shl(distance);
            // The top bits of both operands are sticky (correction 5).
            x = (x & !v).add(y & !v) | (x | y) & v;
            distance *= 2;
        }
        x
    }
}
