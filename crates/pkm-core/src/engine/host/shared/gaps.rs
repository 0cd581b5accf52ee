//! Passes over long runs of unknown symbols, such as the N of an assembly's gaps.
//!
//! Their stored values are all alike, which makes them the worst of repeats for any filter.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::packed::seq::Seq;
use crate::query::{OnUnknown, Query};
use crate::slices::from;

/// A run is worth a stop if it fills this many bytes of the mask.
const SHORTEST_GAP: usize = 32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Gaps {
    /// No window matches whose first so many symbols are unknown.
    fatal: u32,
}

impl Gaps {
    /// For queries that may match in a gap.
    pub const SEARCHED: Self = Self { fatal: u32::MAX };

    /// What all of `queries` allow.
    pub fn new<'q>(queries: impl Iterator<Item = Query<'q>>) -> Self {
        let fatal = |query: Query| match query.on_unknown {
            OnUnknown::Reject => Some(1),
            OnUnknown::Match => None,
            OnUnknown::Mismatch => {
                let mut tame = (0..query.len()).filter(|&j| !query.rule(j).wild).enumerate();
                let last = tame.find(|&(n, j)| n >= query.k as usize || query.rule(j).strict);
                last.map(|(_, j)| j as u32 + 1)
            }
        };
        let most = queries.map(fatal).try_fold(1, |most, fatal| Some(fatal?.max(most)));
        most.map_or(Self::SEARCHED, |fatal| Self { fatal })
    }

    /// Where to search `starts` from: past the gap at their start, if there is one.
    #[inline]
    pub fn skip(self, text: &Seq, starts: Range<usize>) -> usize {
        let words = self.mask(text, &starts).as_chunks::<8>().0;
        let run = 64 * words.iter().take_while(|&&word| word == [u8::MAX; 8]).count();
        let lead = (text.unknown.skip + starts.start) % 8;
        starts.start + (run + 1).saturating_sub(lead.saturating_add(self.fatal as usize))
    }

    /// Where to stop searching `starts`: in the next gap, or at their end.
    #[inline]
    pub fn next(self, text: &Seq, starts: Range<usize>) -> usize {
        // Twice what is fatal, so that there is something to skip.
        let bytes = SHORTEST_GAP.max(self.fatal as usize / 4);
        let mut parts = from(self.mask(text, &starts), 1).chunks_exact(bytes);
        let gap = parts.position(|part| part.iter().all(|&byte| byte == u8::MAX));
        let lead = (text.unknown.skip + starts.start) % 8;
        gap.map_or(starts.end, |part| starts.start + 8 * (1 + part * bytes) - lead)
    }

    /// The bytes of the mask from that of the first start to before that of the end; none if gaps
    /// must be searched.
    #[inline]
    fn mask<'a>(self, text: &Seq<'a>, starts: &Range<usize>) -> &'a [u8] {
        let [start, end] = [starts.start, starts.end].map(|at| (text.unknown.skip + at) / 8);
        let bytes = text.unknown.bytes.get(start..end);
        bytes.filter(|_| self.fatal != Self::SEARCHED.fatal).unwrap_or(&[])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Format;

    #[test]
    fn a_gap_is_skipped_unless_it_may_match() {
        // Symbols 4,000 to 12,000 are unknown.
        let (bases, mut mask) = ([0; 4000], [0; 2000]);
        mask[500..1500].fill(u8::MAX);
        let bases = Seq::new(Format::new(2).unwrap(), &bases, 16_000).unwrap();
        let (text, query) = (&bases.with_unknown(&mask, 0).unwrap(), bases.slice(0..20).unwrap());
        let gaps = |k, rule| Gaps::new([Query::equal(query).k(k).on_unknown(rule)].into_iter());

        let skipped = gaps(3, OnUnknown::Mismatch);
        let stop = skipped.next(text, 0..16_000);
        assert!((4000..4000 + 8 * SHORTEST_GAP).contains(&stop));
        // The window at 11,997 has only 3 unknown symbols.
        assert!((11_900..=11_997).contains(&skipped.skip(text, stop..16_000)));

        for searched in [gaps(3, OnUnknown::Match), gaps(20, OnUnknown::Mismatch)] {
            assert_eq!(searched.next(text, 0..16_000), 16_000);
            assert_eq!(searched.skip(text, stop..16_000), stop);
        }
    }
}
