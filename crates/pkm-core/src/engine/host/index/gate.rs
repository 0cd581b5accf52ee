//! The strict classes that the queries of a family share, and the search for where they match.

use bytemuck::{Pod, Zeroable};

use crate::isa::Planes;
use crate::packed::bits::ones;
use crate::packed::fields;
use crate::slices::{first, from};

/// Gates are for symbols of this many bits: bases.
pub(super) const WIDTH: usize = 2;
/// The symbols in a lane.
pub(super) const PER_LANE: usize = 64 / WIDTH;
/// Further positions would rule out too few anchors to repay their test.
const MOST_TESTS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Test {
    /// From the anchor.
    offset: u8,
    /// A bit for each symbol that passes.
    class: u8,
}

/// Its anchor is the position of its first test. With no tests, the family is open.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Gate {
    tests: [Test; MOST_TESTS],
    len: u32,
}

impl Gate {
    /// The gate for the `positions` of a pattern, which accept the symbols `class(position)`.
    pub fn new(positions: u64, class: impl Fn(usize) -> u8) -> Self {
        let (mut gate, anchor) = (Self::zeroed(), positions.trailing_zeros() as usize);
        for (test, j) in gate.tests.iter_mut().zip(ones(positions)) {
            *test = Test { offset: (j - anchor) as u8, class: class(j) };
            gate.len += 1;
        }
        gate
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.len == 0
    }

    #[inline]
    fn tests(&self) -> &[Test] {
        first(&self.tests, self.len as usize)
    }

    /// The share of a random text's positions that are anchors.
    pub fn density(&self) -> f32 {
        self.tests().iter().map(|test| test.class.count_ones() as f32 / 4.0).product()
    }

    /// Whether the symbols from an anchor on pass. One that is `None` passes any test.
    pub fn admits(&self, symbol: impl Fn(usize) -> Option<u32>) -> bool {
        let passes = |test: &Test, symbol| test.class >> (symbol % 4) & 1 != 0;
        self.tests().iter().all(|test| symbol(test.offset.into()).is_none_or(|it| passes(test, it)))
    }

    /// Marks the anchors among the symbols from bit `start` of `bytes` on. `marks` gets a field for
    /// each symbol, whose low bit is the answer; its length is a multiple of a word's.
    #[inline(always)]
    pub fn mark<W: Planes>(&self, bytes: &[u8], start: usize, marks: &mut [u8]) {
        marks.chunks_exact_mut(W::BYTES).for_each(
            #[inline(always)]
            |marks| W::splat(fields::bottoms(WIDTH)).write(marks),
        );
        for test in self.tests() {
            let bit = start + WIDTH * usize::from(test.offset);
            let [zero, one, two, three] =
                [0, 1, 2, 3].map(|symbol| u64::from(test.class >> symbol & 1).wrapping_neg());
            let (zero, odd) = (W::splat(zero), W::splat(zero ^ one));
            let (two, odd_high) = (W::splat(two), W::splat(two ^ three));
            let words = from(bytes, bit / 8).chunks_exact(W::BYTES);
            let words = words.zip(from(bytes, bit / 8 + 8).chunks_exact(W::BYTES));
            for (marks, (word, next)) in marks.chunks_exact_mut(W::BYTES).zip(words) {
                let symbols = W::read(word).funnel(W::read(next), (bit % 8) as u32);
                let (low, high) = (zero ^ odd & symbols, two ^ odd_high & symbols);
                (W::read(marks) & (low ^ (low ^ high) & symbols.shr(1))).write(marks);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;

    #[test]
    fn the_marks_are_where_the_gate_admits() {
        let dice = &mut Dice::new(0);
        for _ in 0..200 {
            let bytes = [(); 64].map(|()| dice.below(256) as u8);
            let classes = [(); 8].map(|()| dice.below(16) as u8);
            let gate = Gate::new(1 + dice.below(255), |j| classes[j]);
            let (start, mut marks) = (dice.within(0..=7), [0; 32]);
            gate.mark::<u64>(&bytes, start, &mut marks);

            let bit = |bytes: &[u8], at: usize| u32::from(bytes[at / 8] >> (at % 8) & 1);
            let symbol =
                |j| bit(&bytes, start + WIDTH * j) + 2 * bit(&bytes, start + WIDTH * j + 1);
            for at in 0..8 * marks.len() / WIDTH {
                assert_eq!(bit(&marks, WIDTH * at) == 1, gate.admits(|j| Some(symbol(at + j))));
            }
        }
    }
}
