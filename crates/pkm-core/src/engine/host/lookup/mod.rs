//! Symbols of up to 8 bits: eight windows for each byte of a vector, with no transposing.
//!
//! The text is cut into *units* of eight symbols, so a window starts at one of a unit's eight
//! *phases*. Nibble `j` after a unit's start has a table of 16 entries, in which bit `p` says that
//! the nibble is *clean*: it holds no mismatch for the window at phase `p`. One byte shuffle looks
//! up that nibble for a whole word of units. A symbol of 3 bits gets a nibble of its own, and one
//! of more than 4 is seen by its low nibble.
//!
//! ```text
//! text, 2 bits a base   | AC GT TG CA | AG GC TT AC | CG ...
//! nibble j                 0  1  2  3    4  5  6  7    8
//! group                    a  b  c  a    b  c  a  b    c
//! window at phase 3           [--------------------------)
//! ```
//!
//! The lookups are dealt into *groups*, and a group is clean if all its nibbles are. A mismatch
//! spoils only one group, so a match has at least `groups - k` clean ones. The windows that do are
//! the candidates. The tables can hold any rule that looks at one symbol, so every model is served.

mod block;
mod buffers;
mod filter;
mod long;
mod pattern;
mod short;
mod streams;

pub(super) use self::block::{Balance, search_blocks};
pub(super) use self::long::{Lookup, meets_unknown};
pub(super) use self::short::ShortLookup;
