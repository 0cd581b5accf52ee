//! The kernel for long texts, which counts without shifting.
//!
//! Each filter position is a load from the [`table`] of the block.
//!
//! ```text
//! for each block:
//!     fill the table
//!     for each word of a line, and each phase: count the mismatches at the filter positions
//!     where a window survives: transpose back, to the order of the text
//!     score the survivors, and lengthen the filter if too many were false
//! ```

use core::ops::Range;

use super::plan::{self, FilterPosition, MAX_POSITIONS, Tables};
use super::report::Report;
use super::source::Source;
use super::table::{self, Block, Layout, PAIR, SEGMENT, Table};
use crate::engine::host::shared::cost::POSITION;
use crate::engine::host::shared::counter::{survivors, with_digits};
use crate::engine::host::shared::feedback::FilterLength;
use crate::engine::host::shared::method::Task;
use crate::isa::{self, Kernel, LINE, Planes, words};
use crate::options::Backend;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{first, from, from_mut};
use crate::verify::narrow::{Scorer, with_width};

/// The filter grows and shrinks by this many positions, as the counter adds them in pairs.
const STEP: usize = 2;
/// Unless unknown symbols match, the filter is right without the mask, and cheaper. The mask is
/// applied once more than one window in this many is a false candidate,
const MASK_PAYS_FROM: usize = 256;
/// and then for this many blocks.
const MASKED_BLOCKS: u32 = 8;

/// The table offsets of the filter positions, for each phase. They are worked out as the filter
/// grows.
struct Offsets {
    by_phase: [u16; Self::ROOM],
    known: usize,
}

impl Offsets {
    const ROOM: usize = 4 * MAX_POSITIONS;

    /// Makes sure of `positions`, or as many as there is room for, and says how many.
    fn extend(&mut self, positions: &[FilterPosition], layout: &Layout) -> usize {
        let room = Self::ROOM >> layout.phases.trailing_zeros();
        let positions = first(positions, room);
        for (index, &position) in positions.iter().enumerate().skip(self.known) {
            for phase in 0..layout.phases {
                self.by_phase[(phase * room + index) % Self::ROOM] = layout.offset(position, phase);
            }
        }
        self.known = self.known.max(positions.len());
        positions.len()
    }
}

/// Passes on the matches that start in `starts`, in order.
#[inline(never)]
pub(super) fn search(
    plan: &plan::Planes,
    tables: &Tables,
    task: &Task,
    scorer: Scorer,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let Task { backend, text, .. } = *task;
    let (width, lenient) = (text.format.width(), plan.lenient != 0);

    // Blocks are read fastest from the start of a byte.
    let on_a_byte = |at: &usize| (text.data.skip + at * width).is_multiple_of(8);
    let mut at = starts.clone().take(8).find(on_a_byte).unwrap_or(starts.start);
    scorer.score_each(starts.start..at, sink)?;

    let (word, order) = (isa::word_bytes(backend), Source::symbols(text, at).order());
    let mut layout = Layout::new(word, width, order, plan.span.into(), tables.classes.len());
    let mut table = Table([0; _]);
    let mut offsets = Offsets { by_phase: [0; _], known: 0 };
    let mut length = FilterLength::new(plan.filter);
    let mut masked_blocks = 0_u32;
    while at < starts.end {
        let needed = (starts.end - at).div_ceil(8) >> layout.phases.trailing_zeros();
        layout.segment = layout.segment.min((needed | (PAIR * word - 1)) + 1);
        let windows = layout.windows();

        let masked =
            (lenient || masked_blocks > 0) && text.any_unknown(at, windows + MAX_POSITIONS);
        let mask = masked.then(|| (Source::bits(text.unknown, at, text.format.order()), lenient));
        let (strict, counted) = length.positions();
        let positions = offsets.extend(first(tables.positions, strict + counted), &layout);
        let classes = tables.classes_of(positions, width);
        table.fill(backend, &layout, &Block { symbols: Source::symbols(text, at), mask, classes });

        let ahead = text.data.ahead((at + windows) * width / 8);
        let k = plan.filter.k.into();
        let count =
            Count { table: &mut table, layout, offsets: &offsets, strict, positions, k, ahead };
        let pairs = count.on(backend);

        let wasted = with_width!(width, WIDTH => {
            let (table, layout, scorer, starts) = (&mut table, &layout, &scorer, at..starts.end);
            isa::dispatch(backend, Report::<WIDTH> { table, layout, pairs, starts, scorer, sink })
        })?;
        let swamped = !masked && wasted > windows / MASK_PAYS_FROM;
        masked_blocks = if swamped { MASKED_BLOCKS } else { masked_blocks.saturating_sub(1) };
        let words = windows >> (8 * word).trailing_zeros();
        length.review(wasted, STEP, (STEP as f32 * POSITION * words as f32) as usize);
        at += windows;
    }
    GO_ON
}

