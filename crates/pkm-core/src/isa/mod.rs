//! Instruction sets: each file implements [`Word`] for one, and kernels are generic over that.
//!
//! A vector type is private to its file, and only a [`Kernel`] that the file itself starts, after
//! checking the processor, is ever given it. That is why its methods are safe to call.

#[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
mod avx2;
#[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
mod avx512;
mod portable;

use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::Backend;

/// A row of 64-bit lanes. Lane 0 is first in memory, and each lane is little-endian.
pub(crate) trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// `[u64; LANES]`.
    type Lanes: Copy + Default + AsRef<[u64]> + AsMut<[u64]>;
    const LANES: usize;

    fn splat(lane: u64) -> Self;
    fn from_lanes(lanes: Self::Lanes) -> Self;
    fn lanes(self) -> Self::Lanes;
    fn is_zero(self) -> bool;

    /// Shifts each lane by fewer than 64 bits.
    fn shl(self, bits: u32) -> Self;
    /// Shifts each lane by fewer than 64 bits.
    fn shr(self, bits: u32) -> Self;
    /// Lane by lane, wrapping.
    fn add(self, other: Self) -> Self;
    /// Lane by lane, wrapping.
    fn sub(self, other: Self) -> Self;

    /// Lane by lane, wrapping.
    #[inline(always)]
    fn mul(self, factor: u64) -> Self {
        self.map(|lane| lane.wrapping_mul(factor))
    }

    /// The number of set bits in each lane.
    #[inline(always)]
    fn popcount(self) -> Self {
        self.map(|lane| lane.count_ones().into())
    }

    /// For simple operations that the compiler vectorises as well as we could.
    #[inline(always)]
    fn map(self, f: impl Fn(u64) -> u64) -> Self {
        let mut lanes = self.lanes();
        for lane in lanes.as_mut() {
            *lane = f(*lane);
        }
        Self::from_lanes(lanes)
    }
}

/// A computation that runs on any word.
///
/// `run`, and every function and closure under it that handles a `W`, must be `#[inline(always)]`:
/// only code that is inlined into an instruction set's entry point is compiled for that set.
pub(crate) trait Kernel {
    type Output;
    fn run<W: Word>(self) -> Self::Output;
}

/// The back end that serves a request for `backend`, if the processor has one.
pub(crate) fn resolve(backend: Backend) -> Option<Backend> {
    let present = |backend: &Backend| match backend {
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx512 => avx512::detect().is_some(),
        #[cfg(all(target_arch = "x86_64", not(any(target_os = "none", pkm_compact))))]
        Backend::Avx2 => avx2::detect().is_some(),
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
        _ => portable::run(kernel),
    }
}

/// Implements `&`, `|`, `^` and `!` for a word, from the first three as functions.
macro_rules! bit_operators {
    ($word:ty, $and:expr, $or:expr, $xor:expr) => {
        $crate::isa::bit_operators!(@one $word, BitAnd, bitand, $and);
        $crate::isa::bit_operators!(@one $word, BitOr, bitor, $or);
        $crate::isa::bit_operators!(@one $word, BitXor, bitxor, $xor);
        impl core::ops::Not for $word {
            type Output = Self;
            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::splat(!0)
            }
        }
    };
    (@one $word:ty, $trait:ident, $method:ident, $function:expr) => {
        impl core::ops::$trait for $word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                simd!(Self($function(self.0, other.0)))
            }
        }
    };
}
use bit_operators;
