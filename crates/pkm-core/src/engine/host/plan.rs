//! What is worked out once for a query: a fixed head, and tables that depend on the width.
//!
//! Some queries can be compared in fields or counted in planes: bytes, by their low nibbles, and
//! narrow symbols that planes can filter but not score. Their plan for fields is followed by a
//! second plan, for planes, which serves long texts if it is cheaper.

use bytemuck::{Pod, Zeroable};

use super::shared::cost::Choice;
use super::shared::counter::MAX_K;
use super::shared::guess::Guess;
use super::{fields, planes};
use crate::query::Model;
use crate::{Backend, OnUnknown, Query};

/// The words of the largest plan. Only fields of one byte come with a second.
pub(crate) const MAX_WORDS: usize = 2 * HEAD_WORDS + fields::max_words(1) + planes::MAX_WORDS;
const _: () = assert!(
    HEAD_WORDS + fields::max_words(2) <= MAX_WORDS && fields::max_words(4) <= fields::max_words(2)
);
const HEAD_WORDS: usize = size_of::<Head>() / 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Head {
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
    /// How many classes need a row of their own.
    pub extra: u8,
    /// The words of the table of whole bytes, which follows the chunks; 0 if it is not used.
    pub whole_bytes: u8,
    pub flags: u16,
    /// In words. For planes: the picks and the chunks. For fields: all tables, and the groups.
    pub sizes: [u16; 2],
}

/// The plan's tables decide a match. Those for fields do not know about unknown symbols.
pub(crate) const DECIDES: u16 = 1;
/// Unknown text symbols match.
pub(crate) const LENIENT: u16 = 2;
/// Unknown text symbols rule a window out.
pub(crate) const REJECTS: u16 = 4;
/// The plan is for fields.
pub(crate) const FIELDS: u16 = 8;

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
pub(crate) struct Plan<'a> {
    pub head: &'a Head,
    pub tables: &'a [u64],
}

impl<'a> Plan<'a> {
    #[inline]
    pub fn open(words: &'a [u64]) -> Option<Self> {
        let (head, tables) = words.split_first_chunk::<HEAD_WORDS>()?;
        Some(Self { head: bytemuck::must_cast_ref(head), tables })
    }

    /// The second plan, if it is the better one for this many windows.
    #[inline]
    pub fn second(&self, windows: usize) -> Option<Self> {
        let second = Self::open(self.tables.get(self.head.sizes[0].into()..)?)?;
        let enough = self.head.short_below;
        (enough < u32::MAX && windows >= enough as usize).then_some(second)
    }
}

/// Whether `query` has a plan for fields, and whether it has one for planes.
fn methods(query: &Query) -> (bool, bool) {
    let width = query.format().bits();
    let scored_in_planes = match query.model {
        Model::Classes => true,
        Model::Delta => false,
        Model::Equal if query.wildcard.is_none() => width != 3,
        _ => width <= 2,
    };
    (width > 4 || !scored_in_planes, width <= 4 || width == 8)
}

/// The size of the plan for `query`.
pub(crate) fn plan_words(_: Backend, query: &Query) -> usize {
    let (fields, planes) = methods(query);
    usize::from(fields) * (HEAD_WORDS + fields::words(query))
        + usize::from(planes) * (HEAD_WORDS + planes::words(query))
}

/// Writes the plan into [`plan_words`] words of zeros.
pub(crate) fn plan(backend: Backend, query: &Query, words: &mut [u64]) {
    write(backend, query, words);
}

/// The cycles that a window of a long text should take.
#[inline(never)]
pub(crate) fn cycles(backend: Backend, query: &Query) -> f32 {
    let mut words = [0; MAX_WORDS];
    write(backend, query, words.get_mut(..plan_words(backend, query)).unwrap_or_default())
}

/// As [`plan`], and returns the [`cycles`].
#[inline(never)]
pub(crate) fn write(backend: Backend, query: &Query, words: &mut [u64]) -> f32 {
    let Some((slot, tables)) = words.split_first_chunk_mut::<HEAD_WORDS>() else { return 0.0 };
    let m = query.len() as u32;
    let flags = match query.on_unknown {
        OnUnknown::Mismatch => 0,
        OnUnknown::Match => LENIENT,
        OnUnknown::Reject => REJECTS,
    };
    let blank = Head { m, k: query.k.min(m), flags, ..Head::zeroed() };
    let mut head = blank;
    let mut cycles;
    if !methods(query).0 {
        cycles = planes::plan(backend, query, None, &mut head, tables);
    } else {
        let text = Guess::new(query, query.len().min(fields::REACH));
        let size = fields::words(query);
        let (tables, rest) = tables.split_at_mut_checked(size).unwrap_or_default();
        cycles = fields::plan(backend, query, &text, &mut head, tables);
        (head.sizes[0], head.short_below) = (size as u16, u32::MAX);
        head.flags |= FIELDS;
        if let Some((slot, tables)) = rest.split_first_chunk_mut::<HEAD_WORDS>() {
            let mut second = blank;
            let chances = (query.format().bits() == 8).then(|| text.nibbles());
            let in_planes = planes::plan(backend, query, chances, &mut second, tables);
            head.short_below = planes::break_even(cycles, in_planes);
            cycles = cycles.min(in_planes);
            *slot = bytemuck::must_cast(second);
        }
    }
    *slot = bytemuck::must_cast(head);
    cycles
}
