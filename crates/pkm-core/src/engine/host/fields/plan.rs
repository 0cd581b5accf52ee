//! Chooses the fields, the test and the filter positions. The table is:
//!
//! ```text
//! the filter positions, in the order of use | the scorer's table
//! ```

use bytemuck::{Pod, Zeroable};

use super::envelope::Envelope;
use super::position::{FilterPosition, largest_k};
use crate::engine::host::shared::cost::{self, CANDIDATE, Filter, POSITION};
use crate::engine::host::shared::guess::Guess;
use crate::invariant::Assured;
use crate::isa;
use crate::packed::fields::bottoms;
use crate::query::Model;
use crate::query::interval::Interval;
use crate::slices::{first, from_mut, sort_by_key, take, take_mut, words_of};
use crate::verify::wide::{self, COVERED, field_bias};
use crate::{Backend, OnUnknown, Query, Sum};

// In cycles, for one word of windows:
/// Fetching it, and asking whether any window survives.
const WORD: f32 = 2.0;
/// Spreading symbols into fields: by one shuffle if they are several whole nibbles, or else by shifts.
const SHUFFLE: f32 = 4.0;
const SHIFTS: f32 = 16.0;
/// A filter position that accepts one symbol.
const EQUAL_POSITION: f32 = 0.7 * POSITION;
/// One that adds to a sum.
const SUM_POSITION: f32 = 2.0 * POSITION;

/// Plain integers take this many times as long, since they compare fields in several steps.
const WITHOUT_VECTORS: f32 = 2.5;

/// A sum gets wider fields if bytes would keep fewer bits than this of each difference.
const FEWEST_BITS_SUMMED: u32 = 4;
/// High and low positions take turns if one of the right kind is among this many next ones.
const LOOKAHEAD: usize = 8;

/// What the filter does at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Equal,
    Interval,
    /// It sums differences against gamma, and counts no mismatches.
    Sum,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Fields {
    /// With `k = 0`, and in a sum, every position is counted.
    pub(super) filter: Filter,
    pub(super) envelope: Envelope,
    /// What a window should cost.
    pub(super) cycles: f32,
    /// What the filter allows: `k`, or gamma without its `shift` lowest bits.
    pub(super) limit: u32,
    /// The filter positions are among this many first ones.
    pub(super) covered: u16,
    scorer_words: u16,
    /// The bytes of a field.
    pub(super) size: u8,
    kind: u8,
    pub(super) shift: u8,
    /// Not zero if the filter must not hold unknown symbols against a window.
    pub(super) excuses_unknown: u8,
}

impl Fields {
    pub(super) fn new(query: &Query, backend: Backend) -> Self {
        /// A position that mismatches is taken to differ by this many times delta.
        const DELTAS_IN_A_MISMATCH: u64 = 4;

        let covered = query.len().min(COVERED);
        let text = &Guess::new(query, covered);
        let plan = |gamma| Self::with(query, backend, text, gamma);
        let is_reachable = |&gamma: &u64| gamma as f32 <= covered as f32 * text.difference();
        let Some(gamma) = query.gamma.filter(|it| query.sum == Sum::All && is_reachable(it)) else {
            return plan(None);
        };
        let delta = query.deltas.and_then(|deltas| deltas.iter().min()).unwrap_or(&query.delta);
        let mismatch = DELTAS_IN_A_MISMATCH * u64::from(*delta);
        let k_is_weak =
            query.k as usize >= query.len() / 2 || mismatch > query.format().max().into();
        let is_reached_sooner = gamma < mismatch.saturating_mul(u64::from(query.k) + 1);
        let summing = (k_is_weak || is_reached_sooner).then(|| plan(Some(gamma)));
        let counting = plan(None);
        summing.filter(|summing| summing.cycles <= counting.cycles).unwrap_or(counting)
    }

