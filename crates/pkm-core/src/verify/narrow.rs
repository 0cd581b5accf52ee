//! Scores a window of symbols of 1, 2, 4 or 8 bits a word at a time, with classes, strict positions
//! and unknown symbols. Its table is a [`Limits`] and some [`Chunk`]s.

use core::ops::ControlFlow;

use bytemuck::{Pod, Zeroable};

use super::plain;
use crate::invariant::{Assured, impossible};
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
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Chunk {
    /// Which symbols mismatch.
    ///
    /// Up to 2 bits, `x` and `y`, that is any function of them. It is written as a polynomial over
    /// GF(2), `a + b x + c y + d x y`, and these are its four terms, in bit 0.
    ///
    /// A wider symbol mismatches if it differs from the first word, where the second has bit 0 set.
    terms: [u64; 4],
    /// Bit 0: the position is strict.
    strict: u64,
    /// Bit 0: an unknown symbol can mismatch at the position.
    not_wild: u64,
}

impl Chunk {
    /// As many as one load has, wherever in a byte they start.
    const BITS: usize = 56;

    /// Adds the position at bit `shift`, and says whether a chunk can hold its class. If not, it
    /// never mismatches here.
    fn add(&mut self, width: usize, shift: usize, class: Class, rule: &Rule) -> bool {
        let [zero, x, y, both] = [0, 1, 2, 3].map(|symbol| u64::from(!class.nibbles >> symbol & 1));
        let terms = match width {
            1 => [zero, zero ^ x, 0, 0],
            2 => [zero, zero ^ x, zero ^ y, zero ^ x ^ y ^ both],
            _ => [class.last.into(), (class.size == 1).into(), 0, 0],
        };
        self.terms.iter_mut().zip(terms).for_each(|(word, term)| *word |= term << shift);
        self.strict |= u64::from(rule.strict) << shift;
        self.not_wild |= u64::from(!rule.wild) << shift;
        width <= 2 || [1, 1 << width].contains(&class.size)
    }

    /// The chunk for [`Bits::stored_fields`](crate::packed::bits::Bits::stored_fields) in `order`.
    #[inline(always)]
    fn for_order<const WIDTH: usize>(self, order: BitOrder) -> Self {
        if order == BitOrder::LsbFirst {
            return self;
        }
        let turn = |word| fields::reverse_in_bytes(word, WIDTH).swap_bytes();
        Self {
            terms: self.terms.map(turn),
            strict: turn(self.strict),
            not_wild: turn(self.not_wild),
        }
    }

