//! What to look for: queries, what they ask at each position, and their stored form.

#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(crate) mod class;
#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(crate) mod interval;
pub(crate) mod record;
mod rules;
pub(crate) mod set;

#[cfg(any(target_os = "none", pkm_compact))]
pub(crate) use self::rules::check_len;
pub(crate) use self::rules::{Accepts, Model, Rule};
pub use self::rules::{MAX_PATTERN_LEN, OnUnknown, Query, Sum};
