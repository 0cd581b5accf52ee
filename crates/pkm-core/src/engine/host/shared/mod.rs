//! What the methods share.

pub(crate) mod class;
pub(crate) mod cost;
pub(crate) mod counter;
pub(crate) mod feedback;
pub(crate) mod guess;
pub(crate) mod spread;
pub(crate) mod util;
