//! The plan for wide symbols.
//!
//! ```text
//! groups, for verifying | picks
//! ```

use bytemuck::{Pod, Zeroable};

use super::verify::Group;
use crate::engine::host::shared::cost::{self, CANDIDATE, Filter, POSITION as PICK};
use crate::engine::host::shared::counter::MAX_K;
use crate::engine::host::shared::guess::Guess;
use crate::query::{Accepts, Model};
use crate::slices::{self, take, words_of};
use crate::{Backend, Format, OnUnknown, Query, Sum, isa};

/// The tables cover at most this many first positions, and this many bytes of their fields.
pub(crate) const REACH: usize = 256;
const REACH_BYTES: usize = 512;
const GROUP_WORDS: usize = size_of::<Group>() / 8;

/// The cycles to spread a word of fields.
const SPREAD: f32 = 7.0;

/// The groups decide a match, where no symbol is unknown.
pub(super) const DECIDES: u16 = 1;
/// Unknown text symbols match.
pub(super) const LENIENT: u16 = 2;
/// Every pick accepts one symbol.
pub(super) const POINTS: u16 = 1 << 8;
/// The filter sums differences against gamma, and counts no mismatches.
pub(super) const SUMS: u16 = 1 << 9;
/// A match has a distance.
pub(super) const MEASURES: u16 = 1 << 10;
/// Mismatches add nothing to the distance.
pub(super) const SKIPS: u16 = 1 << 11;

/// What one position asks: a rank in `low..=low + span`.
pub(super) struct Interval {
    pub low: u32,
    pub span: u32,
    /// The pattern's own.
    pub rank: u32,
    pub strict: bool,
    /// Not every rank in it matches.
    holes: bool,
}

/// A position of the filter. Its numbers are repeated to fill their 32 bits, so that one load puts
/// them in every field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pick {
    /// The lowest field that matches; for a sum, the pattern's rank.
    pub low: u32,
    pub span: u32,
    pub position: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Fields {
    pub(super) gamma: u64,
    /// Its rank, or more than any.
    pub(super) wildcard: u64,
    pub(super) filter: Filter,
    pub(super) m: u32,
    pub(super) k: u32,
    /// What a window should cost.
    pub(super) cycles: f32,
    pub(super) flags: u16,
    /// How many first positions the table covers.
    pub(super) reach: u16,
    pub(super) words: u16,
    groups: u16,
    unused: u32,
}

impl Fields {
    #[inline]
    pub(super) fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    #[inline]
    pub(super) fn open<'a>(&self, mut table: &'a [u64]) -> (&'a [Group], &'a [Pick]) {
        (take(&mut table, self.groups.into()), take(&mut table, self.filter.len()))
    }
}

/// The bytes of the field that holds a symbol.
pub(super) fn field_bytes(width: usize) -> usize {
    width.div_ceil(8).next_power_of_two()
}

/// XOR with this turns a field into its symbol's rank. A symbol that fills its field is there as in
/// the text, and a narrower one as its rank.
pub(super) fn field_bias(format: Format) -> u32 {
    if format.width() == 8 * field_bytes(format.width()) { format.bias() } else { 0 }
}

/// How many first positions the tables cover, and the words of their groups.
fn covered(query: &Query) -> (usize, usize) {
    let size = field_bytes(query.format().width());
    let m = query.len().min(REACH).min(REACH_BYTES >> size.trailing_zeros());
    (m, (m * size).div_ceil(Group::BYTES) * GROUP_WORDS)
}

