//! The plan for wide symbols: the [`Limits`], then a [`Pick`] for each position that is not wild.

use bytemuck::{Pod, Zeroable};

use super::{field_bias, field_bytes};
use crate::engine::cost::{self, PICK};
use crate::engine::guess::Guess;
use crate::engine::plan::{DECIDES, Head, Plan};
use crate::engine::util;
use crate::query::{Accepts, Model};
use crate::{Backend, Query, Sum, isa};

/// Picks come from this many first positions.
pub(crate) const REACH: usize = 256;
const PICK_WORDS: usize = size_of::<Pick>() / 8;
const LIMITS_WORDS: usize = size_of::<Limits>() / 8;
pub(crate) const MAX_WORDS: usize = LIMITS_WORDS + REACH * PICK_WORDS;

/// Every pick accepts one symbol.
pub(super) const POINTS: u16 = 1 << 8;
/// The filter sums differences against gamma, and counts no mismatches.
pub(super) const SUMS: u16 = 1 << 9;
/// A match has a distance.
pub(super) const MEASURES: u16 = 1 << 10;
/// Mismatches add nothing to the distance.
pub(super) const SKIPS: u16 = 1 << 11;

/// The ranks `low..=low + span` match at `position`. In the plan, `low` is as the fields have it,
/// and both are repeated to fill their 32 bits, so that one load puts them in every field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pick {
    pub low: u32,
    pub span: u32,
    /// The pattern's own.
    pub rank: u32,
    pub position: u16,
    pub strict: u16,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Limits {
    pub gamma: u64,
    /// Its rank, or more than any.
    pub wildcard: u64,
}

/// The plan's limits and picks.
#[inline]
pub(super) fn open<'a>(Plan { head, tables }: Plan<'a>) -> Option<(&'a Limits, &'a [Pick])> {
    let (limits, picks) = tables.split_first_chunk::<LIMITS_WORDS>()?;
    let picks = bytemuck::must_cast_slice(picks.as_chunks::<PICK_WORDS>().0);
    let count = head.strict + head.counted + head.extra;
    Some((bytemuck::must_cast_ref(limits), picks.get(..count.into())?))
}

pub(crate) fn words(query: &Query) -> usize {
    LIMITS_WORDS + query.len().min(REACH) * PICK_WORDS
}

/// Plans `query`, and returns the cycles that a window should take.
pub(crate) fn plan(
    backend: Backend,
    query: &Query,
    text: &Guess,
    head: &mut Head,
    tables: &mut [u64],
) -> f32 {
    let Some((limits, picks)) = tables.split_first_chunk_mut::<LIMITS_WORDS>() else { return 0.0 };
    let picks: &mut [Pick] = bytemuck::must_cast_slice_mut(picks.as_chunks_mut::<PICK_WORDS>().0);
    let format = query.format();
    *limits = bytemuck::must_cast(Limits {
        gamma: query.gamma.unwrap_or(u64::MAX),
        wildcard: query.wildcard.map_or(u64::MAX, |symbol| (symbol ^ format.bias()).into()),
    });

    let m = query.len().min(REACH);
    let sums = sums_pay(query);
    let mut drafts = [Draft::default(); REACH];
    let (mut count, mut holes) = (0, false);
    for (j, (pick, whole)) in (0..m).filter_map(|j| Some((j, interval(query, j)?))) {
        let role = if sums || pick.span < format.max() && (pick.strict != 0 || head.k == 0) {
            Role::Strict
        } else if pick.span < format.max() && head.can_count() {
            Role::Counted
        } else {
            Role::Verified
        };
        if let Some(draft) = drafts.get_mut(count) {
            let (rank, slack) = (pick.rank as f32, query.gamma.unwrap_or(0) as f32 / 2.0);
            let chance = match pick.span {
                _ if sums => text.between(rank - slack, rank + slack),
                0 => text.exactly(pick.low),
                _ => text.between(pick.low as f32, (pick.low + pick.span) as f32),
            };
            *draft = Draft { role, rarity: chance.to_bits(), position: j as u8 };
        }
        (count, holes) = (count + 1, holes || !whole);
    }
    let drafts = drafts.get_mut(..count).unwrap_or_default();
    util::sort(drafts);

    let mut points = true;
    for (draft, slot) in drafts.iter().zip(picks.iter_mut()) {
        *slot = interval(query, draft.position.into()).map_or(*slot, |(pick, _)| pick);
        points &= slot.span == 0 || draft.role == Role::Verified;
        head.reach = head.reach.max(slot.position + 1);
        match draft.role {
            Role::Strict => head.strict += 1,
            // A byte must hold the count.
            Role::Counted if head.counted < 255 => head.counted += 1,
            _ => head.extra += 1,
        }
    }
    if query.model == Model::Delta {
        let (strict, rest) = picks.split_at_mut_checked(head.strict.into()).unwrap_or_default();
        alternate(strict, text.mean as u32);
        alternate(rest.get_mut(..head.counted.into()).unwrap_or_default(), text.mean as u32);
    }

    let size = field_bytes(format.width());
    let repeat = u32::MAX / (u32::MAX >> (32 - 8 * size.clamp(1, 4))).max(1);
    for pick in picks {
        (pick.low, pick.span) = ((pick.low ^ field_bias(format)) * repeat, pick.span * repeat);
    }

    let flags = [
        (DECIDES, query.len() <= REACH && !holes),
        (POINTS, points),
        (SUMS, sums),
        (MEASURES, query.model == Model::Delta),
        (SKIPS, query.sum == Sum::Matching),
    ];
    head.flags |= flags.iter().filter(|(_, set)| *set).map(|(flag, _)| flag).sum::<u16>();
    let chances = |role: Role| {
        drafts.iter().filter(move |draft| draft.role == role).map(|d| f32::from_bits(d.rarity))
    };
    let windows = isa::word_bytes(backend) as f32 / size as f32;
    let pick = if points { 0.7 * PICK } else { PICK } / windows;
    let choice = cost::cheapest(chances(Role::Strict), chances(Role::Counted), head.k, pick);
    head.start_at(choice);
    choice.cycles
}

