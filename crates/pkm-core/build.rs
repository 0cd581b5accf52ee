//! Chooses the compact engine for small systems that Rust does not count as bare metal.

use std::env;

/// The systems with 32 bits whose C compilers define `__unix__` or `_WIN32`.
const LARGE_SYSTEMS: [&str; 8] =
    ["android", "freebsd", "hurd", "linux", "netbsd", "openbsd", "solaris", "windows"];

/// `PKM_SEARCHER_SIZE` in `pkm.h` leaves room for the host's tables only with 64 bits, or on those
/// systems, Apple's and WebAssembly. Any other, such as ESP-IDF or NuttX, must get the engine that
/// fits without them. It also suits the small stacks that an RTOS gives its tasks.
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let large = target("POINTER_WIDTH") == "64"
        || LARGE_SYSTEMS.contains(&target("OS").as_str())
        || target("VENDOR") == "apple"
        || target("ARCH") == "wasm32";
    if !large {
        println!("cargo::rustc-cfg=pkm_compact");
    }
}
