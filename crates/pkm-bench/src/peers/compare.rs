//! The vector compare: the fastest search of unpacked text that we could write without an index.
//!
//! ```text
//! for each block of windows, one window to a lane:
//!     for each position of the filter: compare, and count in each lane
//!     verify the windows that have at most k mismatches so far
//! ```
//!
//! The filter's positions are tuned by trial, for each pattern, on the text that is then searched.

use std::ops::{BitAnd, Sub};

use anyhow::Result;
#[cfg(not(target_feature = "avx512bw"))]
use wide::{i8x32 as Bytes, i16x16 as Samples};
#[cfg(target_feature = "avx512bw")]
use wide::{i8x64 as Bytes, i16x32 as Samples};

use crate::case::Case;
use crate::timer::time_for;

/// Vectors in a block.
const UNROLL: usize = 8;
/// A byte's lane can count this far.
const LONGEST_FILTER: usize = 127;

pub trait Symbol: Copy {
    type Vector: Copy + BitAnd<Output = Self::Vector> + Sub<Output = Self::Vector>;
    /// What a pattern position asks of the text.
    type Test: Copy;
    const LANES: usize = size_of::<Self::Vector>() / size_of::<Self>();

    fn test(self, case: &Case) -> Self::Test;
    /// -1 in the lanes that pass, otherwise 0.
    fn passes(lanes: &[Self], test: &Self::Test) -> Self::Vector;
    fn splat(value: i8) -> Self::Vector;
    fn non_negative(vector: Self::Vector) -> u64;
    fn verify(window: &[Self], pattern: &[Self], case: &Case) -> bool;
}

impl Symbol for u8 {
    type Vector = Bytes;
    type Test = Bytes;

    fn test(self, _: &Case) -> Bytes {
        Bytes::splat(self as i8)
    }

    #[inline(always)]
    fn passes(lanes: &[u8], test: &Bytes) -> Bytes {
        Bytes::from_array(std::array::from_fn(|lane| lanes[lane] as i8)).simd_eq(*test)
    }

    fn splat(value: i8) -> Bytes {
        Bytes::splat(value)
    }

    #[inline(always)]
    fn non_negative(vector: Bytes) -> u64 {
        (!vector).to_bitmask().into()
    }

    #[inline(always)]
    fn verify(window: &[u8], pattern: &[u8], case: &Case) -> bool {
        let mut mismatches = 0;
        window.chunks(64).zip(pattern.chunks(64)).all(|(window, pattern)| {
            let differing: u8 = window.iter().zip(pattern).map(|(t, p)| u8::from(t != p)).sum();
            mismatches += u32::from(differing);
            mismatches <= case.k
        })
    }
}

impl Symbol for i16 {
    type Vector = Samples;
    /// A shift that moves the lowest accepted value to `i16::MIN`, and the first value too high.
    type Test = (Samples, Samples);

    fn test(self, case: &Case) -> Self::Test {
        let delta = case.delta.unwrap_or(0) as i16;
        let shift = self.saturating_sub(delta).wrapping_sub(i16::MIN);
        (Samples::splat(shift), Samples::splat(self.saturating_add(delta).wrapping_sub(shift) + 1))
    }

    #[inline(always)]
    fn passes(lanes: &[i16], &(shift, limit): &Self::Test) -> Samples {
        limit.simd_gt(Samples::from_array(std::array::from_fn(|lane| lanes[lane])) - shift)
    }

    fn splat(value: i8) -> Samples {
        Samples::splat(value.into())
    }

    #[inline(always)]
    fn non_negative(vector: Samples) -> u64 {
        (!vector).to_bitmask().into()
    }

    #[inline(always)]
    fn verify(window: &[i16], pattern: &[i16], case: &Case) -> bool {
        let differences = window.iter().zip(pattern).map(|(t, p)| u32::from(t.abs_diff(*p)));
        let delta = case.delta.unwrap_or(0);
        let (mismatches, distance) =
            differences.fold((0, 0), |(over, sum), d| (over + u32::from(d > delta), sum + d));
        mismatches <= case.k && case.gamma.is_none_or(|gamma| u64::from(distance) <= gamma)
    }
}

