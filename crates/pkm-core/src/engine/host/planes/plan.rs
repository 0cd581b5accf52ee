//! Chooses the filter positions for planes. The table is:
//!
//! ```text
//! the filter positions, in the order of use | a class for each extra row | the scorer's table
//! ```

use bytemuck::{Pod, Zeroable};

use super::rows::{self, MAX_CLASSES};
use crate::engine::host::shared::cost::{self, CANDIDATE, Filter, POSITION};
use crate::engine::host::shared::counter::MAX_K;
use crate::engine::host::shared::nibbles::{self, Chances, Position};
use crate::invariant::Assured;
use crate::isa;
use crate::options::Backend;
use crate::query::{OnUnknown, Query};
use crate::slices::{first, sort_by_key, take, take_mut, words_of};
use crate::verify::narrow;

/// Filter positions are among this many first positions of the pattern,
pub(super) const MAX_POSITIONS: usize = 512;
/// and span at most this many bytes of text.
pub(super) const MAX_SPAN: usize = 128;

/// The cycles that a call of each kernel costs before its first window. The one for long texts has
/// to clear its table.
pub(super) const SHORT_SET_UP: f32 = 40.0;
pub(super) const LONG_SET_UP: f32 = 800.0;
/// Scoring fewer windows than this, at a third of a candidate's cost each, is cheaper than that.
pub(super) const FEWEST_WINDOWS: usize = 3 * LONG_SET_UP as usize / CANDIDATE;
/// The kernel for short texts never lengthens its filter, so it is not trusted with more windows.
const MOST_SHORT_WINDOWS: u32 = 1 << 13;

// In cycles, for one word of windows:
/// A filter position in the kernel for short texts, which has to shift.
const SHORT_POSITION: f32 = 2.5;
/// Transposing, for each bit of a symbol.
const PLANE: f32 = 3.5;
/// Making an extra row.
const EXTRA_ROW: f32 = 2.0;
/// Spreading symbols of 3 bits into nibbles.
const SPREAD: f32 = 35.0;

/// A position of the pattern, and the row that has its mismatches.
#[derive(Clone, Copy, Pod, Zeroable, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(super) struct FilterPosition(u16);

impl FilterPosition {
    fn new(row: usize, position: usize) -> Self {
        Self((row * MAX_POSITIONS + position) as u16)
    }

    #[inline(always)]
    pub fn position(self) -> usize {
        usize::from(self.0) % MAX_POSITIONS
    }

    #[inline(always)]
    pub fn row(self) -> usize {
        usize::from(self.0) / MAX_POSITIONS
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Planes {
    pub(super) filter: Filter,
    /// What a window costs in each kernel.
    pub(super) long_cycles: f32,
    pub(super) short_cycles: f32,
    /// Fewer windows than this go to the kernel for short texts.
    pub(super) short_below: u32,
    /// How many of the first strict and counted positions that kernel can reach,
    pub(super) near: [u8; 2],
    /// and how many of them it tries first.
    pub(super) first_try: [u8; 2],
    /// One more than the last filter position.
    pub(super) span: u16,
    scorer_words: u16,
    /// How many classes need a row of their own.
    pub(super) extra_rows: u8,
    /// Not zero if unknown text symbols match.
    pub(super) lenient: u8,
    unused: u16,
}

pub(super) struct Tables<'a> {
    /// The strict ones first.
    pub positions: &'a [FilterPosition],
    /// Bit `s` is set if symbol `s` is in the class.
    pub classes: &'a [u16],
    pub scorer: &'a [u64],
}

impl Planes {
    pub(super) fn new(query: &Query, backend: Backend) -> Option<Self> {
        let width = query.format().width();
        if width > 4 && width != 8 {
            return None;
        }
        let mut ranking = Ranking::EMPTY;
        let text = ranking.fill(query);
        let ranked = first(&ranking.positions, ranking.len);
        let of_kind = |strict: bool, near_only: bool| {
            ranked
                .iter()
                .filter(move |one| one.is_strict() == strict && !(near_only && one.is_far()))
        };
        let windows = 8.0 * isa::word_bytes(backend) as f32;
        let cheapest = |near_only: bool, position: f32| {
            let chances = |strict| of_kind(strict, near_only).map(|one| text.of(one.class()));
            let candidate = cost::narrow_candidate(query, CANDIDATE as f32);
            cost::cheapest(chances(true), chances(false), query.k, position / windows, candidate)
        };

        let long = cheapest(false, POSITION);
        let [strict, counted] = [true, false].map(|strict| of_kind(strict, false).count());
        let extra_rows = ranking.classes.iter().filter(|&&class| class != 0).count();
        let rows = PLANE * width as f32
            + EXTRA_ROW * extra_rows.min(long.strict + long.counted) as f32
            + if width == 3 { SPREAD } else { 0.0 };
        let mut plan = Self {
            filter: Filter::new(query.k, strict, counted, long),
            long_cycles: long.cycles + rows / windows,
            span: ranked.iter().map(|one| one.position() as u16 + 1).max().unwrap_or(0),
            scorer_words: narrow::words(query) as u16,
            extra_rows: extra_rows as u8,
            lenient: (query.on_unknown == OnUnknown::Match).into(),
            ..Self::zeroed()
        };
        if matches!(width, 1 | 2 | 4) {
            let short = cheapest(true, SHORT_POSITION);
            plan.short_cycles = short.cycles + rows / windows;
            plan.near = [true, false].map(|strict| of_kind(strict, true).count() as u8);
            plan.first_try = [short.strict as u8, short.counted as u8];
            // A float too large for the integer saturates.
            let break_even = LONG_SET_UP / (short.cycles - long.cycles).max(f32::MIN_POSITIVE);
            plan.short_below = MOST_SHORT_WINDOWS.min(break_even as u32);
        }
        Some(plan)
    }

