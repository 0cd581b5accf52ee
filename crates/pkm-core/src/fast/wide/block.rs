//! Takes wide symbols through a filter block by block, and verifies what survives.
//!
//! Bytes and little-endian samples of 16 and 32 bits are filtered where they lie. Other formats
//! are spread into fields first, a block at a time.

use core::ops::{ControlFlow, Range};

use super::filter::{self, Fields};
use super::picks::{self, Limits, MEASURES, POINTS, Pick, REACH, SKIPS, SUMS};
use super::{field_bias, field_bytes};
use crate::engine::Search;
use crate::engine::governor::Governor;
use crate::engine::plan::{DECIDES, LENIENT};
use crate::engine::spread::Fill;
use crate::engine::util::{any_unknown, first, from, from_mut, ones};
use crate::isa::{self, Kernel, Word};
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::{BitOrder, Seq};

/// The bytes of the fields at which a block's windows start.
const BLOCK: usize = 4096;
/// How many words are filtered together.
const GROUP: usize = 8;

/// The fields of a block, with those that its last windows reach into.
#[repr(align(64))]
struct Buffer([u8; BLOCK + 4 * REACH + 64 * (GROUP + 1)]);

/// Passes on the matches that start in `starts`, in order.
#[inline(never)]
pub(crate) fn scan(search: &Search, starts: Range<usize>, sink: Sink) -> Flow {
    match field_bytes(search.text.format.width()) {
        1 => scan_fields::<1, 8>(search, starts, sink),
        2 => scan_fields::<2, 16>(search, starts, sink),
        _ => scan_fields::<4, 32>(search, starts, sink),
    }
}

