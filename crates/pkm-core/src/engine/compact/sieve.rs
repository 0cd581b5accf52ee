//! A query boiled down to 16 words, which rule out nearly every window that does not match.
//!
//! A *probe* reads four bits of the text, and its value selects a *row*. Each bit of the row stands
//! for one window that holds the probe, and is set if that window surely has a mismatch there.
//! Probes do not overlap, so a window for which more than `k` of them set a bit cannot match.
//!
//! ```text
//! 1, 2 or 4 bits a symbol: whole symbols      wider: four bits of every `stride`-th symbol
//!
//! text   |0110|1001|1100|0101|                |....0110....|............|....1001....|
//! ```
//!
//! In a wide symbol the four bits lie high enough that the values which a position accepts fall in
//! a few of the 16 *buckets*: the lowest for equality, the highest for an ordering.
//!
//! Samples are often silent, and a sieve that let silence through would have every window of it
//! scored. So for the delta model, the bits, the stride and the positions are chosen to stop it.

use bytemuck::{Pod, Zeroable};

use crate::query::{Accepts, Model, Rule};
use crate::{BitOrder, Format, OnUnknown, Query, Seq};

/// The rows skip a multiple of this many positions.
const SKIP: usize = 8;
/// The bits of a row that are probed, for any window, if every nibble is a probe.
const PROBED_BITS: u32 = 28;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Sieve {
    /// Bit `j << log_pitch` is for the window that has the probe's last symbol at its position `j`.
    /// The bits between those are set.
    pub rows: [u32; 16],
    /// The query's, saturated.
    pub k: u8,
    /// How many positions of the pattern the rows have room for.
    pub reach: u8,
    /// Those start after so many times [`SKIP`] positions.
    skipped: u8,
    /// Not zero if every nibble of the text is a probe. It is then one more than the [`BitOrder`] of
    /// the symbols in a probe, and rows have a bit for each bit of the text.
    pub nibbles: u8,
    pub log_pitch: u8,
    /// How many bits of a row lie between one probe and the next.
    pub stride: u8,
    /// The lowest bit of a wide symbol that is probed.
    pub low_bit: u8,
    /// Whether an unknown symbol matches, so that its stored value proves nothing.
    pub unknown_matches: u8,
}

impl Sieve {
    /// Builds, from zeros, the sieve of any query. It is fastest on text in the pattern's bit order.
    pub fn compile(&mut self, query: &Query) {
        let is_signal = query.is(Model::Delta) && query.format().bits() > 4;
        if is_signal {
            self.skipped = quiet_start(query);
        }
        let len = query.len() - self.first();
        let (mut widest, mut lowest, mut highest) = (0, u32::MAX, 0);
        for j in 0..if query.is(Model::Equal) { 0 } else { len.min(32) } {
            if let Some((low, span)) = interval(query, &query.rule(self.first() + j)) {
                (widest, lowest, highest) =
                    (widest.max(span), lowest.min(low), highest.max(low + span));
            }
        }
        self.shape(&Seq { len, ..query.pattern }, query.k, widest);
        self.unknown_matches = (query.on_unknown == OnUnknown::Match).into();
        if is_signal {
            self.fill_for_signal(query, highest - lowest);
        } else {
            self.fill(query);
        }
    }

    /// The first position that the rows are for.
    #[inline]
    pub fn first(&self) -> usize {
        if cfg!(feature = "models") { usize::from(self.skipped) * SKIP } else { 0 }
    }

    /// Whether every nibble is a probe, with its symbols in this order.
    #[inline]
    pub fn nibbles_are_in(&self, order: BitOrder) -> bool {
        self.nibbles == 1 + order as u8
    }

    /// Whether a mismatch with a stored value of `text` is a true one.
    #[inline]
    pub fn sees(&self, text: &Seq) -> bool {
        self.unknown_matches == 0 || !text.has_mask()
    }

    /// Makes this sieve pass what `other` does too, if few windows would still get through.
    pub fn join(&mut self, other: &Self) -> bool {
        /// A window must match this many probes, each with a chance of at most 1 in 8.
        const MATCHING_PROBES: u32 = 4;

        let probes = PROBED_BITS.min(u32::from(self.reach) << self.log_pitch) / 4;
        let joins = self.nibbles != 0
            && (self.nibbles, self.k, self.reach) == (other.nibbles, other.k, other.reach)
            && probes >= u32::from(self.k) + MATCHING_PROBES;
        if joins {
            self.rows.iter_mut().zip(other.rows).for_each(|(row, other)| *row &= other);
            self.unknown_matches |= other.unknown_matches;
        }
        joins
    }

    /// Tries buckets so coarse that the pattern's `range` of values does not wrap round them, and the
    /// finest. Takes those that stop silence at the longer stride, or the finest if neither can.
    fn fill_for_signal(&mut self, query: &Query, range: u32) {
        let (finest, mut coarse) = (self.low_bit, self.low_bit);
        while u32::from(coarse) + 4 < query.format().bits() && range >> coarse >= 15 {
            coarse += 1;
        }
        let mut best = (0, finest);
        for low_bit in [coarse, finest] {
            (self.low_bit, self.rows) = (low_bit, [0; 16]);
            self.fill(query);
            let mut stride = self.stride;
            while stride > 0 && !self.stops_silence(stride) {
                stride /= 2;
            }
            if stride == self.stride {
                return;
            } else if stride > best.0 {
                best = (stride, low_bit);
            }
        }
        if best.0 > 0 {
            (self.stride, self.low_bit, self.rows) = (best.0, best.1, [0; 16]);
            self.fill(query);
        }
    }

