//! The C interface of pkm. Each function checks its pointers, converts its arguments and calls
//! `pkm-core`. The doc comments become `include/pkm.h`, so they speak C.

// Shipped builds abort on panic and hold no std. Test builds unwind, which needs it.
#![cfg_attr(panic = "abort", no_std)]
#![allow(non_camel_case_types, reason = "the types have their C names")]
#![allow(clippy::missing_safety_doc, reason = "the header's overview has the rules for pointers")]

// In the order of the header.
mod status;

mod types;

mod one_call;

mod searcher;

mod rival;

mod records;

mod stream;

mod helpers;

#[cfg(all(target_arch = "arm", target_os = "none", panic = "abort"))]
mod aeabi;
mod convert;
#[cfg(all(target_os = "linux", panic = "abort"))]
mod personality;
mod pointer;

/// No export can reach this: CI links them all against a handler that does not exist.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cfg_select! {
        target_arch = "wasm32" => { core::arch::wasm32::unreachable() }
        any(unix, windows) => {
            // SAFETY: `abort` has no preconditions.
            unsafe { libc::abort() }
        }
        _ => { loop {} }
    }
}
