//! The structs and constants of the C interface.

use core::ffi::{c_int, c_void};

/// The most symbols that a pattern can have.
pub const PKM_MAX_PATTERN_LEN: u32 = 65536;
/// The most queries that a searcher can hold.
pub const PKM_MAX_QUERIES: u32 = 1048576;

const _: () = assert!(PKM_MAX_PATTERN_LEN as usize == pkm_core::MAX_PATTERN_LEN);
const _: () = assert!(PKM_MAX_QUERIES as usize == pkm_core::MAX_QUERIES);

/// pkm_seq.flags: bits count from each byte's highest, and a symbol's first bit is its highest, as
/// in UCSC .2bit, BAM, most radios and big-endian samples.
pub const PKM_MSB_FIRST: u32 = 1;
/// pkm_seq.flags: symbols are two's complement.
pub const PKM_SIGNED: u32 = 2;

/// A mismatch is t != p.
pub const PKM_MODEL_EQUAL: u32 = 0;
/// A mismatch is a t outside its position's class. Up to 8 bits; pattern.data is unused.
pub const PKM_MODEL_CLASSES: u32 = 1;
/// A mismatch is abs(t - p) > delta, or > deltas[j].
pub const PKM_MODEL_DELTA: u32 = 2;
/// A position matches if p <= t.
pub const PKM_MODEL_LESS_THAN: u32 = 3;
/// A position matches if p >= t.
pub const PKM_MODEL_GREATER_THAN: u32 = 4;

/// pkm_query.flags: a position is wild where p or t is `wildcard`.
pub const PKM_USE_WILDCARD: u32 = 1;
/// pkm_query.flags, PKM_MODEL_DELTA only: the distance must be at most `gamma`.
pub const PKM_USE_GAMMA: u32 = 2;
/// pkm_query.flags, PKM_MODEL_DELTA only: the distance sums only the positions that match.
pub const PKM_GAMMA_SKIPS_MISMATCHES: u32 = 4;

/// An unknown text symbol mismatches, unless the pattern is wild there.
pub const PKM_UNKNOWN_MISMATCH: u32 = 0;
/// An unknown text symbol matches.
pub const PKM_UNKNOWN_MATCH: u32 = 1;
/// No window that holds an unknown text symbol matches.
pub const PKM_UNKNOWN_REJECT: u32 = 2;

/// The fastest back end that the processor has.
pub const PKM_BACKEND_AUTO: u32 = 0;
/// Plain integers.
pub const PKM_BACKEND_PORTABLE: u32 = 1;
/// x86-64 with AVX2, BMI1, BMI2 and POPCNT: Haswell, Zen and later.
pub const PKM_BACKEND_AVX2: u32 = 2;
/// x86-64 with AVX-512 VBMI2 and VPOPCNTDQ: Ice Lake, Zen 4 and later.
pub const PKM_BACKEND_AVX512: u32 = 3;
/// Little-endian aarch64.
pub const PKM_BACKEND_NEON: u32 = 4;
/// WebAssembly, in a build with simd128.
// Not 5, which programs written against 0.1.0 may count on being refused as unknown.
pub const PKM_BACKEND_SIMD128: u32 = 128;

/// The planner's choice, which serves every query. The others are the paper's algorithms.
pub const PKM_ALGORITHM_AUTO: u32 = 0;
/// One window over many words, with a popcount for each.
pub const PKM_ALGORITHM_POPCOUNT: u32 = 1;
/// Several pattern copies in a word, summed block by block.
pub const PKM_ALGORITHM_WORD_RAM: u32 = 2;
/// As WORD_RAM, with compacted fields and no multiplication.
pub const PKM_ALGORITHM_AC0: u32 = 3;
/// Clears k + 1 mismatches from each copy.
pub const PKM_ALGORITHM_SMALL_K: u32 = 4;
/// Clears m - k matches from each copy.
pub const PKM_ALGORITHM_LARGE_K: u32 = 5;

