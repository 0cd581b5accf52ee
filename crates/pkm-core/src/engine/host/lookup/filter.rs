//! The kernel that looks up a block's nibbles, and counts each window's clean groups.

use bytemuck::{Pod, Zeroable};

use super::buffers::{self, Buffers, OFFSETS, RUN};
use crate::engine::host::shared::counter::Counters;
use crate::invariant::{Assured, impossible};
use crate::isa::{self, Kernel, LINE, Planes, Shuffle, words};
use crate::options::Backend;
use crate::slices::{first, from, from_mut};

/// One lookup.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Probe {
    table: [u8; 16],
    /// Where the streams have its nibble, for a block's first unit.
    offset: u16,
}

impl Probe {
    pub fn new(table: [u8; 16], nibble: usize, width: usize) -> Self {
        Self { table, offset: buffers::offset(nibble, width) as u16 }
    }
}

/// How a filter's lookups are counted.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Shape {
    /// How many groups of a candidate may be spoilt: the query's `k`.
    pub k: u8,
    /// How many more groups there are, which must be clean.
    pub clean: u8,
    /// The lookups of a group.
    pub size: u8,
}

/// The largest `k` of a [fixed](Shape::is_fixed) shape, and the most lookups of one.
const MAX_FIXED_K: u8 = 6;
const MAX_FIXED_LOOKUPS: usize = 18;
/// The digits that count its at most six clean groups, and the words that then fit AVX2's registers.
const FIXED_DIGITS: usize = 3;
const FIXED_WORDS: usize = 2;

impl Shape {
    #[inline(always)]
    pub fn groups(self) -> usize {
        usize::from(self.k) + usize::from(self.clean)
    }

    #[inline(always)]
    pub fn lookups(self) -> usize {
        self.groups() * usize::from(self.size)
    }

    /// Whether the shape has a kernel of its own, as those for primers and sync words do. The
    /// compiler then keeps the tables in registers and drops a third of the counting.
    pub fn is_fixed(self) -> bool {
        matches!(
            (self.k, self.size, self.clean),
            (1..=MAX_FIXED_K, 1, 4..=6) | (1..=MAX_FIXED_K, 2, 2..=3)
        )
    }
}

/// A filter, and the block that it runs on.
pub(super) struct Filter<'a> {
    pub shape: Shape,
    /// Group after group.
    pub probes: &'a [Probe],
    pub buffers: &'a mut Buffers,
    pub units: usize,
    /// Text to be fetched meanwhile, and how many bytes of it for each unit.
    pub ahead: (&'a [u8], usize),
}

