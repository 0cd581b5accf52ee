//! Symbols of up to 32 bits: one window for each field of 1, 2 or 4 bytes.
//!
//! Every model but classes accepts an interval of symbols at each position, so a pick is one
//! unaligned load and one comparison. A class is filtered by the interval that holds it.

mod block;
mod filter;
mod picks;
mod verify;

pub(super) use self::block::scan;
pub(super) use self::picks::{REACH, max_words, plan, words};
use crate::Format;

/// The bytes of the field that holds a symbol.
fn field_bytes(width: usize) -> usize {
    width.div_ceil(8).next_power_of_two()
}

/// XOR with this turns a field into its symbol's rank. A symbol that fills its field is there as in
/// the text, and a narrower one as its rank.
fn field_bias(format: Format) -> u32 {
    if format.width() == 8 * field_bytes(format.width()) { format.bias() } else { 0 }
}
