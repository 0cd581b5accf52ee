//! Text that arrives in chunks.
//!
//! Chunks are searched where they lie. Only the windows that cross from one into the next are
//! searched in a copy, the *seam*. With `reach` one less than the longest pattern:
//!
//! ```text
//! seam:  | the last `reach` symbols so far | the first `reach` of the chunk |
//!          a window must start in here ...   ... and end in here
//! ```

use core::ops::ControlFlow;

use bytemuck::{Pod, Zeroable};

use crate::engine::scope::Scope;
use crate::error::Error;
use crate::packed::bits::{self, Bits, eights};
use crate::packed::format::BitOrder;
use crate::packed::seq::Seq;
use crate::report::{Flow, GO_ON, Match, Reporter};
use crate::search::searcher::Searcher;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// Symbols fed so far.
    position: u64,
    /// Symbols in the seam.
    held: u32,
    stopped: u8,
    /// The seam's bit order, which is that of the chunk that began it.
    msb_first: u8,
    /// Whether the seam's mask is in use.
    masked: u8,
    unused: u8,
}

const STATE_WORDS: usize = size_of::<State>() / 8;

/// A search of text that arrives in chunks of any length. Chunks may differ in bit order and in
/// having a mask.
///
/// ```
/// use core::ops::ControlFlow;
/// use pkm_core::{Format, Options, Query, Searcher, Seq, Stream};
///
/// let queries = [Query::equal(Seq::new(Format::BYTES, b"ACGT", 4)?)];
/// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
/// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
/// let mut state = vec![0; Stream::words(&searcher)];
/// let mut stream = Stream::new(&mut state, searcher)?;
///
/// let mut found = Vec::new();
/// for chunk in [&b"TTAC"[..], b"G", b"TA"] {
///     let _ = stream.feed(&Seq::new(Format::BYTES, chunk, chunk.len())?, |hit| {
///         found.push(hit.position);
///         ControlFlow::Continue(())
///     })?;
/// }
/// assert_eq!(found, [2]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Stream<'a> {
    searcher: Searcher<'a>,
    state: &'a mut State,
    data: &'a mut [u8],
    mask: &'a mut [u8],
}

impl<'a> Stream<'a> {
    /// How many `u64` of memory a stream for `searcher` needs.
    #[inline]
    pub fn words(searcher: &Searcher) -> usize {
        STATE_WORDS + eights(groups(searcher) * (searcher.format().width() + 1))
    }

    /// A stream at position 0.
    ///
    /// # Errors
    /// [`Error::TooSmall`] if `memory` is shorter than [`words`](Self::words).
    pub fn new(memory: &'a mut [u64], searcher: Searcher<'a>) -> Result<Self, Error> {
        memory.get_mut(..Self::words(&searcher)).ok_or(Error::TooSmall)?.fill(0);
        Self::open(memory, searcher)
    }

    /// The stream that was left in `memory` with the same searcher, where it stood.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    #[inline]
    pub fn open(memory: &'a mut [u64], searcher: Searcher<'a>) -> Result<Self, Error> {
        let (state, seam) = memory.split_first_chunk_mut::<STATE_WORDS>().ok_or(Error::TooSmall)?;
        let seam: &mut [u8] = bytemuck::must_cast_slice_mut(seam);
        let groups = groups(&searcher);
        let (mask, data) = seam.split_at_mut_checked(groups).ok_or(Error::TooSmall)?;
        let data = data.get_mut(..groups * searcher.format().width()).ok_or(Error::TooSmall)?;
        Ok(Self { searcher, state: bytemuck::must_cast_mut(state), data, mask })
    }

    /// Forgets all text and goes back to position 0.
    pub fn reset(&mut self) {
        *self.state = State::zeroed();
    }

