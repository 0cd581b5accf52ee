//! The two filters for wide symbols: one counts mismatches, the other sums differences.

use super::picks::Pick;
use crate::engine::util::{from, words};
use crate::isa::Word;

/// Fields of `N` bytes, from some window's first symbol on.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a, const N: usize> {
    pub bytes: &'a [u8],
    /// XOR with this turns a field into its rank. It is the field's top bit, or zero.
    pub bias: u32,
    /// A flag for each field that matches anything and adds no distance; empty if there is none.
    pub excused: &'a [u8],
}

/// `U` words from byte `at`. Several must lie in `bytes`, and one may run past the end.
#[inline(always)]
fn load<W: Word, const U: usize>(bytes: &[u8], at: usize) -> [W; U] {
    if U == 1 {
        return [W::read_at(bytes, at); U];
    }
    match bytes.get(at..at + U * W::BYTES) {
        Some(bytes) => words!(u in U => W::read(from(bytes, u * W::BYTES))),
        None => [W::splat(0); U],
    }
}

impl<const N: usize> Fields<'_, N> {
    const MAX: u32 = u32::MAX >> (32 - 8 * N);

    /// Flags for the windows, `U` words of them from byte `at`, that have no mismatch at the
    /// `strict` picks and at most `k` at the `counted` ones. With `POINTS`, no pick has a span.
    #[inline(always)]
    pub fn count<W: Word, const U: usize, const POINTS: bool>(
        &self,
        at: usize,
        strict: &[Pick],
        counted: &[Pick],
        k: u32,
    ) -> [W; U] {
        let mut alive = [W::splat(!0); U];
        for pick in strict {
            let matches = self.matches::<W, U, POINTS>(at, pick);
            alive = words!(u in U => alive[u] & matches[u]);
        }
        if counted.is_empty() {
            return alive;
        }
        let mut counts = [W::splat(0); U];
        for pick in counted {
            let matches = self.matches::<W, U, POINTS>(at, pick);
            counts = words!(u in U => counts[u].tally::<N>(matches[u]));
        }
        let needed = W::splat_fields::<N>((counted.len() as u32).saturating_sub(k));
        words!(u in U => alive[u] & needed.at_most::<N>(counts[u]))
    }

    #[inline(always)]
    fn matches<W: Word, const U: usize, const POINTS: bool>(
        &self,
        at: usize,
        pick: &Pick,
    ) -> [W; U] {
        let at = at + usize::from(pick.position) * N;
        let text = load::<W, U>(self.bytes, at);
        // XOR with a field's top bit is the same as adding it.
        let low = W::splat_fields::<N>(pick.low ^ self.bias);
        if POINTS {
            return words!(u in U => text[u].equal::<N>(low));
        }
        let span = W::splat_fields::<N>(pick.span);
        let matches = words!(u in U => text[u].sub_fields::<N>(low).at_most::<N>(span));
        if self.excused.is_empty() {
            return matches;
        }
        let excused = load::<W, U>(self.excused, at);
        words!(u in U => matches[u] | excused[u])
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
        for pick in picks {
            let at = at + usize::from(pick.position) * N;
            let (text, rank) = (load::<W, U>(self.bytes, at), W::splat_fields::<N>(pick.rank));
            let excused = load::<W, U>(self.excused, at);
            for ((sum, text), excused) in sums.iter_mut().zip(text).zip(excused) {
                let less = (text ^ bias).min_fields::<N>(rank);
                let difference = (text ^ bias).sub(less) | rank.sub(less);
                let difference = difference.shr(shift) & kept & !excused;
                // Saturating: no more is kept of the sum than leaves room for the difference.
                *sum = sum.min_fields::<N>(!difference).add(difference);
            }
        }
        let limit = W::splat_fields::<N>((gamma >> shift).min(Self::MAX.into()) as u32);
        words!(u in U => sums[u].at_most::<N>(limit))
    }
}
