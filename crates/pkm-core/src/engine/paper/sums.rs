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
    /// The first step of `bsa` and `ibsa`, which only flags need (correction 3).
    #[inline(always)]
    fn numbers<V: Word>(self, a: V, width: u32) -> V {
        a.shr(if self == Self::Flags { width - 1 } else { 0 })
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
pub(super) struct BlockSums {
    /// `0^l 1^l ... 0^l 1^l` for each widening step. Three take even one-bit fields to a byte.
    halves: [u64; 3],
    /// A one in each widened field.
    ones: u64,
    steps: u8,
    width: u8,
    pub machine: Machine,
}

impl BlockSums {
    /// For fields of `width` bits, in blocks of `block` bits and words of `w`. Masks for values
    /// also serve flags. `b` must be a power of two, but in AC0 a block may be the whole word.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn new(largest: Summands, width: u32, block: u32, w: u32, machine: Machine) -> Self {
        // `rf` bits hold the sum of a whole word.
        let enough = w.trailing_zeros() + if largest == Summands::Flags { 1 } else { width };
        let mut this = Self { halves: [0; 3], ones: 0, steps: 0, width: width as u8, machine };
        let mut l = width;
        for half in &mut this.halves {
            if l < enough.min(block) {
                *half = repeat(low_bits(l), 2 * l);
                this.steps += 1;
                l *= 2;
            }
        }
        this.ones = repeat(1, l);
        this
    }

    #[inline(always)]
    pub fn sum<V: Word>(&self, a: V, summands: Summands, blocks: Fields) -> V {
        let (mut l, block) = (u32::from(self.width), blocks.width);
        let mut x = summands.numbers(a, l);
        for &half in self.halves.iter().take(self.steps.into()) {
            x = (x & V::splat(half)).add(x.shr(l) & V::splat(half));
            l *= 2;
        }
        if l >= block {
            return x; // `b <= r`: correction 3.
        }
        let lowest_of_each_block = V::splat((blocks.ones() << l).wrapping_sub(blocks.ones()));
        match self.machine {
            Machine::WordRam => {
                x = x.mul(self.ones);
                // Two shifts, as one block may be the whole word (correction 11).
                x = x.sub(x.shl(block - 1).shl(1)).shr(block - l);
            }
            // Hillis and Steele's parallel sum, as far as a block reaches.
            Machine::Ac0 => {
                while l < block {
                    x = x.add(x.shr(l));
                    l *= 2;
                }
            }
        }
        x & lowest_of_each_block
    }
}

/// The sum of all the fields of one word, by widening alone. It makes its masks as it goes.
#[inline(never)]
pub(super) fn total(mut x: u64, width: u32) -> u64 {
    let mut l = width;
    while l < u64::BITS && x >> l != 0 {
        let half = repeat(low_bits(l), 2 * l);
        x = (x & half) + (x >> l & half);
        l *= 2;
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
///
/// `fields` divide symbols of `symbol` bits, and `b` symbols make a block of `block` bits.
#[inline(always)]
pub(super) fn interleaved_sums<V: Word>(
    a: V,
    summands: Summands,
    fields: Fields,
    symbol: u32,
    block: u32,
) -> V {
    let v = V::splat(fields.tops);
    let mut x = summands.numbers(a, fields.width);
    let mut distance = symbol;
    while distance < block {
        let y = x.shl(distance);
        // The top bits of both operands are sticky (correction 5).
        x = (x & !v).add(y & !v) | (x | y) & v;
        distance *= 2;
    }
    x
}