    /// Reports the matches whose last symbol is in `chunk`, ordered by position and then by query.
    /// Once `report` has broken, every call breaks until [`reset`](Self::reset).
    ///
    /// # Errors
    /// If the chunk differs from the patterns in width or signedness. The stream is then unchanged.
    pub fn feed(
        &mut self,
        chunk: &Seq,
        mut report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.searcher.format().agree(chunk.format)?;
        let stopped = self.state.stopped != 0 || self.advance(chunk, &mut report).is_break();
        self.state.stopped = stopped.into();
        Ok(if stopped { ControlFlow::Break(()) } else { GO_ON })
    }

    fn advance(&mut self, chunk: &Seq, report: Reporter) -> Flow {
        let reach = self.searcher.longest().saturating_sub(1);
        let head = chunk.len.min(reach);
        self.make_room(head, reach);
        let held = self.state.held as usize;
        self.append(chunk, 0, head);
        let seam = Seq {
            data: Bits::new(self.data),
            unknown: Bits::new(if self.state.masked != 0 { self.mask } else { &[] }),
            len: held + head,
            format: chunk.format.with_order(self.order()),
        };
        // First the seam, then the chunk: as a loop, so that firmware has one copy of the search.
        let (mut text, mut scope) = (&seam, Scope { before: held, seen: held, ..Scope::ALL });
        loop {
            let origin = self.state.position.wrapping_sub(scope.seen as u64);
            self.searcher.run(text, &scope, &mut |hit| {
                report(Match { position: origin.wrapping_add(hit.position), ..hit })
            })?;
            if scope.before == Scope::ALL.before {
                break;
            }
            (text, scope.before, scope.seen) = (chunk, Scope::ALL.before, 0);
        }
        self.state.position = self.state.position.wrapping_add(chunk.len as u64);
        if chunk.len > reach {
            // Whole groups, so that chunks of whole bytes are copied by the byte.
            let tail = chunk.len.min(eights(reach) * 8);
            (self.state.held, self.state.masked) = (0, 0);
            self.append(chunk, chunk.len - tail, tail);
        }
        GO_ON
    }

    fn order(&self) -> BitOrder {
        if self.state.msb_first != 0 { BitOrder::MsbFirst } else { BitOrder::LsbFirst }
    }

    /// Drops old groups of eight symbols, which are whole bytes, if `count` more would not fit.
    #[cfg_attr(target_os = "none", inline(never))]
    fn make_room(&mut self, count: usize, reach: usize) {
        let held = self.state.held as usize;
        if held + count > self.mask.len() * 8 {
            let old = held.saturating_sub(reach) / 8;
            drop_front(self.data, old * self.searcher.format().width());
            drop_front(self.mask, old);
            self.state.held -= old as u32 * 8;
        }
    }

    /// Appends `count` symbols of `chunk`, from symbol `first` on.
    fn append(&mut self, chunk: &Seq, first: usize, count: usize) {
        let held = self.state.held as usize;
        if held == 0 {
            self.state.msb_first = (chunk.format.order() == BitOrder::MsbFirst).into();
        }
        if chunk.has_mask() && self.state.masked == 0 {
            self.mask.fill(0);
            self.state.masked = 1;
        }
        let orders = (chunk.format.order(), self.order());
        let copy = |out: &mut [u8], from: &Bits, width: usize| {
            let from = Bits { skip: from.skip + first * width, ..*from };
            bits::convert(out, held * width, from, count * width, width, orders);
        };
        copy(self.data, &chunk.data, chunk.format.width());
        if self.state.masked != 0 {
            copy(self.mask, &chunk.unknown, 1);
        }
        self.state.held += count as u32;
    }
}

/// The seam's room, in groups of eight symbols: twice the reach, and a group that is partly old.
#[inline]
fn groups(searcher: &Searcher) -> usize {
    searcher.longest() / 4 + 2
}

fn drop_front(bytes: &mut [u8], count: usize) {
    let cells = core::cell::Cell::from_mut(bytes).as_slice_of_cells();
    cells
        .iter()
        .zip(cells.get(count..).unwrap_or_default())
        .for_each(|(to, from)| to.set(from.get()));
}