/// A field has `N` bytes, which are `FIELD` bits.
#[inline(always)]
fn scan_fields<const N: usize, const FIELD: usize>(
    search: &Search,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Search { backend, text, plan, .. } = *search;
    let Some((limits, picks)) = picks::open(plan) else { return GO_ON };
    let in_place = text.format.width() == FIELD
        && text.data.skip == 0
        && (N == 1 || text.format.order() == BitOrder::LsbFirst);
    let heeds_mask = plan.head.has(LENIENT | SUMS);
    let words = BLOCK >> isa::word_bytes(backend).trailing_zeros();

    let (mut spread, mut excuses) = (None, None);
    let mut governor = Governor::new(plan.head);
    for at in starts.clone().step_by(BLOCK / N) {
        let starts = at..starts.end.min(at + BLOCK / N);
        let symbols = starts.len() + usize::from(plan.head.reach);
        let bytes = if in_place {
            from(text.data.bytes, at * N)
        } else {
            let Buffer(out) = spread.get_or_insert_with(|| Buffer([0; _]));
            let bias = text.format.bias() ^ field_bias(text.format);
            isa::dispatch(backend, Fill::<FIELD> { text, at, symbols, bias, out });
            out
        };
        let mut fields = Fields::<N> { bytes, bias: field_bias(text.format), excused: &[] };

        let masked = heeds_mask && any_unknown(text, at, symbols);
        let wildcard = u32::try_from(limits.wildcard).ok();
        if masked || wildcard.is_some() {
            let Buffer(out) = excuses.get_or_insert_with(|| Buffer([0; _]));
            let mask = masked.then_some((text, at));
            if isa::dispatch(backend, Excuse { fields, symbols, wildcard, mask, out }) {
                fields.excused = out;
            }
        }

        let filter = governor.picks();
        let block = Block { search, limits, picks, filter, fields, starts, sink: &mut *sink };
        let wasted = if plan.head.has(SUMS) {
            isa::dispatch(backend, By::<N, SUM>(block))
        } else if plan.head.has(POINTS) && fields.excused.is_empty() {
            isa::dispatch(backend, By::<N, POINT>(block))
        } else {
            isa::dispatch(backend, By::<N, INTERVAL>(block))
        }?;
        if plan.head.levels() > 0 {
            governor.review(wasted, 1, words);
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
        let lowest = W::splat_fields::<N>(1);
        for at in (0..symbols * N).step_by(W::BYTES) {
            let mut flags = W::splat(0);
            if let Some(wildcard) = wildcard {
                let wildcard = W::splat_fields::<N>(wildcard ^ fields.bias);
                let found = W::read_at(fields.bytes, at).equal::<N>(wildcard);
                // A sum needs whole fields of ones.
                flags = flags.sub_fields::<N>(found.shr(8 * N as u32 - 1) & lowest);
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
    search: &'a Search<'a>,
    limits: &'a Limits,
    picks: &'a [Pick],
    /// How many strict and counted picks the filter uses.
    filter: (usize, usize),
    fields: Fields<'a, N>,
    starts: Range<usize>,
    sink: Sink<'a>,
}

const POINT: u8 = 0;
const INTERVAL: u8 = 1;
const SUM: u8 = 2;

/// Searches a block by one of the three tests, and counts its false candidates.
struct By<'a, const N: usize, const TEST: u8>(Block<'a, N>);

impl<const N: usize, const TEST: u8> Kernel for By<'_, N, TEST> {
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run<W: Word>(mut self) -> Self::Output {
        let size = self.0.starts.len() * N;
        let Block { search, limits, picks, filter: (strict, counted), fields, .. } = self.0;
        let (strict, counted) = (first(picks, strict), first(from(picks, strict), counted));
        let test =
            Test::<N, TEST> { fields, strict, counted, k: search.plan.head.k, gamma: limits.gamma };
        let (mut at, mut wasted) = (0, 0);
        while at + GROUP * W::BYTES <= size
            && at + filter::span::<W, N, GROUP>() <= fields.bytes.len()
        {
            for line in 0..(GROUP * W::BYTES).div_ceil(64) {
                W::prefetch(fields.bytes, at + 64 * line + BLOCK / 2);
            }
            if let Some(survivors) = test.survivors::<W, GROUP>(at) {
                wasted += self.0.report(&survivors, at, W::BYTES)?;
            }
            at += GROUP * W::BYTES;
        }
        while at < size {
            if let Some(survivors) = test.survivors::<W, 1>(at) {
                wasted += self.0.report(&survivors, at, W::BYTES)?;
            }
            at += W::BYTES;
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
    /// A bit in the last byte of each survivor among `U` words of windows from byte `at`, if any.
    #[inline(always)]
    fn survivors<W: Word, const U: usize>(&self, at: usize) -> Option<[u64; U]> {
        let Self { fields, strict, counted, k, gamma } = *self;
        let alive: [W; U] = match TEST {
            POINT => fields.count::<W, U, true>(at, strict, counted, k),
            INTERVAL => fields.count::<W, U, false>(at, strict, counted, k),
            _ => fields.sum(at, strict, gamma),
        };
        let last_bytes = (u64::MAX / ((1 << N) - 1)) << (N - 1);
        let mut any = W::splat(0);
        for word in alive {
            any = any | word;
        }
        if any.tops() & last_bytes == 0 {
            return None;
        }
        let mut survivors = [0; U];
        for (bits, word) in survivors.iter_mut().zip(alive) {
            *bits = word.tops() & last_bytes;
        }
        Some(survivors)
    }
}

impl<const N: usize> Block<'_, N> {
    /// Verifies survivors, given as a bit for each byte of words of `size` bytes from byte `at`.
    #[inline(never)]
    fn report(&mut self, survivors: &[u64], at: usize, size: usize) -> ControlFlow<(), usize> {
        let mut wasted = 0;
        for (u, &bits) in survivors.iter().enumerate() {
            let indices = ones(bits).map(|byte| (at + u * size + byte) / N);
            for index in indices.take_while(|&index| index < self.starts.len()) {
                match self.score(index) {
                    Some(score) => (self.sink)(self.starts.start + index, score)?,
                    None => wasted += 1,
                }
            }
        }
        ControlFlow::Continue(wasted)
    }

    /// The score of the block's window `index`, or `None` if it does not match.
    #[inline(always)]
    fn score(&self, index: usize) -> Option<Score> {
        let (Search { text, exact, .. }, head) = (*self.search, self.search.plan.head);
        let at = self.starts.start + index;
        if any_unknown(text, at, head.m as usize) {
            return exact(at);
        }
        let window = from(self.fields.bytes.as_chunks::<N>().0, index);
        let skips = head.has(SKIPS);
        let (mut mismatches, mut distance) = (0, 0);
        // Without branches within a run, since each one would be a coin toss.
        for run in self.picks.chunks(8) {
            let mut fatal = false;
            for pick in run {
                let mut field = [0; 4];
                field[..N].copy_from_slice(window.get(usize::from(pick.position))?);
                let (field, max) = (u32::from_le_bytes(field), Fields::<N>::MAX);
                let rank = field ^ self.fields.bias;
                let tame = u64::from(rank) != self.limits.wildcard;
                let mismatch = tame & (field.wrapping_sub(pick.low) & max > pick.span & max);
                mismatches += u32::from(mismatch);
                fatal |= mismatch & (pick.strict != 0);
                let summed = tame & !(mismatch & skips);
                distance += u64::from(summed) * u64::from(rank.abs_diff(pick.rank));
            }
            if fatal || mismatches > head.k || distance > self.limits.gamma {
                return None;
            }
        }
        if !head.has(DECIDES) {
            return exact(at);
        }
        Some(Score { mismatches, distance: if head.has(MEASURES) { distance } else { 0 } })
    }
}
