//! Symbols of 1 to 4 bits: one window for each bit of a word.
//!
//! The text is split into bit planes, and those are decoded into *rows*, which say for each text
//! symbol whether it is outside some class. A pick is then a row and a shift, whatever the model.
//!
//! Bytes can be filtered here too, by their low nibbles alone.

mod picks;
mod rows;
pub(super) mod short;
mod source;
mod table;
mod transposed;
mod verify;
mod whole_bytes;

use core::ops::Range;

use self::picks::Tables;
pub(super) use self::picks::{MAX_WORDS, break_even, plan, words};
pub(super) use self::rows::lowest_first;
use self::verify::Verifier;
use super::Search;
use crate::report::{Flow, GO_ON, Sink};

/// Evaluates `$body` with a constant `$width`: the bits that a symbol takes in the kernels, where
/// 3 are spread to 4.
macro_rules! with_width {
    ($bits:expr, $width:ident => $body:expr) => {
        match $bits {
            1 => {
                const $width: usize = 1;
                $body
            }
            2 => {
                const $width: usize = 2;
                $body
            }
            3 | 4 => {
                const $width: usize = 4;
                $body
            }
            _ => {
                const $width: usize = 8;
                $body
            }
        }
    };
}
use with_width;

/// Passes on the matches that start in `starts`, in order.
pub(super) fn scan(search: &Search, starts: Range<usize>, sink: Sink) -> Flow {
    if short::serves(search.plan, search.text, starts.len()) {
        short::scan(search, starts, sink)
    } else {
        scan_long(search, starts, sink)
    }
}

/// As [`scan`], without the kernel for short texts.
#[inline(never)]
pub(super) fn scan_long(search: &Search, mut starts: Range<usize>, sink: Sink) -> Flow {
    let verifier = Verifier::new(search);
    if search.plan.head.levels() == 0 || starts.len() < transposed::FEWEST_WINDOWS {
        return starts.try_for_each(|at| verifier.score(at).map_or(GO_ON, |score| sink(at, score)));
    }
    transposed::scan(search, verifier, starts, sink)
}
