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

mod cache;
mod fields;
mod kernel;
mod planes;
mod portable;
mod shuffle;
#[cfg(all(test, not(pkm_compact)))]
mod tests;
mod word;

pub(crate) use self::cache::{AHEAD, LINE, prefetch};
pub(crate) use self::fields::Fields;
pub(crate) use self::kernel::Kernel;
pub(crate) use self::planes::Planes;
pub(crate) use self::shuffle::Shuffle;
pub(crate) use self::word::{WIDEST, Word, words};
use crate::options::Backend;

// For each target: which vector back ends the processor has, and how a kernel is run on one.
cfg_select! {
    all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))) => {
        mod avx2;
        mod avx512;

        fn has_vectors(backend: Backend) -> bool {
            backend == Backend::Avx512 && avx512::detect().is_some()
                || backend == Backend::Avx2 && avx2::detect().is_some()
        }

        #[inline(always)]
        fn run_on_vectors<K: Kernel>(backend: Backend, kernel: K) -> Result<K::Output, K> {
            match backend {
                Backend::Avx512 if let Some(cpu) = avx512::detect() => Ok(cpu.run(kernel)),
                Backend::Avx2 if let Some(cpu) = avx2::detect() => Ok(cpu.run(kernel)),
                _ => Err(kernel),
            }
        }
    }
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little",
        not(any(target_os = "none", pkm_compact))) => {
        mod neon;
        built_in!(Neon => neon::run);
    }
    all(target_arch = "wasm32", target_feature = "simd128",
        not(any(target_os = "none", pkm_compact))) => {
        mod simd128;
        built_in!(Simd128 => simd128::run);
    }
    _ => {
        fn has_vectors(_: Backend) -> bool {
            false
        }

        #[inline(always)]
        fn run_on_vectors<K: Kernel>(_: Backend, kernel: K) -> Result<K::Output, K> {
            Err(kernel)
        }
    }
}

/// The back ends that the processor has, the fastest first.
pub(crate) fn present() -> impl Iterator<Item = Backend> {
    let vectors = [Backend::Avx512, Backend::Avx2, Backend::Neon, Backend::Simd128];
    vectors.into_iter().filter(|&backend| has_vectors(backend)).chain([Backend::Portable])
}

/// The back end that serves a request for `backend`, if the processor has one.
pub(crate) fn resolve(backend: Backend) -> Option<Backend> {
    present().find(|&present| backend == Backend::Auto || backend == present)
}

/// Runs `kernel` on a back end that [`resolve`] gave.
#[inline(always)]
pub(crate) fn dispatch<K: Kernel>(backend: Backend, kernel: K) -> K::Output {
    run_on_vectors(backend, kernel).unwrap_or_else(portable::run)
}

/// As [`dispatch`], for a kernel that is never planned for plain integers, and so need not be
/// compiled for them.
#[inline(always)]
pub(crate) fn dispatch_vector<K: Kernel>(backend: Backend, kernel: K) -> Option<K::Output> {
    run_on_vectors(backend, kernel).ok()
}

/// The bytes in a word of `backend`.
pub(crate) fn word_bytes(backend: Backend) -> usize {
    match backend {
        Backend::Avx512 => 64,
        Backend::Avx2 => 32,
        Backend::Neon | Backend::Simd128 => 16,
        Backend::Auto | Backend::Portable => 8,
    }
}