    /// The plan that sums differences against `gamma`, or else counts mismatches.
    #[inline(never)]
    fn with(query: &Query, backend: Backend, text: &Guess, gamma: Option<u64>) -> Self {
        let (width, size) = (query.format().width(), field_size(query, gamma));
        let shift = gamma.map_or(0, |gamma| shift_to_fit(gamma, size));
        let mut plan = Self {
            covered: query.len().min(COVERED) as u16,
            scorer_words: wide::words(query, size) as u16,
            size: size as u8,
            kind: if gamma.is_some() { Kind::Sum } else { Kind::Interval } as u8,
            shift: shift as u8,
            excuses_unknown: (gamma.is_some() || query.on_unknown == OnUnknown::Match).into(),
            envelope: Envelope::NONE,
            ..Self::zeroed()
        };

        let mut room = [Ranked::default(); COVERED];
        let ranked = plan.rank(query, text, &mut room);
        let strict = ranked.iter().filter(|one| !one.counted).count();
        let (k, spare) = (if gamma.is_some() { 0 } else { query.k }, largest_k(size) as usize);
        // A window that is ruled out has only so much slack left to lose.
        let most = if strict == 0 { spare.saturating_add(k as usize) } else { spare };
        let mut counted = (ranked.len() - strict).min(if gamma.is_some() { COVERED } else { most });
        if counted <= k as usize {
            counted = 0;
        }
        if gamma.is_none() && ranked.iter().all(|one| one.span == 0) {
            plan.kind = Kind::Equal as u8;
        }

        // Those that get through in the time of one word of a vector.
        let slowness = if backend == Backend::Portable { WITHOUT_VECTORS } else { 1.0 };
        let windows = isa::word_bytes(backend) as f32 / size as f32 / slowness;
        let chances = first(ranked, strict + counted).iter().map(|one| one.chance);
        let cheapest = |position: f32| {
            let (strict, counted) = (chances.clone().take(strict), chances.clone().skip(strict));
            cost::cheapest(strict, counted, k, position / windows, CANDIDATE as f32)
        };
        let choice = match (gamma, plan.kind()) {
            (Some(gamma), _) => {
                cost::summing(gamma as f32 / text.difference(), counted, SUM_POSITION / windows)
            }
            (_, Kind::Equal) => cheapest(EQUAL_POSITION),
            _ => cheapest(POSITION),
        };
        plan.filter = Filter::new(k, strict, counted, choice);
        plan.limit = gamma.map_or(k.min(counted as u32), |gamma| (gamma >> shift) as u32);
        let spreading = match width {
            _ if width == 8 * size => 0.0,
            _ if backend != Backend::Portable && size > 1 && width.is_multiple_of(4) => SHUFFLE,
            _ => SHIFTS,
        };
        plan.cycles = choice.cycles + (WORD + spreading) / windows;
        if query.model == Model::Delta {
            plan.envelope = envelope(ranked, query.k as usize);
        }
        plan
    }

    #[inline]
    pub(super) fn kind(&self) -> Kind {
        [Kind::Equal, Kind::Interval, Kind::Sum]
            .get(usize::from(self.kind))
            .copied()
            .assured_or(Kind::Interval)
    }

    pub(super) fn table_words(&self) -> usize {
        words_of::<FilterPosition>(self.filter.len()) + usize::from(self.scorer_words)
    }

    /// Not inlined, or its ranking would lie on the stack beside that of planning.
    #[inline(never)]
    pub(super) fn write_table(&self, query: &Query, mut table: &mut [u64]) {
        let (size, mut room) = (usize::from(self.size), [Ranked::default(); COVERED]);
        let ranked = self.rank(query, &Guess::new(query, query.len().min(COVERED)), &mut room);
        let (bias, repeat) =
            (field_bias(query.format(), size), bottoms(8 * size.clamp(1, 4)) as u32);
        for (position, one) in take_mut(&mut table, self.filter.len()).iter_mut().zip(ranked) {
            let j = usize::from(one.position);
            let low = match self.kind() {
                Kind::Sum => query.rule(j).rank,
                _ => one.low ^ bias,
            };
            *position =
                FilterPosition { low: low * repeat, span: one.span * repeat, position: j as u32 };
        }
        wide::build(query, size, table);
    }

    /// The filter positions and the scorer's table.
    #[inline]
    pub(super) fn open<'a>(&self, mut table: &'a [u64]) -> (&'a [FilterPosition], &'a [u64]) {
        (take(&mut table, self.filter.len()), table)
    }

    /// The positions that can rule a window out, in the order of use.
    fn rank<'r>(&self, query: &Query, text: &Guess, room: &'r mut [Ranked]) -> &'r mut [Ranked] {
        let gamma = query.gamma.filter(|_| self.kind() == Kind::Sum);
        let ranked = (0..self.covered.into()).filter_map(|j| {
            let interval @ Interval { low, span, rank, strict, .. } = Interval::new(query, j)?;
            let chance = match gamma.map(|gamma| gamma as f32 / 2.0) {
                Some(half) => text.between(rank as f32 - half, rank as f32 + half),
                None if span == query.format().max() => return None,
                None if span == 0 => text.exactly(low),
                None => text.between(low as f32, interval.high() as f32),
            };
            let counted = !strict || query.k == 0 || gamma.is_some();
            Some(Ranked {
                low,
                span,
                chance,
                position: j as u8,
                counted,
                high: rank as f32 > text.mean,
            })
        });
        let count = room.iter_mut().zip(ranked).map(|(place, one)| *place = one).count();
        let ranked = room.get_mut(..count).assured();
        // The bits of a chance order as the number does.
        sort_by_key(ranked, |one| (one.counted, one.chance.to_bits(), one.position));
        if query.model == Model::Delta {
            alternate(ranked);
        }
        ranked
    }
}

