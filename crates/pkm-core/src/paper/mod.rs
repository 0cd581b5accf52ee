//! The algorithms of Giaquinta, Grabowski and Fredriksson.

use core::ops::Range;

use crate::report::{Flow, GO_ON, Sink};
use crate::{Algorithm, Options, Query, Seq};

/// Whether `algorithm` can serve `query`, on any text.
pub(crate) fn serves(_algorithm: Algorithm, _query: &Query) -> bool {
    false
}

/// Passes on the matches that start in `starts`, in order.
pub(crate) fn scan(_: Options, _: &Query, _: &Seq, _starts: Range<usize>, _: Sink) -> Flow {
    GO_ON
}
