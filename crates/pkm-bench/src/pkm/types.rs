//! The types of `pkm.h`. Their constructors tie each pointer to a borrow that covers it.

use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::null;

/// The width and flags of a [`Seq`].
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub struct Format {
    pub bits: u32,
    pub flags: u32,
}

impl Format {
    pub const fn new(bits: u32) -> Self {
        Self { bits, flags: 0 }
    }

    pub const fn msb_first(self) -> Self {
        Self { flags: self.flags | 1, ..self }
    }

    pub const fn signed(self) -> Self {
        Self { flags: self.flags | 2, ..self }
    }

    pub const fn packed_size(self, len: usize) -> usize {
        (len * self.bits as usize).div_ceil(8)
    }
}

/// `pkm_seq`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Seq<'a> {
    data: *const u8,
    len: u64,
    offset: u64,
    format: Format,
    unknown: *const u8,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Seq<'a> {
    pub fn new(format: Format, data: &'a [u8], len: usize) -> Self {
        assert!(format.packed_size(len) <= data.len());
        let (data, len) = (data.as_ptr(), len as u64);
        Self { data, len, offset: 0, format, unknown: null(), borrow: PhantomData }
    }

    pub fn with_unknown(self, mask: &'a [u8]) -> Self {
        assert!(self.offset + self.len <= mask.len() as u64 * 8);
        Self { unknown: mask.as_ptr(), ..self }
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.len());
        Self { offset: self.offset + range.start as u64, len: range.len() as u64, ..*self }
    }

    /// Pieces of `size` symbols; the last may be shorter.
    pub fn chunks(self, size: usize) -> impl Iterator<Item = Self> {
        (0..self.len()).step_by(size).map(move |at| self.slice(at..self.len().min(at + size)))
    }
}

/// `pkm_match`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Match {
    position: u64,
    distance: u64,
    mismatches: u32,
    pub pattern: u32,
}

/// `pkm_cursor`.
#[derive(Default)]
#[repr(C)]
pub(super) struct Cursor {
    position: u64,
    pattern: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub(super) enum Model {
    Equal,
    Classes,
    Delta,
    LessThan,
}

/// `PKM_UNKNOWN_*`.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum OnUnknown {
    Mismatch,
    Match,
    Reject,
}

const USE_WILDCARD: u32 = 1;
pub(super) const USE_GAMMA: u32 = 2;

/// `pkm_query`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Query<'a> {
    size: u32,
    pub(super) model: Model,
    pub(super) pattern: Seq<'a>,
    pub(super) k: u32,
    pub(super) flags: u32,
    wildcard: u32,
    on_unknown: OnUnknown,
    pub(super) delta: u32,
    pub(super) gamma: u64,
    deltas: *const u32,
    classes: *const u8,
    strict: *const u8,
}

impl<'a> Query<'a> {
    pub fn equal(pattern: Seq<'a>, k: u32) -> Self {
        Self {
            size: size_of::<Self>() as u32,
            model: Model::Equal,
            pattern,
            k,
            flags: 0,
            wildcard: 0,
            on_unknown: OnUnknown::Mismatch,
            delta: 0,
            gamma: 0,
            deltas: null(),
            classes: null(),
            strict: null(),
        }
    }

    pub fn classes(format: Format, classes: &'a [u8], k: u32) -> Self {
        let len = (classes.len() / class_size(format)) as u64;
        let pattern = Seq { data: null(), len, ..Seq::new(format, &[], 0) };
        Self { model: Model::Classes, classes: classes.as_ptr(), ..Self::equal(pattern, k) }
    }

    pub fn delta(pattern: Seq<'a>, k: u32, delta: u32) -> Self {
        Self { model: Model::Delta, delta, ..Self::equal(pattern, k) }
    }

    pub fn less_than(pattern: Seq<'a>, k: u32) -> Self {
        Self { model: Model::LessThan, ..Self::equal(pattern, k) }
    }

    pub fn gamma(self, gamma: u64) -> Self {
        Self { gamma, flags: self.flags | USE_GAMMA, ..self }
    }

    pub fn wildcard(self, wildcard: u32) -> Self {
        Self { wildcard, flags: self.flags | USE_WILDCARD, ..self }
    }

    pub fn strict(self, strict: &'a [u8]) -> Self {
        assert_eq!(strict.len(), self.pattern.len());
        Self { strict: strict.as_ptr(), ..self }
    }

    pub fn on_unknown(self, on_unknown: OnUnknown) -> Self {
        Self { on_unknown, ..self }
    }
}

/// The bytes of one position's class.
pub fn class_size(format: Format) -> usize {
    (1usize << format.bits).div_ceil(8)
}

/// `PKM_BACKEND_*`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u32)]
pub enum Backend {
    #[default]
    Auto,
    Portable,
    Avx2,
    Avx512,
    Neon,
}

impl Backend {
    pub const FORCED: [Self; 4] = [Self::Portable, Self::Avx2, Self::Avx512, Self::Neon];

    pub fn name(self) -> &'static str {
        ["AUTO", "PORTABLE", "AVX2", "AVX512", "NEON"][self as usize]
    }
}

/// `PKM_ALGORITHM_*`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u32)]
pub enum Algorithm {
    #[default]
    Auto,
    Popcount,
    WordRam,
    Ac0,
    SmallK,
    LargeK,
}

impl Algorithm {
    pub const FORCED: [Self; 5] =
        [Self::Popcount, Self::WordRam, Self::Ac0, Self::SmallK, Self::LargeK];

    pub fn name(self) -> &'static str {
        ["AUTO", "POPCOUNT", "WORD_RAM", "AC0", "SMALL_K", "LARGE_K"][self as usize]
    }
}

/// `pkm_options`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Options {
    size: u32,
    backend: Backend,
    algorithm: Algorithm,
}

impl Options {
    pub fn new(backend: Backend, algorithm: Algorithm) -> Self {
        Self { size: size_of::<Self>() as u32, backend, algorithm }
    }
}
