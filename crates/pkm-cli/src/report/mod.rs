//! From matches to what is printed.
//!
//! ```text
//! each searching thread                 one, which gets the parts in order
//! matches -> Collector -> Part, Part -> Output -> lines, or a table of counts
//! ```
//!
//! The best match of a record, or of a run, may lie in any part. So a collector only drops the
//! matches that cannot matter, and the output decides.

mod best;
mod collector;
mod line;
mod output;
mod part;
mod question;
mod runs;
mod tally;

pub use collector::Collector;
pub use line::{Line, paint, print, push_number, wants_colour};
pub use output::Output;
pub use part::{Hit, Part, Place};
pub use question::Question;
