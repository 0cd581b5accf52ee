//! The engine, which finds the matches of queries that have been checked.
//!
//! There are two, and a build has one: `host` spends flash and stack on speed, and `compact`, for
//! microcontrollers, cannot. An engine is these functions:
//!
//! | Function | Job |
//! |---|---|
//! | `words` | The size of its tables for a list of queries. |
//! | `build` | Writes those tables. |
//! | `search` | Reports the matches of a stored set, in order. |
//! | `search_once` | Passes on the matches of one query, with tables on the stack. |
//! | `method` | Names the method that serves a query. |
//!
//! Either hands a query to [`paper`] if the caller forces one of its algorithms.

pub(crate) mod paper;
pub(crate) mod scope;

#[cfg(any(target_os = "none", pkm_compact))]
mod compact;
#[cfg(not(any(target_os = "none", pkm_compact)))]
mod host;

cfg_select! {
    any(target_os = "none", pkm_compact) => { pub(crate) use compact::*; }
    _ => { pub(crate) use host::*; }
}
