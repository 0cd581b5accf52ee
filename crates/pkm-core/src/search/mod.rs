//! What callers hold.

mod compile;
pub(crate) mod iter;
pub(crate) mod once;
pub(crate) mod records;
pub(crate) mod rival;
pub(crate) mod searcher;
pub(crate) mod stream;
