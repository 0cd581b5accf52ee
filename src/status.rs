//! Statuses and their messages. A number is never reused.

use core::ffi::c_char;
use core::ops::ControlFlow;

use pkm_core::{Error, Refusal};

/// What a call returns: PKM_OK, PKM_STOPPED, or a negative PKM_ERR_* value.
pub type pkm_status = i32;

/// The call did all of its work.
pub const PKM_OK: pkm_status = 0;
/// The reporter stopped the search, or the array of matches is full.
pub const PKM_STOPPED: pkm_status = 1;
/// A required pointer is NULL.
pub const PKM_ERR_NULL: pkm_status = -1;
/// `bits` is not 1 to 32.
pub const PKM_ERR_WIDTH: pkm_status = -2;
/// A flag is set that is not defined for this argument.
pub const PKM_ERR_FLAGS: pkm_status = -3;
/// A `size` field is too small, differs within an array, or covers fields that this library does not
/// know and that are not zero.
pub const PKM_ERR_STRUCT_SIZE: pkm_status = -4;
/// `model` is no PKM_MODEL_* value.
pub const PKM_ERR_MODEL: pkm_status = -5;
/// `on_unknown` is no PKM_UNKNOWN_* value.
pub const PKM_ERR_ON_UNKNOWN: pkm_status = -6;
/// `backend` is no PKM_BACKEND_* value.
pub const PKM_ERR_BACKEND: pkm_status = -7;
/// `algorithm` is no PKM_ALGORITHM_* value.
pub const PKM_ERR_ALGORITHM: pkm_status = -8;
/// Memory for a searcher or stream is not aligned to 8 bytes, or an array not to its elements.
pub const PKM_ERR_MISALIGNED: pkm_status = -9;
/// The searcher has no query with this index.
pub const PKM_ERR_INDEX: pkm_status = -10;
/// A pattern does not have 1 to PKM_MAX_PATTERN_LEN symbols.
pub const PKM_ERR_PATTERN_LENGTH: pkm_status = -11;
/// A length or offset overflows. The bits of one view must be countable in a size_t, so on a
/// 32-bit processor a view ends short of 512 MiB; a stream has no such limit.
pub const PKM_ERR_OVERFLOW: pkm_status = -12;
/// The text and the patterns do not all have the same `bits`.
pub const PKM_ERR_WIDTH_MISMATCH: pkm_status = -13;
/// The text and the patterns do not all agree in PKM_SIGNED.
pub const PKM_ERR_SIGN_MISMATCH: pkm_status = -14;
/// Memory or an output buffer is too small.
pub const PKM_ERR_TOO_SMALL: pkm_status = -15;
/// The forced back end or algorithm cannot serve the query on this processor, or the library was
/// built without what the query needs.
pub const PKM_ERR_UNSUPPORTED: pkm_status = -16;
/// `count` is not 1 to PKM_MAX_QUERIES.
pub const PKM_ERR_QUERY_COUNT: pkm_status = -17;
/// A query sets a field or flag that its model cannot use.
pub const PKM_ERR_UNUSED_FIELD: pkm_status = -18;
/// The wildcard has more bits than a symbol.
pub const PKM_ERR_WILDCARD: pkm_status = -19;
/// PKM_MODEL_CLASSES was asked for with symbols of more than 8 bits.
pub const PKM_ERR_CLASS_WIDTH: pkm_status = -20;
/// The pointer is not that of an initialised searcher or stream.
pub const PKM_ERR_HANDLE: pkm_status = -21;
/// A value does not fit the symbol width.
pub const PKM_ERR_SYMBOL: pkm_status = -22;
/// A character is no IUPAC nucleotide code.
pub const PKM_ERR_LETTER: pkm_status = -23;
/// A base is ambiguous, and there is no unknown mask to mark it in.
pub const PKM_ERR_AMBIGUOUS: pkm_status = -24;
/// Records are out of order, overlap, or do not lie in the text.
pub const PKM_ERR_RECORDS: pkm_status = -25;

