//! Cuts a text into blocks of fields, and hands each to the filter.
//!
//! Bytes and little-endian samples of 16 and 32 bits are filtered where they lie. Other formats
//! are spread into fields first.

use core::ops::Range;

use super::envelope::{Backoff, STRETCH};
use super::excused::Excuse;
use super::filter::{Block, Filter, GROUP, Search};
use super::plan::{Fields, Kind};
use super::position::{Count, Sum};
use crate::BitOrder;
use crate::engine::host::shared::feedback::FilterLength;
use crate::engine::host::shared::method::Task;
use crate::engine::host::shared::spread::Fill;
use crate::isa::{self, WIDEST};
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::from;
use crate::verify::wide::{COVERED, Scorer, field_bias};

/// The bytes of the fields at which a block's windows start. Two buffers of it fit the stack.
const BLOCK: usize = 8 * STRETCH;
/// Blocks that need no buffer are this many times as long, which spares calls of the filter.
const UNBUFFERED: usize = 4;
/// Memory is asked for text this many bytes ahead, which covers its latency.
const PREFETCH: usize = 2 * BLOCK;

/// The fields of a block, with those that its last windows reach into.
#[repr(align(64))]
struct Buffer([u8; BLOCK + size_of::<u32>() * COVERED + WIDEST]);

impl Buffer {
    fn new() -> Self {
        Self([0; _])
    }
}

/// Passes on the matches that start in `starts`, in order.
#[inline(never)]
pub(super) fn search(
    plan: &Fields,
    table: &[u64],
    task: &Task,
    starts: Range<usize>,
    sink: Sink,
) -> Flow {
    let (positions, scorer) = plan.open(table);
    let search = &mut Search {
        task,
        scorer: Scorer::open(scorer),
        sink,
        positions,
        strict: plan.filter.strict.into(),
        covered: plan.covered.into(),
        bias: field_bias(task.text.format, plan.size.into()),
        envelope: plan.envelope,
        backoff: Backoff::default(),
    };
    match plan.size {
        1 => by_blocks::<1, 8>(plan, search, starts),
        2 => by_blocks::<2, 16>(plan, search, starts),
        _ => by_blocks::<4, 32>(plan, search, starts),
    }
}

/// A field has `N` bytes, which are `FIELD` bits.
#[inline(always)]
fn by_blocks<const N: usize, const FIELD: usize>(
    plan: &Fields,
    search: &mut Search,
    starts: Range<usize>,
) -> Flow {
    let (Task { backend, text, .. }, bias) = (*search.task, search.bias);
    let (width, order) = (text.format.width(), text.format.order());
    let in_place = width == FIELD && text.data.skip == 0 && (N == 1 || order == BitOrder::LsbFirst);
    let heeds_mask = plan.excuses_unknown != 0 && text.has_mask();
    let wildcard = search.scorer.wildcard().map(|rank| rank ^ bias);
    let buffered = !in_place || heeds_mask || wildcard.is_some();
    let windows = if buffered { BLOCK / N } else { UNBUFFERED * BLOCK / N };

    let (mut spread, mut excuses) = (None, None);
    let mut length = FilterLength::new(plan.filter);
    let mut at = starts.start;
    while at < starts.end {
        let starts = at..starts.end.min(at + windows);
        let symbols = starts.len() + search.covered;
        let fields = if in_place {
            from(text.data.bytes, at * N)
        } else {
            let Buffer(out) = spread.get_or_insert_with(Buffer::new);
            let bias = text.format.bias() ^ bias;
            isa::dispatch(backend, Fill::<FIELD> { text, at, symbols, bias, out });
            out
        };

        let mask = (heeds_mask && text.any_unknown(at, symbols)).then_some((text, at));
        let mut excused = &[][..];
        if mask.is_some() || wildcard.is_some() {
            let Buffer(out) = excuses.get_or_insert_with(Buffer::new);
            if isa::dispatch(backend, Excuse::<N> { fields, symbols, wildcard, mask, out }) {
                excused = out;
            }
        }

        let (strict, counted) = length.positions();
        let ahead = text.data.ahead(at * width / 8 + PREFETCH);
        let block = &Block::<N> { starts, fields, excused, first_stage: strict + counted, ahead };
        let (k, shift) = (plan.limit, plan.shift.into());
        let outcome = match plan.kind() {
            Kind::Sum => isa::dispatch(
                backend,
                Filter { test: Sum { shift, limit: plan.limit, bias }, search, block },
            ),
            _ if !excused.is_empty() => {
                isa::dispatch(backend, Filter { test: Count::<false, true> { k }, search, block })
            }
            Kind::Equal => {
                isa::dispatch(backend, Filter { test: Count::<true, false> { k }, search, block })
            }
            Kind::Interval => {
                isa::dispatch(backend, Filter { test: Count::<false, false> { k }, search, block })
            }
        }?;
        if plan.filter.levels() > 0 && outcome.groups > 0 {
            // A further stage costs about half as much as a candidate.
            length.review(outcome.passed.div_ceil(2), 1, outcome.groups * GROUP);
        }
        at += windows;
    }
    GO_ON
}

#[cfg(all(test, feature = "models"))]
mod tests {
    use core::ops::ControlFlow;

    use super::*;
    use crate::{Backend, Format, Options, Query, Searcher, Seq, pack};

    fn starts(query: Query, text: &Seq, backend: Backend) -> Vec<u64> {
        let options = Options::default().backend(backend);
        let mut memory = vec![0; Searcher::words(&[query], options).unwrap()];
        let searcher = Searcher::new(&mut memory, &[query], options).unwrap();
        assert_eq!(searcher.algorithm(0), Some(c"fields"));
        let mut found = Vec::new();
        let flow = searcher.search(text, |hit| {
            found.push(hit.position);
            ControlFlow::Continue(())
        });
        assert_eq!(flow, Ok(GO_ON));
        found
    }

    /// The pattern is silent but for its ends, which a match only just reaches. Matches lie so far
    /// apart that the stretches between are skipped, and start at every place in a stretch.
    #[test]
    fn a_faint_match_in_silence_is_found_wherever_it_lies() {
        const APART: usize = 8 * STRETCH + 1;
        for (bits, m) in [(7, 256), (12, 33), (16, 34), (32, 128)] {
            let (mut shape, mut samples) = (vec![0; m], vec![0; STRETCH * APART]);
            (shape[0], shape[m - 1]) = (-50_i32 as u32, 50);
            let planted = (0..samples.len()).step_by(APART);
            for at in planted.clone() {
                (samples[at], samples[at + m - 1]) = (-47_i32 as u32, 47);
            }
            let format = Format::new(bits).unwrap().with_signed(true);
            let (mut text, mut pattern) = (vec![0; 4 * samples.len()], vec![0; 4 * m]);
            let text = pack(format, &samples, &mut text).unwrap();
            let query = Query::delta(pack(format, &shape, &mut pattern).unwrap(), 3);
            let expected: Vec<_> = planted.map(|at| at as u64).collect();
            for backend in isa::present() {
                assert_eq!(starts(query, &text, backend), expected, "{bits} bits, {backend:?}");
            }
        }
    }
}
