//! Packing, DNA and the version.

use core::ffi::{c_char, c_void};

use pkm_core::Refusal;
use pkm_core::dna::{self, Code, Strand};

use crate::status::*;
use crate::types::*;
use crate::{convert, pointer};

/// pkm_dna_pack and pkm_dna_classes: T, C, A, G are 0 to 3, as in UCSC .2bit files (which are also
/// PKM_MSB_FIRST). Without it A, C, G, T are.
pub const PKM_DNA_UCSC: u32 = 256;
/// pkm_dna_classes: describe the reverse complement, which finds the pattern on the other strand.
pub const PKM_DNA_REVERSE_COMPLEMENT: u32 = 512;

/// Packs `len` values into the first PKM_PACKED_SIZE(len, bits) of the `size` bytes at `data`.
///
/// `flags` are those of a pkm_seq; with PKM_SIGNED each value is an int32_t. A value that does not
/// fit gives PKM_ERR_SYMBOL, and nothing is written. `refused` may be NULL; otherwise it is set to
/// the index of that value, or to `len` if no value is at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_pack(
    values: *const u32,
    len: usize,
    bits: u32,
    flags: u32,
    data: *mut c_void,
    size: usize,
    refused: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (blame, values, data) = unsafe {
            (
                blame(refused, len)?,
                pointer::array(values, len)?,
                pointer::array_mut(data.cast(), size)?,
            )
        };
        pkm_core::pack(convert::format(bits, flags)?, values, data).map(drop).map_err(blame)
    })
}

/// Writes the symbols of `seq` to `values`, which has room for `capacity`. With PKM_SIGNED each is
/// extended to an int32_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_unpack(
    seq: *const pkm_seq,
    values: *mut u32,
    capacity: usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (seq, values) = unsafe { (convert::seq(seq)?, pointer::array_mut(values, capacity)?) };
        Ok(pkm_core::unpack(&seq, values)?)
    })
}

/// Packs `len` letters of DNA to 2 bits each. Either case will do, and U stands for T.
///
/// `data` needs PKM_PACKED_SIZE(len, 2) bytes. N and the other IUPAC ambiguity codes are stored as
/// 0 and marked in `unknown`, which needs PKM_PACKED_SIZE(len, 1) bytes; if it is NULL they give
/// PKM_ERR_AMBIGUOUS. Any other character gives PKM_ERR_LETTER. `flags`: PKM_MSB_FIRST,
/// PKM_DNA_UCSC. `refused` is as in pkm_pack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_dna_pack(
    letters: *const c_char,
    len: usize,
    flags: u32,
    data: *mut c_void,
    data_size: usize,
    unknown: *mut c_void,
    unknown_size: usize,
    refused: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (blame, letters, data, unknown) = unsafe {
            (
                blame(refused, len)?,
                pointer::array(letters.cast(), len)?,
                pointer::array_mut(data.cast(), data_size)?,
                (!unknown.is_null())
                    .then(|| pointer::array_mut(unknown.cast(), unknown_size))
                    .transpose()?,
            )
        };
        convert::flags(flags, PKM_MSB_FIRST | PKM_DNA_UCSC)?;
        dna::pack(letters, code(flags), convert::order(flags), data, unknown)
            .map(drop)
            .map_err(blame)
    })
}

/// Turns `len` IUPAC letters into the first `len` of the `size` bytes at `classes`, for a query of
/// PKM_MODEL_CLASSES with 2 bits.
///
/// Any other character gives PKM_ERR_LETTER. `flags`: PKM_DNA_UCSC, PKM_DNA_REVERSE_COMPLEMENT,
/// and PKM_MSB_FIRST, which changes nothing, so that the flags of pkm_dna_pack can be passed on.
/// `refused` is as in pkm_pack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_dna_classes(
    letters: *const c_char,
    len: usize,
    flags: u32,
    classes: *mut u8,
    size: usize,
    refused: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (blame, letters, classes) = unsafe {
            (
                blame(refused, len)?,
                pointer::array(letters.cast(), len)?,
                pointer::array_mut(classes, size)?,
            )
        };
        convert::flags(flags, PKM_MSB_FIRST | PKM_DNA_UCSC | PKM_DNA_REVERSE_COMPLEMENT)?;
        let strand =
            if flags & PKM_DNA_REVERSE_COMPLEMENT != 0 { Strand::Reverse } else { Strand::Forward };
        dna::classes(letters, code(flags), strand, classes).map_err(blame)
    })
}

/// The library's version, as "major.minor.patch". It is static.
#[unsafe(no_mangle)]
pub extern "C" fn pkm_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

fn code(flags: u32) -> Code {
    if flags & PKM_DNA_UCSC != 0 { Code::Ucsc } else { Code::Acgt }
}

/// Sets `*refused` to `len`, and returns a function that corrects it from a refusal. `refused` must
/// be valid or NULL.
unsafe fn blame(refused: *mut usize, len: usize) -> Result<impl FnOnce(Refusal) -> Fault, Fault> {
    let slot = if refused.is_null() {
        None
    } else {
        // SAFETY: this function's contract.
        Some(unsafe { pointer::output(refused) }?.write(len))
    };
    Ok(move |refusal: Refusal| {
        if let (Some(slot), Some(index)) = (slot, refusal.index) {
            *slot = index;
        }
        refusal.into()
    })
}
