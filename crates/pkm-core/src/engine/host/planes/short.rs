//! The kernel for short texts, such as reads: no table, and no set-up.
//!
//! `WIDTH` words of text make one word of each plane: a field holds that bit of the words' symbols.
//! The same is done a lane further on, and a pick is a shift across the two.
//!
//! ```text
//! first word   A1 A0  B1 B0  C1 C0            plane 0   a0 A0  b0 B0  c0 C0
//! second word  a1 a0  b1 b0  c1 c0            plane 1   a1 A1  b1 B1  c1 C1
//! ```

use core::ops::Range;

use super::picks::{self, Tables};
use super::verify::Verifier;
use super::whole_bytes::Look;
use super::{rows, with_width};
use crate::engine::host::Search;
use crate::engine::host::plan::{FIELDS, LENIENT, Plan};
use crate::engine::host::shared::counter::{survivors, with_digits};
use crate::engine::host::shared::util::{first, from, ones, words};
use crate::isa::{self, Kernel, Word};
use crate::report::{Flow, GO_ON, Sink};
use crate::{Backend, BitOrder, Seq};

/// One pick, for one word of windows, in cycles.
pub(super) const PICK: f32 = 2.5;
/// This kernel has no governor, so it is not trusted with more windows.
pub(super) const MOST_WINDOWS: u32 = 1 << 13;

/// The picks that it can use are among this many first positions.
pub(super) fn reach(width: usize) -> usize {
    with_width!(width, WIDTH => 64 / WIDTH)
}

/// Whether there are few windows, no symbol lies across two bytes, and the mask can be left to
/// the verifier.
#[inline(always)]
pub(super) fn serves(plan: Plan, text: &Seq, windows: usize) -> bool {
    let width = text.format.width();
    windows < plan.head.short_below as usize
        && (!plan.head.has(FIELDS | LENIENT) || !plan.head.has(FIELDS) && !text.has_mask())
        && (text.data.skip | width) & (width - 1) == 0
}

/// Where in `starts` the first match may be, by a first try with few picks. Most short texts have
/// none, so this is all that they cost. A text that is not served may have one anywhere.
#[inline(always)]
pub(crate) fn glance(backend: Backend, plan: Plan, text: &Seq, starts: Range<usize>) -> usize {
    if !serves(plan, text, starts.end.wrapping_sub(starts.start)) {
        return starts.start;
    }
    if plan.head.whole_bytes == 0 {
        return starts.start.max(sift(backend, plan, text, starts, plan.head.first_try, &mut []));
    }
    let [picks, chunks] = plan.head.sizes.map(usize::from);
    let end = picks + chunks + usize::from(plan.head.whole_bytes);
    match plan.tables.get(picks + chunks..end) {
        Some(table) => Look::take(backend, table, text, starts),
        None => starts.start,
    }
}

/// Passes on the matches that start in `starts`, in order. The first word is expected to have some.
#[inline(never)]
pub(super) fn scan(search: &Search, mut starts: Range<usize>, sink: Sink) -> Flow {
    let Search { backend, plan, text, .. } = *search;
    let (verifier, size) = (Verifier::new(search), isa::word_bytes(backend));
    let width = text.format.width().trailing_zeros();
    let lead = text.data.skip >> width;
    while !starts.is_empty() {
        // Whatever survives all picks in reach is verified.
        let mut alive = [0; 64];
        let one = starts.start..starts.start + 1;
        sift(backend, plan, text, one, plan.head.near, &mut alive);
        let origin = (starts.start + lead) & !((8 >> width) - 1);
        for s in 0..1 << width {
            let bits = with_width!(1 << width, WIDTH => u64::MAX / ((1 << WIDTH) - 1));
            for (l, lane) in first(&alive, size).as_chunks().0.iter().enumerate() {
                for bit in ones(u64::from_le_bytes(*lane) >> s & bits) {
                    let at = origin + ((8 * s * size + 64 * l + bit) >> width);
                    let at = at.wrapping_sub(lead);
                    if let Some(score) = starts.contains(&at).then(|| verifier.score(at)).flatten()
                    {
                        sink(at, score)?;
                    }
                }
            }
        }
        starts.start = glance(backend, plan, text, origin + 8 * size - lead..starts.end);
    }
    GO_ON
}

