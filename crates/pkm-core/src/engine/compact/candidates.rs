//! Runs a [`Sieve`] over text, with a bit-sliced counter for each of the last 32 windows.
//!
//! A window enters the counters at bit 0 and moves up as the text goes by. It is a candidate if it
//! reaches the top with at most `k` mismatches:
//!
//! ```text
//! for each probe:
//!     counts = (counts << stride) + rows[probe]
//! ```
//!
//! A counter starts so high that mismatch `k + 1` carries out of it, into `dead`.

use core::ops::Range;

use super::sieve::Sieve;
use crate::packed::bits::eights;
use crate::slices::{self, from};
use crate::{BitOrder, Seq};

/// The starts of the windows that may match, in order.
pub(super) struct Candidates<'a> {
    sieve: &'a Sieve,
    text: &'a Seq<'a>,
    starts: Range<usize>,
    /// The bit of the counters that the first of `starts` has reached; negative before it enters.
    age: isize,
    /// The bits of the text's bytes that are still to be probed.
    unread: Range<usize>,
    /// Whether to take two probes at a time, from whole bytes.
    by_bytes: bool,
    /// Whether a probe has several symbols, and the sieve expects them in the other order.
    mirrored: bool,
    /// The planes of the counters. The higher ones are used only as far as `k` needs them.
    ones: u32,
    twos: u32,
    higher: [u32; 3],
    dead: u32,
}

impl<'a> Candidates<'a> {
    /// With the models it has several callers, and their frames have no room for its own.
    #[cfg_attr(feature = "models", inline(never))]
    #[cfg_attr(not(feature = "models"), inline(always))]
    pub fn new(sieve: &'a Sieve, text: &'a Seq<'a>, starts: Range<usize>) -> Self {
        let width = text.format.width();
        let skip = text.data.skip + sieve.first() * width;
        let first = skip + starts.start * width;
        let end = skip + (starts.end + usize::from(sieve.reach) - 1) * width;
        let nibbles = sieve.nibbles != 0;
        // `&` takes less flash than the branches of `&&`.
        let mirrored = nibbles & (width < 4) & !sieve.nibbles_are_in(text.format.order());
        let by_bytes = nibbles & (sieve.k < 4) & (first & (width - 1) == 0) & !mirrored;
        let early = if by_bytes { first % 8 } else { 0 };
        let age = -((early + if nibbles { width } else { sieve.stride.into() }) as isize);
        let useless = sieve.k >= sieve.reach || !sieve.sees(text);
        let unread = first - early..if useless { 0 } else { end };
        Self {
            sieve,
            text,
            starts,
            age,
            unread,
            by_bytes,
            mirrored,
            ones: 0,
            twos: 0,
            higher: [0; 3],
            dead: u32::MAX,
        }
    }

    /// Counts until a window reaches the top alive or the text ends, and returns by how many bits
    /// the counters moved. This is for a `k` of up to 3, and takes most of the time.
    #[inline(never)]
    fn count_bytes(&mut self) -> usize {
        let Sieve { ref rows, k, .. } = *self.sieve;
        let bytes = slices::first(self.text.data.bytes, eights(self.unread.end));
        let (new_ones, new_twos) = (u32::from(!k & 1) * 0xFF, u32::from(!k >> 1 & 1) * 0xFF);
        let high = if self.text.format.order() == BitOrder::MsbFirst { 4 } else { 0 };
        let Self { mut ones, mut twos, mut dead, .. } = *self;
        // An index takes one register and an iterator two, which a Cortex-M0 does not have.
        let mut next = self.unread.start / 8;
        while let Some(&byte) = bytes.get(next) {
            let a = rows[usize::from(byte >> 4)] << high;
            let b = rows[usize::from(byte & 15)] << (high ^ 4);
            (ones, twos) = (ones << 8 | new_ones, twos << 8 | new_twos);
            let carry = a & b | (a ^ b) & ones;
            dead = dead << 8 | twos & carry;
            (ones, twos, next) = (ones ^ a ^ b, twos ^ carry, next + 1);
            if dead < 0xFF00_0000 {
                break;
            }
        }
        (self.ones, self.twos, self.dead) = (ones, twos, dead);
        next * 8 - core::mem::replace(&mut self.unread.start, next * 8)
    }

