//! Asking for memory ahead, where a failure would otherwise abort.

use std::hint::black_box;

use anyhow::{Result, anyhow};

/// Makes room in a buffer that grows with the input.
#[inline]
pub fn reserve(buffer: &mut Vec<u8>, more: usize) -> Result<()> {
    let mib = buffer.len().saturating_add(more) >> 20;
    let error = |_| anyhow!("out of memory: over {mib} MiB of a record must be held at once");
    buffer.try_reserve(more).map_err(error)
}

/// Whether this many more bytes can be had now.
pub fn is_available(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_reserved = trial.try_reserve_exact(bytes).is_ok();
    // An allocation that is never used may be optimised away.
    black_box(trial);
    is_reserved
}
