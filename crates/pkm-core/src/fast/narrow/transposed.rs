//! The main kernel for narrow symbols: counts without shifting.
//!
//! A block of text is cut into eight segments. Transposing the 8 by 8 bits of the segments' `i`-th
//! bytes gives eight bytes that each hold one bit of one symbol, for every segment. A byte of text
//! has `8 / WIDTH` symbols, the *phases*, so each row becomes that many *lines* of a table:
//!
//! ```text
//! bit s of table[row][phase][i]  =  symbol i * PHASES + phase of segment s is outside row's class
//! ```
//!
//! The symbol `j` places on is in another line and a few bytes further, at the same bit. So for a
//! word of windows, a pick is one load at a fixed offset.
//!
//! ```text
//! for each block:
//!     fill the table
//!     for each word of a line, and each phase: count the picks
//!     where a window survives: transpose back, to the order of the text
//!     verify the survivors, and tell the governor how many were false
//! ```

use core::ops::Range;

use super::picks::{self, REACH, Tables};
use super::source::Source;
use super::verify::Verifier;
use super::{rows, with_width};
use crate::engine::Search;
use crate::engine::cost::CANDIDATE;
use crate::engine::counter::{survivors, with_digits};
use crate::engine::governor::Governor;
use crate::engine::plan::LENIENT;
use crate::engine::util::{any_unknown, first, from, from_mut, ones, words};
use crate::isa::{self, Kernel, Word};
use crate::report::{Flow, GO_ON, Sink};
use crate::{Backend, BitOrder};

/// The cycles that a call costs before its first window, mostly to clear the table.
pub(super) const SET_UP: f32 = 800.0;
/// Verifying fewer windows than this is cheaper than setting up.
pub(super) const FEWEST_WINDOWS: usize = 3 * SET_UP as usize / CANDIDATE;

/// The bytes of the table that lines may use: half of a small first-level cache.
const TABLE: usize = 1 << 14;
/// The most bytes of a segment: one bit of a `u64` then stands for each of its lanes.
const SEGMENT: usize = 512;
/// Words are counted two at a time, which halves the work on offsets.
const PAIR: usize = 2;
/// The bytes of the widest word.
const WIDEST: usize = 64;

/// The slack at the end lets a masked offset prove a load in bounds.
#[repr(align(64))]
struct Table([u8; TABLE + SEGMENT + PAIR * WIDEST]);

/// How a block lies in the table.
#[derive(Clone, Copy)]
struct Layout {
    phases: usize,
    /// The bytes from one line to the next.
    pitch: usize,
    /// The bytes of a segment.
    segment: usize,
    /// The bytes of a line past those, which its last windows reach into.
    overlap: usize,
    /// XOR with this turns a phase into its line within the row.
    flip: usize,
}

impl Layout {
    fn new(search: &Search, tables: &Tables, order: BitOrder) -> Self {
        let width = search.text.format.width();
        let phases = with_width!(width, WIDTH => 8 / WIDTH);
        let word = isa::word_bytes(search.backend);
        let lines = (rows::basic(width) + tables.classes.len()) * phases;
        let overlap = usize::from(search.plan.head.reach).div_ceil(phases).next_multiple_of(word);
        let room = TABLE / lines.max(1) / WIDEST * WIDEST;
        let segment = room.saturating_sub(overlap).min(SEGMENT) & !(PAIR * word - 1);
        let flip = if order == BitOrder::MsbFirst { phases - 1 } else { 0 };
        Self { phases, pitch: segment + overlap, segment, overlap, flip }
    }

    #[inline(always)]
    fn line(&self, row: usize, line: usize) -> usize {
        (row * self.phases + line) * self.pitch
    }

    /// Where the table has the symbol of a pick, for the windows of phase 0 of byte 0, had they
    /// started `phase` symbols later.
    #[inline(always)]
    fn offset(&self, pick: u16, phase: usize) -> u16 {
        let symbol = phase + picks::position(pick);
        let line = self.line(picks::row(pick), symbol & (self.phases - 1) ^ self.flip);
        (line + (symbol >> self.phases.trailing_zeros())) as u16
    }
}

