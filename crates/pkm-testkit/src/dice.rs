//! Random choices that are the same on every processor.

use std::ops::RangeInclusive;

/// A source of choices.
#[derive(Clone, Debug)]
pub struct Dice {
    /// A fuzzer's input, last byte first. It makes the choices until it runs out.
    script: Vec<u8>,
    rng: fastrand::Rng,
}

impl Dice {
    /// Choices that follow from `seed`.
    pub fn new(seed: u64) -> Self {
        Self { script: Vec::new(), rng: fastrand::Rng::with_seed(seed) }
    }

    /// Choices that `bytes` spell out, so that a fuzzer can change one and keep the others.
    pub fn scripted(bytes: &[u8]) -> Self {
        Self { script: bytes.iter().rev().copied().collect(), ..Self::new(bytes.len() as u64) }
    }

    /// New dice for bulk choices, which cost these dice only one.
    pub fn fork(&mut self) -> Self {
        Self::new(self.below(1 << 32))
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        if self.script.is_empty() {
            return self.rng.u64(..bound);
        }
        let bytes = (bound | 1).ilog2() / 8 + 1;
        (0..bytes).fold(0, |sum, _| sum << 8 | u64::from(self.script.pop().unwrap_or(0))) % bound
    }

    /// A number in `range`, each as likely.
    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below((range.end() - range.start()) as u64 + 1) as usize
    }

    /// True once in `n` times.
    pub fn one_in(&mut self, n: u64) -> bool {
        self.below(n) == 0
    }

    /// One of `items`.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.within(0..=items.len() - 1)].clone()
    }

    /// A number in `range`: each order of magnitude is as likely, and a power of two or its
    /// neighbour comes up one time in three.
    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        let (least, most) = range.into_inner();
        let power = 1 << self.within((least | 1).ilog2() as usize..=(most | 1).ilog2() as usize);
        if self.one_in(3) {
            self.within(power - 1..=power + 1).clamp(least, most)
        } else {
            self.within(least.max(power).min(most)..=most.min(2 * power))
        }
    }
}
