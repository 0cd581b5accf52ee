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

mod engine;
mod error;
mod invariant;
mod isa;
mod options;
mod packed;
mod query;
mod report;
mod search;
mod slices;
mod verify;

pub use error::{Error, Refusal};
pub use options::{Algorithm, Backend, Options};
pub use packed::dna;
pub use packed::format::{BitOrder, Format};
pub use packed::pack::{pack, unpack};
pub use packed::seq::Seq;
pub use query::set::{MAX_QUERIES, Queries};
pub use query::{MAX_PATTERN_LEN, OnUnknown, Query, Sum};
pub use report::{Cursor, Match};
pub use search::iter::Matches;
pub use search::once::{search, search_mismatches};
pub use search::rival::Ranking;
pub use search::searcher::Searcher;
pub use search::stream::Stream;