/// The table offsets of the picks, for each phase. They are worked out as the filter grows.
struct Offsets {
    by_phase: [u16; Self::ROOM],
    known: usize,
}

impl Offsets {
    const ROOM: usize = 4 * REACH;

    /// Makes sure of the first `count` picks, or as many as there is room for, and says how many.
    fn extend(&mut self, tables: &Tables, layout: &Layout, count: usize) -> usize {
        let room = Self::ROOM >> layout.phases.trailing_zeros();
        let count = count.min(room);
        let picks = tables.strict.iter().chain(tables.counted).enumerate();
        for (index, &pick) in picks.take(count).skip(self.known) {
            for phase in 0..layout.phases {
                if let Some(offset) = self.by_phase.get_mut(phase * room + index) {
                    *offset = layout.offset(pick, phase);
                }
            }
        }
        self.known = self.known.max(count);
        count
    }
}

#[inline(never)]
pub(super) fn scan(search: &Search, verifier: &Verifier, starts: Range<usize>, sink: Sink) -> Flow {
    let (text, head, backend) = (search.text, search.plan.head, search.backend);
    let width = text.format.width();
    let tables = Tables::open(search.plan);

    // Blocks are read fastest from the start of a byte.
    let on_a_byte = |at: &usize| (text.data.skip + at * width).is_multiple_of(8);
    let mut at = starts.clone().take(8).find(on_a_byte).unwrap_or(starts.start);
    for at in starts.start..at {
        verifier.score(at).map_or(GO_ON, |score| sink(at, score))?;
    }

    let mut layout = Layout::new(search, &tables, Source::symbols(text, at).order());
    let word = isa::word_bytes(backend);
    let mut table = Table([0; _]);
    let mut offsets = Offsets { by_phase: [0; _], known: 0 };
    let mut governor = Governor::new(head);
    let mut wasted = 0;
    while at < starts.end {
        let needed = (starts.end - at).div_ceil(8) >> layout.phases.trailing_zeros();
        layout.segment = layout.segment.min((needed | (PAIR * word - 1)) + 1);
        let windows = 8 * layout.segment * layout.phases;

        // An unknown symbol that must mismatch can only hide mismatches from the filter, so the
        // mask is worth its cost only while that lets many windows through.
        let lenient = head.has(LENIENT);
        let masked = (lenient || wasted > 16) && any_unknown(text, at, windows + REACH);
        let mask = masked.then(|| Source::bits(text.unknown, at, text.format.order()));
        let (source, classes) = (Source::symbols(text, at), tables.classes);
        with_width!(width, WIDTH => {
            let table = &mut table;
            isa::dispatch(backend, Fill::<WIDTH> { table, layout, source, mask, lenient, classes });
        });

        let (strict, counted) = governor.picks();
        let picks = offsets.extend(&tables, &layout, strict + counted);
        let ahead = from(text.data.bytes, (at + windows) * width / 8);
        let count =
            Count { table: &mut table, layout, offsets: &offsets, strict, picks, k: head.k, ahead };
        let occupied = count.on(backend);

        let starts = at..starts.end;
        let report = Report { table: &table, layout, occupied, starts, verifier, sink: &mut *sink };
        let false_ones =
            with_width!(width, WIDTH => isa::dispatch(backend, Sized::<WIDTH>(report)))?;
        // A block that the mask kept clean says nothing about doing without it.
        wasted = if masked { usize::MAX } else { false_ones };
        governor.review(false_ones, 2, 5 * (windows >> word.trailing_zeros()) / 16);
        at += windows;
    }
    GO_ON
}

/// Fills the table from a block of text.
struct Fill<'a, const WIDTH: usize> {
    table: &'a mut Table,
    layout: Layout,
    source: Source<'a>,
    mask: Option<Source<'a>>,
    lenient: bool,
    classes: &'a [u16],
}

