//! Packs symbols one bit at a time, with noise in every bit that must be ignored.

use crate::case::{Alphabet, Case, Model, Query, Symbols};
use crate::dice::Dice;
use crate::guard::{Buffer, Fence};

/// Packed numbers. Only the bytes that hold some of their bits exist.
#[derive(Debug)]
pub struct PackedBits {
    /// The bytes.
    pub bytes: Buffer,
    /// Where in the first byte the first number starts.
    pub first_bit: usize,
    /// How many bytes the offset stands for before the first.
    pub skipped: usize,
}

/// A packed text or pattern.
#[derive(Debug)]
pub struct Packed {
    /// The width and sign.
    pub alphabet: Alphabet,
    /// The bit order.
    pub msb_first: bool,
    /// How many symbols there are.
    pub len: usize,
    /// How many symbols come before them.
    pub offset: usize,
    /// The symbols.
    pub data: PackedBits,
    /// The mask.
    pub unknown: Option<PackedBits>,
}

/// The parts of a query that pkm takes as bytes.
#[derive(Debug)]
pub struct PackedQuery {
    /// The pattern.
    pub pattern: Packed,
    /// Empty unless the model is classes.
    pub classes: Buffer,
    /// A byte per position.
    pub strict: Option<Buffer>,
}

impl Symbols {
    /// Packs these symbols.
    pub fn pack(&self, alphabet: Alphabet, fence: Fence, dice: &mut Dice) -> Packed {
        let raw = self.values.iter().map(|&value| alphabet.raw(value));
        let data = self.pack_bits(raw, alphabet.bits as usize, fence, dice);
        let unknown = (self.unknown.as_ref())
            .map(|mask| self.pack_bits(mask.iter().map(|&flag| flag.into()), 1, fence, dice));
        let Self { msb_first, offset, .. } = *self;
        Packed { alphabet, msb_first, len: self.values.len(), offset, data, unknown }
    }

    fn pack_bits(
        &self,
        numbers: impl ExactSizeIterator<Item = u32>,
        width: usize,
        fence: Fence,
        dice: &mut Dice,
    ) -> PackedBits {
        let start = if numbers.len() == 0 { 0 } else { self.offset * width + self.skew };
        let first_bit = start % 8;
        let mut bytes =
            vec![dice.below(256) as u8; (first_bit + numbers.len() * width).div_ceil(8)];
        for (index, number) in numbers.enumerate() {
            for i in 0..width {
                let at = first_bit + index * width + i;
                let (from, to) =
                    if self.msb_first { (width - 1 - i, 7 - at % 8) } else { (i, at % 8) };
                bytes[at / 8] = bytes[at / 8] & !(1 << to) | ((number >> from & 1) as u8) << to;
            }
        }
        PackedBits { bytes: Buffer::new(bytes, fence), first_bit, skipped: start / 8 }
    }
}

impl Query {
    /// Packs the pattern and the tables.
    pub fn pack(&self, alphabet: Alphabet, fence: Fence, dice: &mut Dice) -> PackedQuery {
        let dice = &mut dice.fork();
        let size = alphabet.size();
        let mut table = Vec::new();
        if let Model::Classes(classes) = &self.model {
            for class in classes {
                table.extend((0..size as u32).step_by(8).map(|first| {
                    (0..8).fold(0, |byte, bit| {
                        let exists = i64::from(bit) < size;
                        let set = if exists { class.contains(first + bit) } else { dice.one_in(2) };
                        byte | u8::from(set) << bit
                    })
                }));
            }
        }
        let strict = self.strict.as_ref().map(|strict| {
            strict.iter().map(|&flag| if flag { dice.pick(&[1, 2, 128, 255]) } else { 0 }).collect()
        });
        let table_fence = if table.is_empty() { Fence::None } else { fence };
        PackedQuery {
            pattern: self.pattern.pack(alphabet, fence, dice),
            classes: Buffer::new(table, table_fence),
            strict: strict.map(|strict| Buffer::new(strict, fence)),
        }
    }
}

impl Case {
    /// Packs the text, at a guard page.
    pub fn pack_text(&self, dice: &mut Dice) -> Packed {
        self.text.pack(self.alphabet, fence(dice), dice)
    }

    /// Packs the queries, the first two at guard pages.
    pub fn pack_queries(&self, dice: &mut Dice) -> Vec<PackedQuery> {
        let dice = &mut dice.fork();
        let pack = |(index, query): (usize, &Query)| {
            query.pack(self.alphabet, if index < 2 { fence(dice) } else { Fence::None }, dice)
        };
        self.queries.iter().enumerate().map(pack).collect()
    }
}

pub(crate) fn fence(dice: &mut Dice) -> Fence {
    dice.pick(&[Fence::Before, Fence::After, Fence::After])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layouts_are_those_of_the_header() {
        let pack = |bits, signed, msb_first, values: &[i64]| {
            let symbols = Symbols { msb_first, ..Symbols::new(values.to_vec()) };
            let packed = symbols.pack(Alphabet { bits, signed }, Fence::After, &mut Dice::new(0));
            packed.data.bytes.to_vec()
        };
        assert_eq!(pack(16, true, false, &[0x1234, -2]), [0x34, 0x12, 0xFE, 0xFF]);
        assert_eq!(pack(16, true, true, &[0x1234, -2]), [0x12, 0x34, 0xFF, 0xFE]);
        assert_eq!(pack(12, false, false, &[0xABC, 0x123]), [0xBC, 0x3A, 0x12]);
        assert_eq!(pack(12, false, true, &[0xABC, 0x123]), [0xAB, 0xC1, 0x23]);
        assert_eq!(pack(2, false, true, &[0, 1, 2, 3]), [0b00_01_10_11]);
    }
}