/// Plans `query`, and writes its table unless `rest` is empty.
pub(super) fn plan(backend: Backend, query: &Query, rest: &mut [u64]) -> Fields {
    let (format, (m, group_words)) = (query.format(), covered(query));
    let size = field_bytes(format.width());
    let text = &Guess::new(query, query.len().min(REACH));
    let (groups, picks) = rest.split_at_mut_checked(group_words).unwrap_or_default();
    let groups = bytemuck::must_cast_slice_mut(groups.as_chunks_mut::<GROUP_WORDS>().0);
    let picks: &mut [u32] = bytemuck::must_cast_slice_mut(picks);
    let picks: &mut [Pick] = bytemuck::must_cast_slice_mut(picks.as_chunks_mut::<3>().0);
    let mut head = Fields {
        gamma: query.gamma.unwrap_or(u64::MAX),
        wildcard: query.wildcard.map_or(u64::MAX, |symbol| (symbol ^ format.bias()).into()),
        m: query.len() as u32,
        k: query.k.min(query.len() as u32),
        reach: m as u16,
        groups: (group_words / GROUP_WORDS) as u16,
        ..Fields::zeroed()
    };

    let (sums, slack) = (sums_pay(query, m, text), query.gamma.unwrap_or(0) as f32 / 2.0);
    let mut drafts = [Draft::default(); REACH];
    let (mut count, mut holes, mut points) = (0, false, true);
    for (j, interval) in (0..m).filter_map(|j| Some((j, Interval::new(query, j)?))) {
        Group::learn(groups, size, j, &interval);
        holes |= interval.holes;
        let Interval { low, span, rank, .. } = interval;
        let counted = !(sums || interval.strict || head.k == 0);
        // A byte must hold the count.
        let useless = span == format.max() && !sums
            || counted && !(head.k <= MAX_K && head.filter.counted < u8::MAX.into());
        let Some(draft) = drafts.get_mut(count).filter(|_| !useless) else { continue };
        let chance = match span {
            _ if sums => text.between(rank as f32 - slack, rank as f32 + slack),
            0 => text.exactly(low),
            _ => text.between(low as f32, (low + span) as f32),
        };
        let high = rank as f32 > text.mean;
        *draft = Draft { counted, rarity: chance.to_bits(), position: j as u8, high };
        *(if counted { &mut head.filter.counted } else { &mut head.filter.strict }) += 1;
        (count, points) = (count + 1, points && span == 0);
    }
    let drafts = drafts.get_mut(..count).unwrap_or_default();
    slices::sort_by_key(drafts, |draft| *draft);
    let (strict, counted) =
        drafts.split_at_mut_checked(head.filter.strict.into()).unwrap_or_default();
    if query.model == Model::Delta {
        alternate(strict);
        alternate(counted);
    }

    let repeat = [0x0101_0101, 0x0001_0001, 1][size.ilog2() as usize % 3];
    for (draft, pick) in strict.iter().chain(counted.iter()).zip(picks) {
        if let Some(Interval { low, span, rank, .. }) = Interval::new(query, draft.position.into())
        {
            let low = if sums { rank } else { low ^ field_bias(format) };
            *pick =
                Pick { low: low * repeat, span: span * repeat, position: draft.position.into() };
        }
    }
    let flags = [
        (DECIDES, query.len() == m && !holes),
        (LENIENT, query.on_unknown == OnUnknown::Match),
        (POINTS, points),
        (SUMS, sums),
        (MEASURES, query.model == Model::Delta),
        (SKIPS, query.sum == Sum::Matching),
    ];
    head.flags |= flags.iter().filter(|(_, set)| *set).map(|(flag, _)| flag).sum::<u16>();

    let windows = isa::word_bytes(backend) as f32 / size as f32;
    let pick = if points { 0.7 * PICK } else { PICK } / windows;
    let chance = |draft: &Draft| f32::from_bits(draft.rarity);
    let (strict, counted) = (strict.iter().map(chance), counted.iter().map(chance));
    let choice = match query.gamma.filter(|_| sums) {
        Some(gamma) => {
            cost::summing(gamma as f32 / text.difference(), head.filter.strict.into(), 2.0 * pick)
        }
        None => cost::cheapest(strict, counted, head.k, pick, CANDIDATE as f32),
    };
    head.filter =
        Filter::new(head.k, head.filter.strict.into(), head.filter.counted.into(), choice);
    head.words = (group_words + words_of::<Pick>(head.filter.len())) as u16;
    head.cycles = choice.cycles + if format.width() == 8 * size { 0.0 } else { SPREAD / windows };
    head
}

/// Whether gamma, over the first `m` positions, rules out more than delta and `k` do. A sum needs several picks to reach gamma,
/// so it pays only where that takes fewer than `k + 1` differences of a few times delta.
fn sums_pay(query: &Query, m: usize, text: &Guess) -> bool {
    let Some(gamma) = query.gamma.filter(|_| query.sum == Sum::All) else { return false };
    if gamma as f32 > m as f32 * text.difference() {
        return false;
    }
    let least = query.deltas.and_then(|deltas| deltas.iter().min()).unwrap_or(&query.delta);
    query.k as usize >= query.len() / 2
        || *least > query.format().max() / 4
        || gamma / 4 < u64::from(*least) * (u64::from(query.k) + 1)
}

impl Interval {
    /// For position `j`, unless it is wild.
    fn new(query: &Query, j: usize) -> Option<Self> {
        let (rule, format) = (query.rule(j), query.format());
        if rule.wild {
            return None;
        }
        let (low, span, holes) = match rule.accepts {
            Accepts::Ranks { low, span } => (low, span, false),
            class @ Accepts::Class(_) => {
                let ranks = (0..format.max().min(255) + 1)
                    .filter(|rank| class.contains(rank ^ format.bias(), format));
                let low = ranks.clone().next().unwrap_or(0);
                let span = ranks.clone().next_back().unwrap_or(0) - low;
                (low, span, ranks.count() <= span as usize)
            }
        };
        Some(Self { low, span, rank: rule.rank, strict: rule.strict, holes })
    }
}

/// Lets high and low picks take turns. Neighbouring samples are alike, so a signal that is high in
/// one place is seldom low in the next.
fn alternate(drafts: &mut [Draft]) {
    for i in 1..drafts.len() {
        let [previous, rest @ ..] = slices::from_mut(drafts, i - 1) else { return };
        let found = rest.iter().take(8).position(|draft| draft.high != previous.high);
        for j in (0..found.unwrap_or(0)).rev() {
            if let Some([early, late]) = rest.get_mut(j..j + 2) {
                core::mem::swap(early, late);
            }
        }
    }
}

/// A pick that sorts by when it should be used.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Draft {
    counted: bool,
    /// The bits of its chance of matching, which order as the number does.
    rarity: u32,
    position: u8,
    /// The pattern is above its mean there.
    high: bool,
}
