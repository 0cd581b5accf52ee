//! Searches that need no set-up.

use core::ffi::c_void;

use pkm_core::{Query, Seq};

use crate::convert;
use crate::status::{pkm_status, search_status};
use crate::types::{pkm_reporter, pkm_seq};

/// Reports each window of `text` that differs from `pattern` in at most `k` symbols.
///
/// This and the next four functions need no memory and no set-up. They plan on each call, so for
/// many short texts a searcher is faster. Unknown text symbols mismatch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_mismatches(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    k: u32,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    search_status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (text, pattern, report) = unsafe {
            (convert::seq(text)?, convert::seq(pattern)?, convert::reporter(report, user)?)
        };
        Ok(pkm_core::search_mismatches(&text, &pattern, k, report)?)
    })
}

/// As pkm_search_mismatches, but the symbol with the raw bits `wildcard`, in the text or in the
/// pattern, matches anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_wildcards(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    k: u32,
    wildcard: u32,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    // SAFETY: the caller's pointers are valid or NULL.
    unsafe { search(text, pattern, &|p| Query::equal(p).k(k).wildcard(wildcard), report, user) }
}

/// Reports each window in which at most `k` symbols differ from the pattern's by more than `delta`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_delta(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    k: u32,
    delta: u32,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    // SAFETY: the caller's pointers are valid or NULL.
    unsafe { search(text, pattern, &|p| Query::delta(p, delta).k(k), report, user) }
}

/// As pkm_search_delta, and the differences of all positions must sum to at most `gamma`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_delta_gamma(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    k: u32,
    delta: u32,
    gamma: u64,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    // SAFETY: the caller's pointers are valid or NULL.
    unsafe { search(text, pattern, &|p| Query::delta(p, delta).k(k).gamma(gamma), report, user) }
}

/// Reports each window in which at most `k` symbols are less than the pattern's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_less_than(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    k: u32,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    // SAFETY: the caller's pointers are valid or NULL.
    unsafe { search(text, pattern, &|p| Query::less_than(p).k(k), report, user) }
}

/// The pointers must be valid or NULL.
unsafe fn search(
    text: *const pkm_seq,
    pattern: *const pkm_seq,
    query: &dyn Fn(Seq) -> Query,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    search_status(|| {
        // SAFETY: this function's contract.
        let (text, pattern, report) = unsafe {
            (convert::seq(text)?, convert::seq(pattern)?, convert::reporter(report, user)?)
        };
        Ok(pkm_core::search(&text, &query(pattern), report)?)
    })
}