    /// Whether probes so far apart rule out every window that keeps to two neighbouring buckets.
    fn stops_silence(&self, stride: u8) -> bool {
        let every_stride = u32::MAX / ((1 << stride) - 1_u32).max(1);
        (0..16 * usize::from(stride)).all(|case| {
            let rejecting = self.rows[case % 16] & self.rows[(case + 1) % 16];
            (rejecting & every_stride << (case / 16)).count_ones() > self.k.into()
        })
    }

    /// Writes the rows, from zeros, once the probes are chosen.
    fn fill(&mut self, query: &Query) {
        let format = query.format();
        for j in 0..self.reach.into() {
            let rule = query.rule(self.first() + j);
            if rule.wild {
                self.accept(format, j, 0, u32::MAX);
            } else if let Some((low, span)) = interval(query, &rule) {
                self.accept(format, j, low ^ format.bias(), span);
            } else if query.is(Model::Classes) {
                for symbol in (0..format.max() + 1).filter(|&it| rule.accepts.contains(it, format))
                {
                    self.accept(format, j, symbol, 0);
                }
            }
            if let Some(wildcard) = query.wildcard {
                self.accept(format, j, wildcard, 0);
            }
        }
        self.finish(format);
    }

    /// As [`compile`](Self::compile) for `Query::equal(pattern).k(k)`.
    pub fn compile_equal(&mut self, pattern: &Seq, k: u32) {
        self.shape(pattern, k, 0);
        for j in 0..self.reach.into() {
            let span = if pattern.is_unknown(j) { u32::MAX } else { 0 };
            self.accept(pattern.format, j, pattern.symbol(j), span);
        }
        self.finish(pattern.format);
    }

    /// Chooses the probes. A position accepts at most `span + 1` neighbouring values.
    fn shape(&mut self, pattern: &Seq, k: u32, span: u32) {
        let (width, k) = (pattern.format.bits(), k.min(u8::MAX.into()));
        let len = pattern.len.min(32) as u32;
        (self.k, self.reach, self.stride) = (k as u8, len as u8, 1);
        if matches!(width, 1 | 2 | 4) && 4 * k < 3 * ((len * width).min(PROBED_BITS) / 4) {
            self.nibbles = 1 + pattern.format.order() as u8;
            (self.log_pitch, self.stride) = (width as u8 / 2, 4);
            self.reach = self.reach.min(32 >> (width / 2));
            return;
        }
        let mut low_bit = 0;
        while low_bit + 4 < width && span >> low_bit >= 4 {
            low_bit += 1;
        }
        self.low_bit = low_bit as u8;
        // Symbols are skipped if most buckets mismatch and a window keeps four probes to spare.
        if width >= 4 && span >> low_bit < 4 {
            let needed = k + 4;
            self.stride <<= u8::from(len >= 2 * needed) + u8::from(len >= 4 * needed);
        }
    }

    /// Position `j` accepts the raw values `first..=first + span`, which may wrap round. Until
    /// [`finish`](Self::finish), a row is for one bucket and has the positions that accept it.
    fn accept(&mut self, format: Format, j: usize, first: u32, span: u32) {
        let below = first & !(u32::MAX << self.low_bit);
        let further = (span.saturating_add(below) >> self.low_bit).min(15);
        for step in 0..further + 1 {
            let bucket = (first >> self.low_bit).wrapping_add(step) & format.max() & 15;
            self.rows[bucket as usize] |= 1 << (j << self.log_pitch);
        }
    }

    /// Turns the positions that accept each bucket into those that reject each probe.
    fn finish(&mut self, format: Format) {
        let msb_first = format.order() == BitOrder::MsbFirst;
        let pitch = 1 << self.log_pitch;
        let covered = u32::MAX >> (32 - (self.reach << self.log_pitch));
        let between = 0x1111_1111 * [0b0000, 0b1010, 0b1110, 0][usize::from(self.log_pitch % 4)];
        let last = if self.nibbles != 0 { 4 - pitch } else { 0 };
        // Downwards, since no symbol of a probe is larger than the probe.
        for probe in (0..16).rev() {
            let (mut row, mut low) = (between, 0);
            while low <= last {
                let accepting = self.rows[probe >> low & format.max() as usize & 15];
                row |= (covered & !accepting) << if msb_first { low } else { last - low };
                low += pitch;
            }
            self.rows[probe & 15] = row;
        }
    }
}

/// The lowest rank that can be part of a match at a position, and how many more; `None` for a class.
#[inline]
fn interval(query: &Query, rule: &Rule) -> Option<(u32, u32)> {
    let Rule { accepts: Accepts::Ranks { low, span }, rank, .. } = *rule else { return None };
    // A difference above gamma rules a window out as surely as one above delta.
    let gamma = query.gamma.filter(|_| query.is(Model::Delta));
    let gamma = gamma.map_or(u32::MAX, |gamma| u32::try_from(gamma).unwrap_or(u32::MAX));
    let first = low.max(rank.saturating_sub(gamma));
    Some((first, (low + span).min(rank.saturating_add(gamma)) - first))
}

/// How many times [`SKIP`] positions to skip, so that the rows have the pattern's loudest sample in
/// their middle, as far as its ends allow.
fn quiet_start(query: &Query) -> u8 {
    let spare = query.len().saturating_sub(32).div_ceil(SKIP).min(u8::MAX.into());
    let rank = |j| query.pattern.symbol(j) ^ query.format().bias();
    let (mut loudest, mut most) = (0_usize, 0);
    for j in 0..if spare == 0 { 0 } else { query.len().min(spare * SKIP + 32) } {
        let swing = rank(j).abs_diff(rank(0));
        if swing > most {
            (loudest, most) = (j, swing);
        }
    }
    loudest.saturating_sub(16).div_ceil(SKIP).min(spare) as u8
}
