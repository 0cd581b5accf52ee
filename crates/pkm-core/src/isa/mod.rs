//! Instruction sets. Each has a file that implements the word traits, and kernels are generic over
//! those: [`Word`] for all of them, and one more for each method that needs it.
//!
//! A vector type is private to its file, and only a [`Kernel`] that the file itself starts, after
//! checking the processor, is ever given it. That is why its methods are safe to call.

#![cfg_attr(
    any(target_os = "none", pkm_compact),
    allow(dead_code, unused_imports, reason = "most of it serves the engine for hosts")
)]

#[macro_use]
mod macros;

mod fields;
mod kernel;
mod planes;
mod word;

#[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
mod avx2;
#[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
mod avx512;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(any(target_os = "none", pkm_compact))
))]
mod neon;
mod portable;

pub(crate) use self::fields::Fields;
pub(crate) use self::kernel::Kernel;
pub(crate) use self::planes::Planes;
pub(crate) use self::word::{WIDEST, Word, words};
use crate::options::Backend;

/// The back end that serves a request for `backend`, if the processor has one.
pub(crate) fn resolve(backend: Backend) -> Option<Backend> {
    let present = |backend: &Backend| match backend {
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx512 => avx512::detect().is_some(),
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx2 => avx2::detect().is_some(),
        #[cfg(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little",
            not(any(target_os = "none", pkm_compact))
        ))]
        Backend::Neon => true,
        other => *other == Backend::Portable,
    };
    match backend {
        Backend::Auto => [Backend::Avx512, Backend::Avx2, Backend::Neon, Backend::Portable]
            .into_iter()
            .find(present),
        forced => Some(forced).filter(present),
    }
}

/// Runs `kernel` on a back end that [`resolve`] gave.
#[inline(always)]
pub(crate) fn dispatch<K: Kernel>(backend: Backend, kernel: K) -> K::Output {
    match backend {
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx512 if let Some(cpu) = avx512::detect() => cpu.run(kernel),
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx2 if let Some(cpu) = avx2::detect() => cpu.run(kernel),
        #[cfg(all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little",
            not(any(target_os = "none", pkm_compact))
        ))]
        Backend::Neon => neon::run(kernel),
        _ => portable::run(kernel),
    }
}

/// The bytes in a word of `backend`.
#[cfg(not(any(target_os = "none", pkm_compact)))]
pub(crate) fn word_bytes(backend: Backend) -> usize {
    match backend {
        Backend::Avx512 => 64,
        Backend::Avx2 => 32,
        Backend::Neon => 16,
        _ => 8,
    }
}
