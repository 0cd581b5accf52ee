//! Bit-sliced counting: one counter for each bit of a word.
//!
//! Digit `d` of every counter is in word `d`. A counter starts at `2^DIGITS - 1 - k`, so its
//! `k + 1`-th input is a carry out of the top, which is all that needs remembering.
//!
//! ```text
//! a b       c d        four inputs
//!  \|        \|
//!   +-> ones -+-> ones      each + is a full adder
//!   |         |
//!   +----+----+
//!        +-> twos
//!        |
//!      ripple -> fours ... -> over
//! ```

use crate::isa::{Planes, words};

/// The largest `k` that a counter can hold.
pub(crate) const MAX_K: u32 = 255;

/// Evaluates `$body` with a constant `$digits` that is enough for `$k`, from those listed.
macro_rules! with_digits {
    ($k:expr, $digits:ident in [$($few:literal),*] => $body:expr) => {
        $(if $k < 1 << $few {
            const $digits: usize = $few;
            $body
        } else)* {
            const $digits: usize = 8;
            $body
        }
    };
}
pub(crate) use with_digits;

/// The digits at which counters for `k` start, in every bit.
#[inline(always)]
pub(crate) fn first_digits<const DIGITS: usize>(k: u32) -> [u64; DIGITS] {
    core::array::from_fn(|d| u64::from(k >> d & 1).wrapping_sub(1))
}

/// A counter for each bit of `U` words, which tells whether more than `k` of its inputs were set.
pub(crate) struct Counters<W, const DIGITS: usize, const U: usize>([Counter<W, DIGITS>; U]);

impl<W: Planes, const DIGITS: usize, const U: usize> Counters<W, DIGITS, U> {
    #[inline(always)]
    pub fn new(k: u32) -> Self {
        Self::from_digits(&first_digits(k))
    }

    /// As [`new`](Self::new), from [`first_digits`].
    #[inline(always)]
    pub fn from_digits(digits: &[u64; DIGITS]) -> Self {
        Self([Counter { digits: words!(d in DIGITS => W::splat(digits[d])), over: W::splat(0) }; U])
    }

    /// Adds the inputs that `fetch` gives for 0 to 3.
    #[inline(always)]
    pub fn add_four(&mut self, fetch: impl Fn(usize) -> [W; U]) {
        let early = self.add_to(0, fetch(0), fetch(1));
        let late = self.add_to(0, fetch(2), fetch(3));
        let carries = self.add_to(1, early, late);
        self.ripple(2, carries);
    }

    #[inline(always)]
    pub fn add_two(&mut self, a: [W; U], b: [W; U]) {
        let carries = self.add_to(0, a, b);
        self.ripple(1, carries);
    }

    #[inline(always)]
    pub fn add_one(&mut self, inputs: [W; U]) {
        self.ripple(0, inputs);
    }

    /// Adds inputs of which one is more than `k`.
    #[inline(always)]
    pub fn overflow(&mut self, inputs: [W; U]) {
        self.ripple(DIGITS, inputs);
    }

    /// Where the count is more than `k`.
    #[inline(always)]
    pub fn over(&self) -> [W; U] {
        words!(u in U => self.0[u].over)
    }

    /// Adds two inputs to digit `d`, and returns the carries.
    #[inline(always)]
    fn add_to(&mut self, d: usize, a: [W; U], b: [W; U]) -> [W; U] {
        words!(u in U => self.0[u].add_two(d, a[u], b[u]))
    }

    /// Adds an input to digit `d`, and carries.
    #[inline(always)]
    fn ripple(&mut self, d: usize, inputs: [W; U]) {
        for (counter, input) in self.0.iter_mut().zip(&inputs) {
            counter.add_one(d, *input);
        }
    }
}

/// The windows, `U` words of them, that have no mismatch at the `strict` positions and at most `k` at
/// the `counted` ones. `fetch` gives a position's mismatches.
#[inline(always)]
pub(crate) fn survivors<W: Planes, const DIGITS: usize, const U: usize>(
    k: u32,
    strict: &[u16],
    counted: &[u16],
    fetch: impl Fn(u16) -> [W; U],
) -> [W; U] {
    let mut mismatches = Counters::<W, DIGITS, U>::new(k);
    for &position in strict {
        mismatches.overflow(fetch(position));
    }
    let (fours, rest) = counted.as_chunks::<4>();
    for &four in fours {
        // As one number, or the compiler moves them through a vector register.
        let four: u64 = bytemuck::must_cast(four);
        mismatches.add_four(
            #[inline(always)]
            |i| fetch((four >> (16 * i)) as u16),
        );
    }
    if let [a, b, ..] = *rest {
        mismatches.add_two(fetch(a), fetch(b));
    }
    if let [last] | [_, _, last] = *rest {
        mismatches.add_one(fetch(last));
    }
    let over = mismatches.over();
    words!(u in U => !over[u])
}

#[derive(Clone, Copy)]
struct Counter<W, const DIGITS: usize> {
    digits: [W; DIGITS],
    over: W,
}

impl<W: Planes, const DIGITS: usize> Counter<W, DIGITS> {
    /// Adds two bits to digit `d` and returns the carry. Past the top, any bit is a carry.
    #[inline(always)]
    fn add_two(&mut self, d: usize, a: W, b: W) -> W {
        let Some(digit) = self.digits.get_mut(d) else { return a | b };
        let carry;
        (*digit, carry) = digit.add_bits(a, b);
        carry
    }

    /// Adds one bit to digit `d`, and carries.
    #[inline(always)]
    fn add_one(&mut self, d: usize, mut carry: W) {
        for digit in self.digits.iter_mut().skip(d) {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        self.over = self.over | carry;
    }
}

#[test]
fn every_count_is_told_from_every_limit() {
    // Counter `bit` gets an input at the positions before `bit`, and at the strict one if it is 1.
    const STRICT: u16 = 99;
    let fetch = |position| [if position == STRICT { 0b10 } else { u64::MAX << position << 1 }];
    for (k, inputs) in (0..16).flat_map(|k| (0..=23).map(move |inputs| (k, inputs))) {
        let counted: Vec<u16> = (0..inputs).rev().collect();
        let expected =
            (0..64).filter(|&bit| bit != 1 && bit.min(inputs) <= k).map(|bit| 1 << bit).sum();
        assert_eq!(survivors::<u64, 4, 1>(k.into(), &[STRICT], &counted, fetch), [expected]);
    }
}
