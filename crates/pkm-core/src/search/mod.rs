//! What callers hold.

pub(crate) mod once;
pub(crate) mod searcher;
pub(crate) mod stream;
