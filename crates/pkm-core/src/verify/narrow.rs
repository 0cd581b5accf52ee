//! Scores a window of symbols of 1, 2, 4 or 8 bits a word at a time, with classes, strict positions
//! and unknown symbols. Its table is a [`Limits`] and some [`Chunk`]s.

use bytemuck::{Pod, Zeroable};

use super::plain;
use crate::invariant::Assured;
use crate::packed::bits::Bits;
use crate::packed::fields;
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;
use crate::query::class::Class;
use crate::query::set::Source;
use crate::query::{Model, OnUnknown, Query, Rule};
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::slices::{put, take, take_mut, take_one, words_of};

/// The table covers at most this many first bits of a pattern, and the plain scorer the rest.
const COVERED_BITS: usize = 1024;

/// Evaluates `$body` with a constant `$width`: the bits of the field that holds a symbol of `$bits`,
/// which is at most 8.
macro_rules! with_width {
    ($bits:expr, $width:ident => $body:expr) => {
        match $bits {
            1 => $crate::verify::narrow::with_width!(@one $width = 1, $body),
            2 => $crate::verify::narrow::with_width!(@one $width = 2, $body),
            3 | 4 => $crate::verify::narrow::with_width!(@one $width = 4, $body),
            _ => $crate::verify::narrow::with_width!(@one $width = 8, $body),
        }
    };
    (@one $width:ident = $value:literal, $body:expr) => {{
        const $width: usize = $value;
        $body
    }};
}
pub(crate) use with_width;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Limits {
    k: u32,
    /// How many first positions the chunks cover.
    covered: u16,
    chunks: u8,
    flags: u8,
}

/// The chunks know all about the query, so that what they pass is a match.
const DECIDES: u8 = 1;
/// Unknown text symbols match.
const LENIENT: u8 = 2;
/// Unknown text symbols rule a window out.
const REJECTS: u8 = 4;

/// What the pattern asks of [`Chunk::BITS`] bits of text. Each word has a field for each symbol.
///
/// | Width | `first`                          | `second`                            |
/// |-------|----------------------------------|-------------------------------------|
/// | 1     | 0 mismatches                     | 1 mismatches                        |
/// | 2     | bit 0, bit 1: 0, 1 mismatches    | bit 0, bit 1: 2, 3 mismatches       |
/// | 4, 8  | the one symbol that matches      | bit 0: there is just one            |
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Chunk {
    first: u64,
    second: u64,
    /// Bit 0: the position is strict.
    strict: u64,
    /// Bit 0: the position is not wild.
    tame: u64,
}

impl Chunk {
    /// As many as one load has, wherever in a byte they start.
    const BITS: usize = 56;

    /// Adds the position at bit `shift`, and says whether a chunk can hold its class. If not, it
    /// never mismatches here.
    fn add(&mut self, width: usize, shift: usize, class: Class, rule: &Rule) -> bool {
        let outside = u64::from(!class.nibbles);
        let (first, second) = match width {
            1 => (outside & 1, outside >> 1 & 1),
            2 => (outside & 3, outside >> 2 & 3),
            _ => (class.last.into(), (class.size == 1).into()),
        };
        self.first |= first << shift;
        self.second |= second << shift;
        self.strict |= u64::from(rule.strict) << shift;
        self.tame |= u64::from(!rule.wild) << shift;
        width <= 2 || [1, 1 << width].contains(&class.size)
    }

    /// Bit 0 of each field of `text` that mismatches.
    #[inline(always)]
    fn mismatches<const WIDTH: usize>(&self, text: u64) -> u64 {
        let select = |mask: u64, clear: u64, set: u64| clear ^ (clear ^ set) & mask;
        let bottoms = fields::bottoms(WIDTH);
        match WIDTH {
            1 => select(text, self.first, self.second),
            2 => {
                let pair = select((text >> 1 & bottoms) * 3, self.first, self.second);
                select(text, pair, pair >> 1) & bottoms
            }
            _ => {
                let tops = fields::nonzero(text ^ self.first, bottoms << (WIDTH - 1));
                tops >> (WIDTH - 1) & self.second
            }
        }
    }
}

/// Whether the chunks can hold every rule of the query's model, so that few of the windows that
/// they pass are left for the plain scorer.
pub(crate) fn knows_model(query: &Query) -> bool {
    let width = query.format().width();
    match query.model {
        Model::Delta => false,
        Model::Equal if query.wildcard.is_none() => width.is_power_of_two() && width <= 8,
        _ => width <= 2,
    }
}

