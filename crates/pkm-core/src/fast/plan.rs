//! What is worked out once for a query: a fixed head, and tables that depend on the width.
//!
//! Bytes can be compared as wide symbols, or their low nibbles can be counted as narrow ones. So a
//! plan for bytes has a second plan after its tables, which serves long texts if it is cheaper.

use bytemuck::{Pod, Zeroable};

use super::cost::Choice;
use super::counter::MAX_K;
use super::guess::Guess;
use super::{narrow, wide};
use crate::{Backend, Format, OnUnknown, Query};

/// The words of the largest plan.
pub(super) const MAX_WORDS: usize = 2 * HEAD_WORDS + wide::MAX_WORDS + narrow::MAX_WORDS;
const HEAD_WORDS: usize = size_of::<Head>() / 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Head {
    pub m: u32,
    /// At most `m`.
    pub k: u32,
    /// Fewer windows than this are too few to pay for the set-up of the main kernel.
    pub short_below: u32,
    /// The picks that allow no mismatch, which come first; with `k = 0` that is all of them.
    pub strict: u16,
    /// The picks whose mismatches are counted.
    pub counted: u16,
    /// The level at which the filter starts.
    pub level: u16,
    /// One more than the last position that is a pick.
    pub reach: u16,
    /// How many of the first strict and counted picks the kernel for short texts can use,
    pub near: [u8; 2],
    /// and how many it tries first.
    pub first_try: [u8; 2],
    /// Narrow: how many classes need a row of their own. Wide: how many picks are for verifying only.
    pub extra: u16,
    pub flags: u16,
    /// The words of the first two tables; wide: of all tables, before the plan for nibbles.
    pub sizes: [u16; 2],
}

/// The plan's tables decide a match, if the window has no unknown symbol.
pub(super) const DECIDES: u16 = 1;
/// Unknown text symbols match.
pub(super) const LENIENT: u16 = 2;

impl Head {
    #[inline]
    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    /// The highest level; 0 if no choice of picks rules out any window.
    #[inline]
    pub fn levels(&self) -> usize {
        usize::from(self.strict) + usize::from(self.counted).saturating_sub(self.k as usize)
    }

    /// How many strict and counted picks a filter of this level has. Each level adds a pick, but
    /// the first `k` counted ones come together with the next, since alone they rule nothing out.
    #[inline]
    pub fn picks_at(&self, level: usize) -> (usize, usize) {
        match level.saturating_sub(self.strict.into()) {
            0 => (level, 0),
            counted => (self.strict.into(), counted + self.k as usize),
        }
    }

    /// Starts the filter at the length that the cost rule chose.
    pub fn start_at(&mut self, choice: Choice) {
        let level = choice.strict + choice.counted.saturating_sub(self.k as usize);
        self.level = level.max(1).min(self.levels()) as u16;
    }

    /// Whether the kernels can count up to `k`.
    pub fn can_count(&self) -> bool {
        self.k <= MAX_K
    }
}

#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub head: &'a Head,
    pub tables: &'a [u64],
}

impl<'a> Plan<'a> {
    #[inline]
    pub fn open(words: &'a [u64]) -> Option<Self> {
        let (head, tables) = words.split_first_chunk::<HEAD_WORDS>()?;
        Some(Self { head: bytemuck::must_cast_ref(head), tables })
    }

    /// The second plan for bytes, if it is the better one for this many windows.
    #[inline]
    pub fn for_nibbles(&self, windows: usize) -> Option<Self> {
        let second = Self::open(self.tables.get(self.head.sizes[0].into()..)?)?;
        let enough = self.head.short_below;
        (enough < u32::MAX && windows >= enough as usize).then_some(second)
    }
}

/// Whether symbols are counted in bit planes, and not compared in fields.
#[inline]
pub(super) fn is_narrow(format: Format) -> bool {
    format.bits() <= 4
}

/// The size of the plan for `query`.
pub(crate) fn plan_words(_: Backend, query: &Query) -> usize {
    let narrow = HEAD_WORDS + narrow::words(query);
    match query.format().bits() {
        ..=4 => narrow,
        8 => HEAD_WORDS + wide::words(query) + narrow,
        _ => HEAD_WORDS + wide::words(query),
    }
}

/// Writes the plan into [`plan_words`] words of zeros.
pub(crate) fn plan(backend: Backend, query: &Query, words: &mut [u64]) {
    write(backend, query, words);
}

/// The cycles that a window of a long text should take.
#[inline(never)]
pub(super) fn cycles(backend: Backend, query: &Query) -> f32 {
    let mut words = [0; MAX_WORDS];
    write(backend, query, words.get_mut(..plan_words(backend, query)).unwrap_or_default())
}

/// As [`plan`], and returns the [`cycles`].
#[inline(never)]
fn write(backend: Backend, query: &Query, words: &mut [u64]) -> f32 {
    let Some((slot, tables)) = words.split_first_chunk_mut::<HEAD_WORDS>() else { return 0.0 };
    let m = query.len() as u32;
    let flags = if query.on_unknown == OnUnknown::Match { LENIENT } else { 0 };
    let blank = Head { m, k: query.k.min(m), flags, ..Head::zeroed() };
    let mut head = blank;
    let mut cycles;
    if is_narrow(query.format()) {
        cycles = narrow::plan(backend, query, None, &mut head, tables);
    } else {
        let text = Guess::new(query, query.len().min(wide::REACH));
        let size = wide::words(query);
        let (tables, rest) = tables.split_at_mut_checked(size).unwrap_or_default();
        cycles = wide::plan(backend, query, &text, &mut head, tables);
        (head.sizes[0], head.short_below) = (size as u16, u32::MAX);
        if let Some((slot, tables)) = rest.split_first_chunk_mut::<HEAD_WORDS>() {
            let mut second = blank;
            let in_planes = narrow::plan(backend, query, Some(text.nibbles()), &mut second, tables);
            if query.gamma.is_none() {
                head.short_below = narrow::break_even(cycles, in_planes);
                cycles = cycles.min(in_planes);
            }
            *slot = bytemuck::must_cast(second);
        }
    }
    *slot = bytemuck::must_cast(head);
    cycles
}
