//! The plan for narrow symbols.
//!
//! ```text
//! picks: u16 each | chunks, for verifying | classes: u16 each, one for each extra row
//! ```

use super::rows::{self, MAX_CLASSES};
use super::verify::Chunk;
use super::{short, table, transposed};
use crate::engine::cost::{self, PICK};
use crate::engine::plan::{DECIDES, Head, Plan};
use crate::engine::util;
use crate::query::{Model, Rule};
use crate::{Backend, Query, isa};

/// Picks come from this many first positions.
pub(super) const REACH: usize = 512;
const CHUNK_WORDS: usize = size_of::<Chunk>() / 8;
pub(crate) const MAX_WORDS: usize =
    REACH / 4 + REACH.div_ceil(Chunk::BITS / 4) * CHUNK_WORDS + MAX_CLASSES / 4;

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
        let picks: &[u16] = bytemuck::must_cast_slice(picks);
        let (strict, counted) = picks.split_at_checked(head.strict.into()).unwrap_or_default();
        Self {
            strict,
            counted: counted.get(..head.counted.into()).unwrap_or_default(),
            chunks: bytemuck::must_cast_slice(chunks.as_chunks::<CHUNK_WORDS>().0),
            classes: bytemuck::must_cast_slice(classes).get(..head.extra.into()).unwrap_or(&[]),
        }
    }
}

/// The words of the picks and of the chunks.
fn sizes(m: usize, width: usize) -> [usize; 2] {
    let m = m.min(REACH);
    let chunks = if width == 3 { 0 } else { (m * width).div_ceil(Chunk::BITS) };
    [m.div_ceil(4), chunks * CHUNK_WORDS]
}

pub(crate) fn words(query: &Query) -> usize {
    let width = query.format().width();
    let [picks, chunks] = sizes(query.len(), width);
    picks + chunks + if width == 1 { 0 } else { query.len().min(MAX_CLASSES).div_ceil(4) }
}

pub(crate) fn plan(backend: Backend, query: &Query, head: &mut Head, tables: &mut [u64]) {
    let width = query.format().width();
    let [picks, chunks] = sizes(query.len(), width);
    head.sizes = [picks as u16, chunks as u16];
    let Some((picks, rest)) = tables.split_at_mut_checked(picks) else { return };
    let Some((chunks, classes)) = rest.split_at_mut_checked(chunks) else { return };
    let chunks = bytemuck::must_cast_slice_mut(chunks.as_chunks_mut::<CHUNK_WORDS>().0);
    let all = u16::MAX >> (15 - query.format().max().min(15));

    let mut drafts = [Draft(0); REACH];
    let (mut count, mut alphabet) = (0, 0);
    let mut decides = query.len() <= REACH && query.model != Model::Delta;
    for j in 0..query.len().min(REACH) {
        let rule = query.rule(j);
        let class = if rule.wild { all } else { class_of(query, &rule) };
        let strict = rule.strict || head.k == 0;
        decides &= Chunk::learn(chunks, width, j, class, strict);
        // An empty class has no row that lets unknown symbols match, so verifying sees to it.
        if class != all
            && class != 0
            && j * width.next_power_of_two() < 8 * table::OVERLAP
            && (strict || head.can_count())
            && let Some(slot) = drafts.get_mut(count)
        {
            *slot = Draft::new(strict, j >= short::reach(width), class, j);
            (count, alphabet) = (count + 1, alphabet | class);
        }
    }
    head.flags |= if decides { DECIDES } else { 0 };
    let drafts = drafts.get_mut(..count).unwrap_or_default();
    util::sort(drafts);
    let drafts = assign_rows(drafts, width, head, picks, classes);

    // Nibbles are often DNA, so their alphabet is taken to be what the pattern uses of it.
    let symbols = alphabet.count_ones().max(all.count_ones().min(4)) as f32;
    let choose = |near_only: bool, pick: f32| {
        let chances = |strict: bool| {
            let usable = move |d: &&Draft| d.is_strict() == strict && !(near_only && d.is_far());
            drafts.iter().filter(usable).map(|draft| draft.class().count_ones() as f32 / symbols)
        };
        cost::cheapest(chances(true), chances(false), head.k, pick)
    };
    let windows = 8.0 * isa::word_bytes(backend) as f32;
    let long = choose(false, PICK / windows);
    let brief = choose(true, short::PICK / windows);
    head.start_at(long);
    head.first_try = [brief.strict as u8, brief.counted as u8];
    // A float too large for the integer saturates.
    head.short_below = (transposed::SET_UP / (brief.cycles - long.cycles).max(1e-9)) as u32;
    head.short_below = head.short_below.min(short::MOST_WINDOWS);
}

/// The text symbols that match under `rule`.
pub(crate) fn class_of(query: &Query, rule: &Rule) -> u16 {
    let format = query.format();
    (0..=format.max().min(15))
        .filter(|&symbol| rule.accepts.contains(symbol, format) || query.wildcard == Some(symbol))
        .fold(0, |class, symbol| class | 1 << symbol)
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
        } else if let Some((index, slot)) =
            classes.iter_mut().enumerate().find(|(_, slot)| [0, class].contains(slot))
        {
            *slot = class;
            head.extra = head.extra.max(index as u16 + 1);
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

/// A pick that sorts by when it should be used: strict before counted, near before far, small
/// classes before large, and then by position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Draft(u32);

impl Draft {
    fn new(strict: bool, far: bool, class: u16, position: usize) -> Self {
        let order = u32::from(!strict) << 5 | u32::from(far) << 4 | class.count_ones();
        Self(order << 25 | (position as u32) << 16 | u32::from(class))
    }

    fn is_strict(self) -> bool {
        self.0 >> 30 == 0
    }

    fn is_far(self) -> bool {
        self.0 >> 29 & 1 != 0
    }

    fn position(self) -> usize {
        (self.0 >> 16) as usize % REACH
    }

    fn class(self) -> u16 {
        self.0 as u16
    }
}
