//! Takes wide symbols through a filter block by block, and verifies what survives.
//!
//! Bytes and little-endian samples of 16 and 32 bits are filtered where they lie. Other formats
//! are spread into fields first, a block at a time.

use core::ops::{ControlFlow, Range};

use super::filter::{self, EXCUSED, Fields, INTERVAL, POINT, SUM};
use super::picks::{
    DECIDES, Fields as Plan, LENIENT, POINTS, Pick, REACH, SUMS, field_bias, field_bytes,
};
use super::verify::Verifier;
use crate::engine::host::shared::feedback::FilterLength;
use crate::engine::host::shared::method::{Task, Wasted};
use crate::engine::host::shared::spread::Fill;
use crate::isa::{self, Fields as Word, Kernel};
use crate::packed::bits::ones;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{first, from, from_mut};
use crate::{BitOrder, Seq};

/// The bytes of the fields at which a block's windows start.
const BLOCK: usize = 4096;
/// How many words are filtered together.
const GROUP: usize = 8;

/// The fields of a block, with those that its last windows reach into.
#[repr(align(64))]
struct Buffer([u8; BLOCK + 4 * REACH + 64 * (GROUP + 1)]);

impl Buffer {
    fn new() -> Self {
        Self([0; _])
    }
}

/// Passes on the matches that start in `starts`, in order.
#[inline(never)]
pub(super) fn scan(
    plan: &Plan,
    table: &[u64],
    search: &Task,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    match field_bytes(search.text.format.width()) {
        1 => scan_fields::<1, 8>(plan, table, search, starts, sink),
        2 => scan_fields::<2, 16>(plan, table, search, starts, sink),
        _ => scan_fields::<4, 32>(plan, table, search, starts, sink),
    }
}

/// A field has `N` bytes, which are `FIELD` bits.
#[inline(always)]
fn scan_fields<const N: usize, const FIELD: usize>(
    plan: &Plan,
    table: &[u64],
    search: &Task,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Task { backend, text, .. } = *search;
    let (groups, picks) = plan.open(table);
    let in_place = text.format.width() == FIELD
        && text.data.skip == 0
        && (N == 1 || text.format.order() == BitOrder::LsbFirst);
    let heeds_mask = plan.has(LENIENT | SUMS);
    let words = BLOCK >> isa::word_bytes(backend).trailing_zeros();

    let (mut spread, mut excuses) = (None, None);
    let mut length = FilterLength::new(plan.filter);
    for at in starts.clone().step_by(BLOCK / N) {
        let starts = at..starts.end.min(at + BLOCK / N);
        let symbols = starts.len() + usize::from(plan.reach);
        let bytes = if in_place {
            from(text.data.bytes, at * N)
        } else {
            let Buffer(out) = spread.get_or_insert_with(Buffer::new);
            let bias = text.format.bias() ^ field_bias(text.format);
            isa::dispatch(backend, Fill::<FIELD> { text, at, symbols, bias, out });
            out
        };
        let mut fields = Fields::<N> { bytes, bias: field_bias(text.format), excused: &[] };

        let masked = heeds_mask && text.any_unknown(at, symbols);
        let wildcard = u32::try_from(plan.wildcard).ok();
        if masked || wildcard.is_some() {
            let Buffer(out) = excuses.get_or_insert_with(Buffer::new);
            let mask = masked.then_some((text, at));
            if isa::dispatch(backend, Excuse { fields, symbols, wildcard, mask, out }) {
                fields.excused = out;
            }
        }

        let filter = length.positions();
        let verifier = Verifier { head: plan, groups, fields };
        let block = Block { search, verifier, picks, filter, starts, sink: &mut *sink };
        let wasted = if plan.has(SUMS) {
            isa::dispatch(backend, By::<N, SUM>(block))
        } else if !fields.excused.is_empty() {
            isa::dispatch(backend, By::<N, EXCUSED>(block))
        } else if plan.has(POINTS) {
            isa::dispatch(backend, By::<N, POINT>(block))
        } else {
            isa::dispatch(backend, By::<N, INTERVAL>(block))
        }?;
        if plan.filter.levels() > 0 {
            length.review(wasted, 1, words);
        }
    }
    GO_ON
}

/// Flags in `out` the wildcards among the fields and the unknown symbols of a text from a position
/// on, and says whether there may be any.
struct Excuse<'a, const N: usize> {
    fields: Fields<'a, N>,
    symbols: usize,
    wildcard: Option<u32>,
    mask: Option<(&'a Seq<'a>, usize)>,
    out: &'a mut [u8],
}