/// One line that says what a status means. It is static and never NULL, also for unknown values.
#[unsafe(no_mangle)]
pub extern "C" fn pkm_status_message(status: pkm_status) -> *const c_char {
    let message = match status {
        PKM_OK => c"success",
        PKM_STOPPED => c"stopped before the end of the text",
        PKM_ERR_NULL => c"a required pointer is NULL",
        PKM_ERR_WIDTH => Error::Width.message(),
        PKM_ERR_FLAGS => c"unknown flag",
        PKM_ERR_STRUCT_SIZE => c"size field does not match the struct",
        PKM_ERR_MODEL => c"unknown model",
        PKM_ERR_ON_UNKNOWN => c"unknown on_unknown rule",
        PKM_ERR_BACKEND => c"unknown back end",
        PKM_ERR_ALGORITHM => c"unknown algorithm",
        PKM_ERR_MISALIGNED => c"memory is misaligned",
        PKM_ERR_INDEX => c"no query has this index",
        PKM_ERR_PATTERN_LENGTH => Error::PatternLength.message(),
        PKM_ERR_OVERFLOW => Error::Overflow.message(),
        PKM_ERR_WIDTH_MISMATCH => Error::WidthMismatch.message(),
        PKM_ERR_SIGN_MISMATCH => Error::SignMismatch.message(),
        PKM_ERR_TOO_SMALL => Error::TooSmall.message(),
        PKM_ERR_UNSUPPORTED => Error::Unsupported.message(),
        PKM_ERR_QUERY_COUNT => Error::QueryCount.message(),
        PKM_ERR_UNUSED_FIELD => Error::UnusedField.message(),
        PKM_ERR_WILDCARD => Error::Wildcard.message(),
        PKM_ERR_CLASS_WIDTH => Error::ClassWidth.message(),
        PKM_ERR_HANDLE => Error::Handle.message(),
        PKM_ERR_SYMBOL => Error::Symbol.message(),
        PKM_ERR_LETTER => Error::Letter.message(),
        PKM_ERR_AMBIGUOUS => Error::Ambiguous.message(),
        PKM_ERR_RECORDS => Error::Records.message(),
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// A negative status, as an error that `?` converts to.
#[derive(Clone, Copy)]
pub(crate) struct Fault(pub pkm_status);

/// The status of each error of the core. As a `match` it would take five times the flash.
const STATUSES: [i8; 16] = {
    // `TableLength` cannot arise: C gives a table no length of its own.
    let mut statuses = [PKM_ERR_UNSUPPORTED as i8; 16];
    statuses[Error::Width as usize] = PKM_ERR_WIDTH as i8;
    statuses[Error::PatternLength as usize] = PKM_ERR_PATTERN_LENGTH as i8;
    statuses[Error::Overflow as usize] = PKM_ERR_OVERFLOW as i8;
    statuses[Error::WidthMismatch as usize] = PKM_ERR_WIDTH_MISMATCH as i8;
    statuses[Error::SignMismatch as usize] = PKM_ERR_SIGN_MISMATCH as i8;
    statuses[Error::TooSmall as usize] = PKM_ERR_TOO_SMALL as i8;
    statuses[Error::QueryCount as usize] = PKM_ERR_QUERY_COUNT as i8;
    statuses[Error::UnusedField as usize] = PKM_ERR_UNUSED_FIELD as i8;
    statuses[Error::Wildcard as usize] = PKM_ERR_WILDCARD as i8;
    statuses[Error::ClassWidth as usize] = PKM_ERR_CLASS_WIDTH as i8;
    statuses[Error::Handle as usize] = PKM_ERR_HANDLE as i8;
    statuses[Error::Symbol as usize] = PKM_ERR_SYMBOL as i8;
    statuses[Error::Letter as usize] = PKM_ERR_LETTER as i8;
    statuses[Error::Ambiguous as usize] = PKM_ERR_AMBIGUOUS as i8;
    statuses
};

impl Fault {
    /// For the checks that every search makes. They are a third of the search of a read, and twice
    /// that if the compiler prepares each status before it knows that one is needed. Firmware would
    /// rather save the flash.
    #[inline(always)]
    pub(crate) fn rare(status: pkm_status) -> Self {
        if cfg!(target_os = "none") {
            return Self(status);
        }
        core::hint::cold_path();
        Self(core::hint::black_box(status))
    }
}

impl From<Error> for Fault {
    #[inline]
    fn from(error: Error) -> Self {
        Self::rare(
            STATUSES.get(error as usize).map_or(PKM_ERR_UNSUPPORTED, |&status| status.into()),
        )
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        refusal.error.into()
    }
}

/// The status of a function body that cannot be stopped.
#[inline(always)]
pub(crate) fn status(body: impl FnOnce() -> Result<(), Fault>) -> pkm_status {
    search_status(|| body().map(ControlFlow::Continue))
}

/// The status of a function body that searches.
#[inline(always)]
pub(crate) fn search_status(body: impl FnOnce() -> Result<ControlFlow<()>, Fault>) -> pkm_status {
    match body() {
        Ok(ControlFlow::Continue(())) => PKM_OK,
        Ok(ControlFlow::Break(())) => PKM_STOPPED,
        Err(Fault(status)) => status,
    }
}
