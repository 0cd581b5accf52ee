//! The method for short texts, such as reads. The streams stay in registers, so there is nothing to
//! set up. It looks up consecutive nibbles, each of which is a group of its own. Its table is:
//!
//! ```text
//! the table of each nibble | the scorer's table
//! ```

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::pattern::{self, PHASES, Pattern};
use super::streams;
use crate::engine::host::shared::cost;
use crate::engine::host::shared::counter::{self, Counters};
use crate::engine::host::shared::method::{Method, Progress, Request, Task};
use crate::invariant::{Assured, impossible};
use crate::isa::{self, Kernel, Planes, Shuffle, WIDEST, Word, words};
use crate::options::Backend;
use crate::packed::bits::{eights, ones};
use crate::packed::seq::Seq;
use crate::query::OnUnknown;
use crate::report::{Flow, GO_ON, Sink};
use crate::slices::{from, take_mut, words_of};
use crate::verify::narrow::{self, Scorer};

// In cycles:
/// A call, before its first window.
const SET_UP: f32 = 10.0;
/// Reading and splitting a word of units.
const SPLIT: f32 = 10.0;
/// A round, for a word of units.
const ROUND: f32 = 8.0;
/// A candidate, which here is seldom near another.
const CANDIDATE: f32 = 100.0;

/// The tables of a *round*: as many nibbles as the counters add at a time.
type Round = [[u8; 16]; 4];
const MAX_ROUNDS: usize = 6;
/// Of the counters, which then tell whether up to eight groups are clean.
const DIGITS: usize = 3;
/// It takes no notice of false candidates, so it is not trusted with more windows than this.
const MOST_WINDOWS: f32 = (1 << 14) as f32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ShortLookup {
    /// Where the counters of clean groups start.
    digits: [u64; DIGITS],
    /// What a word costs, with its candidates.
    cycles: f32,
    /// The windows of a word whose lookups all lie within it.
    windows: u32,
    scorer_words: u32,
    /// The bytes from the start of a unit to its first lookup.
    skipped: u16,
    rounds: u8,
    /// Not zero if unknown text symbols match.
    lenient: u8,
}

impl Method for ShortLookup {
    const NAME: &'static CStr = c"lookup";

    fn plan(request: &Request) -> Option<Self> {
        let Request { query, backend, once, .. } = *request;
        let width = query.format().width();
        // A nibble of a single symbol is clean too often, and one search cannot pay for the plan.
        if width > 2 || once.is_some() {
            return None;
        }
        let pattern = Pattern::new(request)?;
        let plan = |rounds: usize| {
            let lookups = 4 * rounds;
            let clean = lookups.checked_sub(query.k as usize).filter(|&clean| clean > 0)?;
            let clean = clean.min(1 << DIGITS);
            let reach = (lookups - 1) >> streams::count(width).trailing_zeros();
            let windows = PHASES * (isa::word_bytes(backend) - reach);
            // The first nibbles serve only some phases.
            let skipped = pattern.nibbles.saturating_sub(lookups).div_ceil(4).min(width);
            let groups = (2 * skipped..2 * skipped + lookups).map(|nibble| pattern.chance(nibble));
            let candidates = windows as f32 * pattern::survival(groups, clean);
            Some(Self {
                digits: counter::first_digits(clean as u32 - 1),
                cycles: SPLIT
                    + ROUND * rounds as f32
                    + candidates * cost::narrow_candidate(query, CANDIDATE),
                windows: windows as u32,
                scorer_words: narrow::words(query) as u32,
                skipped: skipped as u16,
                rounds: rounds as u8,
                lenient: (query.on_unknown == OnUnknown::Match).into(),
            })
        };
        (1..=MAX_ROUNDS).filter_map(plan).min_by_key(|plan| plan.cycles(MOST_WINDOWS).to_bits())
    }

    fn cycles(&self, windows: f32) -> f32 {
        if windows > MOST_WINDOWS {
            return f32::INFINITY;
        }
        SET_UP + (windows / self.windows as f32 + 0.5).max(1.0) * self.cycles
    }