impl<const N: usize> Kernel for Excuse<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<W: Word>(self) -> bool {
        let Self { fields, symbols, wildcard, mask, out } = self;
        let mut any = mask.is_some();
        for at in (0..symbols * N).step_by(W::BYTES) {
            let mut flags = W::splat(0);
            if let Some(wildcard) = wildcard {
                let wildcard = W::splat_fields::<N>(wildcard ^ fields.bias);
                let found = W::read_at(fields.bytes, at).equal::<N>(wildcard);
                // A sum needs whole fields of ones.
                flags = found.fill::<N>();
                any |= !flags.is_zero();
            }
            flags.write(from_mut(out, at));
        }
        let Some((text, origin)) = mask else { return any };
        let order = text.format.order();
        for at in (0..symbols).step_by(16) {
            for bit in ones(text.unknown.run(origin + at, 16, order) as u64) {
                let index = at + if order == BitOrder::MsbFirst { 15 - bit } else { bit };
                if let Some(field) = from_mut(out, index * N).first_chunk_mut::<N>() {
                    *field = [0xff; N];
                }
            }
        }
        any
    }
}

struct Block<'a, const N: usize> {
    search: &'a Task<'a>,
    verifier: Verifier<'a, N>,
    picks: &'a [Pick],
    /// How many strict and counted picks the filter uses.
    filter: (usize, usize),
    starts: Range<usize>,
    sink: Sink<'a>,
}

/// Searches a block by one of the tests, and counts its false candidates.
struct By<'a, const N: usize, const TEST: u8>(Block<'a, N>);

impl<const N: usize, const TEST: u8> Kernel for By<'_, N, TEST> {
    type Output = Wasted;

    #[inline(always)]
    fn run<W: Word>(mut self) -> Self::Output {
        let size = self.0.starts.len() * N;
        let Block {
            search,
            verifier: Verifier { head, fields, .. },
            picks,
            filter: (strict, counted),
            ..
        } = self.0;
        let (strict, counted) = (first(picks, strict), first(from(picks, strict), counted));
        let test = Test::<N, TEST> { fields, strict, counted, k: head.k, gamma: head.gamma };
        let (mut at, mut wasted) = (0, 0);
        let mut survivors = [0; GROUP];
        while at < size {
            // A word at a time where a group would run past the end.
            let whole = at + GROUP * W::BYTES <= size
                && at + filter::span::<W, N, GROUP>() <= fields.bytes.len();
            let (words, any) = if whole {
                for line in 0..(GROUP * W::BYTES).div_ceil(64) {
                    W::prefetch(fields.bytes, at + 64 * line + BLOCK / 2);
                }
                (GROUP, test.survivors::<W, GROUP>(at, &mut survivors))
            } else {
                (1, test.survivors::<W, 1>(at, &mut survivors))
            };
            if any {
                let report = Report { block: &mut self.0, survivors: first(&survivors, words), at };
                wasted += isa::dispatch(search.backend, report)?;
            }
            at += words * W::BYTES;
        }
        ControlFlow::Continue(wasted)
    }
}

struct Test<'a, const N: usize, const TEST: u8> {
    fields: Fields<'a, N>,
    strict: &'a [Pick],
    counted: &'a [Pick],
    k: u32,
    gamma: u64,
}

impl<const N: usize, const TEST: u8> Test<'_, N, TEST> {
    /// Says whether `U` words of windows from byte `at` have survivors. If so, sets a bit in
    /// `survivors` for the last byte of each.
    #[inline(always)]
    fn survivors<W: Word, const U: usize>(&self, at: usize, survivors: &mut [u64]) -> bool {
        let Self { fields, strict, counted, k, gamma } = *self;
        let alive: [W; U] = match TEST {
            SUM => fields.sum(at, strict, gamma),
            _ => fields.count::<W, U, TEST>(at, strict, counted, k),
        };
        let mut any = W::splat(0);
        for word in alive {
            any = any | word;
        }
        if any.tops() & Fields::<N>::LAST_BYTES == 0 {
            return false;
        }
        for (bits, word) in survivors.iter_mut().zip(alive) {
            *bits = word.tops() & Fields::<N>::LAST_BYTES;
        }
        true
    }
}

/// Verifies the survivors of some words from byte `at`, and counts the false ones.
struct Report<'r, 'a, const N: usize> {
    block: &'r mut Block<'a, N>,
    survivors: &'r [u64],
    at: usize,
}

impl<const N: usize> Kernel for Report<'_, '_, N> {
    type Output = Wasted;

    #[inline(always)]
    fn run<W: Word>(self) -> Self::Output {
        let Block { search, verifier, starts, sink, .. } = self.block;
        let (text, exact, verifier) = (search.text, |at| search.score(at), *verifier);
        let mut occupied = 0;
        for (u, &bits) in self.survivors.iter().enumerate() {
            occupied |= u64::from(bits != 0) << (u % 64);
        }
        let mut wasted = 0;
        for u in ones(occupied) {
            for byte in ones(self.survivors.get(u).copied().unwrap_or(0)) {
                let index = (self.at + u * W::BYTES + byte) / N;
                let at = starts.start + index;
                let score = if at >= starts.end {
                    break;
                } else if text.any_unknown(at, verifier.head.reach.into()) {
                    exact(at)
                } else {
                    let score = verifier.score::<W>(index * N);
                    if verifier.head.has(DECIDES) { score } else { score.and_then(|_| exact(at)) }
                };
                match score {
                    Some(score) => sink(at, score)?,
                    None => wasted += 1,
                }
            }
        }
        ControlFlow::Continue(wasted)
    }
}