#[derive(Clone)]
pub struct Compare<'a, S: Symbol> {
    case: Case,
    pattern: &'a [S],
    filter: Vec<(usize, S::Test)>,
}

impl<'a, S: Symbol> Compare<'a, S> {
    /// Tries filters of each length, of the first positions and of those that pass least often.
    /// The trials use the whole text: a branch predictor would learn a short one by heart.
    pub fn tuned(case: Case, pattern: &'a [S], text: &[S]) -> Result<Self> {
        let in_order: Vec<_> = pattern.iter().map(|p| p.test(&case)).enumerate().collect();
        let mut rarest_first = in_order.clone();
        rarest_first.sort_by_cached_key(|(_, test)| {
            let sample = text.chunks_exact(S::LANES).step_by(1024);
            let failing = sample.map(|lanes| S::non_negative(S::passes(lanes, test)).count_ones());
            std::cmp::Reverse(failing.sum::<u32>())
        });

        let k = case.k as usize;
        let longest = case.m.min(5 * k + 24).min(LONGEST_FILTER);
        let mut best = (f64::INFINITY, Self { case, pattern, filter: Vec::new() });
        for positions in [in_order, rarest_first] {
            let (mut len, mut fastest) = (longest, f64::INFINITY);
            while len > k {
                let trial = Self { case, pattern, filter: positions[..len].to_vec() };
                let seconds = time_for(0.0, text.len(), || Ok(trial.count(text)))?.seconds;
                if seconds < best.0 {
                    best = (seconds, trial);
                }
                // From here on, ever more windows need verifying.
                if seconds > 1.5 * fastest {
                    break;
                }
                (len, fastest) = (len - 1 - len / 16, fastest.min(seconds));
            }
        }
        Ok(best.1)
    }

    pub fn count(&self, text: &[S]) -> u64 {
        match self.case.piece {
            Some(len) => text.chunks(len).map(|piece| self.count_piece(piece)).sum(),
            None => self.count_piece(text),
        }
    }

    fn count_piece(&self, text: &[S]) -> u64 {
        let windows = (text.len() + 1).saturating_sub(self.pattern.len());
        if windows < S::LANES {
            let each = text.windows(self.pattern.len());
            return each.filter(|window| S::verify(window, self.pattern, &self.case)).count()
                as u64;
        }
        let (mut at, mut count) = (0, 0);
        while at + UNROLL * S::LANES <= windows {
            count += self.block::<UNROLL>(&text[at..], 0);
            at += UNROLL * S::LANES;
        }
        while at + UNROLL / 2 * S::LANES <= windows {
            count += self.block::<{ UNROLL / 2 }>(&text[at..], 0);
            at += UNROLL / 2 * S::LANES;
        }
        while at < windows {
            let start = at.min(windows - S::LANES);
            count += self.block::<1>(&text[start..], at - start);
            at += S::LANES;
        }
        count
    }

    /// The matches among the first `N` vectors of windows, but for `skip` that were seen before.
    #[inline(always)]
    fn block<const N: usize>(&self, text: &[S], skip: usize) -> u64 {
        // Each lane counts up from minus the number of positions that must pass.
        let mut sums = [S::splat(self.case.k as i8 - self.filter.len() as i8); N];
        for (position, test) in &self.filter {
            let symbols = &text[*position..][..N * S::LANES];
            for (index, sum) in sums.iter_mut().enumerate() {
                *sum = *sum - S::passes(&symbols[index * S::LANES..][..S::LANES], test);
            }
        }
        if S::non_negative(sums.iter().fold(sums[0], |all, &sum| all & sum)) == 0 {
            return 0;
        }
        let m = self.pattern.len();
        let proven = self.filter.len() == m && self.case.gamma.is_none();
        let mut count = 0;
        for (index, mut left) in sums.map(S::non_negative).into_iter().enumerate() {
            left &= u64::MAX << skip;
            if proven {
                count += u64::from(left.count_ones());
                continue;
            }
            while left != 0 {
                let at = index * S::LANES + left.trailing_zeros() as usize;
                count += u64::from(S::verify(&text[at..at + m], self.pattern, &self.case));
                left &= left - 1;
            }
        }
        count
    }
}