    fn words(&self) -> usize {
        words_of::<Round>(self.rounds.into()) + self.scorer_words as usize
    }

    fn build(&self, request: &Request, mut table: &mut [u64]) {
        let Some(pattern) = Pattern::new(request) else { return impossible(()) };
        let tables = take_mut::<Round>(&mut table, self.rounds.into()).as_flattened_mut();
        for (table, nibble) in tables.iter_mut().zip(2 * usize::from(self.skipped)..) {
            *table = pattern.table(nibble);
        }
        narrow::build(request.query, table);
    }

    #[inline(never)]
    fn search(&self, table: &[u64], task: &Task, mut starts: Range<usize>, sink: Sink) -> Progress {
        let Task { backend, text, .. } = *task;
        while self.serves(text) && !starts.is_empty() {
            let mut survivors = [0; WIDEST];
            starts.start =
                self.filter::<MANY>(table, backend, text, starts.clone(), &mut survivors);
            if starts.is_empty() {
                break;
            }
            let (_, lead) = streams::origin(text, text.format.width(), starts.start);
            let next = starts.end.min(starts.start + self.windows as usize - lead);
            self.score(&survivors, table, task, starts.start..next, sink)?;
            starts.start = next;
        }
        ControlFlow::Continue(starts.start)
    }

    #[inline(always)]
    fn skip(&self, table: &[u64], backend: Backend, text: &Seq, starts: Range<usize>) -> usize {
        if !self.serves(text) {
            core::hint::cold_path();
            starts.start
        } else if starts.len() + PHASES <= self.windows as usize
            && text.data.bytes.len() >= FEW_BYTES
        {
            self.filter::<ONE>(table, backend, text, starts, &mut [])
        } else {
            self.filter::<MANY>(table, backend, text, starts, &mut [])
        }
    }
}

/// Whether a kernel has a loop over words. Setting one up would add a tenth to the time of a read.
const ONE: bool = false;
const MANY: bool = true;
/// A text of fewer bytes takes a slow way into a word, which the kernel with no loop leaves out.
const FEW_BYTES: usize = 16;

impl ShortLookup {
    /// The tables know nothing of the mask, which is right unless unknown symbols match.
    #[inline(always)]
    fn serves(&self, text: &Seq) -> bool {
        !(self.lenient != 0 && text.has_mask()) && text.is_within_bytes()
    }

    /// Passes over `starts` up to the first word of them that has survivors, and returns where it
    /// stopped. It leaves a bit for each window of that word in `survivors`, if that is not empty.
    #[inline(always)]
    fn filter<const LOOP: bool>(
        &self,
        table: &[u64],
        backend: Backend,
        text: &Seq,
        starts: Range<usize>,
        survivors: &mut [u8],
    ) -> usize {
        macro_rules! of_width {
            ($width:literal) => {{
                let (byte, lead) = streams::origin(text, $width, starts.start);
                let windows = starts.end - starts.start + lead;
                let filter =
                    Filter::<$width, LOOP> { plan: self, table, text, byte, windows, survivors };
                starts.start + isa::dispatch_vector(backend, filter).assured().saturating_sub(lead)
            }};
        }
        if text.format.width() == 2 { of_width!(2) } else { of_width!(1) }
    }

    /// Passes on the matches among the `survivors` of the word of `starts`.
    #[inline(never)]
    fn score(
        &self,
        survivors: &[u8; WIDEST],
        table: &[u64],
        task: &Task,
        starts: Range<usize>,
        sink: Sink,
    ) -> Flow {
        let scorer = from(table, words_of::<Round>(self.rounds.into()));
        let scorer = Scorer::open(scorer, task.text, task.query);
        let (_, lead) = streams::origin(task.text, task.text.format.width(), starts.start);
        for (lane, bits) in survivors.as_chunks().0.iter().enumerate() {
            let places = ones(u64::from_le_bytes(*bits)).map(|bit| starts.start + 64 * lane + bit);
            let windows = places.map(|place| place.wrapping_sub(lead));
            scorer.score_each(windows.filter(|at| starts.contains(at)), sink)?;
        }
        GO_ON
    }
}

