//! What pkm must find, worked out by brute force on unpacked numbers. No code is shared with pkm.
//!
//! [`Case::matches`] is the oracle. A [`Shape`] draws cases from [`Dice`], [`for_all`] tries a
//! property on many, and [`conforms`] is the property that a [`Subject`] agrees with the oracle in
//! every way to search. [`c`] is the C interface, and makes it such a subject.
//!
//! ```
//! use pkm_testkit::{Alphabet, Case, Model, Query, Symbols};
//!
//! let case = Case {
//!     alphabet: Alphabet { bits: 2, signed: false },
//!     text: Symbols::new(vec![0, 1, 2, 0, 3]),
//!     queries: vec![Query { k: 1, ..Query::new(Model::Equal, Symbols::new(vec![0, 1])) }],
//! };
//! let found: Vec<_> = case.matches().iter().map(|hit| (hit.position, hit.mismatches)).collect();
//! assert_eq!(found, [(0, 0), (3, 1)]);
//! ```

#![deny(unsafe_code)]

mod algorithm;
mod backends;
#[allow(unsafe_code)]
#[allow(missing_docs, reason = "`pkm.h` describes what has its names")]
pub mod c;
mod case;
mod conform;
mod dice;
mod generate;
#[allow(unsafe_code)]
mod guard;
mod oracle;
mod pack;
mod runner;

pub use algorithm::Algorithm;
pub use backends::backends_to_test;
pub use case::{Alphabet, Case, Class, Hit, Model, OnUnknown, Query, Symbols};
pub use conform::{Feed, Outcome, Subject, Verdict, conforms, same_hits, searches};
pub use dice::Dice;
pub use generate::{Focus, Shape};
pub use guard::{Buffer, Fence};
pub use pack::{Packed, PackedBits, PackedQuery};
pub use runner::{cases, for_all};
