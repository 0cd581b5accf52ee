//! An index of a set's patterns, so that the cost of a position barely grows with their number.
//!
//! If a pattern is cut into *pieces* that are allowed `e1, e2, ...` mismatches, and the numbers
//! `e + 1` sum to more than `k`, then in every match some piece keeps to its allowance. A table lists
//! each *gram*, a string of fixed length, that does. An entry also carries the pattern's symbols next
//! to the piece, so nearly every false one is dismissed with no further load.
//!
//! ```text
//! anchor -> gram -> a bit of the filter -> bucket -> each entry's check -> its target -> the query's scorer
//! ```
//!
//! Queries are sorted into *families*, each with tables of its own. The text is looked up at a
//! family's *anchors*, which are of two kinds:
//!
//! | | Anchors | Tables |
//! |---|---|---|
//! | Gated | Where the strict classes that the family shares match, such as a PAM | One for each piece |
//! | Open | Every `stride` symbols; a piece is listed at that many offsets | One for all pieces |
//!
//! | File | Job |
//! |---|---|
//! | `probe` | Searches a `block` of text at a time: `scan`, then `buckets`, then `verifier` |
//! | `lenient` | Adds the matches that owe something to unknown symbols |
//! | `list` | What those steps hand on |
//! | `build`, `listing` | Write the tables |
//! | `design` | Sorts queries into families, within a budget |
//! | `gated`, `open`, `cover`, `cost` | Shape one family |
//! | `layout`, `entry`, `gate`, `pattern` | What all of those speak of |

mod block;
mod buckets;
mod build;
mod cost;
mod cover;
mod design;
mod entry;
mod gate;
mod gated;
mod layout;
mod lenient;
mod list;
mod listing;
mod open;
mod pattern;
mod probe;
mod scan;
mod verifier;

pub(super) use self::build::build;
pub(super) use self::cost::Alone;
pub(super) use self::design::{Design, Room};
pub(super) use self::probe::gather;
