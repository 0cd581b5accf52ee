//! Asking for memory ahead, where a failure would otherwise abort.

use std::hint::black_box;

/// Whether this many more bytes can be had now.
pub fn is_available(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_reserved = trial.try_reserve_exact(bytes).is_ok();
    // An allocation that is never used may be optimised away.
    black_box(trial);
    is_reserved
}
