//! Rules out a stretch of samples by its lowest and highest value, without looking at any window.
//!
//! All but `k` positions of a match are close to the pattern. So some sample of it is about as high
//! as the pattern's `k + 1`-th highest, and some as low as its `k + 1`-th lowest. Silence and quiet
//! passages have neither.
//!
//! ```text
//!              /\
//! peak   -----/--\----------------------------------
//!            /    \    /        ~~~~~~~~~~~~~~~~
//! trough ----------\--/-----------------------------
//!                   \/
//!             the pattern       a stretch that is skipped
//! ```

use bytemuck::{Pod, Zeroable};

use crate::isa::Fields;

/// The bytes of the fields at which a stretch's windows start. A shorter one is ruled out more
/// often, but more of what it reads belongs to the next.
pub(super) const STRETCH: usize = 512;

/// Where the test keeps failing, as in noise, at most this many stretches go untested in a row.
const LONGEST_PAUSE: u32 = 31;

/// Every match has a rank of at least `peak`, and one of at most `trough`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Envelope {
    pub peak: u32,
    pub trough: u32,
}

impl Envelope {
    /// It rules nothing out.
    pub const NONE: Self = Self { peak: 0, trough: u32::MAX };

    /// Whether no match can lie within the whole words of `fields`. XOR with `bias` gives ranks.
    ///
    /// It compares halves of ranks. That frees each field's top bit for the carry of an addition,
    /// which is cheap on any word.
    #[inline(always)]
    pub fn rules_out<W: Fields, const N: usize>(self, fields: &[u8], bias: u32) -> bool {
        let top = 1 << (8 * N - 1);
        let below_peak = W::splat_fields::<N>(top - self.peak / 2);
        let above_trough = W::splat_fields::<N>(top + (self.trough / 2).min(top - 1));
        let (kept, bias) = (W::splat_fields::<N>(top - 1), W::splat_fields::<N>(bias / 2));
        let (mut high, mut low) = (W::splat(0), W::splat(0));
        for word in fields.chunks_exact(W::BYTES) {
            let halves = W::read(word).shr(1) & kept ^ bias;
            (high, low) = (high | halves.add(below_peak), low | above_trough.sub(halves));
        }
        (high.flagged::<N>() == 0) | (low.flagged::<N>() == 0)
    }
}

/// Decides which stretches are worth the test. Each failure in a row adds one to the pause.
#[derive(Default)]
pub(super) struct Backoff {
    failures: u32,
    pause: u32,
}

impl Backoff {
    /// Whether to test the next stretch.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let due = self.pause == 0;
        self.pause = self.pause.saturating_sub(1);
        due
    }

    #[inline(always)]
    pub fn note(&mut self, ruled_out: bool) {
        self.pause = if ruled_out { 0 } else { self.failures };
        self.failures = if ruled_out { 0 } else { LONGEST_PAUSE.min(self.failures + 1) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_needs_both_a_peak_and_a_trough() {
        let rules_out = |low, high, bias: u8| {
            let mut ranks = [100; 16];
            (ranks[0], ranks[15]) = (low, high);
            let envelope = Envelope { peak: 200, trough: 50 };
            envelope.rules_out::<u64, 1>(&ranks.map(|rank: u8| rank ^ bias), bias.into())
        };
        for bias in [0, 0x80] {
            assert!(!rules_out(50, 200, bias));
            assert!(rules_out(52, 200, bias) && rules_out(50, 199, bias));
        }
        assert!(!Envelope::NONE.rules_out::<u64, 2>(&[7; 8], 0));
    }

    #[test]
    fn noise_is_seldom_tested_and_silence_always() {
        let mut backoff = Backoff::default();
        let mut tested = |silent| {
            (0..3200).filter(|_| backoff.is_due().then(|| backoff.note(silent)).is_some()).count()
        };
        assert!(tested(false) < 120);
        assert!(tested(true) >= 3200 - LONGEST_PAUSE as usize);
    }
}
