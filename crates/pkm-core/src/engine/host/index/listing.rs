//! What a table lists for one piece of a pattern.

use super::entry::{CHECK_BITS, Entry, Target};
use super::layout::Table;
use super::pattern::{Pattern, Piece, field_bits};

/// A piece of a pattern, and where it goes.
pub(super) struct Listing<'a> {
    pub piece: Piece,
    /// The number of the table in its family.
    pub number: usize,
    pub table: &'a Table,
    /// How far into the pattern the anchor lies.
    pub offset: usize,
    /// The least `offset` at which the same piece is listed.
    pub nearest: usize,
    /// The end of the positions that are worth checking.
    pub end: usize,
}

impl Listing<'_> {
    /// What the piece's entries have in common, and how many of their symbols may differ if the gram
    /// has no mismatch. Those are the symbols after the piece, or before it if there are too few.
    pub fn entry(&self, pattern: &Pattern) -> (Entry, usize) {
        let (field, Piece { at, len, .. }) = (field_bits(pattern.query.format()), self.piece);
        let count = usize::from(self.table.checked).div_ceil(field);
        let before =
            count.saturating_sub(self.end.saturating_sub(at + len)).min(CHECK_BITS / field);
        // An entry's shift is an even number of bits.
        let before = before - before * field % 2;
        let (mut symbols, mut spare) = (0, pattern.k());
        for i in 0..count {
            let j = if i < before { at + i } else { at + len + i };
            let site = pattern.sites().get(j.wrapping_sub(before)).copied().unwrap_or_default();
            symbols |= u64::from(site.symbol) << (i * field);
            // A position that accepts several symbols may differ for free. It still holds one of them,
            // so that no mismatch is hidden from the table's floor.
            spare += usize::from(site.size != 1);
        }
        (Entry::new(symbols, before * field), spare)
    }

    /// What they propose, for a query with this `record`.
    pub fn target(&self, record: u32) -> Target {
        Target::new(record, self.offset)
    }
}