/// A borrowed view of packed symbols.
///
/// Symbol i is bits (offset + i) * bits onward of `data`, with no gaps. By default bits count from
/// each byte's lowest and a symbol's first bit is its lowest, so 8 bits is a byte string and 16
/// bits a little-endian array. A text and its patterns must agree in `bits` and PKM_SIGNED; they
/// may differ in bit order.
#[repr(C)]
pub struct pkm_seq {
    /// Any alignment, no padding. May be NULL if `len` is 0.
    pub data: *const c_void,
    /// Symbols in the view.
    pub len: u64,
    /// Symbols to skip at the start of `data` and of `unknown`.
    pub offset: u64,
    /// Per symbol, 1 to 32.
    pub bits: u32,
    /// PKM_MSB_FIRST, PKM_SIGNED.
    pub flags: u32,
    /// NULL, or one bit per symbol, in the bit order of `data`. A set bit marks a symbol of a text
    /// as unknown, and one of a pattern as wild.
    pub unknown: *const c_void,
}

/// A window of text that matches a query.
#[repr(C)]
pub struct pkm_match {
    /// Of the window's first symbol, from the start of the view or stream.
    pub position: u64,
    /// In PKM_MODEL_DELTA, the sum of abs(t - p) over the positions that are neither wild nor
    /// unknown, which is held against gamma. Otherwise 0.
    pub distance: u64,
    /// How many positions mismatch.
    pub mismatches: u32,
    /// The index of the query.
    pub pattern: u32,
}

/// Takes each match, which is valid only during the call. Returns 0 to go on, and anything else to
/// stop the search, which then returns PKM_STOPPED. It must not throw, nor change the text.
pub type pkm_reporter =
    Option<unsafe extern "C" fn(user: *mut c_void, r#match: *const pkm_match) -> c_int>;

/// What to look for. Set `size` and `pattern`; zero is every other field's default.
#[repr(C)]
pub struct pkm_query {
    /// sizeof(pkm_query); also the stride of an array of them.
    pub size: u32,
    /// PKM_MODEL_*.
    pub model: u32,
    /// 1 to PKM_MAX_PATTERN_LEN symbols.
    pub pattern: pkm_seq,
    /// The most mismatches that a match may have.
    pub k: u32,
    /// PKM_USE_WILDCARD, PKM_USE_GAMMA, PKM_GAMMA_SKIPS_MISMATCHES.
    pub flags: u32,
    /// The wildcard symbol's raw bits. Read with PKM_USE_WILDCARD.
    pub wildcard: u32,
    /// PKM_UNKNOWN_*.
    pub on_unknown: u32,
    /// PKM_MODEL_DELTA only: the largest difference that matches.
    pub delta: u32,
    /// PKM_MODEL_DELTA only: the largest distance of a match. Read with PKM_USE_GAMMA.
    pub gamma: u64,
    /// PKM_MODEL_DELTA only: NULL, or one delta per position, which replace `delta`.
    pub deltas: *const u32,
    /// PKM_MODEL_CLASSES only: per position ceil(2^bits / 8) bytes, in which the symbol with raw
    /// bits s is bit s % 8 of byte s / 8.
    pub classes: *const u8,
    /// NULL, or one byte per position: non-zero allows no mismatch there.
    pub strict: *const u8,
}

/// How a searcher should run; NULL means all defaults. It never changes what is found. A forced
/// choice that cannot serve a query gives PKM_ERR_UNSUPPORTED at init, never a substitute.
#[repr(C)]
pub struct pkm_options {
    /// sizeof(pkm_options).
    pub size: u32,
    /// PKM_BACKEND_*.
    pub backend: u32,
    /// PKM_ALGORITHM_*.
    pub algorithm: u32,
    /// A budget for the searcher's memory, in units of 1,024 bytes; 0 means 1 GiB. The planner picks
    /// a smaller index until one fits. If none does, the searcher is as small as it can be, and so
    /// exceeds the budget: pkm_searcher_size always tells the true size.
    pub memory_kib: u32,
}

/// Where pkm_search_collect goes on. Zero it to start.
#[repr(C)]
pub struct pkm_cursor {
    /// The position of the next window to try.
    pub position: u64,
    /// The first query to try there.
    pub pattern: u32,
}

/// Compiled queries. Immutable, so threads can share it. It lives in the memory given to
/// pkm_searcher_init, and is not meant to be stored or sent elsewhere.
pub struct pkm_searcher;

/// The state of a search of text that arrives in chunks. One user at a time.
pub struct pkm_stream;
