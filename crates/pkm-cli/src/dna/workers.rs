//! Threads that each take their turn at reading a batch, and then search what they have read.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::thread;

use anyhow::Result;

use super::batch::{Batch, Scratch};
use super::cutter::Cutter;
use super::ordered::{BACKLOG, Ordered};
use crate::args::Resources;
use crate::memory;
use crate::progress::Progress;
use crate::report::{Collector, Output, Place, Question};

/// About what a further thread takes: its stack and its batch, and the lines that wait for their turn.
const THREAD_BYTES: usize = (4 << 20) + BACKLOG;

/// One thread, while it searches a batch.
pub struct Worker<'w, 'q> {
    pub collector: Collector<'q>,
    ordered: &'w Ordered<'q>,
    /// The batch's number.
    number: u64,
}

impl Worker<'_, '_> {
    /// Passes on what was collected, if that is much. No later match starts before `reached`.
    /// Breaks if the output takes no more.
    #[inline]
    pub fn relieve(&mut self, reached: Place) -> ControlFlow<()> {
        if self.collector.is_full() {
            self.ordered.submit(self.number, self.collector.take(reached), false)?;
        }
        ControlFlow::Continue(())
    }
}

/// Calls `scan` for every batch, with room for [`Batch::search`], and prints what it collects in the
/// order of the batches.
pub fn run(
    cutter: Cutter,
    question: Question,
    resources: &Resources,
    progress: &Progress,
    scan: impl Fn(&Batch, &mut Scratch, &mut Worker) -> Result<()> + Sync,
) -> Result<()> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    // If the system has no memory for more threads, fewer do the same work.
    let has_room = |others: &usize| memory::is_available(others.saturating_mul(THREAD_BYTES));
    let wanted = resources.threads.map_or_else(cores, usize::from);
    let threads = 1 + (1..wanted).take_while(has_room).count();
    let supply = Mutex::new(Supply { cutter, handed_out: 0, result: Ok(()) });
    let ordered = Ordered::new(Output::new(question, progress), threads);
    let work = || {
        let mut worker =
            Worker { collector: Collector::new(question), ordered: &ordered, number: 0 };
        let (mut batch, mut scratch) = (Batch::default(), Scratch::default());
        loop {
            let Some(number) = supply.lock().unwrap().next(&mut batch) else { break };
            worker.number = number;
            if let Err(error) = scan(&batch, &mut scratch, &mut worker) {
                supply.lock().unwrap().result = Err(error);
            }
            if ordered.submit(number, worker.collector.take(batch.reached), true).is_break() {
                break;
            }
        }
        worker.collector
    };
    let collectors: Vec<Collector> = thread::scope(|scope| {
        // So they do if it will start no more.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let own = work();
        others.into_iter().map(|thread| thread.join().unwrap()).chain([own]).collect()
    });
    let mut output = ordered.into_output()?;
    if let Err(fault) = supply.into_inner().unwrap().result {
        return output.cut_short().and(Err(fault));
    }
    output.finish(&collectors)
}

struct Supply<'a> {
    cutter: Cutter<'a>,
    handed_out: u64,
    result: Result<()>,
}

impl Supply<'_> {
    /// Fills `batch` and returns its number. An error ends the supply, but what was read before it
    /// is still searched, so the output up to there is the same with any number of threads.
    fn next(&mut self, batch: &mut Batch) -> Option<u64> {
        self.result.as_ref().ok()?;
        match self.cutter.next(batch) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => self.result = Err(error),
        }
        self.handed_out += 1;
        Some(self.handed_out - 1)
    }
}
