//! AVX2.

#![allow(unsafe_code)]

use core::arch::asm;
use core::arch::x86_64::*;

use bytemuck::must_cast;

use super::fields::Fields;
use super::kernel::Kernel;
use super::planes::Planes;
use super::shuffle::Shuffle;
use super::word::Word;
use crate::slices::from;
use crate::invariant::{Assured, impossible};

cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt");

/// Proof that the processor has the instructions.
pub(super) struct Cpu(());

#[inline]
pub(super) fn detect() -> Option<Cpu> {
    features::get().then_some(Cpu(()))
}

impl Cpu {
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enter<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Vector>()
        }
        // SAFETY: `self` comes from `detect`, which found these features.
        unsafe { enter(kernel) }
    }
}

/// Calls intrinsics that touch no memory.
macro_rules! simd {
    ($body:expr) => {
        // SAFETY: code that names `Vector` runs only under `Cpu::run`, so the features are there.
        unsafe { $body }
    };
}

#[derive(Clone, Copy)]
struct Vector(__m256i);

bit_operators!(Vector, _mm256_and_si256, _mm256_or_si256, _mm256_xor_si256);

impl Word for Vector {
    type Lanes = [u64; 4];
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(lane: u64) -> Self {
        simd!(Self(_mm256_set1_epi64x(lane as i64)))
    }

