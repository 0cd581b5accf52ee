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
use super::{rows, with_width};
use crate::BitOrder;
use crate::engine::Search;
use crate::engine::counter::{survivors, with_digits};
use crate::engine::plan::LENIENT;
use crate::engine::util::{first, from, ones, words};
use crate::isa::{self, Kernel, Word};
use crate::report::{Flow, GO_ON, Sink};

/// One pick, for one word of windows, in cycles.
pub(super) const PICK: f32 = 2.5;
/// This kernel has no governor, so it is not trusted with more windows.
pub(super) const MOST_WINDOWS: u32 = 1 << 13;

/// The picks that it can use are among this many first positions.
pub(super) fn reach(width: usize) -> usize {
    with_width!(width, WIDTH => 64 / WIDTH)
}

/// Whether no symbol lies across two bytes, and the mask can be left to the verifier.
#[inline]
pub(super) fn serves(search: &Search) -> bool {
    let (text, width) = (search.text, search.text.format.width());
    (text.data.skip | width) & (width - 1) == 0
        && !(search.plan.head.has(LENIENT) && text.has_mask())
}

#[inline]
pub(super) fn scan(search: &Search, starts: Range<usize>, sink: Sink) -> Flow {
    let (backend, basic) = (search.backend, search.plan.head.extra == 0);
    match search.text.format.width() {
        1 => isa::dispatch(backend, Short::<1, 2> { search, starts, sink }),
        2 if basic => isa::dispatch(backend, Short::<2, 4> { search, starts, sink }),
        2 => isa::dispatch(backend, Short::<2, 16> { search, starts, sink }),
        _ => isa::dispatch(backend, Short::<4, 24> { search, starts, sink }),
    }
}

struct Short<'a, const WIDTH: usize, const ROWS: usize> {
    search: &'a Search<'a>,
    starts: Range<usize>,
    sink: Sink<'a>,
}

impl<const WIDTH: usize, const ROWS: usize> Kernel for Short<'_, WIDTH, ROWS> {
    type Output = Flow;

    #[inline(always)]
    fn run<W: Word>(self) -> Flow {
        let Self { search, starts, sink } = self;
        let (text, head) = (search.text, search.plan.head);
        let tables = Tables::open(search.plan);
        // Positions here count from the start of the text's first byte.
        let lead = text.data.skip / WIDTH;
        let (start, end) = (starts.start + lead, starts.end + lead);
        let mut rows = [[W::splat(0); 2]; ROWS];
        let mut origin = start - start % (8 / WIDTH);
        while origin < end {
            let bytes = origin / (8 / WIDTH);
            for half in 0..2 {
                let mut text_words = words!(s in WIDTH => W::read_at(text.data.bytes, bytes + s * W::BYTES + 8 * half));
                if text.format.order() == BitOrder::MsbFirst {
                    text_words =
                        words!(s in WIDTH => rows::lowest_first::<W, WIDTH>(text_words[s]));
                }
                let planes = rows::transpose(text_words);
                for (row, words) in rows.iter_mut().enumerate().take(rows::basic(WIDTH)) {
                    words[half] = rows::decode(&planes, row);
                }
            }
            if ROWS > rows::basic(WIDTH) {
                combine::<W, WIDTH>(&mut rows, tables.classes);
            }

            // If any window survives the first try, all picks in reach are counted.
            let mut alive = W::splat(0);
            for [strict, counted] in [&head.first_try, &head.near] {
                let strict = first(tables.strict, usize::from(*strict));
                let counted = first(tables.counted, usize::from(*counted));
                [alive] = with_digits!(head.k, DIGITS in [2, 4] => survivors::<W, DIGITS, 1>(
                    head.k,
                    strict,
                    counted,
                    #[inline(always)]
                    |pick| {
                        let [this, next] = rows[picks::row(pick) % ROWS];
                        [this.funnel(next, (picks::position(pick) * WIDTH % 64) as u32)]
                    },
                ));
                if alive.is_zero() {
                    break;
                }
            }
            if !alive.is_zero() {
                report::<WIDTH>(search, alive.lanes().as_ref(), origin, start..end, sink)?;
            }
            origin += 8 * W::BYTES;
        }
        GO_ON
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

/// Verifies, in order, the survivors in `wanted` among the windows from `origin` on.
#[inline(never)]
fn report<const WIDTH: usize>(
    search: &Search,
    lanes: &[u64],
    origin: usize,
    wanted: Range<usize>,
    sink: Sink,
) -> Flow {
    let verifier = Verifier::new(search);
    let lead = search.text.data.skip / WIDTH;
    for s in 0..WIDTH {
        for (l, lane) in lanes.iter().enumerate() {
            for bit in ones(lane >> s & u64::MAX / ((1 << WIDTH) - 1)) {
                let at = origin + ((s * lanes.len() + l) * 64 + bit) / WIDTH;
                if at >= wanted.end {
                    return GO_ON;
                }
                if at >= wanted.start
                    && let Some(score) = verifier.score_as::<WIDTH>(at - lead)
                {
                    sink(at - lead, score)?;
                }
            }
        }
    }
    GO_ON
}
