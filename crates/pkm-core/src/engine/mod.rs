//! The engines, which find the matches of compiled queries.

pub(crate) mod paper;
pub(crate) mod scope;

// Two engines with one interface: one spends flash and stack on speed, the other cannot.
cfg_select! {
    any(target_os = "none", pkm_compact) => { pub(crate) use compact::*; }
    _ => { pub(crate) use host::*; }
}
#[cfg(any(target_os = "none", pkm_compact))]
mod compact;
#[cfg(not(any(target_os = "none", pkm_compact)))]
mod host;