/// Whether gamma rules out more than delta and `k` do. A sum needs several picks to reach gamma,
/// so it pays only where that takes fewer than `k + 1` differences of a few times delta.
fn sums_pay(query: &Query) -> bool {
    let Some(gamma) = query.gamma.filter(|_| query.sum == Sum::All) else { return false };
    let least = query.deltas.and_then(|deltas| deltas.iter().min()).unwrap_or(&query.delta);
    query.k as usize >= query.len() / 2
        || *least > query.format().max() / 4
        || gamma / 4 < u64::from(*least) * (u64::from(query.k) + 1)
}

/// The pick for position `j`, and whether all of its interval matches. `None` if it is wild.
fn interval(query: &Query, j: usize) -> Option<(Pick, bool)> {
    let (rule, format) = (query.rule(j), query.format());
    if rule.wild {
        return None;
    }
    let (low, span, whole) = match rule.accepts {
        Accepts::Ranks { low, span } => (low, span, true),
        class @ Accepts::Class(_) => {
            let ranks = (0..=format.max().min(255))
                .filter(|rank| class.contains(rank ^ format.bias(), format));
            let low = ranks.clone().next().unwrap_or(0);
            let span = ranks.clone().next_back().unwrap_or(0) - low;
            (low, span, ranks.count() == span as usize + 1)
        }
    };
    Some((
        Pick { low, span, rank: rule.rank, position: j as u16, strict: rule.strict.into() },
        whole,
    ))
}

/// Lets picks above and below `middle` take turns. Neighbouring samples are alike, so a signal
/// that is high in one place is seldom low in the next.
fn alternate(picks: &mut [Pick], middle: u32) {
    for i in 1..picks.len() {
        let [previous, rest @ ..] = util::from_mut(picks, i - 1) else { return };
        let other = |pick: &Pick| (pick.rank > middle) != (previous.rank > middle);
        let found = rest.iter().take(8).position(other).unwrap_or(0);
        for j in (0..found).rev() {
            if let Some([early, late]) = rest.get_mut(j..j + 2) {
                core::mem::swap(early, late);
            }
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    #[default]
    Strict,
    Counted,
    /// The filter cannot use it.
    Verified,
}

/// A pick that sorts by when it should be used.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Draft {
    role: Role,
    /// The bits of its chance of matching, which order as the number does.
    rarity: u32,
    position: u8,
}
