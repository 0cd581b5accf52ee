//! Goes through a text a block at a time. A block is split once, for any number of queries.

use core::marker::PhantomData;
use core::ops::{AddAssign, ControlFlow, Range};

use super::buffers::{self, Buffers, MAX_UNITS, RUN};
use super::filter::{Filter, Probe, Shape};
use super::pattern::PHASES;
use super::streams;
use crate::engine::host::shared::feedback::{Account, Verdict};
use crate::engine::host::shared::method::{Progress, Wasted};
use crate::invariant::Assured;
use crate::isa::{self, Kernel, Planes, Word};
use crate::options::Backend;
use crate::packed::bits::ones;
use crate::packed::seq::Seq;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::from;
use crate::verify::narrow::{Scorer, Survivors, with_width};

/// Splits `text` a block at a time, and has `search` find the matches in each. That gives `None`
/// for a block that it leaves to another method.
#[inline(never)]
pub(crate) fn search_blocks(
    backend: Backend,
    text: &Seq,
    starts: Range<usize>,
    search: &mut dyn FnMut(&mut Block) -> ControlFlow<(), Option<Balance>>,
) -> Progress {
    let Some((mut byte, lead)) = streams::unit_before(text, starts.start) else {
        return ControlFlow::Continue(starts.start);
    };
    let width = text.format.width();
    let mut buffers = Buffers::EMPTY;
    let mut account = Account::default();
    let (mut origin, mut at) = (starts.start.wrapping_sub(lead), starts.start);
    while at < starts.end {
        let left = starts.end.wrapping_sub(origin);
        let units = buffers::units(width).min(left.div_ceil(RUN * PHASES) * RUN);
        buffers.fill(backend, from(text.data.bytes, byte), text.format, units);
        byte += units * width;

        let (buffers, ahead) = (&mut buffers, (text.data.ahead(byte), width));
        let end = origin.wrapping_add(left.min(units * PHASES));
        let block = &mut Block { buffers, backend, width, units, origin, starts: at..end, ahead };
        let Some(Balance { wasted, margin }) = search(block)? else { break };
        (origin, at) = (end, end);
        if account.review(wasted, margin) == Verdict::Losing {
            break;
        }
    }
    ControlFlow::Continue(at)
}

/// The cycles that false candidates took in a block, and those that they could have taken before
/// another method would have been cheaper.
#[derive(Clone, Copy, Default)]
pub(crate) struct Balance {
    pub(super) wasted: usize,
    pub(super) margin: usize,
}

impl AddAssign for Balance {
    fn add_assign(&mut self, other: Self) {
        *self = Self { wasted: self.wasted + other.wasted, margin: self.margin + other.margin };
    }
}

pub(crate) struct Block<'a> {
    buffers: &'a mut Buffers,
    backend: Backend,
    width: usize,
    /// A whole number of runs.
    units: usize,
    /// The window at phase 0 of the first unit. It wraps if that lies before the text.
    origin: usize,
    /// The windows that the search wants of it.
    pub starts: Range<usize>,
    /// The next block's text, and how many bytes of it the next filter is to fetch for each unit.
    ahead: (&'a [u8], usize),
}

impl Block<'_> {
    /// Finds the survivors of a filter, and returns a bit for each run that has any.
    #[inline]
    pub(super) fn filter(&mut self, shape: Shape, probes: &[Probe]) -> u32 {
        let ahead = (self.ahead.0, core::mem::take(&mut self.ahead.1));
        Filter { shape, probes, buffers: self.buffers, units: self.units, ahead }.run(self.backend)
    }

    /// Scores the survivors of the `occupied` runs that are among `starts`, and passes on the matches.
    #[inline]
    pub(super) fn report(
        &self,
        occupied: u32,
        starts: Range<usize>,
        scorer: &Scorer,
        sink: Sink,
    ) -> Wasted {
        let starts = starts.start.max(self.starts.start)..starts.end.min(self.starts.end);
        let runs = Runs { bits: &self.buffers.survivors, occupied, origin: self.origin, starts };
        with_width!(self.width, WIDTH => {
            isa::dispatch_vector(self.backend, Report::<WIDTH> { runs, scorer, sink })
        })
        .assured_or(Wasted::Continue(0))
    }
}

/// A block's survivors.
struct Runs<'a> {
    /// One for each window from `origin` on.
    bits: &'a [u8; MAX_UNITS],
    /// A bit for each run that has any.
    occupied: u32,
    origin: usize,
    /// Those that are wanted.
    starts: Range<usize>,
}

impl<W: Planes> Survivors for (Runs<'_>, PhantomData<W>) {
    #[inline(always)]
    fn try_for_each(self, mut visit: impl FnMut(usize) -> Flow) -> Flow {
        let Runs { bits, occupied, origin, starts } = self.0;
        for run in ones(occupied.into()) {
            let bits = &bits.as_chunks::<RUN>().0[run % (MAX_UNITS / RUN)];
            let mut lanes = 0;
            for (i, word) in bits.chunks_exact(W::BYTES).enumerate() {
                lanes |= W::read(word).occupied() << (i * W::LANES);
            }
            for lane in ones(lanes.into()) {
                let first = origin.wrapping_add((run * RUN + 8 * lane) * PHASES);
                for at in ones(u64::read(from(bits, 8 * lane))).map(|bit| first.wrapping_add(bit)) {
                    if starts.contains(&at) {
                        visit(at)?;
                    }
                }
            }
        }
        GO_ON
    }
}

struct Report<'a, const WIDTH: usize> {
    runs: Runs<'a>,
    scorer: &'a Scorer<'a>,
    sink: Sink<'a>,
}

impl<const WIDTH: usize> Kernel for Report<'_, WIDTH> {
    type Output = Wasted;

    #[inline(always)]
    fn run<W: Planes>(self) -> Wasted {
        self.scorer.score_survivors::<WIDTH>((self.runs, PhantomData::<W>), self.sink)
    }
}