    pub(super) fn table_words(&self) -> usize {
        words_of::<FilterPosition>(self.filter.len())
            + words_of::<u16>(self.extra_rows.into())
            + usize::from(self.scorer_words)
    }

    pub(super) fn write_table(&self, query: &Query, mut table: &mut [u64]) {
        let mut ranking = Ranking::EMPTY;
        ranking.fill(query);
        for (slot, one) in take_mut(&mut table, self.filter.len()).iter_mut().zip(ranking.positions)
        {
            let row = row_of(one.class(), query.format().width(), &mut ranking.classes);
            *slot = FilterPosition::new(row.assured(), one.position());
        }
        let classes = take_mut(&mut table, self.extra_rows.into());
        classes.iter_mut().zip(ranking.classes).for_each(|(slot, class)| *slot = class);
        narrow::build(query, table);
    }

    #[inline(always)]
    pub(super) fn open<'a>(&self, mut table: &'a [u64]) -> Tables<'a> {
        let positions = take(&mut table, self.filter.len());
        Tables { positions, classes: take(&mut table, self.extra_rows.into()), scorer: table }
    }
}

impl<'a> Tables<'a> {
    /// The classes that the first `count` positions need. Rows are given out in their order.
    #[inline]
    pub fn classes_of(&self, count: usize, width: usize) -> &'a [u16] {
        if self.classes.is_empty() {
            return self.classes;
        }
        let rows = first(self.positions, count).iter().max().map_or(0, |last| last.row() + 1);
        first(self.classes, rows.saturating_sub(rows::basic(width)))
    }
}

/// The row of `class`, which is added to the extra `classes` if it needs one and one is free.
fn row_of(class: u16, width: usize, classes: &mut [u16; MAX_CLASSES]) -> Option<usize> {
    if width <= 2 && class.is_power_of_two() {
        return Some(class.trailing_zeros() as usize);
    }
    let (index, slot) =
        classes.iter_mut().enumerate().find(|(_, slot)| [0, class].contains(slot))?;
    *slot = class;
    Some(rows::basic(width) + index)
}

/// The positions that can be in the filter, in the order in which it should use them.
struct Ranking {
    positions: [Ranked; MAX_POSITIONS],
    len: usize,
    /// Those of the extra rows, and then zeros.
    classes: [u16; MAX_CLASSES],
}

impl Ranking {
    const EMPTY: Self = Self { positions: [Ranked(0); _], len: 0, classes: [0; _] };

    /// Ranks the positions of `query`, and returns the guess at the text that it went by.
    fn fill(&mut self, query: &Query) -> Chances {
        let (width, all) = (query.format().width(), nibbles::everything(query));
        let field = width.next_power_of_two().ilog2();
        let mut positions = [Position { class: 0, strict: false }; MAX_POSITIONS];
        let count = query.len().min(MAX_POSITIONS).min((8 * MAX_SPAN) >> field);
        for (j, position) in positions.iter_mut().enumerate().take(count) {
            *position = Position::new(query, j);
        }
        let text = Chances::new(query, first(&positions, count));

        // An empty class has no row that lets unknown symbols match, so the scorer sees to it.
        let useful = first(&positions, count).iter().enumerate().filter(|(_, position)| {
            ![0, all].contains(&position.class) && (position.strict || query.k <= MAX_K)
        });
        let mut count = 0;
        for (slot, (j, &position)) in self.positions.iter_mut().zip(useful) {
            // The kernel for short texts shifts by less than a lane.
            let far = width <= 4 && j >= 64 >> field;
            *slot = Ranked::new(position, j, far, text.of(position.class));
            count += 1;
        }
        let positions = self.positions.get_mut(..count).assured();
        sort_by_key(positions, |one| one.0);
        for i in 0..positions.len() {
            if row_of(positions[i].class(), width, &mut self.classes).is_some() {
                positions[self.len.min(i)] = positions[i];
                self.len += 1;
            }
        }
        text
    }
}

/// A position, packed so that strict sorts before counted, near before far, and a rare class before
/// a common one. From the top: those in 1, 1 and 5 bits, the position in 9, and the class in 16.
#[derive(Clone, Copy)]
struct Ranked(u32);

impl Ranked {
    fn new(Position { class, strict }: Position, j: usize, far: bool, chance: f32) -> Self {
        // By the square root, as small chances need the finer steps.
        let commonness = ((chance * (31.0 * 31.0)) as u32).isqrt().min(31);
        let order = u32::from(!strict) << 6 | u32::from(far) << 5 | commonness;
        Self(order << 25 | (j as u32) << 16 | u32::from(class))
    }

    fn is_strict(self) -> bool {
        self.0 >> 31 == 0
    }

    fn is_far(self) -> bool {
        self.0 >> 30 & 1 != 0
    }

    fn position(self) -> usize {
        (self.0 >> 16) as usize % MAX_POSITIONS
    }

    fn class(self) -> u16 {
        self.0 as u16
    }
}
