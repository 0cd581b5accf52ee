//! Bit-sliced counting: one counter for each bit of a word.
//!
//! Digit `d` of every counter is in word `d`. A counter starts at `2^DIGITS - 1 - k`, so its
//! `k + 1`-th mismatch is a carry out of the top, which is all that needs remembering.
//!
//! ```text
//! a b       c d        four mismatch words
//!  \|        \|
//!   +-> ones -+-> ones      each + is a full adder
//!   |         |
//!   +----+----+
//!        +-> twos
//!        |
//!      ripple -> fours ... -> dead
//! ```

use crate::isa::Planes;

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

/// The windows, `U` words of them, that have no mismatch at the `strict` positions and at most `k` at
/// the `counted` ones. `fetch` gives a position's mismatches.
#[inline(always)]
pub(crate) fn survivors<W: Planes, const DIGITS: usize, const U: usize>(
    k: u32,
    strict: &[u16],
    counted: &[u16],
    fetch: impl Fn(u16) -> [W; U],
) -> [W; U] {
    let mut counters = [Counter::<W, DIGITS>::new(k); U];
    for &pick in strict {
        for (counter, a) in counters.iter_mut().zip(fetch(pick)) {
            counter.dead = counter.dead | a;
        }
    }
    let (fours, rest) = counted.as_chunks::<4>();
    for &four in fours {
        // As one number, or the compiler moves them through a vector register.
        let four: u64 = bytemuck::must_cast(four);
        let [a, b, c, d] = [0, 16, 32, 48].map(|shift| (four >> shift) as u16);
        let (a, b, c, d) = (fetch(a), fetch(b), fetch(c), fetch(d));
        for (u, counter) in counters.iter_mut().enumerate() {
            let (first, second) = (counter.add_two(0, a[u], b[u]), counter.add_two(0, c[u], d[u]));
            let carry = counter.add_two(1, first, second);
            counter.add_one(2, carry);
        }
    }
    if let [a, b, ..] = *rest {
        let (a, b) = (fetch(a), fetch(b));
        for (u, counter) in counters.iter_mut().enumerate() {
            let carry = counter.add_two(0, a[u], b[u]);
            counter.add_one(1, carry);
        }
    }
    if let [a] | [_, _, a] = *rest {
        for (counter, a) in counters.iter_mut().zip(fetch(a)) {
            counter.add_one(0, a);
        }
    }
    let mut alive = [W::splat(0); U];
    for (alive, counter) in alive.iter_mut().zip(counters) {
        *alive = !counter.dead;
    }
    alive
}

#[derive(Clone, Copy)]
struct Counter<W, const DIGITS: usize> {
    digits: [W; DIGITS],
    dead: W,
}

impl<W: Planes, const DIGITS: usize> Counter<W, DIGITS> {
    #[inline(always)]
    fn new(k: u32) -> Self {
        let mut digits = [W::splat(0); DIGITS];
        for (d, digit) in digits.iter_mut().enumerate() {
            *digit = W::splat(u64::from(k >> d & 1).wrapping_sub(1));
        }
        Self { digits, dead: W::splat(0) }
    }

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
        self.dead = self.dead | carry;
    }
}
