//! What a filter does at one position, in a word of windows.
//!
//! Each window has a field that holds its *slack*: how much more it may differ from the pattern.

use bytemuck::{Pod, Zeroable};

use crate::isa::Fields;

/// A position of the pattern. Its values are repeated to fill their 32 bits, so that one load puts
/// them in every field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FilterPosition {
    /// The lowest field that matches; for a [`Sum`], the pattern's rank.
    pub low: u32,
    pub span: u32,
    pub position: u32,
}

/// A way to spend slack, in fields of `N` bytes.
pub(super) trait Test: Copy {
    /// Whether it heeds `excused`: fields of ones for the symbols that match at no cost.
    const EXCUSES: bool;

    /// What every window starts with.
    fn slack<W: Fields, const N: usize>(self) -> W;
    /// Comes before `count` calls of [`apply`](Self::apply).
    fn prepare<W: Fields, const N: usize>(self, slack: W, count: usize) -> W;
    fn apply<W: Fields, const N: usize>(
        self,
        slack: W,
        text: W,
        excused: W,
        at: &FilterPosition,
    ) -> W;
    /// Flags the windows that may still match.
    fn survivors<W: Fields, const N: usize>(self, slack: W) -> W;
}

/// Counts mismatches. A slack is a field's top bit plus `k`, less the mismatches, so that it is its
/// own flag. Each position is paid for in advance, and refunded where it matches.
///
/// With `EQUAL`, every position accepts one symbol, which saves a subtraction.
#[derive(Clone, Copy)]
pub(super) struct Count<const EQUAL: bool, const EXCUSES: bool> {
    pub k: u32,
}

/// The largest `k` that a field of `size` bytes can count to. It can also count this many
/// mismatches past the one that rules a window out.
pub(super) const fn largest_k(size: usize) -> u32 {
    u32::MAX >> (33 - 8 * size)
}

impl<const EQUAL: bool, const EXCUSES: bool> Test for Count<EQUAL, EXCUSES> {
    const EXCUSES: bool = EXCUSES;

    #[inline(always)]
    fn slack<W: Fields, const N: usize>(self) -> W {
        W::splat_fields::<N>(largest_k(N) + 1 + self.k)
    }

    #[inline(always)]
    fn prepare<W: Fields, const N: usize>(self, slack: W, count: usize) -> W {
        slack.sub(W::splat_fields::<N>(count as u32))
    }

    #[inline(always)]
    fn apply<W: Fields, const N: usize>(
        self,
        slack: W,
        text: W,
        excused: W,
        at: &FilterPosition,
    ) -> W {
        let matches =
            if EQUAL { text.equal::<N>(W::splat_halves(at.low)) } else { at.accepts::<W, N>(text) };
        slack.tally::<N>(matches | excused)
    }

    #[inline(always)]
    fn survivors<W: Fields, const N: usize>(self, slack: W) -> W {
        slack
    }
}

impl FilterPosition {
    /// Flags the fields that match. Their bias cancels: XOR with a top bit is the same as adding it.
    #[inline(always)]
    fn accepts<W: Fields, const N: usize>(&self, text: W) -> W {
        text.within::<N>(W::splat_halves(self.low), W::splat_halves(self.span))
    }

    /// As [`Count::apply`] for a strict position, where a mismatch takes all the slack.
    #[inline(always)]
    pub fn demand<W: Fields, const N: usize>(&self, slack: W, text: W, excused: W) -> W {
        let matches = (self.accepts::<W, N>(text) | excused).fill::<N>();
        slack.min_fields::<N>(matches | W::splat_fields::<N>(largest_k(N)))
    }
}

/// Sums differences against gamma. A slack is one more than what is left of that, and stops at 0.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    /// Gamma and the differences lose this many low bits, so that a field can hold the slack.
    pub shift: u32,
    pub limit: u32,
    /// XOR with this turns a field into its rank.
    pub bias: u32,
}

impl Test for Sum {
    const EXCUSES: bool = true;

    #[inline(always)]
    fn slack<W: Fields, const N: usize>(self) -> W {
        W::splat_fields::<N>(self.limit + 1)
    }

    #[inline(always)]
    fn prepare<W: Fields, const N: usize>(self, slack: W, _: usize) -> W {
        slack
    }

    #[inline(always)]
    fn apply<W: Fields, const N: usize>(
        self,
        slack: W,
        text: W,
        excused: W,
        at: &FilterPosition,
    ) -> W {
        let kept = W::splat_fields::<N>(u32::MAX >> (32 - 8 * N) >> self.shift);
        let difference =
            (text ^ W::splat_fields::<N>(self.bias)).distance::<N>(W::splat_halves(at.low));
        slack.sub(slack.min_fields::<N>(difference.shr(self.shift) & kept & !excused))
    }

    #[inline(always)]
    fn survivors<W: Fields, const N: usize>(self, slack: W) -> W {
        !slack.equal::<N>(W::splat(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Accepts 10 to 12.
    const AT: FilterPosition = FilterPosition { low: 0x0a0a_0a0a, span: 0x0202_0202, position: 0 };
    const TEXT: u64 = u64::from_le_bytes([9, 10, 11, 12, 13, 0, 138, 255]);

    /// The windows that survive so many positions like [`AT`].
    fn survivors(test: impl Test, positions: usize, excused: u64) -> u64 {
        let slack = test.prepare::<u64, 1>(test.slack::<u64, 1>(), positions);
        let slack =
            (0..positions).fold(slack, |it, _| test.apply::<u64, 1>(it, TEXT, excused, &AT));
        test.survivors::<u64, 1>(slack).flagged::<1>()
    }

    #[test]
    fn a_byte_counts_to_its_largest_k_and_as_far_past_it() {
        for k in [0, 3, largest_k(1)] {
            let (test, k) = (Count::<false, true> { k }, k as usize);
            assert_eq!(survivors(test, k, 0), 0xff);
            assert_eq!(survivors(test, k + 1, 0), 0b1110);
            assert_eq!(survivors(test, k + 1 + largest_k(1) as usize, 0xff), 0b1111);
        }
    }

    #[test]
    fn a_strict_mismatch_rules_a_window_out() {
        let slack = Count::<false, false> { k: 5 }.slack::<u64, 1>();
        assert_eq!(AT.demand::<u64, 1>(slack, TEXT, 0).flagged::<1>(), 0b1110);
    }

    #[test]
    fn a_sum_does_not_wrap_round() {
        assert_eq!(survivors(Sum { shift: 0, limit: 4, bias: 0 }, 2, 0), 0b1111);
        assert_eq!(survivors(Sum { shift: 0, limit: 254, bias: 0 }, 2, 0), 0b11_1111);
    }
}