impl<const WIDTH: usize> Kernel for Fill<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<W: Word>(mut self) {
        let layout = Layout { phases: 8 / WIDTH, ..self.layout };
        let length = layout.segment + layout.overlap;
        for at in (0..length).step_by(W::BYTES) {
            let bits = rows::transpose(self.source.column::<W>(at, layout.segment));
            // The proof of bounds for all stores below.
            let (pitch, at) = (layout.pitch % (TABLE / 16), at % (TABLE / 16));
            for line in 0..8 / WIDTH {
                let planes = words!(b in WIDTH => bits[line * WIDTH + b]);
                for row in 0..rows::basic(WIDTH) {
                    let place = Layout { pitch, ..layout }.line(row, line) + at;
                    rows::decode(&planes, row).write(from_mut(&mut self.table.0, place));
                }
            }
        }
        if let Some(mask) = self.mask {
            self.apply::<W>(&mask, length);
        }
        for (row, &class) in (rows::basic(WIDTH)..).zip(self.classes) {
            self.combine::<W>(row, class);
        }
    }
}

impl<const WIDTH: usize> Fill<'_, WIDTH> {
    /// Makes unknown symbols match, or mismatch, in the basic rows.
    ///
    /// A byte of the mask covers `WIDTH` bytes of text, so a line of the table takes turns among
    /// that many of the mask's transposed words.
    #[inline(always)]
    fn apply<W: Word>(&mut self, mask: &Source, length: usize) {
        let (layout, phases) = (self.layout, 8 / WIDTH);
        let forced = W::splat(if self.lenient { 0 } else { !0 });
        let turn = if mask.order() == BitOrder::MsbFirst { 7 } else { 0 };
        for at in (0..length).step_by(W::BYTES * WIDTH) {
            let mut bytes = [[0; WIDEST]; 8];
            let bits = rows::transpose(mask.column::<W>(at / WIDTH, layout.segment / WIDTH));
            for (bytes, bits) in bytes.iter_mut().zip(bits) {
                bits.write(bytes);
            }
            for phase in 0..phases {
                let mut woven = [[0; WIDTH]; WIDEST];
                for (i, group) in woven.iter_mut().enumerate().take(W::BYTES) {
                    for (h, byte) in group.iter_mut().enumerate() {
                        *byte = bytes[((h * phases + phase) ^ turn) % 8][i];
                    }
                }
                for part in (0..W::BYTES * WIDTH).step_by(W::BYTES).filter(|i| at + i < length) {
                    let unknown = W::read(from(woven.as_flattened(), part));
                    for row in 0..rows::basic(WIDTH) {
                        let place = layout.line(row, phase ^ layout.flip) + at + part;
                        let place = from_mut(&mut self.table.0, place);
                        (W::read(place) & !unknown | unknown & forced).write(place);
                    }
                }
            }
        }
    }

    /// Makes `row` that of `class`: a symbol is outside it if it is none of its members.
    #[inline(always)]
    fn combine<W: Word>(&mut self, row: usize, class: u16) {
        let size = self.layout.line(1, 0);
        let Some((basic, rest)) = self.table.0.split_at_mut_checked(row * size) else { return };
        let out = rest.get_mut(..size).unwrap_or_default();
        for (member, symbol) in ones(class.into()).enumerate() {
            let [low, high] = rows::of_symbol::<WIDTH>(symbol);
            let low = from(basic, low * size).chunks_exact(W::BYTES);
            let high = from(basic, high * size).chunks_exact(W::BYTES);
            for ((out, low), high) in out.chunks_exact_mut(W::BYTES).zip(low).zip(high) {
                let outside = W::read(low) | W::read(high);
                (if member == 0 { outside } else { outside & W::read(out) }).write(out);
            }
        }
    }
}

