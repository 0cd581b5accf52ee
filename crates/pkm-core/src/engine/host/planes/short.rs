//! The kernel for short texts, such as reads: no table, and no set-up.
//!
//! `WIDTH` words of text make one word of each plane: a field holds that bit of the words' symbols.
//! The same is done a lane further on, and a filter position is a shift across the two.
//!
//! ```text
//! first word   A1 A0  B1 B0  C1 C0            plane 0   a0 A0  b0 B0  c0 C0
//! second word  a1 a0  b1 b0  c1 c0            plane 1   a1 A1  b1 B1  c1 C1
//! ```

use core::ops::Range;

use super::{plan, rows};
use crate::engine::host::shared::counter::{survivors, with_digits};
use crate::engine::host::shared::method::Task;
use crate::invariant::impossible;
use crate::isa::{self, Kernel, Planes, WIDEST, Word, words};
use crate::options::Backend;
use crate::packed::bits::ones;
use crate::packed::fields;
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{first, from};
use crate::verify::narrow::Scorer;

/// Whether there are few windows, no symbol lies across two bytes, and the mask can be left to
/// the scorer.
#[inline(always)]
pub(super) fn serves(plan: &plan::Planes, text: &Seq, windows: usize) -> bool {
    windows < plan.short_below as usize
        && !(plan.lenient != 0 && text.has_mask())
        && text.is_within_bytes()
}

/// Passes over `starts` for as long as a first try, with few positions, finds no candidate in a word
/// of them. Returns where it stopped.
#[inline(never)]
pub(super) fn skip(
    plan: &plan::Planes,
    table: &[u64],
    backend: Backend,
    text: &Seq,
    starts: Range<usize>,
) -> usize {
    let start = starts.start;
    Job { plan, table, text, starts, positions: plan.first_try, alive: &mut [] }
        .run(backend)
        .max(start)
}

/// Passes on the matches that start in `starts`, in order, from where [`skip`] has stopped.
#[inline(never)]
pub(super) fn search(
    plan: &plan::Planes,
    table: &[u64],
    &Task { backend, text, query }: &Task,
    mut starts: Range<usize>,
    sink: Sink,
) -> Flow {
    while !starts.is_empty() {
        // Whatever survives all the positions in reach is scored.
        let (mut alive, one_word) = ([0; WIDEST], starts.start..starts.start + 1);
        Job { plan, table, text, starts: one_word, positions: plan.near, alive: &mut alive }
            .run(backend);

        let scorer = Scorer::open(plan.open(table).scorer, text, query);
        let (size, width) = (isa::word_bytes(backend), text.format.width());
        let (shift, bottoms) = (width.trailing_zeros(), fields::bottoms(width));
        let lead = text.data.skip >> shift;
        let origin = (starts.start + lead) & !((8 >> shift) - 1);
        for word in 0..width {
            for (l, lane) in first(&alive, size).as_chunks().0.iter().enumerate() {
                let bits = ones(u64::from_le_bytes(*lane) >> word & bottoms);
                let places = bits.map(|bit| origin + ((8 * word * size + 64 * l + bit) >> shift));
                let candidates = places.map(|place| place.wrapping_sub(lead));
                scorer.score_each(candidates.filter(|at| starts.contains(at)), sink)?;
            }
        }
        starts.start = skip(plan, table, backend, text, origin + 8 * size - lead..starts.end);
    }
    GO_ON
}

struct Job<'a> {
    plan: &'a plan::Planes,
    table: &'a [u64],
    text: &'a Seq<'a>,
    starts: Range<usize>,
    /// How many strict and counted ones.
    positions: [u8; 2],
    alive: &'a mut [u8],
}

impl Job<'_> {
    /// Counts a word of windows at a time, from the byte in which `starts` begins. Returns where the
    /// first word with survivors starts, or the end of `starts`, and leaves that word in `alive` if
    /// that is not empty.
    #[inline(always)]
    fn run(&mut self, backend: Backend) -> usize {
        with_digits!(self.plan.filter.k, DIGITS in [2, 4] => match self.text.format.width() {
            2 if self.plan.extra_rows == 0 => isa::dispatch(backend, Skip::<2, 4, DIGITS>(self)),
            2 => isa::dispatch(backend, Skip::<2, 16, DIGITS>(self)),
            1 => isa::dispatch(backend, Skip::<1, 2, DIGITS>(self)),
            _ => isa::dispatch(backend, Skip::<4, 24, DIGITS>(self)),
        })
    }
}

/// [`Job::run`], with room for so many rows and digits of the counter.
struct Skip<'j, 'a, const WIDTH: usize, const ROWS: usize, const DIGITS: usize>(&'j mut Job<'a>);

impl<const WIDTH: usize, const ROWS: usize, const DIGITS: usize> Kernel
    for Skip<'_, '_, WIDTH, ROWS, DIGITS>
{
    type Output = usize;

    #[inline(always)]
    fn run<W: Planes>(self) -> usize {
        let Job { plan, table, text, ref starts, positions: [strict, counted], .. } = *self.0;
        // The filter positions come first in the table.
        let positions: &[u16] = bytemuck::must_cast_slice(table);
        let first_counted = usize::from(plan.filter.strict);
        let (Some(strict), Some(counted)) = (
            positions.get(..strict.into()),
            positions.get(first_counted..first_counted + usize::from(counted)),
        ) else {
            return impossible(starts.start);
        };
        let lead = text.data.skip / WIDTH;
        let mut byte = (starts.start + lead) / (8 / WIDTH);
        while byte * (8 / WIDTH) < starts.end + lead {
            let mut rows = [[W::splat(0); 2]; ROWS];
            let bytes = text.data.bytes;
            let mut here = words!(s in WIDTH => W::read_at(bytes, byte + s * W::BYTES));
            let mut after = W::read_at(bytes, byte + WIDTH * W::BYTES);
            if text.format.order() == BitOrder::MsbFirst {
                here =
                    words!(s in WIDTH => here[s].map(|lane| fields::reverse_in_bytes(lane, WIDTH)));
                after = after.map(|lane| fields::reverse_in_bytes(lane, WIDTH));
            }
            let next = words!(s in WIDTH => here[s].advance(*here.get(s + 1).unwrap_or(&after)));
            let planes = [rows::transpose(here), rows::transpose(next)];
            for (row, words) in rows.iter_mut().enumerate().take(rows::basic(WIDTH)) {
                *words = words!(half in 2 => rows::decode(&planes[half], row));
            }
            if ROWS > rows::basic(WIDTH) {
                combine::<W, WIDTH>(&mut rows, plan.open(table).classes);
            }
            let [alive] = survivors::<W, DIGITS, 1>(
                plan.filter.k.into(),
                strict,
                counted,
                #[inline(always)]
                |position| {
                    let position: plan::FilterPosition = bytemuck::must_cast(position);
                    let [this, next] = rows[position.row() % ROWS];
                    [this.funnel(next, (position.position() * WIDTH % 64) as u32)]
                },
            );
            if !alive.is_zero() {
                if !self.0.alive.is_empty() {
                    alive.write(self.0.alive);
                }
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
    let Some((basic, extra)) = rows.split_at_mut_checked(rows::basic(WIDTH)) else {
        return impossible(());
    };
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
