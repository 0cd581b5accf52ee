//! What can go wrong.

use core::ffi::CStr;
use core::fmt;

/// Why a call was refused. No match is reported before an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
// A whole word: a byte would split the field that it shares in a `Result`, which costs code.
#[repr(u32)]
pub enum Error {
    /// The symbol width is not 1 to 32 bits.
    Width,
    /// The pattern does not have 1 to [`MAX_PATTERN_LEN`](crate::MAX_PATTERN_LEN) symbols.
    PatternLength,
    /// A length or offset, counted in bits, does not fit a `usize`.
    Overflow,
    /// Text and patterns differ in symbol width.
    WidthMismatch,
    /// Text and patterns differ in signedness.
    SignMismatch,
    /// A buffer is too small for what it must hold.
    TooSmall,
    /// The forced back end or algorithm cannot serve the query on this processor or in this build.
    Unsupported,
    /// A searcher needs 1 to [`MAX_QUERIES`](crate::MAX_QUERIES) queries.
    QueryCount,
    /// The query sets something that its model cannot use.
    UnusedField,
    /// The wildcard has more bits than a symbol.
    Wildcard,
    /// Classes need symbols of at most 8 bits.
    ClassWidth,
    /// A table of deltas, classes or strict flags does not have one entry per pattern position.
    TableLength,
    /// The memory does not hold an initialised searcher or stream.
    Handle,
    /// A value does not fit the symbol width.
    Symbol,
    /// A character is no IUPAC nucleotide code.
    Letter,
    /// A base is ambiguous, and there is no unknown mask to mark it in.
    Ambiguous,
    /// Records are out of order, overlap, or do not lie in the text.
    Records,
}

impl Error {
    /// One line that names the cause.
    pub const fn message(self) -> &'static CStr {
        match self {
            Self::Width => c"symbol width must be 1 to 32 bits",
            Self::PatternLength => c"pattern length must be 1 to 65536 symbols",
            Self::Overflow => c"length or offset overflows the address space",
            Self::WidthMismatch => c"text and patterns differ in symbol width",
            Self::SignMismatch => c"text and patterns differ in signedness",
            Self::TooSmall => c"memory or buffer is too small",
            Self::Unsupported => c"unsupported by this back end, algorithm or build",
            Self::QueryCount => c"query count must be 1 to 1048576",
            Self::UnusedField => c"query sets a field that its model cannot use",
            Self::Wildcard => c"wildcard has more bits than a symbol",
            Self::ClassWidth => c"classes need symbols of at most 8 bits",
            Self::TableLength => c"table must have one entry per pattern position",
            Self::Handle => c"not an initialised searcher or stream",
            Self::Symbol => c"value does not fit the symbol width",
            Self::Letter => c"character is no IUPAC nucleotide code",
            Self::Ambiguous => c"ambiguous base needs an unknown mask",
            Self::Records => c"records must be in order within the text",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}

/// An error in a call that takes many items (queries, symbols or letters), with the item at fault.
///
/// ```
/// use pkm_core::{Error, Format, pack};
///
/// let refusal = pack(Format::new(2)?, &[3, 4, 5], &mut [0]).unwrap_err();
/// assert_eq!((refusal.error, refusal.index), (Error::Symbol, Some(1)));
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The cause.
    pub error: Error,
    /// The index of the first item at fault, or `None` if no single one is.
    pub index: Option<usize>,
}

impl Error {
    pub(crate) fn at(self, index: usize) -> Refusal {
        Refusal { error: self, index: Some(index) }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, index: None }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.index {
            Some(index) => write!(f, "{} (at index {index})", self.error),
            None => self.error.fmt(f),
        }
    }
}

impl core::error::Error for Refusal {}