/// Counts a block, and returns a bit for each pair of words that has survivors. There the survivors
/// of each phase replace that line of the table.
struct Count<'a> {
    table: &'a mut Table,
    layout: Layout,
    offsets: &'a Offsets,
    strict: usize,
    positions: usize,
    k: u32,
    /// The next block, to be fetched meanwhile.
    ahead: &'a [u8],
}

impl Count<'_> {
    fn on(self, backend: Backend) -> u32 {
        with_digits!(self.k, DIGITS in [1, 2, 3, 4, 5, 6] => {
            isa::dispatch(backend, WithDigits::<DIGITS>(self))
        })
    }
}

struct WithDigits<'a, const DIGITS: usize>(Count<'a>);

impl<const DIGITS: usize> Kernel for WithDigits<'_, DIGITS> {
    type Output = u32;

    #[inline(always)]
    fn run<W: Planes>(self) -> u32 {
        let Count { table, layout, offsets, strict, positions, k, ahead } = self.0;
        let shift = layout.phases.trailing_zeros();
        let mut lists: [(&[u16], &[u16]); 8] = Default::default();
        for (phase, list) in lists.iter_mut().enumerate().take(layout.phases) {
            let offsets =
                first(from(&offsets.by_phase, phase * (Offsets::ROOM >> shift)), positions);
            *list = offsets.split_at_checked(strict).unwrap_or((offsets, &[]));
        }
        let mut pairs = 0;
        // The words of a pair lie side by side, so that plain integers get vectorised.
        let mut alive = [[W::splat(0); PAIR]; 8];
        for at in (0..layout.segment.min(SEGMENT)).step_by(PAIR * W::BYTES) {
            for line in 0..8 * PAIR * W::BYTES / LINE {
                isa::prefetch(ahead, 8 * at + LINE * line);
            }
            let bytes = from(&table.0, at % SEGMENT);
            let mut any = [W::splat(0); PAIR];
            for (&(strict, counted), pair) in first(&lists, layout.phases).iter().zip(&mut alive) {
                *pair = survivors::<W, DIGITS, PAIR>(
                    k,
                    strict,
                    counted,
                    #[inline(always)]
                    |offset| {
                        let offset = usize::from(offset) % table::SIZE;
                        words!(u in PAIR => W::read(from(bytes, offset + u * W::BYTES)))
                    },
                );
                any = words!(u in PAIR => any[u] | pair[u]);
            }
            if (any[0] | any[1]).is_zero() {
                continue;
            }
            // No later window reads these bytes of the table.
            for (phase, pair) in first(&alive, layout.phases).iter().enumerate() {
                let line = from_mut(&mut table.0, (phase * layout.pitch + at) % table::SIZE);
                for (u, word) in pair.iter().enumerate() {
                    word.write(from_mut(line, u * W::BYTES));
                }
            }
            pairs |= 1 << (at / (PAIR * W::BYTES));
        }
        pairs
    }
}
