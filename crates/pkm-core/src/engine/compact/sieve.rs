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
//! In a wide symbol the four bits lie just high enough that the values which a position accepts
//! fall in a few of the 16 *buckets*: the lowest for equality, the highest for an ordering.

use bytemuck::{Pod, Zeroable};

use crate::query::{Accepts, Model, Rule};
use crate::{BitOrder, Format, OnUnknown, Query, Seq};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Sieve {
    /// Bit `j << log_pitch` is for the window that has the probe's last symbol at its position `j`.
    /// The bits between those are set.
    pub rows: [u32; 16],
    /// The query's, saturated.
    pub k: u8,
    /// The leading positions of the pattern that the rows have room for.
    pub reach: u8,
    /// Whether every nibble of the text is a probe. Rows then have a bit for each bit of the text.
    pub nibbles: u8,
    pub log_pitch: u8,
    /// How many bits of a row lie between one probe and the next.
    pub stride: u8,
    /// The lowest bit of a wide symbol that is probed.
    pub low_bit: u8,
    /// The [`BitOrder`] of the symbols in a probe.
    pub order: u8,
    /// Whether an unknown symbol matches, so that its stored value proves nothing.
    pub unknown_matches: u8,
}

impl Sieve {
    /// Builds, from zeros, the sieve of any query. It is fastest on text in the pattern's bit order.
    pub fn compile(&mut self, query: &Query) {
        let format = query.format();
        // A difference above gamma rules a window out as surely as one above delta.
        let gamma = query.gamma.filter(|_| query.is(Model::Delta));
        let gamma = gamma.map_or(u32::MAX, |gamma| u32::try_from(gamma).unwrap_or(u32::MAX));
        let interval = |low: u32, span: u32, rank: u32| {
            let first = low.max(rank.saturating_sub(gamma));
            (first ^ format.bias(), (low + span).min(rank.saturating_add(gamma)) - first)
        };
        let mut widest = 0;
        for j in 0..if query.is(Model::Equal) { 0 } else { query.len().min(32) } {
            if let Rule { accepts: Accepts::Ranks { low, span }, rank, .. } = query.rule(j) {
                widest = widest.max(interval(low, span, rank).1);
            }
        }
        self.shape(&query.pattern, query.k, widest);
        self.unknown_matches = (query.on_unknown == OnUnknown::Match).into();
        for j in 0..self.reach.into() {
            let rule = query.rule(j);
            match rule.accepts {
                _ if rule.wild => self.accept(format, j, 0, u32::MAX),
                Accepts::Ranks { low, span } => {
                    let (first, span) = interval(low, span, rule.rank);
                    self.accept(format, j, first, span);
                }
                class => {
                    let symbols = if query.is(Model::Classes) { format.max() + 1 } else { 0 };
                    for symbol in (0..symbols).filter(|&symbol| class.contains(symbol, format)) {
                        self.accept(format, j, symbol, 0);
                    }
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
        // Of the 32 bits of a row, every window has at least 28 probed.
        if matches!(width, 1 | 2 | 4) && 4 * k < 3 * ((len * width).min(28) / 4) {
            (self.nibbles, self.log_pitch, self.stride) = (1, width as u8 / 2, 4);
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
        self.order = format.order() as u8;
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
