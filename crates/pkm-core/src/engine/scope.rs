//! Which windows a search tries.

use core::ops::Range;

use crate::packed::seq::Seq;
use crate::report::Cursor;

/// The windows that a search should try.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// Those from here on,
    pub from: Cursor,
    /// that start before this position,
    pub before: usize,
    /// and do not lie wholly within this many first symbols.
    pub seen: usize,
}

impl Scope {
    pub const ALL: Self =
        Self { from: Cursor { position: 0, pattern: 0 }, before: usize::MAX, seen: 0 };

    /// Where those of query `pattern`, which has `m` symbols, start.
    #[inline]
    pub fn starts(&self, text: &Seq, pattern: u32, m: usize) -> Range<usize> {
        let first = self.first(text) + usize::from(pattern < self.from.pattern);
        first.max(self.seen.saturating_sub(m.wrapping_sub(1)))..self.before.min(text.windows(m))
    }

    /// The position of the cursor, if that is in the text.
    #[inline]
    pub fn first(&self, text: &Seq) -> usize {
        self.from.position.min(text.len as u64) as usize
    }
}