    /// Bit 0 of each field of `text` that mismatches.
    #[inline(always)]
    fn mismatches<const WIDTH: usize>(&self, text: u64) -> u64 {
        let [a, b, c, d] = self.terms;
        match WIDTH {
            1 => a ^ text & b,
            2 => a ^ text & b ^ text >> 1 & (c ^ text & d),
            _ => {
                fields::nonzero(text ^ a, fields::bottoms(WIDTH) << (WIDTH - 1)) >> (WIDTH - 1) & b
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

/// Whether `table` knows all about its query, so that [`score_fields`] applies.
#[inline(always)]
pub(crate) fn decides(mut table: &[u64]) -> bool {
    take_one(&mut table).is_some_and(|limits: &Limits| limits.flags & DECIDES != 0)
}

/// The score of a window with no unknown symbol, for a caller that scores for many tables by turns.
/// `fields(bit)` gives the window from that bit on.
#[inline(always)]
pub(crate) fn score_fields<const WIDTH: usize>(
    mut table: &[u64],
    fields: impl Fn(usize) -> u64,
) -> Option<Score> {
    let limits: Limits = take_one(&mut table).copied().assured_or(Limits::zeroed());
    let (mut mismatches, mut forbidden) = (0, 0);
    for i in 0..usize::from(limits.chunks) {
        // One at a time, as a slice of them would cost a division.
        let Some(chunk) = take_one::<Chunk>(&mut table) else { return impossible(None) };
        let found = chunk.mismatches::<WIDTH>(fields(i * Chunk::BITS));
        (mismatches, forbidden) =
            (mismatches + found.count_ones(), forbidden | found & chunk.strict);
    }
    (mismatches <= limits.k && forbidden == 0).then_some(Score { mismatches, distance: 0 })
}

/// A table, and the text whose windows it scores.
#[derive(Clone, Copy)]
pub(crate) struct Scorer<'a> {
    limits: Limits,
    chunks: &'a [Chunk],
    text: &'a Seq<'a>,
    query: Source<'a>,
}

impl<'a> Scorer<'a> {
    /// `query` is for the windows that the table cannot decide.
    #[inline]
    pub fn open(mut table: &'a [u64], text: &'a Seq<'a>, query: Source<'a>) -> Self {
        // With no chunks and no flags, every window goes to the plain scorer.
        let limits = take_one(&mut table).copied().assured_or(Limits::zeroed());
        Self { limits, chunks: take(&mut table, limits.chunks.into()), text, query }
    }

    /// Passes on the matches among `starts`, scoring every one.
    pub fn score_each(&self, mut starts: impl Iterator<Item = usize>, sink: Sink) -> Flow {
        starts.try_for_each(|at| self.score(at).map_or(GO_ON, |score| sink(at, score)))
    }

    /// Passes on the matches among a filter's `survivors`, and says how many of those were false.
    ///
    /// Where matches are dense this takes most of the time, so the common cases each have a loop in
    /// which nothing else is left to decide.
    #[inline(always)]
    pub fn score_survivors<const WIDTH: usize>(
        &self,
        survivors: impl Survivors,
        sink: Sink,
    ) -> ControlFlow<(), usize> {
        let Self { limits: Limits { k, flags, .. }, chunks, text, .. } = *self;
        let (data, order) = (text.data, text.format.order());
        let decides = flags & DECIDES != 0 && !text.has_mask();
        let mut wasted = 0;
        macro_rules! each {
            ($at:ident => $score:expr) => {
                survivors.try_for_each(
                    #[inline(always)]
                    |$at| match $score {
                        Some(score) => sink($at, score),
                        None => {
                            wasted += 1;
                            GO_ON
                        }
                    },
                )
            };
        }
        macro_rules! by_chunks {
            ($($chunk:ident),*; $order:ident) => {{
                // Turning a chunk round once spares turning round each window.
                let chunks = &[$($chunk.for_order::<WIDTH>(BitOrder::$order)),*];
                each!(at => count::<WIDTH>(chunks, k, at, |at| data.stored_fields::<WIDTH>(at, BitOrder::$order)))
            }};
        }
        match (chunks, order) {
            (&[one], BitOrder::LsbFirst) if decides => by_chunks!(one; LsbFirst),
            (&[one], BitOrder::MsbFirst) if decides => by_chunks!(one; MsbFirst),
            (&[one, two], BitOrder::LsbFirst) if decides => by_chunks!(one, two; LsbFirst),
            _ => {
                // A count that ignores the mask is never too high, unless unknown symbols match.
                let chunks = if flags & LENIENT != 0 && text.has_mask() { &[] } else { chunks };
                each!(at => count::<WIDTH>(chunks, k, at, |at| data.fields::<WIDTH>(at, order))
                    .and_then(|score| if decides { Some(score) } else { self.score(at) }))
            }
        }?;
        ControlFlow::Continue(wasted)
    }

    /// The score of the window at `at`, or `None` if it does not match.
    #[inline(never)]
    pub fn score(&self, at: usize) -> Option<Score> {
        with_width!(self.text.format.width(), WIDTH => self.score_as::<WIDTH>(at))
    }

    #[inline(always)]
    fn score_as<const WIDTH: usize>(&self, at: usize) -> Option<Score> {
        let Self { limits: Limits { k, covered, flags, .. }, chunks, text, query } = *self;
        let order = text.format.order();
        let symbols = |at| text.data.fields::<WIDTH>(at, order);
        let score = if !text.any_unknown(at, covered.into()) {
            count::<WIDTH>(chunks, k, at, symbols)?
        } else if flags & REJECTS != 0 {
            return plain::score_from(query, text, at);
        } else {
            tally::<WIDTH>(chunks, k, at, |chunk, at| {
                let unknown = fields::widen::<WIDTH>(text.unknown.fields::<1>(at, order));
                let forced = if flags & LENIENT != 0 { 0 } else { chunk.not_wild };
                chunk.mismatches::<WIDTH>(symbols(at)) & !unknown | forced & unknown
            })?
        };
        if flags & DECIDES != 0 { Some(score) } else { plain::score_from(query, text, at) }
    }
}

/// The windows that have passed a filter. It is no `Iterator`, so that its loops can stay nested.
pub(crate) trait Survivors {
    /// Visits them in order.
    fn try_for_each(self, visit: impl FnMut(usize) -> Flow) -> Flow;
}

/// The mismatches that `chunks` know of in the window at `at`, if they allow them.
#[inline(always)]
fn count<const WIDTH: usize>(
    chunks: &[Chunk],
    k: u32,
    at: usize,
    symbols: impl Fn(usize) -> u64,
) -> Option<Score> {
    tally::<WIDTH>(
        chunks,
        k,
        at,
        #[inline(always)]
        |chunk, at| chunk.mismatches::<WIDTH>(symbols(at)),
    )
}

/// As [`count`], where `find` gives a chunk's mismatches.
#[inline(always)]
fn tally<const WIDTH: usize>(
    chunks: &[Chunk],
    k: u32,
    mut at: usize,
    find: impl Fn(&Chunk, usize) -> u64,
) -> Option<Score> {
    let mut mismatches = 0;
    for chunk in chunks {
        let found = find(chunk, at);
        mismatches += found.count_ones();
        if mismatches > k || found & chunk.strict != 0 {
            return None;
        }
        at += Chunk::BITS / WIDTH;
    }
    Some(Score { mismatches, distance: 0 })
}

#[test]
fn a_chunk_holds_every_class_of_two_bits() {
    let format = crate::Format::new(2).unwrap();
    // The symbols 0, 1, 2 and 3.
    let text = &Seq::new(format, &[0b11_10_01_00], 4).unwrap();
    for class in 0..16 {
        let query = &Query::classes(format, core::slice::from_ref(&class)).k(1);
        let mut table = vec![0; words(query)];
        build(query, &mut table);
        let scorer = Scorer::open(&table, text, Source::Given(query));
        assert_ne!(scorer.limits.flags & DECIDES, 0);
        let outside: u32 = (0..4).map(|at| scorer.score(at).unwrap().mismatches << at).sum();
        assert_eq!(outside, u32::from(class ^ 15));
    }
}
