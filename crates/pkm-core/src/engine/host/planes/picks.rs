//! The plan for narrow symbols.
//!
//! ```text
//! picks: u16 each | chunks, for verifying | whole bytes | classes: u16 each, one for each extra row
//! ```

use super::rows::{self, MAX_CLASSES};
use super::verify::Chunk;
use super::{short, table, transposed, whole_bytes};
use crate::engine::host::plan::{DECIDES, Head, Plan};
use crate::engine::host::shared::class::Class;
use crate::engine::host::shared::cost::{self, CANDIDATE, PICK};
use crate::engine::host::shared::util::{self, ones};
use crate::query::Model;
use crate::{Backend, Query, isa};

/// Picks come from at most this many first positions.
pub(super) const REACH: usize = 512;
const CHUNK_WORDS: usize = size_of::<Chunk>() / 8;
pub(crate) const MAX_WORDS: usize = REACH / 4
    + (8 * table::OVERLAP).div_ceil(Chunk::BITS) * CHUNK_WORDS
    + whole_bytes::MAX_WORDS
    + MAX_CLASSES / 4;
/// Filling the table, for one word of windows: for each bit of a symbol, and for each extra row.
const FILL: [f32; 2] = [3.5, 2.0];
/// Spreading symbols of 3 bits, for one word of windows.
const SPREAD: f32 = 35.0;
/// Scoring a position without the chunks, taking into account that it often ends early.
const BY_RULES: f32 = 10.0;

/// The pattern position of a pick.
#[inline(always)]
pub(super) fn position(pick: u16) -> usize {
    usize::from(pick) % REACH
}

/// The row of a pick.
#[inline(always)]
pub(super) fn row(pick: u16) -> usize {
    usize::from(pick) / REACH
}

#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    pub strict: &'a [u16],
    pub counted: &'a [u16],
    pub chunks: &'a [Chunk],
    /// Bit `s` is set if symbol `s` is in the class.
    pub classes: &'a [u16],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn open(Plan { head, tables }: Plan<'a>) -> Self {
        let [picks, chunks] = head.sizes.map(usize::from);
        let (picks, rest) = tables.split_at_checked(picks).unwrap_or_default();
        let (chunks, classes) = rest.split_at_checked(chunks).unwrap_or_default();
        let classes = util::from(classes, head.whole_bytes.into());
        let picks: &[u16] = bytemuck::must_cast_slice(picks);
        let (strict, counted) = picks.split_at_checked(head.strict.into()).unwrap_or_default();
        Self {
            strict,
            counted: counted.get(..head.counted.into()).unwrap_or_default(),
            chunks: bytemuck::must_cast_slice(chunks.as_chunks::<CHUNK_WORDS>().0),
            classes: bytemuck::must_cast_slice(classes).get(..head.extra.into()).unwrap_or(&[]),
        }
    }

    /// The classes that the first `count` picks need. Rows are given out in the order of the picks.
    #[inline]
    pub fn classes_of(&self, count: usize, width: usize) -> &'a [u16] {
        if self.classes.is_empty() {
            return self.classes;
        }
        let last = self.strict.iter().chain(self.counted).take(count).max();
        let rows = last.map_or(0, |&pick| row(pick) + 1);
        util::first(self.classes, rows.saturating_sub(rows::basic(width)))
    }
}

/// How many first positions the tables cover.
fn covered(query: &Query) -> usize {
    let bits = query.format().width().next_power_of_two();
    query.len().min(REACH).min((8 * table::OVERLAP) >> bits.trailing_zeros())
}

/// The words of the picks, the chunks and the rest.
fn sizes(query: &Query) -> [usize; 3] {
    let (m, width) = (covered(query), query.format().width());
    let chunks = if width == 3 { 0 } else { (m * width).div_ceil(Chunk::BITS) };
    let classes = if width == 1 { 0 } else { m.min(MAX_CLASSES) };
    [m.div_ceil(4), chunks * CHUNK_WORDS, whole_bytes::words(query) + classes.div_ceil(4)]
}

pub(crate) fn words(query: &Query) -> usize {
    sizes(query).iter().sum()
}

