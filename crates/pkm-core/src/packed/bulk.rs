//! Packs and unpacks the common widths by whole bytes, on hosts.
//!
//! Every loop here does one thing to each element of an array, with constant shifts, so that the
//! compiler vectorises it. Packing to 2 and 4 bits takes one such pass for each halving:
//!
//! ```text
//! values      [000000aa] [000000bb] [000000cc] [000000dd]     `narrow` cuts them down to bytes
//! 4 bits      [0000bbaa]            [0000ddcc]                `join`
//! 8 bits      [ddccbbaa]                                      `join`
//! ```

use super::format::{BitOrder, Format};
use super::seq::Seq;
use crate::Backend;
use crate::isa::{self, Kernel, Word};

/// The symbols that go through all passes together. With so few, the processor fetches the next
/// block from memory while it works on this one; with fewer, the loops are too short to pay.
const BLOCK: usize = 256;

/// The bytes of a block at the widest width that is served.
const BLOCK_BYTES: usize = 2 * BLOCK;

/// How many values ahead to ask for memory: far enough to cover its latency.
const PREFETCH_VALUES: usize = 8 * BLOCK;

/// Whether this module is for `len` symbols of `format`. Firmware keeps its flash.
#[inline]
fn serves(format: Format, len: usize) -> bool {
    cfg!(not(target_os = "none"))
        && len >= BLOCK
        && matches!(format.bits(), 1 | 2 | 4 | 8 | 12 | 16)
}

#[inline]
fn run<K: Kernel>(kernel: K) -> K::Output {
    isa::dispatch(isa::resolve(Backend::Auto).unwrap_or(Backend::Portable), kernel)
}

/// Asks for the cache lines of the block of values from `at` on, which need not exist.
#[inline(always)]
fn prefetch(values: &[u32], at: usize) {
    for value in (0..BLOCK).step_by(isa::LINE / size_of::<u32>()) {
        isa::prefetch(values, at + value);
    }
}

/// Whether `format` is known to hold all of `values`.
#[inline]
pub(super) fn all_fit(format: Format, values: &[u32]) -> bool {
    serves(format, values.len()) && run(AllFit { format, values })
}

struct AllFit<'a> {
    format: Format,
    values: &'a [u32],
}

impl Kernel for AllFit<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<W: Word>(self) -> bool {
        let Self { format, values } = self;
        let (blocks, rest) = values.as_chunks::<BLOCK>();
        let biased = |all, value: &u32| all | value.wrapping_add(format.bias());
        let mut bits = rest.iter().fold(0, biased);
        for block in blocks {
            prefetch(block, PREFETCH_VALUES);
            bits = block.iter().fold(bits, biased);
        }
        bits <= format.max()
    }
}

/// Packs some of the first `values`, which must fit, into whole bytes of `out`. Returns how many.
#[inline]
pub(super) fn pack(format: Format, values: &[u32], out: &mut [u8]) -> usize {
    if serves(format, values.len()) { run(Pack { format, values, out }) } else { 0 }
}

struct Pack<'a> {
    format: Format,
    values: &'a [u32],
    out: &'a mut [u8],
}

impl Kernel for Pack<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<W: Word>(self) -> usize {
        let Self { format, values, out } = self;
        let (scratch, mut done) = (&mut [[0; BLOCK_BYTES]; 2], 0);
        let outs = out.chunks_exact_mut(BLOCK / 8 * format.width());
        for (block, out) in values.as_chunks().0.iter().zip(outs) {
            prefetch(values, done + PREFETCH_VALUES);
            match format.order() {
                BitOrder::LsbFirst => pack_block::<false>(format, block, scratch, out),
                BitOrder::MsbFirst => pack_block::<true>(format, block, scratch, out),
            }
            done += BLOCK;
        }
        done
    }
}

#[inline(always)]
fn pack_block<const MSB_FIRST: bool>(
    format: Format,
    values: &[u32; BLOCK],
    [a, b]: &mut [[u8; BLOCK_BYTES]; 2],
    out: &mut [u8],
) {
    match format.bits() {
        1 => {
            for (bytes, values) in out.as_chunks_mut().0.iter_mut().zip(values.as_chunks::<32>().0)
            {
                let mut word = 0;
                for (index, value) in values.iter().enumerate() {
                    word |= (value & 1) << place::<MSB_FIRST>(index);
                }
                *bytes = word.to_le_bytes();
            }
        }
        2 => {
            narrow::<2>(values, a);
            join::<2, MSB_FIRST>(&a[..BLOCK], b);
            join::<4, MSB_FIRST>(&b[..BLOCK / 2], out);
        }
        4 => {
            narrow::<4>(values, a);
            join::<4, MSB_FIRST>(&a[..BLOCK], out);
        }
        8 => narrow::<8>(values, out),
        12 => {
            for (bytes, &[x, y]) in out.as_chunks_mut().0.iter_mut().zip(values.as_chunks().0) {
                let pair = if MSB_FIRST { x << 12 | y & 0xFFF } else { y << 12 | x & 0xFFF };
                let [low, middle, high, _] = pair.to_le_bytes();
                *bytes = if MSB_FIRST { [high, middle, low] } else { [low, middle, high] };
            }
        }
        _ => {
            for (bytes, &value) in out.as_chunks_mut().0.iter_mut().zip(values) {
                let value = value as u16;
                *bytes = if MSB_FIRST { value.to_be_bytes() } else { value.to_le_bytes() };
            }
        }
    }
}

