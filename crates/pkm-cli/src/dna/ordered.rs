//! Printing the work of many threads in the order in which it was handed out.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex};

use anyhow::Result;

use crate::report::{Output, Part};

/// Bytes that may wait for their turn, per thread. Past that, threads wait instead.
const BACKLOG: usize = 1 << 21;
/// What a waiting part costs besides its lines.
const OVERHEAD: usize = 256;

pub struct Ordered<'a> {
    state: Mutex<State<'a>>,
    moved: Condvar,
    limit: usize,
}

struct State<'a> {
    /// Or why it takes no more.
    output: Result<Output<'a>>,
    /// The batch whose parts are printed as they come.
    turn: u64,
    /// The parts of later batches, and whether those are all.
    waiting: BTreeMap<u64, (Vec<Part>, bool)>,
    backlog: usize,
}

impl<'a> Ordered<'a> {
    pub fn new(output: Output<'a>, threads: usize) -> Self {
        let state = State { output: Ok(output), turn: 0, waiting: BTreeMap::new(), backlog: 0 };
        Self { state: Mutex::new(state), moved: Condvar::new(), limit: threads * BACKLOG }
    }

    /// Takes the next part of a batch. Batches count from 0, and each must end with a `last` part.
    /// The batch whose turn it is never waits, so some thread always goes on.
    pub fn submit(&self, batch: u64, part: Part, last: bool) -> ControlFlow<()> {
        let must_wait =
            |s: &mut State| s.output.is_ok() && s.turn != batch && s.backlog > self.limit;
        let mut state = self.moved.wait_while(self.state.lock().unwrap(), must_wait).unwrap();
        state.backlog += part.size() + OVERHEAD;
        let (parts, complete) = state.waiting.entry(batch).or_default();
        parts.push(part);
        *complete = last;
        if let Err(error) = state.print() {
            state.output = Err(error);
        }
        self.moved.notify_all();
        if state.output.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn into_output(self) -> Result<Output<'a>> {
        self.state.into_inner().unwrap().output
    }
}

impl State<'_> {
    fn print(&mut self) -> Result<()> {
        let Ok(output) = &mut self.output else { return Ok(()) };
        while let Some((parts, complete)) = self.waiting.remove(&self.turn) {
            for part in parts {
                output.write(&part)?;
                self.backlog -= part.size() + OVERHEAD;
            }
            self.turn += u64::from(complete);
        }
        Ok(())
    }
}
