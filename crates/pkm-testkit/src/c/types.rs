//! The types of `pkm.h`. Their constructors tie each pointer to a borrow that covers it.

use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::null;

use crate::algorithm::Algorithm;
use crate::case::{self, Hit};
use crate::pack::{Packed, PackedBits, PackedQuery};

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
    pub(super) unknown: *const u8,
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

    pub fn is_empty(&self) -> bool {
        self.len == 0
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

impl<'a> From<&'a Packed> for Seq<'a> {
    /// The view's pointers lie before its bytes, by as many as the offset skips.
    fn from(packed: &'a Packed) -> Self {
        let origin = |bits: &PackedBits| bits.bytes.as_ptr().wrapping_sub(bits.skipped);
        let format = Format::new(packed.alphabet.bits);
        let format = if packed.msb_first { format.msb_first() } else { format };
        Self {
            data: origin(&packed.data),
            len: packed.len as u64,
            offset: packed.offset as u64,
            format: if packed.alphabet.signed { format.signed() } else { format },
            unknown: packed.unknown.as_ref().map_or(null(), origin),
            borrow: PhantomData,
        }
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

impl From<&Match> for Hit {
    fn from(&Match { position, pattern, mismatches, distance }: &Match) -> Self {
        Self { position, pattern, mismatches, distance }
    }
}

/// `pkm_cursor`.
#[derive(Default)]
#[repr(C)]
pub struct Cursor {
    pub position: u64,
    pub pattern: u32,
}

/// `pkm_record`.
#[repr(C)]
pub struct Record {
    pub start: u64,
    pub end: u64,
}

/// `pkm_record_match`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct RecordMatch {
    pub record: u64,
    pub found: Match,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub(super) enum Model {
    Equal,
    Classes,
    Delta,
    LessThan,
    GreaterThan,
}

/// `PKM_UNKNOWN_*`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum OnUnknown {
    Mismatch,
    Match,
    Reject,
}

pub(super) const USE_WILDCARD: u32 = 1;
pub(super) const USE_GAMMA: u32 = 2;
const GAMMA_SKIPS_MISMATCHES: u32 = 4;

/// `pkm_query`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Query<'a> {
    size: u32,
    pub(super) model: Model,
    pub(super) pattern: Seq<'a>,
    pub(super) k: u32,
    pub(super) flags: u32,
    pub(super) wildcard: u32,
    pub(super) on_unknown: OnUnknown,
    pub(super) delta: u32,
    pub(super) gamma: u64,
    pub(super) deltas: *const u32,
    classes: *const u8,
    pub(super) strict: *const u8,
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

    /// The query of a case.
    pub(super) fn of(given: &'a case::Query, packed: &'a PackedQuery) -> Self {
        let equal = Self::equal(Seq::from(&packed.pattern), given.k);
        let mut query = match &given.model {
            case::Model::Equal => equal,
            case::Model::Classes(_) => {
                let pattern = Seq { data: null(), ..equal.pattern };
                Self { model: Model::Classes, classes: packed.classes.as_ptr(), pattern, ..equal }
            }
            &case::Model::Delta(delta) => Self { model: Model::Delta, delta, ..equal },
            case::Model::Deltas(all) => Self { model: Model::Delta, deltas: all.as_ptr(), ..equal },
            case::Model::LessThan => Self { model: Model::LessThan, ..equal },
            case::Model::GreaterThan => Self { model: Model::GreaterThan, ..equal },
        };
        if let Some(wildcard) = given.wildcard {
            query = query.wildcard(packed.pattern.alphabet.raw(wildcard));
        }
        if let Some(gamma) = given.gamma {
            query = query.gamma(gamma);
        }
        if given.gamma_skips_mismatches {
            query.flags |= GAMMA_SKIPS_MISMATCHES;
        }
        if let Some(strict) = &packed.strict {
            query = query.strict(strict);
        }
        query.on_unknown(match given.on_unknown {
            case::OnUnknown::Mismatch => OnUnknown::Mismatch,
            case::OnUnknown::Match => OnUnknown::Match,
            case::OnUnknown::Reject => OnUnknown::Reject,
        })
    }
}

/// The bytes of one position's class.
pub fn class_size(format: Format) -> usize {
    (1usize << format.bits).div_ceil(8)
}

/// `PKM_BACKEND_*`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

/// `pkm_options`.
#[derive(Clone, Copy, Debug)]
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
