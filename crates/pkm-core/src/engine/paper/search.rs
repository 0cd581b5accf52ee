//! What every algorithm is asked to do.

use core::ops::Range;

use crate::report::Sink;
use crate::{Query, Seq};

/// One query's search of one text.
pub(super) struct Search<'a> {
    pub query: &'a Query<'a>,
    pub text: &'a Seq<'a>,
    /// The windows that are still to be tried.
    pub starts: Range<usize>,
    pub sink: Sink<'a>,
}
