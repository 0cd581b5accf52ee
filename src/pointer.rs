//! From C pointers to references and slices. All that can be checked is checked here.
//!
//! # Safety
//! For every function: a pointer that is not NULL and is aligned must point to as much valid
//! memory as is asked for, for as long as the result is used, with no other writer, and for
//! mutable results no other reader.

use core::mem::MaybeUninit;
use core::slice;

use crate::status::*;

#[inline]
fn check<T>(pointer: *const T, len: usize) -> Result<(), Fault> {
    if pointer.is_null() {
        Err(Fault::rare(PKM_ERR_NULL))
    } else if !pointer.is_aligned() {
        Err(Fault::rare(PKM_ERR_MISALIGNED))
    } else if len > isize::MAX as usize / size_of::<T>() {
        Err(Fault::rare(PKM_ERR_OVERFLOW))
    } else {
        Ok(())
    }
}

#[inline]
pub(crate) unsafe fn input<'a, T>(pointer: *const T) -> Result<&'a T, Fault> {
    check(pointer, 1)?;
    // SAFETY: checked, and valid by this module's contract.
    Ok(unsafe { &*pointer })
}

/// A place for a result, which C need not have initialised.
#[inline]
pub(crate) unsafe fn output<'a, T>(pointer: *mut T) -> Result<&'a mut MaybeUninit<T>, Fault> {
    check(pointer, 1)?;
    // SAFETY: checked, and valid by this module's contract.
    Ok(unsafe { &mut *pointer.cast() })
}

/// An empty array may be NULL.
#[inline]
pub(crate) unsafe fn array<'a, T>(pointer: *const T, len: usize) -> Result<&'a [T], Fault> {
    if len == 0 {
        return Ok(&[]);
    }
    check(pointer, len)?;
    // SAFETY: checked, and valid by this module's contract.
    Ok(unsafe { slice::from_raw_parts(pointer, len) })
}

/// An empty array may be NULL. The core writes such memory before it relies on what it holds.
#[inline]
pub(crate) unsafe fn array_mut<'a, T>(pointer: *mut T, len: usize) -> Result<&'a mut [T], Fault> {
    if len == 0 {
        return Ok(&mut []);
    }
    check(pointer, len)?;
    // SAFETY: checked, and valid by this module's contract.
    Ok(unsafe { slice::from_raw_parts_mut(pointer, len) })
}

/// The whole words of the `size` bytes given for a searcher or stream.
pub(crate) unsafe fn memory<'a>(pointer: *mut u64, size: usize) -> Result<&'a mut [u64], Fault> {
    check(pointer, 0)?;
    // Some 32-bit targets align a `u64` to 4; the rule is the same everywhere.
    if !pointer.addr().is_multiple_of(8) {
        return Err(Fault::rare(PKM_ERR_MISALIGNED));
    }
    // SAFETY: this module's contract.
    unsafe { array_mut(pointer, size / 8) }
}

/// The bytes that hold items `offset..offset + len` of `bits` bits each, and the bit of the first
/// byte at which they start. Bytes before them may not exist, so no slice covers those.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) unsafe fn bit_range<'a>(
    pointer: *const u8,
    offset: u64,
    len: usize,
    bits: u32,
) -> Result<(&'a [u8], usize), Fault> {
    let bytes = || {
        // No memory is this large, and below it no sum or product of 64 bits can overflow.
        let first_bit = ((offset | len as u64) >> 58 == 0).then(|| offset * u64::from(bits))?;
        let (first, skip) = (usize::try_from(first_bit / 8).ok()?, first_bit as usize % 8);
        let size = len.checked_mul(bits as usize)?.checked_add(skip + 7)? / 8;
        pointer.addr().checked_add(first.checked_add(size)?)?;
        Some((first, size, skip))
    };
    let Some((first, size, skip)) = bytes() else { return Err(Fault::rare(PKM_ERR_OVERFLOW)) };
    if len == 0 {
        core::hint::cold_path();
        return Ok((&[], 0));
    }
    check(pointer, 0)?;
    // SAFETY: not NULL, at most an eighth of the address space, and valid by this module's contract.
    Ok((unsafe { slice::from_raw_parts(pointer.wrapping_add(first), size) }, skip))
}

/// A struct that starts with its own size. It may come from a later header and be longer, if the
/// fields that this library does not know are zero.
#[inline(always)]
pub(crate) unsafe fn sized<'a, T>(pointer: *const T) -> Result<&'a T, Fault> {
    check(pointer, 1)?;
    // SAFETY: this module's contract; the first field is a `u32`.
    if !unsafe { has_known_fields(pointer.cast(), size_of::<T>(), align_of::<T>()) } {
        return Err(Fault(PKM_ERR_STRUCT_SIZE));
    }
    // SAFETY: the struct is at least a `T`.
    Ok(unsafe { &*pointer })
}

/// Whether the struct at `pointer`, which has been checked, has `known` bytes and then only zeros.
#[cfg_attr(target_os = "none", inline(never))]
unsafe fn has_known_fields(pointer: *const u32, known: usize, align: usize) -> bool {
    /// Far more than any struct will have: a larger size is an uninitialised field.
    const LARGEST: usize = 1024;

    // SAFETY: this module's contract.
    let size = unsafe { *pointer } as usize;
    if size < known || size > LARGEST || size & (align - 1) != 0 {
        return false;
    }
    // SAFETY: the struct has `size` bytes.
    let rest = unsafe { slice::from_raw_parts(pointer.cast::<u8>().add(known), size - known) };
    rest.iter().all(|&byte| byte == 0)
}
