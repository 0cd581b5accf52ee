//! The two filters for wide symbols: one counts mismatches, the other sums differences.

use super::picks::{Pick, REACH};
use crate::isa::{Fields as Word, words};
use crate::slices::from;

/// What a filter does at a pick: compares with one symbol,
pub(super) const POINT: u8 = 0;
/// with an interval,
pub(super) const INTERVAL: u8 = 1;
/// with an interval, where some fields are excused,
pub(super) const EXCUSED: u8 = 2;
/// or adds the difference to a sum.
pub(super) const SUM: u8 = 3;

/// Fields of `N` bytes, from some window's first symbol on.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a, const N: usize> {
    pub bytes: &'a [u8],
    /// XOR with this turns a field into its rank. It is the field's top bit, or zero.
    pub bias: u32,
    /// A flag for each field that matches anything and adds no distance; empty if there is none.
    pub excused: &'a [u8],
}

/// The bytes that a load of `U` words at any pick may touch.
pub(super) const fn span<W: Word, const N: usize, const U: usize>() -> usize {
    REACH * N + U * W::BYTES
}

/// Where picks are loaded from. For several words the whole [`span`] must be there, which then
/// proves every load in bounds; one word may run past the end.
#[derive(Clone, Copy)]
struct Loader<'a, const N: usize, const U: usize> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a, const N: usize, const U: usize> Loader<'a, N, U> {
    #[inline(always)]
    fn new<W: Word>(bytes: &'a [u8], at: usize) -> Option<Self> {
        if U == 1 {
            return (!bytes.is_empty()).then_some(Self { bytes, at });
        }
        Some(Self { bytes: bytes.get(at..)?.get(..span::<W, N, U>())?, at: 0 })
    }

    #[inline(always)]
    fn load<W: Word>(&self, pick: &Pick) -> [W; U] {
        let at = self.at + pick.position as usize % REACH * N;
        if U == 1 {
            return [W::read_at(self.bytes, at); U];
        }
        words!(u in U => W::read(from(self.bytes, at + u * W::BYTES)))
    }
}

impl<const N: usize> Fields<'_, N> {
    const MAX: u32 = u32::MAX >> (32 - 8 * N);
    /// A bit for the last byte of each field.
    pub const LAST_BYTES: u64 = (u64::MAX / ((1 << N) - 1)) << (N - 1);

    /// Flags for the windows, `U` words of them from byte `at`, that have no mismatch at the
    /// `strict` picks and at most `k` at the `counted` ones.
    #[inline(always)]
    pub fn count<W: Word, const U: usize, const TEST: u8>(
        &self,
        at: usize,
        strict: &[Pick],
        counted: &[Pick],
        k: u32,
    ) -> [W; U] {
        let mut alive = [W::splat(!0); U];
        let Some(text) = Loader::<N, U>::new::<W>(self.bytes, at) else { return alive };
        let excused = Loader::<N, U>::new::<W>(self.excused, at);
        if !counted.is_empty() {
            let mut counts = [W::splat(0); U];
            for pick in counted {
                let flags = Self::compare::<W, U, TEST>(text, excused, pick);
                counts = words!(u in U => counts[u].tally::<N>(flags[u]));
            }
            alive = if TEST == POINT {
                let needed = W::splat_fields::<N>((counted.len() as u32).saturating_sub(k));
                words!(u in U => needed.at_most::<N>(counts[u]))
            } else {
                words!(u in U => counts[u].at_most::<N>(W::splat_fields::<N>(k)))
            };
        }
        for pick in strict {
            let flags = Self::compare::<W, U, TEST>(text, excused, pick);
            alive = words!(u in U => alive[u] & if TEST == POINT { flags[u] } else { !flags[u] });
        }
        alive
    }

    /// Flags for the matches of a point, and otherwise for the mismatches: the cheaper way round.
    #[inline(always)]
    fn compare<W: Word, const U: usize, const TEST: u8>(
        text: Loader<N, U>,
        excused: Option<Loader<N, U>>,
        pick: &Pick,
    ) -> [W; U] {
        let (text, low) = (text.load::<W>(pick), W::splat_halves(pick.low));
        if TEST == POINT {
            return words!(u in U => text[u].equal::<N>(low));
        }
        // The bias cancels: XOR with a field's top bit is the same as adding it.
        let outside = words!(u in U => text[u].outside::<N>(low, W::splat_halves(pick.span)));
        let (EXCUSED, Some(excused)) = (TEST, excused) else { return outside };
        let excused = excused.load::<W>(pick);
        words!(u in U => outside[u] & !excused[u])
    }

    /// Flags for the windows, `U` words of them from byte `at`, whose differences at `picks` may
    /// sum to at most `gamma`. If a field cannot hold that, the differences lose their low bits.
    #[inline(always)]
    pub fn sum<W: Word, const U: usize>(&self, at: usize, picks: &[Pick], gamma: u64) -> [W; U] {
        let excess = (gamma.saturating_add(1) | 1).ilog2().saturating_sub(8 * N as u32 - 1);
        let shift = excess.min(8 * N as u32 - 1);
        let kept = W::splat_fields::<N>(Self::MAX >> shift);
        let bias = W::splat_fields::<N>(self.bias);
        let mut sums = [W::splat(0); U];
        let Some(text) = Loader::<N, U>::new::<W>(self.bytes, at) else { return [W::splat(!0); U] };
        let excused = Loader::<N, U>::new::<W>(self.excused, at);
        for pick in picks {
            let (text, rank) = (text.load::<W>(pick), W::splat_halves(pick.low));
            let excused = match excused {
                Some(excused) => excused.load(pick),
                None => [W::splat(0); U],
            };
            for ((sum, text), excused) in sums.iter_mut().zip(text).zip(excused) {
                let difference = (text ^ bias).distance::<N>(rank).shr(shift) & kept & !excused;
                // Saturating: no more is kept of the sum than leaves room for the difference.
                *sum = sum.min_fields::<N>(!difference).add(difference);
            }
        }
        let limit = W::splat_fields::<N>((gamma >> shift).min(Self::MAX.into()) as u32);
        words!(u in U => sums[u].at_most::<N>(limit))
    }
}