    /// As [`count_bytes`](Self::count_bytes), for probes of wide symbols that are whole bytes apart,
    /// in half the instructions of the general loop. It leaves other sieves and the last byte to that,
    /// and returns 0. A build without the models saves its flash.
    #[inline(never)]
    fn count_samples(&mut self) -> usize {
        let Self { sieve, text, mut ones, mut twos, mut dead, .. } = *self;
        let (width, stride) = (text.format.width(), usize::from(sieve.stride));
        if width <= 4 || sieve.k >= 4 || !(stride * width).is_multiple_of(8) {
            return 0;
        }
        let (low, msb_first) =
            (usize::from(sieve.low_bit), text.format.order() == BitOrder::MsbFirst);
        let at = self.unread.start + if msb_first { width - 4 - low } else { low };
        // Two bytes `a b` are read as `b a b a`, which holds them in either order.
        let shift = if msb_first { 20 - at % 8 } else { at % 8 };
        let (new, top) = (!(u32::MAX << stride), !(u32::MAX >> stride));
        let (new_ones, new_twos) =
            (u32::from(!sieve.k & 1) * new, u32::from(!sieve.k >> 1 & 1) * new);
        let step = stride * width / 8;
        let bytes = from(slices::first(text.data.bytes, eights(self.unread.end)), at / 8);
        let mut next = 0;
        while let (Some(&a), Some(&b)) = (bytes.get(next), bytes.get(next + 1)) {
            let two = u32::from(u16::from_le_bytes([a, b]));
            let row = sieve.rows[(two << 16 | two) as usize >> shift & 15];
            (ones, twos) = (ones << stride | new_ones, twos << stride | new_twos);
            let carry = ones & row;
            dead = dead << stride | twos & carry;
            (ones, twos, next) = (ones ^ row, twos ^ carry, next + step);
            if dead < top {
                break;
            }
        }
        (self.ones, self.twos, self.dead) = (ones, twos, dead);
        self.unread.start += next * 8;
        next * 8 / width
    }

    /// As [`count_bytes`](Self::count_bytes), for any sieve and probes that start at any bit.
    #[inline(never)]
    fn count_probes(&mut self) -> usize {
        let Self { sieve, text, mirrored, mut ones, mut twos, mut dead, .. } = *self;
        let (width, stride) = (text.format.width(), usize::from(sieve.stride));
        let bits = if sieve.nibbles != 0 { 4 } else { width.min(4) };
        let low = usize::from(sieve.low_bit);
        // Two bytes `a b` are read as `b a b a`, which holds them in either order. A probe that
        // starts at their bit `i` is `(i ^ flip) + shift` bits up.
        let (lead, flip, shift) = match text.format.order() {
            BitOrder::LsbFirst => (low, 0, 0),
            BitOrder::MsbFirst => (width.saturating_sub(4) - low, 7, 17 - bits),
        };
        let distance = (stride * width) >> sieve.log_pitch;
        let (new, top) = (!(u32::MAX << stride), !(u32::MAX >> stride));
        let (mut at, end) = (self.unread.start + lead, self.unread.end + lead);
        let entering = |k: u8| u32::from(!k & 1) * new;
        let (k, mut moved) = (sieve.k, 0);
        loop {
            // The last byte goes unread, which only lets more windows through.
            let mut carry = 0;
            if let Some(&[a, b]) = text.data.bytes.get(at / 8..at / 8 + 2) {
                let two = u32::from(u16::from_le_bytes([a, b]));
                let mut probe = (two << 16 | two) as usize >> (((at % 8) ^ flip) + shift) & 15;
                if mirrored {
                    probe = mirror(probe, width);
                }
                carry = sieve.rows[probe & 15];
            }
            let mut add = |plane: &mut u32, k: u8| {
                let old = *plane << stride | entering(k);
                (*plane, carry) = (old ^ carry, old & carry);
            };
            add(&mut ones, k);
            add(&mut twos, k >> 1);
            let mut rest = k >> 2;
            if rest != 0 {
                for plane in &mut self.higher {
                    if rest != 0 {
                        add(plane, rest);
                    }
                    rest >>= 1;
                }
            }
            (dead, at, moved) = (dead << stride | carry, at + distance, moved + stride);
            if dead < top || at >= end {
                (self.ones, self.twos, self.dead, self.unread.start) =
                    (ones, twos, dead, at - lead);
                return moved;
            }
        }
    }
}

