//! Hyperscan's Hamming mode. The safe `hyperscan` crate drops the distance when it compiles.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use hyperscan_sys as hs;

pub struct Hyperscan {
    database: *mut hs::hs_database_t,
    scratch: *mut hs::hs_scratch_t,
}

impl Hyperscan {
    /// Returns `None` if Hyperscan finds the pattern or `k` too large.
    pub fn compile(pattern: &[u8], k: u32) -> Result<Option<Self>> {
        let escaped: String = pattern.iter().map(|byte| format!("\\x{byte:02x}")).collect();
        let expression = CString::new(escaped)?;
        let extension = hs::hs_expr_ext_t {
            flags: hs::HS_EXT_FLAG_HAMMING_DISTANCE.into(),
            min_offset: 0,
            max_offset: 0,
            min_length: 0,
            edit_distance: 0,
            hamming_distance: k,
        };
        let mut this = Self { database: null_mut(), scratch: null_mut() };
        let mut error = null_mut();
        // SAFETY: the two arrays have one element each; flags, ids and platform may be NULL.
        let status = unsafe {
            hs::hs_compile_ext_multi(
                &expression.as_ptr(),
                null(),
                null(),
                &&raw const extension,
                1,
                hs::HS_MODE_BLOCK,
                null(),
                &mut this.database,
                &mut error,
            )
        };
        if status == hs::HS_COMPILER_ERROR {
            // SAFETY: with this status, `error` holds a message and is ours to free.
            let message = unsafe {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                hs::hs_free_compile_error(error);
                message
            };
            ensure!(
                message.contains("too large") || message.contains("too big"),
                "Hyperscan: {message}"
            );
            return Ok(None);
        }
        check(status)?;
        // SAFETY: the database was just compiled, and a NULL scratch asks for a new one.
        check(unsafe { hs::hs_alloc_scratch(this.database, &mut this.scratch) })?;
        Ok(Some(this))
    }

    pub fn count(&mut self, text: &[u8]) -> Result<u64> {
        extern "C" fn tally(_: u32, _: u64, _: u64, _: u32, count: *mut c_void) -> c_int {
            // SAFETY: this is `count` below, which nothing else uses during the scan.
            unsafe { *count.cast::<u64>() += 1 };
            0
        }
        let mut count = 0u64;
        let (data, len, user) = (text.as_ptr().cast(), text.len().try_into()?, &raw mut count);
        // SAFETY: the scratch was made for this database, and `data` has `len` bytes.
        check(unsafe {
            hs::hs_scan(self.database, data, len, 0, self.scratch, Some(tally), user.cast())
        })?;
        Ok(count)
    }
}

impl Drop for Hyperscan {
    fn drop(&mut self) {
        // SAFETY: each is NULL or came from Hyperscan, and is not used again.
        unsafe {
            hs::hs_free_scratch(self.scratch);
            hs::hs_free_database(self.database);
        }
    }
}

fn check(status: hs::hs_error_t) -> Result<()> {
    ensure!(status == 0, "Hyperscan failed with status {status}");
    Ok(())
}
