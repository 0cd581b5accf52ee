//! Finds the strict classes that many queries share, and shapes a family around them.
//!
//! The library knows no PAM. What it sees is queries of one *kind*: with the same length, `k` and
//! strict positions. Those strict positions at which the kind as a whole refuses some symbol are its
//! gate, and the longest run of the others is its *core*, which is cut into pieces:
//!
//! ```text
//!     piece 0    piece 1    gate
//!   |ACGTTGCATG|CATGGTCAAC|N|GG|          a longer guide with this gate may join the family,
//!   |--------core---------|  ^ anchor     and is cut in the same places
//! ```

use core::ops::Range;

use bytemuck::Zeroable;

use super::cost::{self, Load, Prices, SAME_BASE};
use super::entry::CHECK_BITS;
use super::gate::{Gate, WIDTH};
use super::layout::{Family, LONGEST_GRAM, MOST_TABLES, SHORTEST_GRAM, Table};
use super::pattern::{MOST_ENTRIES, allowance, neighbours};
use crate::packed::bits::ones;
use crate::query::Query;
use crate::query::class::Class;

/// Finding the anchors, for a position of text.
const GATE_CYCLES: f32 = 0.7;
/// The least symbols in a piece.
const SHORTEST_PIECE: usize = SHORTEST_GRAM / WIDTH;
/// Every symbol, as a class.
const ANY: u8 = 0b1111;

/// What the queries of a kind have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Key {
    strict: u64,
    len: u8,
    k: u8,
}

