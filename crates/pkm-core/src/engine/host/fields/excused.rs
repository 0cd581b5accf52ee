//! Finds the text symbols that are *excused*: they match anything and add no distance.

use crate::isa::{Fields, Kernel};
use crate::packed::bits::ones;
use crate::slices::from_mut;
use crate::{BitOrder, Seq};

/// Fills a field of `out` with ones for each excused symbol, and says whether there may be any.
pub(super) struct Excuse<'a, const N: usize> {
    /// Of `N` bytes each.
    pub fields: &'a [u8],
    pub symbols: usize,
    /// As it lies in a field.
    pub wildcard: Option<u32>,
    /// A text whose unknown symbols are excused, and the position in it of the first field.
    pub mask: Option<(&'a Seq<'a>, usize)>,
    pub out: &'a mut [u8],
}

impl<const N: usize> Kernel for Excuse<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run<W: Fields>(self) -> bool {
        /// The bits of the mask that are read at once, which any target can.
        const STEP: usize = 16;

        let Self { fields, symbols, wildcard, mask, out } = self;
        let mut any = W::splat(0);
        for at in (0..symbols * N).step_by(W::BYTES) {
            let found = match wildcard {
                Some(wildcard) => {
                    W::read_at(fields, at).equal::<N>(W::splat_fields::<N>(wildcard)).fill::<N>()
                }
                None => W::splat(0),
            };
            any = any | found;
            found.write(from_mut(out, at));
        }
        let Some((text, origin)) = mask else { return !any.is_zero() };
        let order = text.format.order();
        for at in (0..symbols).step_by(STEP) {
            for bit in ones(text.unknown.run(origin + at, STEP, order) as u64) {
                let index = at + if order == BitOrder::MsbFirst { STEP - 1 - bit } else { bit };
                if let Some(field) = from_mut(out, index * N).first_chunk_mut::<N>() {
                    *field = [0xff; N];
                }
            }
        }
        true
    }
}
