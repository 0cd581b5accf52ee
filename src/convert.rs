//! From the structs and integers of C to the types of the core, and back.
//!
//! # Safety
//! For every unsafe function: the pointers in its arguments meet the contract of
//! [`pointer`](crate::pointer).

use core::ffi::c_void;
use core::ops::ControlFlow;

use pkm_core::{
    Algorithm, Backend, BitOrder, Error, Format, Match, OnUnknown, Options, Query, Seq, Sum,
};

use crate::pointer;
use crate::status::*;
use crate::types::*;

#[inline]
pub(crate) fn flags(flags: u32, known: u32) -> Result<(), Fault> {
    if flags & !known == 0 { Ok(()) } else { Err(Fault::rare(PKM_ERR_FLAGS)) }
}

#[inline]
pub(crate) fn order(flags: u32) -> BitOrder {
    if flags & PKM_MSB_FIRST != 0 { BitOrder::MsbFirst } else { BitOrder::LsbFirst }
}

#[inline]
pub(crate) fn format(bits: u32, given: u32) -> Result<Format, Fault> {
    let format = Format::new(bits)?;
    flags(given, PKM_MSB_FIRST | PKM_SIGNED)?;
    Ok(format.with_order(order(given)).with_signed(given & PKM_SIGNED != 0))
}

// A call on a short text takes about a hundred cycles, so a host has none to spare.
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) unsafe fn seq<'a>(view: *const pkm_seq) -> Result<Seq<'a>, Fault> {
    // SAFETY: this module's contract.
    unsafe {
        let view = pointer::input(view)?;
        let format = format(view.bits, view.flags)?;
        let len = usize::try_from(view.len).map_err(|_| Error::Overflow)?;
        let (data, first_bit) =
            pointer::bit_range(view.data.cast(), view.offset, len, format.bits())?;
        let seq = Seq::at_bit(format, data, first_bit, len)?;
        if view.unknown.is_null() {
            return Ok(seq);
        }
        let (mask, first_bit) = pointer::bit_range(view.unknown.cast(), view.offset, len, 1)?;
        Ok(seq.with_unknown(mask, first_bit)?)
    }
}

pub(crate) unsafe fn query<'a>(given: &pkm_query) -> Result<Query<'a>, Fault> {
    flags(given.flags, PKM_USE_WILDCARD | PKM_USE_GAMMA | PKM_GAMMA_SKIPS_MISMATCHES)?;
    let on_unknown = match given.on_unknown {
        PKM_UNKNOWN_MISMATCH => OnUnknown::Mismatch,
        PKM_UNKNOWN_MATCH => OnUnknown::Match,
        PKM_UNKNOWN_REJECT => OnUnknown::Reject,
        _ => return Err(Fault(PKM_ERR_ON_UNKNOWN)),
    };
    // The length sizes the tables, so it is checked before any of them is touched.
    if !(1..=PKM_MAX_PATTERN_LEN.into()).contains(&given.pattern.len) {
        return Err(Error::PatternLength.into());
    }
    let len = given.pattern.len as usize;
    // SAFETY: this module's contract.
    let mut query = unsafe { model(given, len) }?.k(given.k).on_unknown(on_unknown);

    let has_delta = given.delta != 0 || given.gamma != 0 || !given.deltas.is_null();
    if has_delta && given.model != PKM_MODEL_DELTA
        || !given.classes.is_null() && given.model != PKM_MODEL_CLASSES
    {
        return Err(Error::UnusedField.into());
    }
    if given.flags & PKM_USE_WILDCARD != 0 {
        query = query.wildcard(given.wildcard);
    }
    if given.flags & PKM_USE_GAMMA != 0 {
        query = query.gamma(given.gamma);
    }
    if given.flags & PKM_GAMMA_SKIPS_MISMATCHES != 0 {
        query = query.sum(Sum::Matching);
    }
    if !given.strict.is_null() {
        // SAFETY: this module's contract.
        query = query.strict(unsafe { pointer::array(given.strict, len) }?);
    }
    Ok(query)
}