/// The kernel, for so many `windows` from the start of a `byte`. It returns how many it has passed over.
struct Filter<'a, const WIDTH: usize, const LOOP: bool> {
    plan: &'a ShortLookup,
    table: &'a [u64],
    text: &'a Seq<'a>,
    byte: usize,
    windows: usize,
    survivors: &'a mut [u8],
}

impl<const WIDTH: usize, const LOOP: bool> Kernel for Filter<'_, WIDTH, LOOP> {
    type Output = usize;

    #[inline(always)]
    fn run<W: Planes + Shuffle>(self) -> usize {
        let Self { plan, table, text, byte, windows, .. } = self;
        let tables = bytemuck::must_cast_slice::<u64, u8>(table).as_chunks().0;
        let Some(rounds @ [_, ..]) = tables.as_chunks().0.get(..plan.rounds.into()) else {
            return impossible(0);
        };
        if !LOOP && text.data.bytes.len() < FEW_BYTES {
            return impossible(0);
        }
        let (step, mut passed) = (plan.windows as usize, 0);
        loop {
            // The remainder tells the compiler that no sum below overflows.
            let byte =
                (byte + passed / PHASES * WIDTH) % (usize::MAX / 2 + 1) + usize::from(plan.skipped);
            let words = words!(i in WIDTH => W::read_at(text.data.bytes, byte + i * W::BYTES));
            let split = streams::split::<W, WIDTH, WIDTH>(W::deal(words), text.format.order());
            let survivors = survivors::<W, WIDTH>(plan, rounds, split);
            let wanted = if LOOP { step.min(windows - passed) } else { windows };
            if !(survivors & first_bytes(eights(wanted))).is_zero() {
                core::hint::cold_path();
                if LOOP && !self.survivors.is_empty() {
                    survivors.write(self.survivors);
                }
                return passed;
            }
            passed += wanted;
            if !LOOP || passed == windows {
                return passed;
            }
        }
    }
}

/// A word whose first `count` bytes, at least one, are all ones, and the others zero.
#[inline(always)]
fn first_bytes<W: Word>(count: usize) -> W {
    static EDGE: [[u8; WIDEST]; 2] = [[u8::MAX; WIDEST], [0; WIDEST]];
    W::read(from(EDGE.as_flattened(), WIDEST.wrapping_sub(count) % WIDEST))
}

/// A bit for each window of a word of `streams` that has enough clean nibbles.
#[inline(always)]
fn survivors<W: Planes + Shuffle, const WIDTH: usize>(
    plan: &ShortLookup,
    rounds: &[Round],
    [a, b, c, d, ..]: [W; streams::MAX_STREAMS],
) -> W {
    // The nibbles of a round, for each unit.
    let mut nibbles = if WIDTH == 2 { [a, b, c, d] } else { [a, b, a.next_byte(), b.next_byte()] };
    let mut clean = Counters::<W, DIGITS, 1>::from_digits(&plan.digits);
    for (round, tables) in rounds.iter().enumerate() {
        if round > 0 {
            nibbles = words!(i in 4 => match WIDTH {
                2 => nibbles[i].next_byte(),
                _ => nibbles[i].next_byte().next_byte(),
            });
        }
        clean.add_four(
            #[inline(always)]
            |i| [nibbles[i].lookup(&tables[i])],
        );
    }
    clean.over()[0]
}

#[test]
fn finds_what_the_plain_scorer_does() {
    for (bits, m, k) in [(1, 24, 1), (1, 64, 8), (2, 13, 1), (2, 24, 5)] {
        crate::engine::host::shared::trial::agrees_with_plain_scores::<ShortLookup>(bits, m, k);
    }
}