/// Puts the lowest `BITS` bits of each value into a byte.
#[inline(always)]
fn narrow<const BITS: u32>(values: &[u32; BLOCK], to: &mut [u8]) {
    for (to, &value) in to.iter_mut().zip(values) {
        *to = (value & ((1 << BITS) - 1)) as u8;
    }
}

/// Puts each two bytes, which have `BITS` bits each, into one.
#[inline(always)]
fn join<const BITS: u32, const MSB_FIRST: bool>(from: &[u8], to: &mut [u8]) {
    for (to, &pair) in to.iter_mut().zip(from.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *to = if MSB_FIRST { pair << BITS | pair >> 8 } else { pair | pair >> (8 - BITS) } as u8;
    }
}

/// Unpacks some of the first symbols of `seq` into `values`, which is as long. Returns how many.
#[inline]
pub(super) fn unpack(seq: &Seq, values: &mut [u32]) -> usize {
    if serves(seq.format, values.len()) { run(Unpack { seq, values }) } else { 0 }
}

struct Unpack<'a> {
    seq: &'a Seq<'a>,
    values: &'a mut [u32],
}

impl Kernel for Unpack<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<W: Word>(self) -> usize {
        let Self { seq: &Seq { data, format, .. }, values } = self;
        let (scratch, aligned) = (&mut [[0; BLOCK_BYTES]; 2], &mut [0; BLOCK_BYTES]);
        let (size, mut done) = (BLOCK / 8 * format.width(), 0);
        // A block that starts inside a byte ends inside one more.
        let blocks = data.bytes.windows(size + usize::from(data.skip != 0)).step_by(size);
        for (block, bytes) in values.as_chunks_mut().0.iter_mut().zip(blocks) {
            prefetch(block, PREFETCH_VALUES);
            let bytes = match data.skip {
                0 => bytes,
                skip => align(bytes, skip, format.order(), aligned),
            };
            match format.order() {
                BitOrder::LsbFirst => unpack_block::<false>(format, bytes, scratch, block),
                BitOrder::MsbFirst => unpack_block::<true>(format, bytes, scratch, block),
            }
            done += BLOCK;
        }
        done
    }
}

/// Fills the start of `to` with the bytes that start `skip` bits into `from`, 1 to 7.
#[inline(always)]
fn align<'a>(from: &[u8], skip: usize, order: BitOrder, to: &'a mut [u8]) -> &'a [u8] {
    let seconds = &from[from.len().min(1)..];
    let (lows, highs, shift) = match order {
        BitOrder::LsbFirst => (from, seconds, skip),
        BitOrder::MsbFirst => (seconds, from, 8 - skip),
    };
    for (to, (&low, &high)) in to.iter_mut().zip(lows.iter().zip(highs)) {
        *to = (u16::from_le_bytes([low, high]) >> (shift % 8)) as u8;
    }
    to
}

#[inline(always)]
fn unpack_block<const MSB_FIRST: bool>(
    format: Format,
    bytes: &[u8],
    [a, b]: &mut [[u8; BLOCK_BYTES]; 2],
    values: &mut [u32; BLOCK],
) {
    match format.bits() {
        1 => {
            for (values, &bytes) in
                values.as_chunks_mut::<32>().0.iter_mut().zip(bytes.as_chunks().0)
            {
                for (index, value) in values.iter_mut().enumerate() {
                    *value =
                        format.extend(u32::from_le_bytes(bytes) >> place::<MSB_FIRST>(index) & 1);
                }
            }
        }
        2 => {
            split::<4, MSB_FIRST>(bytes, &mut a[..BLOCK / 2]);
            split::<2, MSB_FIRST>(a, &mut b[..BLOCK]);
            widen(format, b, values);
        }
        4 => {
            split::<4, MSB_FIRST>(bytes, &mut a[..BLOCK]);
            widen(format, a, values);
        }
        8 => widen(format, bytes, values),
        12 => {
            // First each symbol gets the two bytes that it lies in, which is a byte shuffle.
            for (to, &[x, y, z]) in a.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0) {
                *to = if MSB_FIRST { [y, x, z, y] } else { [x, y, y, z] };
            }
            for (index, (value, &bytes)) in values.iter_mut().zip(a.as_chunks().0).enumerate() {
                let shift = 4 * ((index + usize::from(MSB_FIRST)) % 2) as u32;
                *value = format.extend(u32::from(u16::from_le_bytes(bytes)) >> shift & 0xFFF);
            }
        }
        _ => {
            for (value, &bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                let read = if MSB_FIRST { u16::from_be_bytes } else { u16::from_le_bytes };
                *value = format.extend(read(bytes).into());
            }
        }
    }
}

/// The inverse of [`join`].
#[inline(always)]
fn split<const BITS: u32, const MSB_FIRST: bool>(from: &[u8], to: &mut [u8]) {
    for (to, &byte) in to.as_chunks_mut().0.iter_mut().zip(from) {
        let (low, high) = (u16::from(byte) & ((1 << BITS) - 1), u16::from(byte) >> BITS);
        *to = if MSB_FIRST { high | low << 8 } else { low | high << 8 }.to_le_bytes();
    }
}

/// The inverse of [`narrow`].
#[inline(always)]
fn widen(format: Format, from: &[u8], values: &mut [u32; BLOCK]) {
    for (value, &byte) in values.iter_mut().zip(from) {
        *value = format.extend(byte.into());
    }
}

/// Where a little-endian word has symbol `index`, at 1 bit a symbol.
#[inline(always)]
const fn place<const MSB_FIRST: bool>(index: usize) -> usize {
    index ^ if MSB_FIRST { 7 } else { 0 }
}