/// A position of the pattern, with what decides its place in the filter.
#[derive(Clone, Copy, Default)]
struct Ranked {
    low: u32,
    span: u32,
    /// That a symbol of the text matches.
    chance: f32,
    position: u8,
    counted: bool,
    /// The pattern is above its mean there.
    high: bool,
}

/// Lets high and low positions take turns. Neighbouring samples are alike, so a signal that is high
/// in one place is seldom low in the next.
fn alternate(ranked: &mut [Ranked]) {
    for i in 1..ranked.len() {
        let [previous, rest @ ..] = from_mut(ranked, i - 1) else { return };
        let Some(&Ranked { counted, .. }) = rest.first() else { return };
        let mut peers = rest.iter().take(LOOKAHEAD).take_while(|one| one.counted == counted);
        let found = peers.position(|one| one.high != previous.high);
        for j in (0..found.unwrap_or(0)).rev() {
            if let Some([early, late]) = rest.get_mut(j..j + 2) {
                core::mem::swap(early, late);
            }
        }
    }
}

/// Of any `k + 1` positions, one matches. This leaves them in another order.
fn envelope(ranked: &mut [Ranked], k: usize) -> Envelope {
    sort_by_key(ranked, |one| !one.low);
    let Some(peak) = ranked.get(k).map(|one| one.low) else { return Envelope::NONE };
    sort_by_key(ranked, |one| one.low + one.span);
    Envelope { peak, trough: ranked.get(k).map(|one| one.low + one.span).assured_or(u32::MAX) }
}

/// The bytes of a field. It holds a symbol, and a window's slack of `k` or of `gamma`.
fn field_size(query: &Query, gamma: Option<u64>) -> usize {
    let format = query.format();
    let outgrows_a_byte = match gamma.map(|gamma| shift_to_fit(gamma, 1)) {
        Some(shift) => shift > format.bits().saturating_sub(FEWEST_BITS_SUMMED),
        None => query.k > largest_k(1) && (query.k as usize) < query.len().min(COVERED),
    };
    format.width().div_ceil(8).next_power_of_two().max(1 + usize::from(outgrows_a_byte))
}

/// How many low bits `gamma` must lose, so that a field of `size` bytes holds one more than it.
fn shift_to_fit(gamma: u64, size: usize) -> u32 {
    let full = u64::MAX >> (64 - 8 * size);
    (0..u64::BITS).take_while(|shift| gamma >> shift >= full).count() as u32
}

#[cfg(all(test, feature = "models"))]
mod tests {
    use super::*;
    use crate::{Format, Seq};

    const RAMP: [u8; 256] = {
        let (mut ramp, mut i) = ([0; 256], 0);
        while i < 256 {
            (ramp[i], i) = (i as u8, i + 1);
        }
        ramp
    };

    fn ramp(from: usize, m: usize) -> Seq<'static> {
        Seq::new(Format::BYTES, &RAMP[from..], m).unwrap()
    }

    fn plan(query: Query) -> Fields {
        Fields::new(&query, Backend::Avx2)
    }

    #[test]
    fn the_envelope_leaves_out_k_extremes() {
        let query = Query::delta(ramp(100, 50), 3);
        assert_eq!(plan(query).envelope, Envelope { peak: 149 - 3, trough: 100 + 3 });
        assert_eq!(plan(query.k(2)).envelope, Envelope { peak: 147 - 3, trough: 102 + 3 });
        assert_eq!(plan(query.k(50)).envelope, Envelope::NONE);
    }

    #[test]
    fn gamma_is_summed_where_it_is_the_tighter_limit_and_no_dearer() {
        let query = Query::delta(ramp(0, 200), 3).k(8);
        assert_eq!(plan(query.gamma(20)).kind(), Kind::Sum);
        assert_eq!(plan(query.gamma(2000)).kind(), Kind::Interval);
        assert_eq!(plan(Query::equal(ramp(0, 200))).kind(), Kind::Equal);
    }

    #[test]
    fn a_field_holds_the_slack() {
        let query = Query::equal(ramp(0, 256));
        assert_eq!([127, 128].map(|k| plan(query.k(k)).size), [1, 2]);
        assert_eq!(plan(query.k(3)).filter.counted, 130);
        assert_eq!([254, 255, 509, 510].map(|gamma| shift_to_fit(gamma, 1)), [0, 1, 1, 2]);
    }
}
