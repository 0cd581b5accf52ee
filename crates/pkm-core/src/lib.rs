//! Finds every place where a pattern occurs with at most `k` mismatches in packed text of 1 to
//! 32 bits a symbol, without unpacking the text and without allocating.
//!
//! ```
//! use core::ops::ControlFlow;
//! use pkm_core::{Format, Query, Seq, search};
//!
//! let text = Seq::new(Format::BYTES, b"ACGTTACCTTAGCT", 14)?;
//! let pattern = Seq::new(Format::BYTES, b"ACGT", 4)?;
//! let mut found = Vec::new();
//! let _ = search(&text, &Query::equal(pattern).k(1), |hit| {
//!     found.push((hit.position, hit.mismatches));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(found, [(0, 0), (5, 1)]);
//! # Ok::<(), pkm_core::Error>(())
//! ```
//!
//! A [`Seq`] is a view of packed symbols, and a [`Query`] says what to look for. [`search`] needs
//! no set-up. A [`Searcher`] compiles one query or many into memory that the caller provides, and
//! a [`Stream`] runs it over text that arrives in chunks. Nothing here panics.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

mod bits;
pub mod dna;
mod error;
mod format;
mod isa;
#[cfg(any(target_os = "none", pkm_compact))]
#[path = "compact/merge.rs"]
mod merge;
mod once;
mod options;
mod pack;
mod paper;
mod query;
mod record;
mod report;
mod scope;
mod searcher;
mod seq;
mod stream;
mod window;

// Two engines with one interface: one spends flash and stack on speed, the other cannot.
#[cfg(any(target_os = "none", pkm_compact))]
#[path = "compact/mod.rs"]
mod engine;
#[cfg(not(any(target_os = "none", pkm_compact)))]
#[path = "fast/mod.rs"]
mod engine;

#[cfg(not(any(target_os = "none", pkm_compact)))]
use engine::merge;
pub use error::{Error, Refusal};
pub use format::{BitOrder, Format};
pub use once::{search, search_mismatches};
pub use options::{Algorithm, Backend, Options};
pub use pack::{pack, unpack};
pub use query::{MAX_PATTERN_LEN, OnUnknown, Query, Sum};
pub use report::{Cursor, Match};
pub use searcher::{MAX_QUERIES, Queries, Searcher};
pub use seq::Seq;
pub use stream::Stream;
