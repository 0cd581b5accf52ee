//! Printing the work of many threads in the order in which it was handed out.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex};

use anyhow::Result;

use crate::report::{Output, Part};

/// Bytes that may wait for their turn, for each thread but one. Past that, threads wait instead. A
/// batch of human DNA gives 2 MB of lines for 10,000 guides, and several times that in a repeat.
pub const BACKLOG: usize = 1 << 23;
/// What a waiting part costs besides its lines.
const OVERHEAD: usize = 256;

pub struct Ordered<'a> {
    state: Mutex<State<'a>>,
    moved: Condvar,
    limit: usize,
}

struct State<'a> {
    /// Or why it takes no more. A thread takes it out to print, so that the others need not wait.
    output: Option<Result<Output<'a>>>,
    /// The batch whose parts are printed as they come.
    turn: u64,
    /// The parts of later batches, and whether those are all.
    waiting: BTreeMap<u64, (Vec<Part>, bool)>,
    backlog: usize,
}

impl<'a> Ordered<'a> {
    pub fn new(output: Output<'a>, threads: usize) -> Self {
        let state =
            State { output: Some(Ok(output)), turn: 0, waiting: BTreeMap::new(), backlog: 0 };
        Self { state: Mutex::new(state), moved: Condvar::new(), limit: (threads - 1) * BACKLOG }
    }

    /// Takes the next part of a batch. Batches count from 0, and each must end with a `last` part.
    /// The batch whose turn it is waits only while another thread prints, so some thread always goes on.
    pub fn submit(&self, batch: u64, part: Part, last: bool) -> ControlFlow<()> {
        let must_wait = |state: &mut State| match state.output {
            Some(Err(_)) => false,
            Some(Ok(_)) => state.backlog > self.limit && state.turn != batch,
            None => state.backlog > self.limit,
        };
        let mut state = self.moved.wait_while(self.state.lock().unwrap(), must_wait).unwrap();
        state.backlog += cost(&part);
        let (parts, complete) = state.waiting.entry(batch).or_default();
        parts.push(part);
        *complete = last;
        while let Some((mut output, parts)) = state.take_turn() {
            drop(state);
            let printed = parts.iter().try_for_each(|part| output.write(part));
            let freed: usize = parts.into_iter().map(|part| cost(&part)).sum();
            state = self.state.lock().unwrap();
            state.backlog -= freed;
            state.output = Some(printed.map(|()| output));
            self.moved.notify_all();
        }
        if let Some(Err(_)) = state.output {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub fn into_output(self) -> Result<Output<'a>> {
        self.state.into_inner().unwrap().output.expect("every thread puts it back")
    }
}

impl<'a> State<'a> {
    /// The output and the parts that are next, if it is free and there are some.
    fn take_turn(&mut self) -> Option<(Output<'a>, Vec<Part>)> {
        let next = self.waiting.first_entry().filter(|next| *next.key() == self.turn)?;
        let output = self.output.take_if(|output| output.is_ok())?.ok()?;
        let (parts, complete) = next.remove();
        self.turn += u64::from(complete);
        Some((output, parts))
    }
}

fn cost(part: &Part) -> usize {
    part.memory() + OVERHEAD
}
