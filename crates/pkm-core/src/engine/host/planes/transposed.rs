//! The main kernel for narrow symbols: counts without shifting.
//!
//! Each pick is a load from the [`table`] of the block.
//!
//! ```text
//! for each block:
//!     fill the table
//!     for each word of a line, and each phase: count the picks
//!     where a window survives: transpose back, to the order of the text
//!     verify the survivors, and tell the governor how many were false
//! ```

use core::ops::Range;

use super::picks::{REACH, Tables};
use super::source::Source;
use super::table::{self, Block, Layout, PAIR, SEGMENT, Table};
use super::verify::Verifier;
use super::{rows, with_width};
use crate::Backend;
use crate::engine::host::plan::LENIENT;
use crate::engine::host::shared::cost::CANDIDATE;
use crate::engine::host::shared::counter::{survivors, with_digits};
use crate::engine::host::shared::feedback::Governor;
use crate::engine::host::shared::util::{any_unknown, first, from, from_mut, ones, words};
use crate::engine::host::{Search, Tally};
use crate::isa::{self, Kernel, Word};
use crate::report::{Flow, GO_ON, Sink};

/// The cycles that a call costs before its first window, mostly to clear the table.
pub(super) const SET_UP: f32 = 800.0;
/// Verifying fewer windows than this is cheaper than setting up. The index relies on that for
/// single windows: its stack frame and the table's would not fit together.
pub(super) const FEWEST_WINDOWS: usize = 3 * SET_UP as usize / CANDIDATE;

/// The table offsets of the picks, for each phase. They are worked out as the filter grows.
struct Offsets {
    by_phase: [u16; Self::ROOM],
    known: usize,
}

impl Offsets {
    const ROOM: usize = 4 * REACH;

    /// Makes sure of the first `count` picks, or as many as there is room for, and says how many.
    fn extend(&mut self, tables: &Tables, layout: &Layout, count: usize) -> usize {
        let room = Self::ROOM >> layout.phases.trailing_zeros();
        let count = count.min(room);
        let picks = tables.strict.iter().chain(tables.counted).enumerate();
        for (index, &pick) in picks.take(count).skip(self.known) {
            for phase in 0..layout.phases {
                if let Some(offset) = self.by_phase.get_mut(phase * room + index) {
                    *offset = layout.offset(pick, phase);
                }
            }
        }
        self.known = self.known.max(count);
        count
    }
}

#[inline(never)]
pub(super) fn scan(search: &Search, verifier: Verifier, starts: Range<usize>, sink: Sink) -> Flow {
    let (text, head, backend) = (search.text, search.plan.head, search.backend);
    let width = text.format.width();
    let tables = Tables::open(search.plan);

    // Blocks are read fastest from the start of a byte.
    let on_a_byte = |at: &usize| (text.data.skip + at * width).is_multiple_of(8);
    let mut at = starts.clone().take(8).find(on_a_byte).unwrap_or(starts.start);
    for at in starts.start..at {
        verifier.score(at).map_or(GO_ON, |score| sink(at, score))?;
    }

    let (word, order) = (isa::word_bytes(backend), Source::symbols(text, at).order());
    let mut layout = Layout::new(word, width, order, head.reach.into(), tables.classes.len());
    let mut table = Table([0; _]);
    let mut offsets = Offsets { by_phase: [0; _], known: 0 };
    let mut governor = Governor::new(head);
    let mut masked_blocks = 0_u32;
    while at < starts.end {
        let needed = (starts.end - at).div_ceil(8) >> layout.phases.trailing_zeros();
        layout.segment = layout.segment.min((needed | (PAIR * word - 1)) + 1);
        let windows = layout.windows();

        // An unknown symbol that must mismatch can only hide mismatches from the filter, so the
        // mask is worth its cost only while that lets many windows through.
        let lenient = head.has(LENIENT);
        let masked = (lenient || masked_blocks > 0) && any_unknown(text, at, windows + REACH);
        let mask = masked.then(|| (Source::bits(text.unknown, at, text.format.order()), lenient));
        let (strict, counted) = governor.picks();
        let picks = offsets.extend(&tables, &layout, strict + counted);
        let classes = tables.classes_of(picks, width);
        table.fill(backend, &layout, &Block { symbols: Source::symbols(text, at), mask, classes });

        let ahead = from(text.data.bytes, (at + windows) * width / 8);
        let count =
            Count { table: &mut table, layout, offsets: &offsets, strict, picks, k: head.k, ahead };
        let occupied = count.on(backend);

        let starts = at..starts.end;
        let report = Report { table: &table, layout, occupied, starts, verifier, sink: &mut *sink };
        let false_ones =
            with_width!(width, WIDTH => isa::dispatch(backend, OfWidth::<WIDTH>(report)))?;
        let swamped = !masked && false_ones > windows / 256;
        masked_blocks = if swamped { 8 } else { masked_blocks.saturating_sub(1) };
        governor.review(false_ones, 2, 5 * (windows >> word.trailing_zeros()) / 16);
        at += windows;
    }
    GO_ON
}