/// Counts a block. Segment `s`'s survivors replace line `s` of the table, as one bit for each
/// symbol in the place that the symbol has in the text.
struct Count<'a> {
    table: &'a mut Table,
    layout: Layout,
    offsets: &'a Offsets,
    strict: usize,
    picks: usize,
    k: u32,
    /// The next block, to be fetched meanwhile.
    ahead: &'a [u8],
}

/// For each segment, which lanes of its line have survivors. The others hold anything.
type Occupied = [u64; 8];

impl Count<'_> {
    fn on(self, backend: Backend) -> Occupied {
        with_digits!(self.k, DIGITS in [1, 2, 3, 4, 5] => {
            isa::dispatch(backend, WithDigits::<DIGITS>(self))
        })
    }
}

struct WithDigits<'a, const DIGITS: usize>(Count<'a>);

impl<const DIGITS: usize> Kernel for WithDigits<'_, DIGITS> {
    type Output = Occupied;

    #[inline(always)]
    fn run<W: Word>(self) -> Occupied {
        let Count { table, layout, offsets, strict, picks, k, ahead } = self.0;
        let shift = layout.phases.trailing_zeros();
        let (room, width) = (Offsets::ROOM >> shift, 8 >> shift);
        let mut occupied = [0; 8];
        let mut alive = [[W::splat(0); 8]; PAIR];
        for at in (0..layout.segment.min(SEGMENT)).step_by(PAIR * W::BYTES) {
            for line in 0..PAIR * W::BYTES / 8 {
                W::prefetch(ahead, 8 * at + 64 * line);
            }
            let bytes = from(&table.0, at % SEGMENT);
            let mut any = W::splat(0);
            for phase in 0..layout.phases {
                let offsets = first(from(&offsets.by_phase, phase * room), picks);
                let (strict, counted) = offsets.split_at_checked(strict).unwrap_or((offsets, &[]));
                let pair = survivors::<W, DIGITS, PAIR>(
                    k,
                    strict,
                    counted,
                    #[inline(always)]
                    |offset| {
                        let offset = usize::from(offset) % TABLE;
                        words!(u in PAIR => W::read(from(bytes, offset + u * W::BYTES)))
                    },
                );
                for (alive, word) in alive.iter_mut().zip(pair) {
                    alive[phase * width % 8] = word;
                    any = any | word;
                }
            }
            if any.is_zero() {
                continue;
            }
            // No later window reads these bytes of the table.
            for (at, alive) in (at..).step_by(W::BYTES).zip(&alive) {
                for (s, word) in rows::transpose(*alive).into_iter().enumerate() {
                    word.write(from_mut(&mut table.0, s * layout.pitch + at));
                    occupied[s] |= u64::from(word.occupied()) << (at / 8 % 64);
                }
            }
        }
        occupied
    }
}

/// Verifies a block's survivors in order, and counts the false ones.
struct Report<'a> {
    table: &'a Table,
    layout: Layout,
    occupied: Occupied,
    /// From the block's first window to the end of the search.
    starts: Range<usize>,
    verifier: &'a Verifier<'a>,
    sink: Sink<'a>,
}

struct Sized<'a, const WIDTH: usize>(Report<'a>);

impl<const WIDTH: usize> Kernel for Sized<'_, WIDTH> {
    type Output = core::ops::ControlFlow<(), usize>;

    #[inline(always)]
    fn run<W: Word>(self) -> Self::Output {
        let Report { table, layout, occupied, starts, verifier, sink } = self.0;
        let mut wasted = 0;
        for (s, lanes) in occupied.into_iter().enumerate() {
            for lane in ones(lanes) {
                let origin = starts.start + (s * layout.segment + 8 * lane) * (8 / WIDTH);
                for bit in ones(u64::read(from(&table.0, s * layout.pitch + 8 * lane))) {
                    let at = origin + bit / WIDTH;
                    if at >= starts.end {
                        return Self::Output::Continue(wasted);
                    }
                    match verifier.score_as::<WIDTH>(at) {
                        Some(score) => sink(at, score)?,
                        None => wasted += 1,
                    }
                }
            }
        }
        Self::Output::Continue(wasted)
    }
}
