//! Symbols of up to 32 bits: one window for each field of 1, 2 or 4 bytes.
//!
//! Every model but classes accepts an interval of symbols at each position, so a filter position is
//! one unaligned load and one comparison. A class is filtered by the interval that holds it.
//!
//! ```text
//! for each block of the text, as fields:                             block.rs
//!     for each stretch of it whose values could reach the pattern's: envelope.rs
//!         for each group of words:                                   filter.rs
//!             try filter positions until few windows survive         position.rs
//!             score those
//! ```

mod block;
mod envelope;
mod excused;
mod filter;
mod plan;
mod position;

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

pub(super) use self::plan::Fields;
use super::shared::method::{Method, Progress, Request, Task};
use crate::report::Sink;
use crate::verify::narrow;

/// The cycles that a call costs before its first window.
const SET_UP: f32 = 100.0;

impl Method for Fields {
    const NAME: &'static CStr = c"fields";

    fn plan(&Request { query, backend, .. }: &Request) -> Option<Self> {
        // Spreading narrow symbols pays only if nothing else can score them quickly.
        let serves = query.format().width() > 4 || !narrow::knows_model(query);
        serves.then(|| Self::new(query, backend))
    }

    fn cycles(&self, windows: f32) -> f32 {
        SET_UP + windows * self.cycles
    }

    fn words(&self) -> usize {
        self.table_words()
    }

    fn build(&self, request: &Request, table: &mut [u64]) {
        self.write_table(request.query, table);
    }

    fn search(&self, table: &[u64], task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
        block::search(self, table, task, starts.clone(), sink)?;
        ControlFlow::Continue(starts.end)
    }
}