/// Plans `query`, and returns the cycles that a window of a long text should take. `chances` are
/// those of each symbol in the text, if they are not all alike.
pub(crate) fn plan(
    backend: Backend,
    query: &Query,
    chances: Option<[f32; 16]>,
    head: &mut Head,
    tables: &mut [u64],
) -> f32 {
    let width = query.format().width();
    let [picks, chunks, _] = sizes(query);
    head.sizes = [picks as u16, chunks as u16];
    let (picks, rest) = tables.split_at_mut_checked(picks).unwrap_or_default();
    let (chunks, classes) = rest.split_at_mut_checked(chunks).unwrap_or_default();
    head.whole_bytes = plan_whole_bytes(backend, query, classes) as u8;
    let classes = util::from_mut(classes, head.whole_bytes.into());
    let chunks = bytemuck::must_cast_slice_mut(chunks.as_chunks_mut::<CHUNK_WORDS>().0);
    let all = u16::MAX >> (15 - query.format().max().min(15));
    let weights = chances.unwrap_or([1.0 / 16.0; 16]);
    let weight = |class: u16| ones(class.into()).map(|symbol| weights[symbol % 16]).sum::<f32>();

    let mut drafts = [Draft(0); REACH];
    let (mut count, mut alphabet) = (0, 0);
    let mut decides = query.len() == covered(query) && query.model != Model::Delta;
    for j in 0..covered(query) {
        let rule = query.rule(j);
        let class = Class::new(query, &rule);
        let strict = rule.strict || head.k == 0;
        decides &= Chunk::learn(chunks, width, j, class, &rule, strict);
        // An empty class has no row that lets unknown symbols match, so verifying sees to it.
        if ![0, all].contains(&class.nibbles)
            && (strict || head.can_count())
            && let Some(slot) = drafts.get_mut(count)
        {
            let far = width <= 4 && j >= short::reach(width);
            *slot = Draft::new(strict, far, weight(class.nibbles), j, class.nibbles);
            (count, alphabet) = (count + 1, alphabet | class.nibbles);
        }
    }
    head.flags |= if decides { DECIDES } else { 0 };
    let drafts = drafts.get_mut(..count).unwrap_or_default();
    util::sort(drafts);
    let drafts = assign_rows(drafts, width, head, picks, classes);

    // Nibbles are often DNA, so their alphabet is taken to be what the pattern uses of it.
    let symbols = alphabet.count_ones().max(all.count_ones().min(4)) as f32;
    let scale = if chances.is_some() { 1.0 } else { 16.0 / symbols };
    let candidate = CANDIDATE as f32 + if decides { 0.0 } else { BY_RULES * query.len() as f32 };
    let choose = |near_only: bool, pick: f32| {
        let chances = |strict: bool| {
            let usable = move |d: &&Draft| d.is_strict() == strict && !(near_only && d.is_far());
            drafts.iter().filter(usable).map(|draft| (weight(draft.class()) * scale).min(1.0))
        };
        cost::cheapest(chances(true), chances(false), head.k, pick, candidate)
    };
    let windows = 8.0 * isa::word_bytes(backend) as f32;
    let long = choose(false, PICK / windows);
    if width <= 4 {
        let brief = choose(true, short::PICK / windows);
        head.first_try = [brief.strict as u8, brief.counted as u8];
        head.short_below = break_even(brief.cycles, long.cycles).min(short::MOST_WINDOWS);
    }
    head.start_at(long);
    let rows = (long.strict + long.counted).min(head.extra.into());
    let spread = if width == 3 { SPREAD } else { 0.0 };
    long.cycles + (spread + FILL[0] * width as f32 + FILL[1] * rows as f32) / windows
}

/// Puts the table of whole bytes at the start of `rest`, if it is of use, and returns its size.
fn plan_whole_bytes(backend: Backend, query: &Query, rest: &mut [u64]) -> usize {
    let table = rest.get_mut(..whole_bytes::words(query)).unwrap_or_default();
    let only = |j| Some(Class::new(query, &query.rule(j))).filter(|class| class.size == 1);
    // Integers take several operations to compare bytes, so there the planes win.
    if backend != Backend::Portable && whole_bytes::plan(table, |j| Some(only(j)?.last)).is_some() {
        return table.len();
    }
    table.fill(0);
    0
}

/// From how many windows on the main kernel pays for its set-up, if a window takes `with` cycles
/// there and `without` elsewhere; `u32::MAX` if it never does.
pub(crate) fn break_even(without: f32, with: f32) -> u32 {
    // A float too large for the integer saturates.
    (transposed::SET_UP / (without - with).max(1e-9)) as u32
}

/// Writes the picks, gives each class a row while there are any, and returns the drafts that got one.
fn assign_rows<'d>(
    drafts: &'d mut [Draft],
    width: usize,
    head: &mut Head,
    picks: &mut [u64],
    classes: &mut [u64],
) -> &'d [Draft] {
    let picks: &mut [u16] = bytemuck::must_cast_slice_mut(picks);
    let classes: &mut [u16] = bytemuck::must_cast_slice_mut(classes);
    let mut kept = 0;
    for i in 0..drafts.len() {
        let Some(&draft) = drafts.get(i) else { break };
        let class = draft.class();
        let row = if width <= 2 && class.is_power_of_two() {
            class.trailing_zeros() as usize
        } else if let Some((index, slot)) = classes
            .iter_mut()
            .take(MAX_CLASSES)
            .enumerate()
            .find(|(_, slot)| [0, class].contains(slot))
        {
            *slot = class;
            head.extra = head.extra.max(index as u8 + 1);
            rows::basic(width) + index
        } else {
            continue;
        };
        if let (Some(pick), Some(slot)) = (picks.get_mut(kept), drafts.get_mut(kept)) {
            (*pick, *slot) = ((row * REACH + draft.position()) as u16, draft);
        }
        kept += 1;
        *(if draft.is_strict() { &mut head.strict } else { &mut head.counted }) += 1;
        head.near[usize::from(!draft.is_strict())] += u8::from(!draft.is_far());
        head.reach = head.reach.max(draft.position() as u16 + 1);
    }
    drafts.get(..kept).unwrap_or_default()
}

/// A pick that sorts by when it should be used: strict before counted, near before far, unlikely
/// classes before likely ones, and then by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Draft(u32);

impl Draft {
    fn new(strict: bool, far: bool, weight: f32, position: usize, class: u16) -> Self {
        // The square root, near enough: small weights need the finer steps.
        let rarity = ((weight * 961.0) as u32).isqrt().min(31);
        let order = u32::from(!strict) << 6 | u32::from(far) << 5 | rarity;
        Self(order << 25 | (position as u32) << 16 | u32::from(class))
    }

    fn is_strict(self) -> bool {
        self.0 >> 31 == 0
    }

    fn is_far(self) -> bool {
        self.0 >> 30 & 1 != 0
    }

    fn position(self) -> usize {
        (self.0 >> 16) as usize % REACH
    }

    fn class(self) -> u16 {
        self.0 as u16
    }
}
