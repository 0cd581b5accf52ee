//! Probes the text for listed grams, and scores the windows that they point to.

use core::ops::{ControlFlow, Range};

use super::table::{HIT, Sampling};
use crate::engine::host::shared::feedback::{Account, Verdict};
use crate::engine::host::shared::method::{Progress, Task};
use crate::invariant::Assured;
use crate::packed::bits::word_at;
use crate::report::{GO_ON, Sink};
use crate::slices::{first, from, sort_by_key};

/// How many candidates can wait for earlier ones.
const WAITING: usize = 32;
/// The probes between two looks at what the candidates have cost.
const TURN: usize = 4096;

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
    let table: &[u32] = bytemuck::must_cast_slice(table);
    let (buckets, grams) = table.split_at_checked(plan.buckets()).assured();
    let (width, stride) = (text.format.width(), usize::from(plan.stride));
    let bit_at = |symbol: usize| text.data.skip + symbol * width;
    let symbol_at = |byte: usize| (8 * byte - text.data.skip) / width;
    let end = bit_at(starts.end + m) / 8;
    let on_a_byte = (starts.start..starts.start + 8).map(bit_at).find(|bit| bit % 8 == 0);
    let Some(mut byte) = on_a_byte.map(|bit| bit / 8) else {
        return ControlFlow::Continue(starts.start);
    };
    // Every window that starts before this has had all its probes.
    let settled = |byte: usize| (symbol_at(byte) + 1).saturating_sub(m).max(starts.start);

    let mut waiting = Waiting { starts: [0; WAITING], len: 0 };
    let mut account = Account::default();
    let saving = ((plan.rival - plan.cycles) * (TURN * usize::from(plan.offsets)) as f32) as usize;
    while byte < end {
        let (stop, mut wasted) = (end.min(byte + TURN * stride), 0);
        while let Some((mut link, print)) =
            next_hit(plan, buckets, text.data.bytes, &mut byte, stop)
        {
            let mut crowded = false;
            while let Some(&gram) = grams.get((link as usize).wrapping_sub(1)) {
                if gram & 0xffff == print
                    && let Some(offset) = plan.offset(link as usize - 1)
                    && starts.contains(&symbol_at(byte).wrapping_sub(offset))
                {
                    crowded |= !waiting.add(symbol_at(byte) - offset);
                    // Finding a candidate is the smaller part of a hit, and scoring it the rest.
                    wasted += HIT / 4;
                }
                link = gram >> 16;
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

/// Moves `at` to the next probe before `stop` that its bucket's filter lets through, and gives its
/// link and its fingerprint.
#[inline(always)]
fn next_hit(
    plan: &Sampling,
    buckets: &[u32],
    text: &[u8],
    at: &mut usize,
    stop: usize,
) -> Option<(u32, u32)> {
    while *at < stop {
        let (bucket, bit, print) = plan.hash(word_at(text, *at));
        let bucket = buckets.get(bucket).copied().assured();
        if bucket >> bit & 1 != 0 {
            return Some((bucket >> 16, print));
        }
        *at += usize::from(plan.stride);
    }
    None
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
        first(all, ready)
            .iter()
            .try_for_each(|&at| task.score(at).map_or(GO_ON, |score| sink(at, score)))?;
        ControlFlow::Continue(ready)
    }
}