/// Counts a block. Segment `s`'s survivors replace line `s` of the table, as one bit for each
/// symbol in the place that the symbol has in the text.
struct Count<'a> {
    table: &'a mut Table,
    layout: Layout,
    offsets: &'a Offsets,
    strict: usize,
    picks: usize,
    k: u32,
    /// The next block, to be fetched meanwhile.
    ahead: &'a [u8],
}

/// For each segment, which lanes of its line have survivors. The others hold anything.
type Occupied = [u64; 8];

impl Count<'_> {
    fn on(self, backend: Backend) -> Occupied {
        with_digits!(self.k, DIGITS in [1, 2, 3, 4, 5, 6] => {
            isa::dispatch(backend, WithDigits::<DIGITS>(self))
        })
    }
}

struct WithDigits<'a, const DIGITS: usize>(Count<'a>);

impl<const DIGITS: usize> Kernel for WithDigits<'_, DIGITS> {
    type Output = Occupied;

    #[inline(always)]
    fn run<W: Word>(self) -> Occupied {
        let Count { table, layout, offsets, strict, picks, k, ahead } = self.0;
        let shift = layout.phases.trailing_zeros();
        let mut lists: [(&[u16], &[u16], usize); 8] = Default::default();
        for (phase, list) in lists.iter_mut().enumerate().take(layout.phases) {
            let offsets = first(from(&offsets.by_phase, phase * (Offsets::ROOM >> shift)), picks);
            let (strict, counted) = offsets.split_at_checked(strict).unwrap_or((offsets, &[]));
            *list = (strict, counted, phase * (8 >> shift));
        }
        let mut occupied = [0; 8];
        let mut alive = [[W::splat(0); 8]; PAIR];
        for at in (0..layout.segment.min(SEGMENT)).step_by(PAIR * W::BYTES) {
            for line in 0..PAIR * W::BYTES / 8 {
                W::prefetch(ahead, 8 * at + 64 * line);
            }
            let bytes = from(&table.0, at % SEGMENT);
            let mut any = W::splat(0);
            for &(strict, counted, bit) in first(&lists, layout.phases) {
                let pair = survivors::<W, DIGITS, PAIR>(
                    k,
                    strict,
                    counted,
                    #[inline(always)]
                    |offset| {
                        let offset = usize::from(offset) % table::SIZE;
                        words!(u in PAIR => W::read(from(bytes, offset + u * W::BYTES)))
                    },
                );
                for (alive, word) in alive.iter_mut().zip(pair) {
                    alive[bit % 8] = word;
                    any = any | word;
                }
            }
            if any.is_zero() {
                continue;
            }
            // No later window reads these bytes of the table.
            for (at, alive) in (at..).step_by(W::BYTES).zip(&alive) {
                for (s, word) in rows::transpose(*alive).into_iter().enumerate() {
                    word.write(from_mut(&mut table.0, s * layout.pitch + at));
                    occupied[s] |= u64::from(word.occupied()) << (at / 8 % 64);
                }
            }
        }
        occupied
    }
}

/// Verifies a block's survivors in order, and counts the false ones.
struct Report<'a> {
    table: &'a Table,
    layout: Layout,
    occupied: Occupied,
    /// From the block's first window to the end of the search.
    starts: Range<usize>,
    verifier: Verifier<'a>,
    sink: Sink<'a>,
}

struct OfWidth<'a, const WIDTH: usize>(Report<'a>);

impl<const WIDTH: usize> Kernel for OfWidth<'_, WIDTH> {
    type Output = Tally;

    #[inline(always)]
    fn run<W: Word>(self) -> Self::Output {
        let Report { table, layout, occupied, starts, verifier, sink } = self.0;
        let mut wasted = 0;
        for (s, lanes) in occupied.into_iter().enumerate() {
            for lane in ones(lanes) {
                let origin = starts.start + (s * layout.segment + 8 * lane) * (8 / WIDTH);
                for bit in ones(u64::read(from(&table.0, s * layout.pitch + 8 * lane))) {
                    let at = origin + bit / WIDTH;
                    if at >= starts.end {
                        return Self::Output::Continue(wasted);
                    }
                    match verifier.score_as::<WIDTH>(at) {
                        Some(score) => sink(at, score)?,
                        None => wasted += 1,
                    }
                }
            }
        }
        Self::Output::Continue(wasted)
    }
}
