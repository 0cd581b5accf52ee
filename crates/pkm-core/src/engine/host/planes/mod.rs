//! Symbols of 1 to 4 bits: one window for each bit of a word.
//!
//! The text is split into bit planes, and those are decoded into *rows*, which say for each text
//! symbol whether it is outside some class. A filter position is then a row and a shift, whatever
//! the model, and mismatches are counted exactly, so that any `k` is served.
//!
//! Bytes can be filtered here too, by their low nibbles alone.

mod long;
mod plan;
mod report;
mod rows;
mod short;
mod source;
mod table;

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

pub(super) use self::plan::Planes;
use super::shared::method::{Method, Progress, Request, Task};
use crate::options::Backend;
use crate::packed::seq::Seq;
use crate::report::Sink;
use crate::verify::narrow::Scorer;

impl Method for Planes {
    const NAME: &'static CStr = c"planes";

    fn plan(request: &Request) -> Option<Self> {
        Self::new(request.query, request.backend)
    }

    fn cycles(&self, windows: f32) -> f32 {
        if windows < self.short_below as f32 {
            plan::SHORT_SET_UP + windows * self.short_cycles
        } else {
            plan::LONG_SET_UP + windows * self.long_cycles
        }
    }

    fn words(&self) -> usize {
        self.table_words()
    }

    fn build(&self, request: &Request, table: &mut [u64]) {
        self.write_table(request.query, table);
    }

    #[inline]
    fn search(&self, table: &[u64], task: &Task, starts: Range<usize>, sink: Sink) -> Progress {
        let end = starts.end;
        if short::serves(self, task.text, starts.len()) {
            short::search(self, table, task, starts, sink)?;
        } else {
            let tables = self.open(table);
            let scorer = Scorer::open(tables.scorer, task.text, task.query);
            if self.filter.levels() == 0 || starts.len() < plan::FEWEST_WINDOWS {
                scorer.score_each(starts, sink)?;
            } else {
                long::search(self, &tables, task, scorer, starts, sink)?;
            }
        }
        ControlFlow::Continue(end)
    }

    #[inline(always)]
    fn skip(&self, table: &[u64], backend: Backend, text: &Seq, starts: Range<usize>) -> usize {
        if !short::serves(self, text, starts.len()) {
            return starts.start;
        }
        short::skip(self, table, backend, text, starts)
    }
}

#[test]
fn both_kernels_find_what_the_plain_scorer_does() {
    for (bits, m, k) in [(1, 32, 3), (1, 300, 70), (2, 20, 8), (3, 9, 0), (4, 20, 3), (8, 16, 2)] {
        crate::engine::host::shared::trial::agrees_with_plain_scores::<Planes>(bits, m, k);
    }
}