/// The query's model with its pattern of `len` symbols.
unsafe fn model<'a>(given: &pkm_query, len: usize) -> Result<Query<'a>, Fault> {
    let view = &given.pattern;
    if given.model > PKM_MODEL_GREATER_THAN {
        return Err(Fault(PKM_ERR_MODEL));
    }
    // The core would refuse it too; this keeps the rest of the function out of such a build.
    if !cfg!(feature = "models") && given.model != PKM_MODEL_EQUAL {
        return Err(Error::Unsupported.into());
    }
    // SAFETY: this module's contract.
    unsafe {
        if given.model == PKM_MODEL_CLASSES {
            let format = format(view.bits, view.flags)?;
            if view.bits > 8 {
                return Err(Error::ClassWidth.into());
            }
            let classes = pointer::array(given.classes, len * (1usize << view.bits).div_ceil(8))?;
            let query = Query::classes(format, classes);
            if view.unknown.is_null() {
                return Ok(query);
            }
            let (mask, first_bit) = pointer::bit_range(view.unknown.cast(), view.offset, len, 1)?;
            return Ok(query.wild(mask, first_bit)?);
        }
        let pattern = seq(view)?;
        Ok(match given.model {
            PKM_MODEL_DELTA if given.deltas.is_null() => Query::delta(pattern, given.delta),
            PKM_MODEL_DELTA => Query::deltas(pattern, pointer::array(given.deltas, len)?),
            PKM_MODEL_LESS_THAN => Query::less_than(pattern),
            PKM_MODEL_GREATER_THAN => Query::greater_than(pattern),
            PKM_MODEL_EQUAL => Query::equal(pattern),
            _ => return Err(Fault(PKM_ERR_MODEL)),
        })
    }
}

pub(crate) unsafe fn options(given: *const pkm_options) -> Result<Options, Fault> {
    if given.is_null() {
        return Ok(Options::default());
    }
    // SAFETY: this module's contract. The struct is a row of `u32`, and the first headers ended it
    // before the budget.
    let (&[_, backend, algorithm], memory_kib) = unsafe {
        let first: &[u32; 3] = pointer::input(given.cast())?;
        let is_short = first[0] as usize == size_of_val(first);
        (first, if is_short { 0 } else { pointer::sized(given)?.memory_kib })
    };
    let backend = match backend {
        PKM_BACKEND_AUTO => Backend::Auto,
        PKM_BACKEND_PORTABLE => Backend::Portable,
        PKM_BACKEND_AVX2 => Backend::Avx2,
        PKM_BACKEND_AVX512 => Backend::Avx512,
        PKM_BACKEND_NEON => Backend::Neon,
        PKM_BACKEND_SIMD128 => Backend::Simd128,
        _ => return Err(Fault(PKM_ERR_BACKEND)),
    };
    let algorithm = match algorithm {
        PKM_ALGORITHM_AUTO => Algorithm::Auto,
        PKM_ALGORITHM_POPCOUNT => Algorithm::Popcount,
        PKM_ALGORITHM_WORD_RAM => Algorithm::WordRam,
        PKM_ALGORITHM_AC0 => Algorithm::Ac0,
        PKM_ALGORITHM_SMALL_K => Algorithm::SmallK,
        PKM_ALGORITHM_LARGE_K => Algorithm::LargeK,
        _ => return Err(Fault(PKM_ERR_ALGORITHM)),
    };
    let memory = (memory_kib as usize).saturating_mul(1024);
    Ok(Options::default().backend(backend).algorithm(algorithm).memory(memory))
}

pub(crate) fn backend_number(backend: Backend) -> u32 {
    match backend {
        Backend::Avx2 => PKM_BACKEND_AVX2,
        Backend::Avx512 => PKM_BACKEND_AVX512,
        Backend::Neon => PKM_BACKEND_NEON,
        Backend::Simd128 => PKM_BACKEND_SIMD128,
        _ => PKM_BACKEND_PORTABLE,
    }
}

impl From<Match> for pkm_match {
    #[inline]
    fn from(Match { position, distance, mismatches, pattern, .. }: Match) -> Self {
        Self { position, distance, mismatches, pattern }
    }
}

/// `report` must be safe to call with `user`.
#[inline]
pub(crate) unsafe fn reporter(
    report: pkm_reporter,
    user: *mut c_void,
) -> Result<impl FnMut(Match) -> ControlFlow<()>, Fault> {
    let Some(report) = report else { return Err(Fault::rare(PKM_ERR_NULL)) };
    // SAFETY: the caller vouches for the pair, and the match outlives the call.
    Ok(move |hit: Match| match unsafe { report(user, &hit.into()) } {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    })
}
