//! Another Rust static library, with std, an allocator and unwinding of its own.

#[unsafe(no_mangle)]
extern "C" fn neighbour_catches_a_panic() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(1))).is_err().into()
}