impl Key {
    /// `None` for a query that can have no gate. One that is longer than a word has bits needs none:
    /// it is found with a long stride.
    #[inline]
    pub fn of(query: &Query) -> Option<Self> {
        let flags = query.strict.filter(|it| it.len() <= 64 && query.format().width() == WIDTH)?;
        let strict = flags.iter().rev().fold(0, |bits, &flag| bits << 1 | u64::from(flag != 0));
        let (len, k) = (flags.len() as u8, query.k.min(flags.len() as u32) as u8);
        (strict != 0).then_some(Self { strict, len, k })
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Kind {
    /// For each symbol, the strict positions at which some query accepts it.
    accepted: [u64; 4],
    /// The positions at which the first query is wild.
    wild: u64,
    pub count: u32,
    /// The number of the first query.
    pub first: u32,
}

impl Kind {
    /// Counts query number `index` in.
    pub fn add(&mut self, key: Key, query: &Query, index: usize) {
        if self.count == 0 {
            self.first = index as u32;
            self.wild = (0..query.len()).map(|j| u64::from(query.rule(j).wild) << j).sum();
        }
        self.count += 1;
        for j in ones(key.strict) {
            let class = Class::new(query, &query.rule(j)).nibbles;
            for (symbol, positions) in self.accepted.iter_mut().enumerate() {
                *positions |= u64::from(class >> symbol & 1) << j;
            }
        }
    }

    /// The kind as a group of its own, and how far into its patterns the anchor lies.
    pub fn group(&self, key: Key) -> Option<(Group, u8)> {
        let class = |j| self.accepted.iter().rev().fold(0, |class, it| class << 1 | it >> j & 1);
        let tests = ones(key.strict).map(|j| u64::from(class(j) as u8 != ANY) << j).sum::<u64>();
        let anchor = ones(tests).next()?;
        let free = !tests & !self.wild & u64::MAX.wrapping_shr(64 - u32::from(key.len));
        let from_anchor =
            |run: Range<u32>| run.start as i8 - anchor as i8..run.end as i8 - anchor as i8;
        let group = Group {
            gate: Gate::new(tests, |j| class(j) as u8),
            core: from_anchor(longest_run(free)),
            seed: from_anchor(longest_run(free & key.strict)),
            k: key.k,
            count: self.count,
        };
        Some((group, anchor as u8))
    }
}

/// The longest run of set bits.
fn longest_run(bits: u64) -> Range<u32> {
    let (mut starts, mut len, mut run) = (bits, 0, 0..0);
    while starts != 0 {
        len += 1;
        run = starts.trailing_zeros()..starts.trailing_zeros() + len;
        starts &= starts >> 1;
    }
    run
}

/// Kinds with the same gate, which are to be one family. Positions count from the anchor.
#[derive(Clone)]
pub(super) struct Group {
    gate: Gate,
    core: Range<i8>,
    /// A part of the core that is strict.
    seed: Range<i8>,
    k: u8,
    pub count: u32,
}

impl Group {
    /// The group with the queries of both, if they have the same gate.
    pub fn join(&self, other: &Self) -> Option<Self> {
        let common = |a: &Range<i8>, b: &Range<i8>| a.start.max(b.start)..a.end.min(b.end);
        (self.gate == other.gate).then(|| Self {
            gate: self.gate,
            core: common(&self.core, &other.core),
            seed: common(&self.seed, &other.seed),
            k: self.k.max(other.k),
            count: self.count + other.count,
        })
    }

    /// The cheapest family for the group, with no queries yet, and its cost.
    pub fn family(&self, prices: Prices) -> Option<(Family, f32)> {
        let mut best: Option<(Cut, f32)> = None;
        let cuts =
            (1..=MOST_TABLES.min(usize::from(self.k) + 1).min(self.core.len() / SHORTEST_PIECE))
                .map(|pieces| self.cut(pieces, prices));
        for cut in cuts.chain(self.seed_cut()) {
            let pieces = cut.iter().filter(|piece| piece.len > 0);
            let cycles = pieces.clone().map(|piece| self.cost(piece, prices)).sum::<f32>();
            let fits = pieces.map(Part::grams).sum::<usize>() <= MOST_ENTRIES;
            if fits && best.is_none_or(|(_, least)| cycles < least) {
                best = Some((cut, cycles));
            }
        }
        let (cut, cycles) = best?;
        let mut family = Family {
            gate: self.gate,
            core_end: self.core.end,
            stride: 1,
            most_entries: MOST_ENTRIES as u16,
            ..Family::zeroed()
        };
        for (table, piece) in family.tables.iter_mut().zip(cut).filter(|(_, piece)| piece.len > 0) {
            *table = Table {
                lead: piece.lead,
                gram_bits: (WIDTH * piece.len) as u8,
                checked: (WIDTH * self.checked(&piece)) as u8,
                allowance: piece.allowance as u8,
                ..Table::zeroed()
            };
            family.table_count += 1;
        }
        Some((family, GATE_CYCLES + cycles))
    }

    /// Cuts the core in `pieces`, giving each position to the piece that gains most by it.
    fn cut(&self, pieces: usize, prices: Prices) -> Cut {
        let mut cut = Cut::default();
        let mut gains = [0.0; MOST_TABLES];
        let gain = |piece: &Part| {
            let longer = Part { len: piece.len + 1, ..*piece };
            let fits = longer.grams() <= MOST_ENTRIES && WIDTH * longer.len <= LONGEST_GRAM;
            if fits { self.cost(piece, prices) - self.cost(&longer, prices) } else { 0.0 }
        };
        for (i, (piece, its_gain)) in cut.iter_mut().zip(&mut gains).enumerate().take(pieces) {
            *piece = Part {
                lead: 0,
                len: SHORTEST_PIECE,
                allowance: allowance(self.k.into(), i, pieces),
            };
            *its_gain = gain(piece);
        }
        for _ in cut.iter().map(|piece| piece.len).sum()..self.core.len() {
            let keenest = cut.iter_mut().zip(&mut gains).max_by(|a, b| a.1.total_cmp(b.1));
            let Some((piece, its_gain)) = keenest.filter(|(_, gain)| **gain > 0.0) else { break };
            piece.len += 1;
            *its_gain = gain(piece);
        }
        cut.iter_mut().fold(self.core.start, |lead, piece| {
            piece.lead = lead;
            lead + piece.len as i8
        });
        cut
    }

    /// The seed as the only piece, which can have no mismatch.
    fn seed_cut(&self) -> Option<Cut> {
        let (mut cut, len) = (Cut::default(), self.seed.len().min(LONGEST_GRAM / WIDTH));
        cut[0] = Part { lead: self.seed.start, len, allowance: 0 };
        (len >= SHORTEST_PIECE).then_some(cut)
    }

    /// The symbols that the entries of `piece` hold.
    fn checked(&self, piece: &Part) -> usize {
        self.core.len().saturating_sub(piece.len).min(CHECK_BITS / WIDTH)
    }

    fn cost(&self, piece: &Part, prices: Prices) -> f32 {
        let entries = self.count as f32 * piece.grams() as f32;
        let spare = usize::from(self.k) - piece.allowance;
        prices.table(Load {
            entries,
            passing: entries * cost::at_most(SAME_BASE, self.checked(piece), spare),
            gram_bits: WIDTH * piece.len,
            chance: cost::all_same(SAME_BASE, piece.len),
            anchors: self.gate.density(),
        })
    }
}

/// The pieces of a core. Those that are not in use come last, and have no length.
type Cut = [Part; MOST_TABLES];

#[derive(Clone, Copy, Default)]
struct Part {
    lead: i8,
    len: usize,
    allowance: usize,
}

impl Part {
    fn grams(&self) -> usize {
        neighbours(self.len, self.allowance, 3)
    }
}