impl Iterator for Candidates<'_> {
    type Item = usize;

    #[inline(never)]
    fn next(&mut self) -> Option<usize> {
        let log_pitch = self.sieve.log_pitch;
        let top = 32 - if self.by_bytes { 8 } else { isize::from(self.sieve.stride) };
        while !self.starts.is_empty() {
            if self.age < top && !self.unread.is_empty() {
                let moved = if self.by_bytes {
                    self.count_bytes()
                } else if cfg!(feature = "models")
                    && let moved @ 1.. = self.count_samples()
                {
                    moved
                } else {
                    self.count_probes()
                };
                // The windows that moved past the top were dead.
                let age = self.age.wrapping_add_unsigned(moved) as usize;
                let gone =
                    if age.wrapping_add(32) < 64 { 0 } else { ((age - 32) >> log_pitch) + 1 };
                self.starts.start += gone;
                self.age = age.wrapping_sub(gone << log_pitch) as isize;
                continue;
            }
            // Pass over all the dead windows in a row, or else take one.
            let (at, age) = (self.starts.start, self.age.max(-1));
            let dead_bits = if age < 0 { 0 } else { (self.dead << (31 - age)).leading_ones() };
            let windows = (dead_bits as usize >> log_pitch).max(1);
            (self.starts.start, self.age) = (at + windows, age - (windows << log_pitch) as isize);
            if dead_bits == 0 {
                return Some(at);
            }
        }
        None
    }
}

/// Turns round the symbols of `width` bits, 1 or 2, in a probe.
fn mirror(probe: usize, width: usize) -> usize {
    let halves = probe >> 2 | probe << 2;
    if width == 2 { halves } else { halves >> 1 & 0b0101 | halves << 1 & 0b1010 }
}

#[cfg(all(test, feature = "models"))]
mod tests {
    use bytemuck::Zeroable;

    use super::*;
    use crate::{Format, Query, pack};

    /// How many windows of silence, with a little noise, the sieve of `shape` lets through.
    fn passed(shape: &[i32], k: u32) -> usize {
        let (format, [a, b]) = (Format::new(12).unwrap().with_signed(true), &mut [[0; 1500]; 2]);
        let silence: Vec<u32> = (0..1000).map(|i| (i * i % 5 - 2) as u32).collect();
        let text = pack(format, &silence, a).unwrap();
        let pattern = pack(format, bytemuck::must_cast_slice(shape), b).unwrap();
        let mut sieve = Sieve::zeroed();
        sieve.compile(&Query::delta(pattern, 60).k(k));
        // The sieve may pass the last few windows unread.
        Candidates::new(&sieve, &text, 0..800).count()
    }

    #[test]
    fn silence_is_stopped() {
        let aliases = [512, 1024, -512, 1536].repeat(4);
        let click = [&[0; 9][..], &[900], &[0; 10]].concat();
        let late = [&[0; 99][..], &[900, -900, 700]].concat();
        assert_eq!([passed(&aliases, 2), passed(&click, 0), passed(&late, 2)], [0; 3]);
        assert_eq!(passed(&click, 1), 800, "these all match");
    }
}
