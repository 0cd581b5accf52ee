//! Probes the text for listed grams, and scores the windows that they point to.

use core::ops::{ControlFlow, Range};

use super::table::{HIT, MAX_STRIDE, Sampling, Table};
use crate::engine::host::shared::feedback::{Account, Verdict};
use crate::engine::host::shared::method::{Progress, Task};
use crate::invariant::Assured;
use crate::isa::{self, AHEAD, Kernel, Word};
use crate::packed::bits::word_at;
use crate::report::Sink;
use crate::slices::{first, from, sort_by_key};

/// How many candidates can wait for earlier ones.
const WAITING: usize = 32;
/// The probes between two looks at what the candidates have cost.
const TURN: usize = 4096;
/// The probes that are tested together.
const TOGETHER: usize = 4;

/// Passes on the matches that start in `starts`, in order, until the text is too much like the
/// pattern for sampling to pay.
#[inline(never)]
pub(super) fn search(
    plan: &Sampling,
    table: &[u64],
    task: &Task,
    starts: Range<usize>,
    sink: Sink,
) -> Progress {
    let (text, m) = (task.text, plan.len as usize);
    let table = plan.open(table);
    let (width, stride) = (text.format.width(), usize::from(plan.stride));
    let bit_at = |symbol: usize| text.data.skip + symbol * width;
    let symbol_at = |byte: usize| (8 * byte - text.data.skip) / text.format.width();
    let end = bit_at(starts.end + m) / 8;
    let on_a_byte = (starts.start..starts.start + 8).map(bit_at).find(|bit| bit % 8 == 0);
    let Some(mut byte) = on_a_byte.map(|bit| bit / 8) else {
        return ControlFlow::Continue(starts.start);
    };
    // Every window that starts before this has had all its probes.
    let settled = |byte: usize| (symbol_at(byte) + 1).saturating_sub(m).max(starts.start);

    let mut waiting = Waiting { starts: [0; WAITING], len: 0 };
    let mut account = Account::default();
    let saving =
        ((plan.to_beat - plan.cycles) * (TURN * usize::from(plan.offsets)) as f32) as usize;
    while byte < end {
        let (stop, mut wasted) = (end.min(byte + TURN * stride), 0);
        loop {
            let probes = &mut Probes { table, stride, text: text.data.bytes, at: byte, stop };
            isa::dispatch(task.backend, &mut *probes);
            byte = probes.at;
            if byte >= stop {
                break;
            }
            let mut crowded = false;
            for gram in table.grams_like(word_at(text.data.bytes, byte)) {
                let start = symbol_at(byte).wrapping_sub(plan.offset(gram).assured());
                if starts.contains(&start) {
                    crowded |= !waiting.add(start);
                    // Finding a candidate is the smaller part of a hit, and scoring it the rest.
                    wasted += HIT / 4;
                }
            }
            if crowded || waiting.len > WAITING / 2 {
                wasted += HIT * waiting.release(settled(byte), task, sink)?;
            }
            if crowded {
                return ControlFlow::Continue(settled(byte).min(starts.end));
            }
            byte += stride;
        }
        wasted += HIT * waiting.release(settled(byte), task, sink)?;
        if byte < end && account.review(wasted, saving) == Verdict::Losing {
            return ControlFlow::Continue(settled(byte).min(starts.end));
        }
    }
    waiting.release(usize::MAX, task, sink)?;
    ControlFlow::Continue(starts.end)
}

/// The probes from byte `at` on, of which those before `stop` are wanted.
struct Probes<'a> {
    table: Table<'a>,
    stride: usize,
    text: &'a [u8],
    at: usize,
    stop: usize,
}

impl Kernel for &mut Probes<'_> {
    type Output = ();

    /// Moves to the next probe whose gram is listed, or to `stop`. It is a kernel for the sake of
    /// the processor's shifts and prefetches.
    #[inline(always)]
    fn run<W: Word>(self) {
        const REACH: usize = (TOGETHER - 1) * MAX_STRIDE + size_of::<u64>();

        let Probes { table, stride, text, mut at, stop } = *self;
        let stride = stride.min(MAX_STRIDE);
        'probing: while at < stop {
            // One branch for several probes, and one check that they lie in the text.
            while at + TOGETHER * stride < stop
                && let Some(bytes) = text.get(at..at + REACH).and_then(<[u8]>::first_chunk::<REACH>)
                && !table.may_list(core::array::from_fn::<_, TOGETHER, _>(|i| {
                    word_at(bytes, i * stride)
                }))
            {
                isa::prefetch(text, at + AHEAD);
                at += TOGETHER * stride;
            }
            for _ in 0..TOGETHER {
                if at >= stop || table.grams_like(word_at(text, at)).next().is_some() {
                    break 'probing;
                }
                at += stride;
            }
        }
        self.at = at;
    }
}

/// Candidates, in order. A later probe may still find an earlier one.
struct Waiting {
    starts: [usize; WAITING],
    len: usize,
}

impl Waiting {
    /// Adds `start` if it is new, and says whether there was room.
    fn add(&mut self, start: usize) -> bool {
        if first(&self.starts, self.len).contains(&start) {
            return true;
        }
        let Some(slot) = self.starts.get_mut(self.len) else { return false };
        *slot = start;
        self.len += 1;
        sort_by_key(self.starts.get_mut(..self.len).assured(), |&start| start);
        true
    }

    /// Scores and drops those before `settled`, and says how many they were.
    fn release(&mut self, settled: usize, task: &Task, sink: Sink) -> ControlFlow<(), usize> {
        let all = self.starts;
        let all = first(&all, self.len);
        let ready = all.iter().take_while(|&&start| start < settled).count();
        self.starts.iter_mut().zip(from(all, ready)).for_each(|(slot, start)| *slot = *start);
        self.len -= ready;
        task.score_each(first(all, ready).iter().copied(), sink)?;
        ControlFlow::Continue(ready)
    }
}
