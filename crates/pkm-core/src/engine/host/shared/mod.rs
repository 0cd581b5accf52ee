//! What the methods share.

pub(crate) mod batch;
pub(crate) mod cost;
pub(crate) mod counter;
pub(crate) mod feedback;
pub(crate) mod gaps;
pub(crate) mod guess;
pub(crate) mod method;
pub(crate) mod nibbles;
pub(crate) mod order;
pub(crate) mod spread;
#[cfg(test)]
pub(crate) mod trial;