/// Counts this many strict and counted picks, a word of windows at a time from the byte in which
/// `starts` begins. Returns where the first word with survivors starts, or the end of `starts`,
/// and leaves that word in `alive` if that is long enough.
#[inline(always)]
fn sift(
    backend: Backend,
    plan: Plan,
    text: &Seq,
    starts: Range<usize>,
    picks: [u8; 2],
    alive: &mut [u8],
) -> usize {
    let job = &mut Job { plan, text, starts, picks, alive };
    with_digits!(plan.head.k, DIGITS in [2, 4] => match text.format.width() {
        2 if plan.head.extra == 0 => isa::dispatch(backend, Sift::<2, 4, DIGITS>(job)),
        2 => isa::dispatch(backend, Sift::<2, 16, DIGITS>(job)),
        1 => isa::dispatch(backend, Sift::<1, 2, DIGITS>(job)),
        _ => isa::dispatch(backend, Sift::<4, 24, DIGITS>(job)),
    })
}

struct Job<'a> {
    plan: Plan<'a>,
    text: &'a Seq<'a>,
    starts: Range<usize>,
    picks: [u8; 2],
    alive: &'a mut [u8],
}

struct Sift<'j, 'a, const WIDTH: usize, const ROWS: usize, const DIGITS: usize>(&'j mut Job<'a>);

impl<const WIDTH: usize, const ROWS: usize, const DIGITS: usize> Kernel
    for Sift<'_, '_, WIDTH, ROWS, DIGITS>
{
    type Output = usize;

    #[inline(always)]
    fn run<W: Word>(self) -> usize {
        let Job { plan, text, ref starts, picks: [strict, counted], .. } = *self.0;
        let picks: &[u16] = bytemuck::must_cast_slice(plan.tables);
        let first_counted = usize::from(plan.head.strict);
        let (Some(strict), Some(counted)) = (
            picks.get(..strict.into()),
            picks.get(first_counted..first_counted + usize::from(counted)),
        ) else {
            return starts.start;
        };
        let lead = text.data.skip / WIDTH;
        let mut byte = (starts.start + lead) / (8 / WIDTH);
        while byte * (8 / WIDTH) < starts.end + lead {
            let mut rows = [[W::splat(0); 2]; ROWS];
            let bytes = text.data.bytes;
            let mut here = words!(s in WIDTH => W::read_at(bytes, byte + s * W::BYTES));
            let mut after = W::read_at(bytes, byte + WIDTH * W::BYTES);
            if text.format.order() == BitOrder::MsbFirst {
                here = words!(s in WIDTH => rows::lowest_first::<W, WIDTH>(here[s]));
                after = rows::lowest_first::<W, WIDTH>(after);
            }
            let next = words!(s in WIDTH => here[s].advance(*here.get(s + 1).unwrap_or(&after)));
            let planes = [rows::transpose(here), rows::transpose(next)];
            for (row, words) in rows.iter_mut().enumerate().take(rows::basic(WIDTH)) {
                *words = words!(half in 2 => rows::decode(&planes[half], row));
            }
            if ROWS > rows::basic(WIDTH) {
                combine::<W, WIDTH>(&mut rows, Tables::open(plan).classes);
            }
            let [alive] = survivors::<W, DIGITS, 1>(
                plan.head.k,
                strict,
                counted,
                #[inline(always)]
                |pick| {
                    let [this, next] = rows[picks::row(pick) % ROWS];
                    [this.funnel(next, (picks::position(pick) * WIDTH % 64) as u32)]
                },
            );
            if !alive.is_zero() {
                alive.write(self.0.alive);
                return (byte * (8 / WIDTH)).saturating_sub(lead);
            }
            byte += WIDTH * W::BYTES;
        }
        starts.end
    }
}

/// Makes the rows of `classes`, after the basic ones.
#[inline(always)]
fn combine<W: Word, const WIDTH: usize>(rows: &mut [[W; 2]], classes: &[u16]) {
    let Some((basic, extra)) = rows.split_at_mut_checked(rows::basic(WIDTH)) else { return };
    for (row, &class) in extra.iter_mut().zip(classes) {
        *row = [W::splat(!0); 2];
        for symbol in ones(class.into()) {
            let [low, high] = rows::of_symbol::<WIDTH>(symbol);
            if let ([low, ..], [high, ..]) = (from(basic, low), from(basic, high)) {
                *row = words!(half in 2 => row[half] & (low[half] | high[half]));
            }
        }
    }
}
