//! Scores a window of wide symbols, a word of positions at a time.

use bytemuck::{Pod, Zeroable};

use super::filter::Fields;
use super::picks::{Fields as Plan, Interval, MEASURES, SKIPS};
use crate::isa::Fields as Word;
use crate::report::Score;
use crate::slices::{from, from_mut};

/// What the pattern asks of [`Group::BYTES`] bytes of fields. A wild position is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Group {
    low: [u8; Group::BYTES],
    span: [u8; Group::BYTES],
    rank: [u8; Group::BYTES],
    /// All ones.
    tame: [u8; Group::BYTES],
    /// A bit for the last byte of each strict field.
    strict: u64,
}

impl Group {
    pub const BYTES: usize = 64;

    /// Adds position `j` to `groups`, whose fields have `size` bytes.
    pub fn learn(groups: &mut [Self], size: usize, j: usize, interval: &Interval) {
        let Some(group) = groups.get_mut(j * size / Self::BYTES) else { return };
        let at = j * size % Self::BYTES;
        let parts = [&mut group.low, &mut group.span, &mut group.rank, &mut group.tame];
        for (part, value) in parts.into_iter().zip([interval.low, interval.span, interval.rank, !0])
        {
            let field = from_mut(part, at).iter_mut().take(size);
            field.zip(value.to_le_bytes()).for_each(|(to, byte)| *to = byte);
        }
        group.strict |= u64::from(interval.strict) << ((at + size - 1) % Self::BYTES);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Verifier<'a, const N: usize> {
    pub head: &'a Plan,
    pub groups: &'a [Group],
    pub fields: Fields<'a, N>,
}

impl<const N: usize> Verifier<'_, N> {
    /// The score of the positions that the groups cover, in the window at byte `at` of the fields,
    /// or `None` if they rule it out.
    #[inline(always)]
    pub fn score<W: Word>(&self, at: usize) -> Option<Score> {
        let Self { head, groups, fields } = *self;
        let bias = W::splat_fields::<N>(fields.bias);
        let (mut mismatches, mut sums) = (0, W::splat(0));
        let size = (head.m as usize * N).min(groups.len() * Group::BYTES);
        for done in (0..size.div_ceil(W::BYTES)).map(|word| word * W::BYTES) {
            let (group, within) = (groups.get(done / Group::BYTES)?, done % Group::BYTES);
            let text = W::read_at(fields.bytes, at + done) ^ bias;
            let mut tame = W::read(from(&group.tame, within));
            if let Ok(wildcard) = u32::try_from(head.wildcard) {
                tame = tame & !text.equal::<N>(W::splat_fields::<N>(wildcard)).fill::<N>();
            }
            let above = text.sub_fields::<N>(W::read(from(&group.low, within)));
            let inside = above.at_most::<N>(W::read(from(&group.span, within)));
            let found = (tame & !inside).tops() & Fields::<N>::LAST_BYTES;
            mismatches += found.count_ones();
            if mismatches > head.k || found & group.strict >> within != 0 {
                return None;
            }
            if head.has(MEASURES) {
                let summed = if head.has(SKIPS) { tame & inside.fill::<N>() } else { tame };
                let differences = text.distance::<N>(W::read(from(&group.rank, within)));
                sums = sums.add(sum_fields::<W, N>(differences & summed));
            }
        }
        let distance = if head.has(MEASURES) { sums.lanes().as_ref().iter().sum() } else { 0 };
        (distance <= head.gamma).then_some(Score { mismatches, distance })
    }
}

/// The sum of each lane's fields.
#[inline(always)]
fn sum_fields<W: Word, const N: usize>(mut word: W) -> W {
    for step in N.ilog2()..3 {
        let (shift, mask) = (8 << step, W::splat(u64::MAX / ((1 << (8 << step)) + 1)));
        word = (word & mask).add(word.shr(shift) & mask);
    }
    word
}
