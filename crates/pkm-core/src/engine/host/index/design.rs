//! Chooses an index's shape.
//!
//! The cost rule, in cycles for a position of text:
//!
//! ```text
//! (PROBE + (chance of a hit) * HIT + (entries met) * ENTRY) / stride
//!     + entries * BUILD + (unindexed queries) * (their cost alone)
//! ```

use bytemuck::Zeroable;

use super::pieces::{Cover, Pattern, Shape};
use super::{Head, RUN, field_bits};
use crate::Queries;

/// Looking one gram up in the filter.
const PROBE: f32 = 3.0;
/// Fetching the slot of a gram that it has.
const HIT: f32 = 8.0;
/// Both cost that much again for so many bytes of their tables, until all loads miss the cache.
const CACHE: f32 = (1 << 20) as f32;
const MISS: f32 = 8.0;
/// Dismissing an entry.
pub(super) const ENTRY: f32 = 10.0;
/// Listing an entry, spread over a text of 15 million symbols: a larger one is shared out among
/// threads, and building is not.
const BUILD: f32 = 150.0 / 15e6;
/// The shape is chosen for this many queries, spread over the set.
const SAMPLE: usize = 12;
const STRIDES: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 18, 28];

/// A shape, and which queries it serves.
#[derive(Clone, Copy)]
pub(super) struct Design {
    pub shape: Shape,
    /// The chance that a probe meets a given entry.
    chance: f32,
    /// The cycles of a position, for a query that is searched for alone.
    pub alone: f32,
}

impl Design {
    /// The cheapest design, if it beats searching for each query alone, and a head whose counts
    /// are still to be filled in.
    pub fn choose<'q>(
        alone: &dyn Fn(&crate::Query) -> f32,
        queries: &dyn Queries<'q>,
    ) -> Option<(Self, Head)> {
        let count = Some(queries.count()).filter(|&count| count > 1)?;
        let format = queries.query(0).ok()?.format();
        let size = count.min(SAMPLE);
        // Odd steps, since sets often take turns between two kinds of query.
        let sample =
            (0..size).map(|i| (i * count / size) | (i & 1 & usize::from(count > 2 * size)));
        let sample = sample.filter_map(|index| queries.query(index).ok());

        let alone = sample.clone().map(|query| alone(&query)).sum::<f32>() / size as f32;
        let chance = match format.bits() {
            1 | 2 => 1.0 / (format.max() + 1) as f32,
            _ => coincidence(sample.clone().map(Pattern::new)),
        };
        let grams = 1..=(RUN >> field_bits(format).trailing_zeros()).min(28);
        let designs = grams.flat_map(|gram| {
            let chance = (0..gram).fold(1.0, |product, _| product * chance);
            STRIDES.map(|stride| Self { shape: Shape { gram, stride }, chance, alone })
        });

        // For each design: the entries of the set, and the queries that it leaves out.
        let mut totals = [(0.0f32, 0.0f32); 28 * STRIDES.len()];
        let weight = count as f32 / size as f32;
        for pattern in sample.map(Pattern::new) {
            for (design, (entries, left_out)) in designs.clone().zip(&mut totals) {
                match design.cover(&pattern) {
                    Some(cover) => *entries += weight * cover.entries as f32,
                    None => *left_out += weight,
                }
            }
        }
        let mut best = (count as f32 * alone, None);
        for (design, (entries, left_out)) in designs.zip(totals) {
            let head = design.head(entries as usize, field_bits(format));
            let [.., filter, _, listed] = head.sizes().map(|words| 8.0 * words as f32);
            let slowed = |bytes: f32| (1.0 + bytes / CACHE).min(MISS);
            let met = entries * design.chance;
            let probe =
                PROBE * slowed(filter) + met / (1.0 + met) * HIT * slowed(listed) + met * ENTRY;
            let cycles = probe / design.shape.stride as f32 + entries * BUILD + left_out * alone;
            if cycles < best.0 {
                best = (cycles, Some((design, Head { queries: count as u32, entries: 0, ..head })));
            }
        }
        best.1
    }

    /// How `pattern` is indexed, if that is cheaper than searching for it alone.
    pub fn cover(&self, pattern: &Pattern) -> Option<Cover> {
        let entry = self.chance * (HIT + ENTRY) / self.shape.stride as f32 + BUILD;
        pattern.cover(self.shape).filter(|cover| cover.entries as f32 * entry < self.alone)
    }

    /// A head whose tables suit this many entries: the filter has up to 64 bits for each.
    fn head(&self, entries: usize, field: usize) -> Head {
        let gram_bits = (self.shape.gram * field) as u32;
        let hash_bits = gram_bits.min(entries.max(1).ilog2() + 6).min(23);
        let mixer: u64 = if hash_bits == gram_bits { 1 } else { 0x9e37_79b9_7f4a_7c15 };
        Head {
            // The shift drops whatever follows the gram.
            factor: mixer.wrapping_shl(64 - gram_bits),
            entries: entries as u32,
            gram: self.shape.gram as u8,
            stride: self.shape.stride as u8,
            hash_bits: hash_bits as u8,
            ..Head::zeroed()
        }
    }
}

/// The chance that two symbols of the patterns are the same, but no less than for English.
fn coincidence<'q>(patterns: impl Iterator<Item = Pattern<'q>>) -> f32 {
    let (mut counts, mut total, mut pairs) = ([0u32; 256], 0, 0);
    for pattern in patterns {
        for symbol in pattern.symbols() {
            pairs += counts[symbol as usize % 256];
            counts[symbol as usize % 256] += 1;
            total += 1;
        }
    }
    (2.0 * (pairs + 1) as f32 / (total * total + 4) as f32).max(0.07)
}
