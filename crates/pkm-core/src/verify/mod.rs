//! Scoring one window. Filters propose windows, and this decides.

#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(crate) mod narrow;
pub(crate) mod plain;
#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(crate) mod wide;