/// How many first positions the table covers, and in how many chunks.
fn covered(query: &Query) -> (usize, usize) {
    let width = query.format().width();
    if !width.is_power_of_two() {
        return (0, 0);
    }
    let positions = query.len().min(COVERED_BITS >> width.trailing_zeros());
    (positions, (positions * width).div_ceil(Chunk::BITS))
}

/// The size of the table for `query`.
pub(crate) fn words(query: &Query) -> usize {
    words_of::<Limits>(1) + words_of::<Chunk>(covered(query).1)
}

/// Writes the table into [`words`] words of zeros.
pub(crate) fn build(query: &Query, mut table: &mut [u64]) {
    let (width, (positions, count)) = (query.format().width(), covered(query));
    let mut limits = table.split_off_mut(..words_of::<Limits>(1)).assured();
    let chunks: &mut [Chunk] = take_mut(&mut table, count);
    let mut decides = positions == query.len() && query.model != Model::Delta;
    for j in 0..positions {
        let (rule, bit) = (query.rule(j), j * width);
        let class = Class::new(query, &rule);
        let chunk = chunks.get_mut(bit / Chunk::BITS);
        decides &= chunk.map(|chunk| chunk.add(width, bit % Chunk::BITS, class, &rule)).assured();
    }
    let unknown = match query.on_unknown {
        OnUnknown::Mismatch => 0,
        OnUnknown::Match => LENIENT,
        OnUnknown::Reject => REJECTS,
    };
    let flags = unknown | if decides { DECIDES } else { 0 };
    put(&mut limits, Limits { k: query.k, covered: positions as u16, chunks: count as u8, flags });
}

/// A table, and the text whose windows it scores.
#[derive(Clone, Copy)]
pub(crate) struct Scorer<'a> {
    limits: Limits,
    chunks: &'a [Chunk],
    text: &'a Seq<'a>,
    query: Source<'a>,
    // Copied from the above, to stay in registers:
    data: Bits<'a>,
    order: BitOrder,
    /// The chunks decide, and the text has no mask.
    simple: bool,
}

impl<'a> Scorer<'a> {
    /// `query` is for the windows that the table cannot decide.
    #[inline]
    pub fn open(mut table: &'a [u64], text: &'a Seq<'a>, query: Source<'a>) -> Self {
        // With no chunks and no flags, every window goes to the plain scorer.
        let limits = take_one(&mut table).copied().assured_or(Limits::zeroed());
        let chunks = take(&mut table, limits.chunks.into());
        let simple = limits.flags & DECIDES != 0 && !text.has_mask();
        Self { limits, chunks, text, query, data: text.data, order: text.format.order(), simple }
    }

    /// Passes on the matches among `starts`, scoring every one.
    pub fn score_each(&self, mut starts: impl Iterator<Item = usize>, sink: Sink) -> Flow {
        starts.try_for_each(|at| self.score(at).map_or(GO_ON, |score| sink(at, score)))
    }

    /// The score of the window at `at`, or `None` if it does not match.
    #[inline(never)]
    pub fn score(&self, at: usize) -> Option<Score> {
        with_width!(self.text.format.width(), WIDTH => self.score_as::<WIDTH>(at))
    }

    /// As [`score`](Self::score), where the width is known.
    #[inline(always)]
    pub fn score_as<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        if self.simple {
            return self.count::<WIDTH, false>(at);
        }
        let score = if !self.text.any_unknown(at, self.limits.covered.into()) {
            self.count::<WIDTH, false>(at)?
        } else if self.limits.flags & REJECTS != 0 {
            return plain::score_from(self.query, self.text, at);
        } else {
            self.count_masked::<WIDTH>(at)?
        };
        if self.limits.flags & DECIDES != 0 {
            Some(score)
        } else {
            plain::score_from(self.query, self.text, at)
        }
    }

    #[inline(never)]
    fn count_masked<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        self.count::<WIDTH, true>(at)
    }

    /// The mismatches that the chunks know of, if they allow them.
    #[inline(always)]
    fn count<const WIDTH: usize, const MASKED: bool>(&self, mut at: usize) -> Option<Score> {
        let mut mismatches = 0;
        for chunk in self.chunks {
            let mut found = chunk.mismatches::<WIDTH>(self.data.fields::<WIDTH>(at, self.order));
            if MASKED {
                let unknown = fields::widen::<WIDTH>(self.text.unknown.fields::<1>(at, self.order));
                let forced = if self.limits.flags & LENIENT != 0 { 0 } else { chunk.tame };
                found = found & !unknown | forced & unknown;
            }
            mismatches += found.count_ones();
            if mismatches > self.limits.k || found & chunk.strict != 0 {
                return None;
            }
            at += Chunk::BITS / WIDTH;
        }
        Some(Score { mismatches, distance: 0 })
    }
}