    #[inline(always)]
    fn from_lanes(lanes: [u64; 4]) -> Self {
        // SAFETY: both types are 256 plain bits.
        Self(unsafe { core::mem::transmute::<[u64; 4], __m256i>(lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 4] {
        // SAFETY: both types are 256 plain bits.
        unsafe { core::mem::transmute::<__m256i, [u64; 4]>(self.0) }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        simd!(_mm256_testz_si256(self.0, self.0) != 0)
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        simd!(Self(_mm256_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        simd!(Self(_mm256_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr_each(self, bits: Self) -> Self {
        simd!(Self(_mm256_srlv_epi64(self.0, bits.0)))
    }

    #[inline(always)]
    fn swap_bytes(self) -> Self {
        simd!(Self(_mm256_shuffle_epi8(
            self.0,
            _mm256_broadcastsi128_si256(_mm_set_epi64x(
                0x0809_0a0b_0c0d_0e0f,
                0x0001_0203_0405_0607
            ))
        )))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        simd!(Self(_mm256_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        simd!(Self(_mm256_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        let Some(bytes) = bytes.first_chunk::<32>() else { return impossible(Self::splat(0)) };
        // SAFETY: the array has the vector's size, and the load needs no alignment.
        Self(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn read_at(bytes: &[u8], at: usize) -> Self {
        let part = |size: usize| bytes.get(at..at.wrapping_add(size));
        if let Some(whole) = part(32) {
            return Self::read(whole);
        }
        let Some(last) = bytes.last_chunk() else {
            core::hint::cold_path();
            return Self::from_lanes([u64::read_at(bytes, at), u64::read_at(bytes, at + 8), 0, 0]);
        };
        // Whichever half has the end of the bytes, it is the last 16 of them turned this far.
        let end = rotate(last, at.wrapping_sub(bytes.len()));
        simd!(Self(match part(16).and_then(<[u8]>::first_chunk::<16>) {
            Some(low) => _mm256_set_m128i(end, must_cast(*low)),
            None => _mm256_zextsi128_si256(end),
        }))
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        let Some(bytes) = bytes.first_chunk_mut::<32>() else { return impossible(()) };
        // SAFETY: the array has the vector's size, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn gather(bytes: &[u8], stride: usize, order: [u8; 16]) -> Self {
        let half = |at| bytemuck::must_cast(from(bytes, at).first_chunk::<16>().copied().assured());
        let (halves, order) = ([half(0), half(stride.min(16))], bytemuck::must_cast([order; 2]));
        simd!(Self(_mm256_shuffle_epi8(_mm256_set_m128i(halves[1], halves[0]), order)))
    }
}

impl Fields for Vector {
    #[inline(always)]
    fn sub_fields<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm256_sub_epi8(self.0, other.0),
            _mm256_sub_epi16(self.0, other.0),
            _mm256_sub_epi32(self.0, other.0)
        )
    }

    #[inline(always)]
    fn min_fields<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm256_min_epu8(self.0, other.0),
            _mm256_min_epu16(self.0, other.0),
            _mm256_min_epu32(self.0, other.0)
        )
    }

    #[inline(always)]
    fn equal<const N: usize>(self, other: Self) -> Self {
        by_size!(
            _mm256_cmpeq_epi8(self.0, other.0),
            _mm256_cmpeq_epi16(self.0, other.0),
            _mm256_cmpeq_epi32(self.0, other.0)
        )
    }

    #[inline(always)]
    fn at_most<const N: usize>(self, other: Self) -> Self {
        self.min_fields::<N>(other).equal::<N>(self)
    }

    #[inline(always)]
    fn tally<const N: usize>(self, flags: Self) -> Self {
        self.sub_fields::<N>(flags)
    }

    #[inline(always)]
    fn within<const N: usize>(self, low: Self, span: Self) -> Self {
        // Only signed fields compare in one instruction, and the constants can make up for that.
        let sign = Self::splat_fields::<N>(1 << (8 * N - 1));
        let size = span.sub_fields::<N>(Self::splat(!0));
        let (above, size) = (self.sub_fields::<N>(low ^ sign).0, (size ^ sign).0);
        by_size!(
            _mm256_cmpgt_epi8(size, above),
            _mm256_cmpgt_epi16(size, above),
            _mm256_cmpgt_epi32(size, above)
        )
    }

    #[inline(always)]
    fn tops(self) -> u64 {
        u64::from(simd!(_mm256_movemask_epi8(self.0)) as u32)
    }

    #[inline(always)]
    fn splat_halves(value: u32) -> Self {
        simd!(Self(_mm256_set1_epi32(value as i32)))
    }

    #[inline(always)]
    fn mul_halves(self, factor: u32) -> Self {
        simd!(Self(_mm256_mullo_epi32(self.0, Self::splat_halves(factor).0)))
    }

    #[inline(always)]
    fn shr_into_halves(self, bits: Self) -> Self {
        let rest = Self::splat_halves(32).sub(bits);
        simd!(
            Self(_mm256_srlv_epi32(_mm256_shuffle_epi32::<0b10_10_00_00>(self.0), bits.0))
                | Self(_mm256_sllv_epi32(_mm256_shuffle_epi32::<0b11_11_01_01>(self.0), rest.0))
        )
    }
}

impl Planes for Vector {
    #[inline(always)]
    fn advance(self, next: Self) -> Self {
        simd!(Self(_mm256_permute4x64_epi64::<0b00_11_10_01>(_mm256_blend_epi32::<0b11>(
            self.0, next.0
        ))))
    }

    #[inline(always)]
    fn occupied(self) -> u32 {
        let empty = simd!(_mm256_cmpeq_epi64(self.0, _mm256_setzero_si256()));
        simd!(_mm256_movemask_pd(_mm256_castsi256_pd(empty))) as u32 ^ 0xf
    }

    #[inline(always)]
    fn funnel(self, next: Self, shift: u32) -> Self {
        // A count in memory costs no instruction. Its second half is ignored, and 64 gives zero.
        static COUNTS: [[u64; 65]; 2] = {
            let (mut counts, mut shift) = ([[0; 65]; 2], 0);
            while shift < 64 {
                (counts[0][shift], counts[1][shift]) = (shift as u64, 64 - shift as u64);
                shift += 1;
            }
            counts
        };
        let at = shift as usize % 64;
        let [down, up] = COUNTS.each_ref().map(|row| must_cast([row[at], row[at + 1]]));
        simd!(Self(_mm256_srl_epi64(self.0, down)) | Self(_mm256_sll_epi64(next.0, up)))
    }
}

impl Shuffle for Vector {
    #[inline(always)]
    fn lookup(self, table: &[u8; 16]) -> Self {
        simd!(Self(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(must_cast(*table)), self.0)))
    }

    #[inline(always)]
    fn next_byte(self) -> Self {
        simd!(Self(_mm256_alignr_epi8::<1>(_mm256_permute2x128_si256::<1>(self.0, self.0), self.0)))
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> (Self, Self) {
        Self::deal([self, next]).into()
    }

    #[inline(always)]
    fn deal<const N: usize>(words: [Self; N]) -> [Self; N] {
        if N == 1 {
            return words;
        }
        let mut halves = words;
        for (i, halves) in halves.iter_mut().enumerate() {
            let (a, b) = (words[i / 2].0, words[(N + i) / 2].0);
            *halves = simd!(Self(match i % 2 {
                0 => _mm256_permute2x128_si256::<0x20>(a, b),
                _ => _mm256_permute2x128_si256::<0x31>(a, b),
            }));
        }
        deal_halves::<N, N>(halves)
    }

    /// Loads put the halves in place, which is cheaper than moving them afterwards.
    #[inline(always)]
    fn deal_records<const SIZE: usize, const N: usize>(bytes: &[u8]) -> [Self; N] {
        if N == 1 {
            return [Self::read(bytes); N];
        }
        let half = |record| must_cast(from(bytes, record * SIZE).first_chunk::<16>().copied().assured());
        let mut halves = [Self::splat(0); N];
        for (i, halves) in halves.iter_mut().enumerate() {
            *halves = simd!(Self(_mm256_set_m128i(half(16 + i * 16 / N), half(i * 16 / N))));
        }
        deal_halves::<SIZE, N>(halves)
    }
}

/// Deals out 32 records of `SIZE` bytes. Shuffles stay within the halves of a vector, so the first
/// 16 must be in the low halves of `words`, and the others in the high ones. Each half is sorted by
/// where its bytes are bound, and those runs are transposed.
#[inline(always)]
fn deal_halves<const SIZE: usize, const N: usize>(mut words: [Vector; N]) -> [Vector; N] {
    // The transposition leaves the runs in bit-reversed order, so they start in that order too.
    let order = const {
        let (mut order, mut i) = ([0; 16], 0);
        while i < 16 {
            let run = (((i * N / 16) as u8).reverse_bits() as usize * N) >> 8;
            order[i] = (i % (16 / N) * SIZE + run) as u8;
            i += 1;
        }
        order
    };
    let order = simd!(_mm256_broadcastsi128_si256(opaque(must_cast(order))));
    for word in &mut words {
        *word = simd!(Vector(_mm256_shuffle_epi8(word.0, order)));
    }
    for round in 0..N.ilog2() {
        let before = words;
        for i in 0..N / 2 {
            let (a, b) = (before[2 * i].0, before[2 * i + 1].0);
            let (low, high) = simd!(match (16 / N) << round {
                2 => (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)),
                4 => (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)),
                _ => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
            });
            (words[i], words[N / 2 + i]) = (Vector(low), Vector(high));
        }
    }
    words
}

/// Hides a shuffle's order from the compiler, which would merge it with its neighbours into half as
/// many instructions again.
#[inline(always)]
fn opaque(mut order: __m128i) -> __m128i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {} */", inout(xmm_reg) order, options(pure, nomem, nostack, preserves_flags)) };
    order
}

/// Makes byte `first % 16` the first.
#[inline(always)]
fn rotate(bytes: &[u8; 16], first: usize) -> __m128i {
    static TWICE: [[u8; 16]; 2] = [[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]; 2];
    let order = TWICE.as_flattened()[first % 16..].first_chunk().unwrap_or(bytes);
    simd!(_mm_shuffle_epi8(must_cast(*bytes), must_cast(*order)))
}
