//! Lets any C program link Cargo's own `libpkm.a`.
//!
//! That archive also holds Rust's `fmod`, `sqrt` and so on, which a linker takes if it meets them
//! before the C library's. Their unwind tables name `rust_eh_personality`, which only `std` defines.
//! This definition is weak, so that of a Rust library with `std` wins, in any link order.

use core::ffi::c_int;

/// Tells an unwinder that a frame has nothing to clean up.
extern "C" fn continue_unwinding() -> c_int {
    const URC_CONTINUE_UNWIND: c_int = 8;
    URC_CONTINUE_UNWIND
}

core::arch::global_asm!(
    ".weak rust_eh_personality",
    ".set rust_eh_personality, {}",
    sym continue_unwinding,
);