impl Filter<'_> {
    /// Writes the survivors, and returns a bit for each run that has any.
    #[inline]
    pub fn run(&mut self, backend: Backend) -> u32 {
        macro_rules! fixed {
            ($size:literal, $clean:literal) => {
                match self.shape.k {
                    1 => self.on(backend, Fixed::<1, $clean, $size>),
                    2 => self.on(backend, Fixed::<2, $clean, $size>),
                    3 => self.on(backend, Fixed::<3, $clean, $size>),
                    4 => self.on(backend, Fixed::<4, $clean, $size>),
                    5 => self.on(backend, Fixed::<5, $clean, $size>),
                    _ => self.on(backend, Fixed::<MAX_FIXED_K, $clean, $size>),
                }
            };
        }
        match (self.shape.is_fixed(), self.shape.size, self.shape.clean) {
            (true, 1, 4) => fixed!(1, 4),
            (true, 1, 5) => fixed!(1, 5),
            (true, 1, _) => fixed!(1, 6),
            (true, _, 2) => fixed!(2, 2),
            (true, _, _) => fixed!(2, 3),
            (_, _, ..=1) => self.on(backend, Free::<0, ANY>),
            (_, 1, ..=8) => self.on(backend, Free::<3, 1>),
            (_, 1, _) => self.on(backend, Free::<4, 1>),
            (_, 2, ..=4) => self.on(backend, Free::<2, 2>),
            (_, 2, _) => self.on(backend, Free::<4, 2>),
            (_, _, 2) => self.on(backend, Free::<1, ANY>),
            (_, _, ..=4) => self.on(backend, Free::<2, ANY>),
            (_, _, _) => self.on(backend, Free::<4, ANY>),
        }
    }

    #[inline(always)]
    fn on<'a, K: Kernel<Output = u32>>(
        &'a mut self,
        backend: Backend,
        kernel: fn(&'a mut Self) -> K,
    ) -> u32 {
        isa::dispatch_vector(backend, kernel(self)).assured()
    }

    /// The work of every kernel: `U` words at a time, with counters of so many digits.
    #[inline(always)]
    fn count<W: Planes + Shuffle, const DIGITS: usize, const U: usize>(
        &mut self,
        probes: &[Probe],
        size: usize,
        clean: u8,
    ) -> u32 {
        let Buffers { streams, survivors } = self.buffers;
        let (ahead, pace) = self.ahead;
        let survivors = survivors.get_mut(..self.units).assured();
        let mut fetched = 0;
        for (step, survivors) in survivors.chunks_exact_mut(U * W::BYTES).enumerate() {
            // That is every cache line of a text of 2 bits, and enough of a wider one to lead the
            // processor on.
            for _ in 0..U * W::BYTES / (LINE / 2) {
                isa::prefetch(ahead, fetched);
                fetched += LINE / 2 * pace;
            }
            let Some(streams) = from(streams, step * U * W::BYTES).first_chunk() else {
                return impossible(0);
            };
            let mut counters = Counters::<W, DIGITS, U>::new(u32::from(clean) - 1);
            count_clean(&mut counters, probes, size, streams);
            for (u, word) in counters.over().iter().enumerate() {
                word.write(from_mut(survivors, u * W::BYTES));
            }
        }
        let mut occupied = 0;
        for run in survivors.as_chunks::<RUN>().0.iter().rev() {
            let mut any = W::splat(0);
            for word in run.chunks_exact(W::BYTES) {
                any = any | W::read(word);
            }
            occupied = occupied << 1 | u32::from(!any.is_zero());
        }
        occupied
    }
}

/// Counts the clean groups of so many `probes` each, for the `U` words of units that start `streams`.
#[inline(always)]
fn count_clean<W: Planes + Shuffle, const DIGITS: usize, const U: usize>(
    counters: &mut Counters<W, DIGITS, U>,
    mut probes: &[Probe],
    size: usize,
    streams: &[u8; OFFSETS + RUN],
) {
    let size = size.max(1);
    if DIGITS == 0 {
        while let Some(group) = probes.split_off(..size) {
            counters.overflow(clean_phases(group, streams));
        }
        return;
    }
    while let Some(four) = probes.split_off(..4 * size) {
        counters.add_four(
            #[inline(always)]
            |i| clean_phases(first(from(four, i * size), size), streams),
        );
    }
    if let Some((a, b)) = probes.split_off(..2 * size).and_then(|two| two.split_at_checked(size)) {
        counters.add_two(clean_phases(a, streams), clean_phases(b, streams));
    }
    if let Some(group) = probes.get(..size) {
        counters.add_one(clean_phases(group, streams));
    }
}

/// The phases at which `group` is clean, for the `U` words of units that start `streams`.
#[inline(always)]
fn clean_phases<W: Shuffle, const U: usize>(
    group: &[Probe],
    streams: &[u8; OFFSETS + RUN],
) -> [W; U] {
    let mut clean = [W::splat(!0); U];
    for Probe { table, offset } in group {
        let nibbles = from(streams, usize::from(*offset) % OFFSETS);
        clean = words!(u in U => clean[u] & W::read(from(nibbles, u * W::BYTES)).lookup(table));
    }
    clean
}

/// The kernel of a fixed shape.
struct Fixed<'f, 'a, const K: u8, const CLEAN: u8, const SIZE: u8>(&'f mut Filter<'a>);

impl<const K: u8, const CLEAN: u8, const SIZE: u8> Kernel for Fixed<'_, '_, K, CLEAN, SIZE> {
    type Output = u32;

