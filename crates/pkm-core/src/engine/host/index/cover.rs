//! Cuts a pattern into the pieces that an open family lists.
//!
//! All grams have one length and are listed in one table, so that one probe serves them all. The text
//! is probed only every `stride` symbols, so a pattern is cut once for each distance that its window can
//! have from an anchor. It has as many pieces as fit, and the last may run over its end, where any symbol
//! is listed. With grams of 9 and a stride of 3:
//!
//! ```text
//! pattern  ACGTTGCATGCATGGTCAAC
//!          [-------][-------]
//!           [-------][-------]
//!            [-------][-------]
//! ```

use super::pattern::{MOST_ENTRIES, Pattern, Piece, allowance};

/// The length of a gram, and the distance between anchors.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub gram: usize,
    pub stride: usize,
}

/// Pieces that follow each other from position `start` on.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    shape: Shape,
    start: usize,
    count: usize,
    k: usize,
    pub entries: usize,
}

impl Shape {
    /// The distance between the grams of one window: they must all stand at anchors, and not overlap.
    fn pitch(self) -> usize {
        self.gram.next_multiple_of(self.stride.max(1))
    }

    /// The cover of `pattern` with the fewest entries, if they are few enough. More pieces mean fewer
    /// entries, unless positions are strict or degenerate, which they mostly are at one end.
    pub fn cover(self, pattern: &Pattern) -> Option<Cover> {
        let (sites, k, pitch) = (pattern.sites(), pattern.k(), self.pitch().max(1));
        // The positions at which a piece can start, whatever the window's distance from an anchor.
        let starts = (sites.len() + 1).checked_sub(self.stride)?;
        let whole = ((starts + pitch - self.gram) / pitch).min(k + 1);
        let begun = starts.div_ceil(pitch).min(k + 1);
        // One piece is the better only if most of it is strict.
        let strict = || sites.iter().filter(|site| site.strict).count();
        let is_seed = whole > 1 && pattern.query.strict.is_some() && 2 * strict() >= self.gram;
        let counts = [(whole, whole > 0), (begun, begun > whole), (1, is_seed)];
        let mut best: Option<Cover> = None;
        for (count, _) in counts.into_iter().filter(|&(_, is_tried)| is_tried) {
            let slack = starts.saturating_sub((count - 1) * pitch + self.gram);
            for start in
                [0, slack].into_iter().take(1 + usize::from(slack > 0 && !pattern.is_plain()))
            {
                let mut cover = Cover { shape: self, start, count, k, entries: 0 };
                // Last first, since a piece that runs over the end most often has too many.
                let mut counts = cover.grams().rev().map(|(piece, _)| pattern.count(piece));
                let most = best.map_or(MOST_ENTRIES, |best| best.entries - 1);
                let add = |sum, count| Some(sum + count).filter(|&sum| sum <= most);
                if let Some(entries) = counts.try_fold(0, add) {
                    cover.entries = entries;
                    best = Some(cover);
                }
            }
        }
        best
    }
}

impl Cover {
    /// The mismatches that are left for the rest of the pattern, beside the strictest piece.
    pub fn spare(self) -> usize {
        self.k - allowance(self.k, 0, self.count)
    }

    /// Each gram, and where the first of its piece starts. The last piece is allowed the least.
    pub fn grams(self) -> impl DoubleEndedIterator<Item = (Piece, usize)> {
        let Self { shape, start, count, k, .. } = self;
        let pitch = shape.pitch();
        (0..count).flat_map(move |piece| {
            let (first, allowance) =
                (start + piece * pitch, allowance(k, count - 1 - piece, count));
            let gram = move |at| (Piece { at, len: shape.gram, allowance }, first);
            (first..first + shape.stride).map(gram)
        })
    }
}
