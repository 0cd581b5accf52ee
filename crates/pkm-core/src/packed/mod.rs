//! Packed symbols: how they lie in bytes, and how they are read and written.

pub(crate) mod bits;
mod bulk;
pub mod dna;
pub(crate) mod fields;
pub(crate) mod format;
pub(crate) mod pack;
pub(crate) mod seq;