    #[inline(always)]
    fn run<W: Planes + Shuffle>(self) -> u32 {
        let lookups = Shape { k: K, clean: CLEAN, size: SIZE }.lookups();
        let Some(stored) = self.0.probes.get(..lookups) else { return impossible(0) };
        // The compiler knows that writing the survivors leaves a copy as it is.
        let mut probes = [Probe::zeroed(); MAX_FIXED_LOOKUPS];
        probes.iter_mut().zip(stored).for_each(|(copy, probe)| *copy = *probe);
        self.0.count::<W, FIXED_DIGITS, FIXED_WORDS>(first(&probes, lookups), SIZE.into(), CLEAN)
    }
}

/// A group size that is not a constant.
const ANY: usize = 0;

/// The kernel for every shape of this group size whose `clean` needs at most so many digits.
struct Free<'f, 'a, const DIGITS: usize, const SIZE: usize>(&'f mut Filter<'a>);

impl<const DIGITS: usize, const SIZE: usize> Kernel for Free<'_, '_, DIGITS, SIZE> {
    type Output = u32;

    #[inline(always)]
    fn run<W: Planes + Shuffle>(self) -> u32 {
        let Filter { probes, shape, .. } = *self.0;
        let size = if SIZE == ANY { shape.size.into() } else { SIZE };
        // As many words at a time as leave the counters in registers, of which AVX2 has the fewest.
        if DIGITS <= 1 || W::BYTES != 32 {
            self.0.count::<W, DIGITS, 4>(probes, size, shape.clean)
        } else {
            self.0.count::<W, DIGITS, 2>(probes, size, shape.clean)
        }
    }
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::super::pattern::{MAX_CLEAN, MAX_NIBBLES};
    use super::*;

    /// The phases of `unit` that have enough clean groups.
    fn survivors(shape: Shape, probes: &[Probe], streams: &[u8], unit: usize) -> u8 {
        let entry = |probe: &Probe| probe.table[streams[unit + probe.offset as usize] as usize];
        let survives = |phase: &u8| {
            let is_clean =
                |group: &&[Probe]| group.iter().all(|probe| entry(probe) >> phase & 1 != 0);
            probes.chunks(shape.size.into()).filter(is_clean).count() >= shape.clean.into()
        };
        (0..8).filter(survives).map(|phase| 1 << phase).sum()
    }

    #[test]
    fn every_shape_counts_as_a_plain_loop_does() {
        let dice = &mut Dice::new(0);
        let mut buffers = Buffers::EMPTY;
        buffers.streams.fill_with(|| dice.below(16) as u8);
        let shapes = (0..=8).flat_map(|k| {
            (1..=MAX_CLEAN as u8)
                .flat_map(move |clean| (1..=4).map(move |size| Shape { k, clean, size }))
        });
        for shape in shapes.filter(|shape| shape.lookups() <= MAX_NIBBLES) {
            // About as many groups are clean as must be, so that both outcomes are common.
            let (dirty, all) = (u64::from(shape.k) + 1, shape.lookups() as u64 + 1);
            let mut entry =
                |_| (0..8).map(|phase| u8::from(dice.below(all) >= dirty) << phase).sum();
            let probe = |nibble| Probe::new(core::array::from_fn(&mut entry), nibble, 2);
            let probes: &Vec<_> = &(0..shape.lookups()).map(probe).collect();
            let expected: Vec<_> =
                (0..RUN).map(|unit| survivors(shape, probes, &buffers.streams, unit)).collect();
            for backend in isa::present().filter(|&backend| backend != Backend::Portable) {
                buffers.survivors.fill(0);
                let mut filter =
                    Filter { shape, probes, buffers: &mut buffers, units: RUN, ahead: (&[], 0) };
                assert_eq!(filter.run(backend) != 0, expected.iter().any(|&phases| phases != 0));
                assert_eq!(buffers.survivors[..RUN], expected, "{shape:?} on {backend:?}");
            }
        }
    }
}
