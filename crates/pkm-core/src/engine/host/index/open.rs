//! Shapes a family of queries that share nothing.
//!
//! All grams have one length and are listed in one table, so that one probe serves them all. The text
//! is probed only every `stride` symbols, so a pattern is cut once for each distance that its window can
//! have from an anchor. It has as many pieces as fit, and the last may run over its end, where any symbol
//! is listed. With grams of 9 and a stride of 3:
//!
//! ```text
//! pattern  ACGTTGCATGCATGGTCAAC
//!          [-------][-------]
//!           [-------][-------]
//!            [-------][-------]
//! ```

use bytemuck::Zeroable;

use super::cost::{self, Alone, Load, Prices, SAME_BASE};
use super::entry::CHECK_BITS;
use super::layout::{Family, LONGEST_GRAM, Record, SHORTEST_GRAM, Table};
use super::pattern::{MOST_ENTRIES, MOST_GRAM_SYMBOLS, Pattern, Piece, allowance, field_bits};
use crate::query::Query;
use crate::query::set::Queries;
use crate::slices::first;

/// The strides that are tried: all the short ones, and then steps of about a quarter.
const STRIDES: [usize; 13] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 21, 28];

/// The length of a gram, and the distance between anchors.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub gram: usize,
    pub stride: usize,
}

/// Pieces that follow each other from position `start` on.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    shape: Shape,
    start: usize,
    count: usize,
    k: usize,
    pub entries: usize,
}

impl Shape {
    /// The distance between the grams of one window: they must all stand at anchors, and not overlap.
    fn pitch(self) -> usize {
        self.gram.next_multiple_of(self.stride.max(1))
    }

    /// The cover of `pattern` with the fewest entries, if they are few enough. More pieces mean fewer
    /// entries, unless positions are strict or degenerate, which they mostly are at one end.
    pub fn cover(self, pattern: &Pattern) -> Option<Cover> {
        let (sites, k, pitch) = (pattern.sites(), pattern.k(), self.pitch().max(1));
        // The positions at which a piece can start, whatever the window's distance from an anchor.
        let starts = (sites.len() + 1).checked_sub(self.stride)?;
        let whole = ((starts + pitch - self.gram) / pitch).min(k + 1);
        let begun = starts.div_ceil(pitch).min(k + 1);
        // One piece is the better only if most of it is strict.
        let strict = || sites.iter().filter(|site| site.strict).count();
        let is_seed = whole > 1 && pattern.query.strict.is_some() && 2 * strict() >= self.gram;
        let counts = [(whole, whole > 0), (begun, begun > whole), (1, is_seed)];
        let mut best: Option<Cover> = None;
        for (count, _) in counts.into_iter().filter(|&(_, is_tried)| is_tried) {
            let slack = starts.saturating_sub((count - 1) * pitch + self.gram);
            for start in
                [0, slack].into_iter().take(1 + usize::from(slack > 0 && !pattern.is_plain()))
            {
                let mut cover = Cover { shape: self, start, count, k, entries: 0 };
                // Last first, since a piece that runs over the end most often has too many.
                let mut counts = cover.grams().rev().map(|(piece, _)| pattern.count(piece));
                let most = best.map_or(MOST_ENTRIES, |best| best.entries - 1);
                let add = |sum, count| Some(sum + count).filter(|&sum| sum <= most);
                if let Some(entries) = counts.try_fold(0, add) {
                    cover.entries = entries;
                    best = Some(cover);
                }
            }
        }
        best
    }
}

impl Cover {
    /// Each gram, and where the first of its piece starts. The last piece is allowed the least.
    pub fn grams(self) -> impl DoubleEndedIterator<Item = (Piece, usize)> {
        let Self { shape, start, count, k, .. } = self;
        let pitch = shape.pitch();
        (0..count).flat_map(move |piece| {
            let (first, allowance) =
                (start + piece * pitch, allowance(k, count - 1 - piece, count));
            let gram = move |at| (Piece { at, len: shape.gram, allowance }, first);
            (first..first + shape.stride).map(gram)
        })
    }
}

/// Some queries, of which a few stand for all.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    /// Each costs a trial of every shape, and a dozen already show a set's mix of lengths.
    picks: [u32; 12],
    picked: u32,
    count: u32,
}

impl Sample {
    /// `count` queries that are like number `index`.
    pub fn like(index: u32, count: u32) -> Self {
        Self { picks: [index; _], picked: 1, count }
    }

    /// Counts query number `index` in. Each has the same chance to be picked, by a hash of its number,
    /// since sets often take turns between two kinds of query.
    pub fn add(&mut self, index: usize) {
        let lot = u64::from((index as u32).wrapping_mul(0x9e37_79b9)) * u64::from(self.count + 1);
        let is_full = self.count as usize >= self.picks.len();
        let place = if is_full { (lot >> 32) as usize } else { self.count as usize };
        if let Some(pick) = self.picks.get_mut(place) {
            *pick = index as u32;
        }
        self.picked += u32::from(!is_full);
        self.count += 1;
    }

    fn queries<'q>(&self, all: &dyn Queries<'q>) -> impl Iterator<Item = Query<'q>> + Clone {
        let picks = first(&self.picks, self.picked as usize);
        picks.iter().filter_map(|&index| all.query(index as usize).ok())
    }

    /// The cheapest family for the queries, with none of them yet, and its cost. There is no family if
    /// it is cheapest to search for each query alone.
    #[inline(never)]
    pub fn family<'q>(
        &self,
        queries: &dyn Queries<'q>,
        prices: Prices,
        alone: Alone,
    ) -> (Option<Family>, f32) {
        let total = self.queries(queries).map(|query| prices.alone(alone, &query)).sum::<f32>();
        self.cheapest(queries, prices, total / self.picked as f32)
    }

    /// The same, if a query costs `each` alone. Its frame is large, and so is that of planning a query.
    #[inline(never)]
    fn cheapest(&self, queries: &dyn Queries, prices: Prices, each: f32) -> (Option<Family>, f32) {
        let sample = self.queries(queries);
        let Some(format) = sample.clone().next().map(|query| query.format()) else {
            return (None, 0.0);
        };
        let (weight, field) = (self.count as f32 / self.picked as f32, field_bits(format));
        let record = sample.clone().map(|query| Record::words(&query)).max().unwrap_or(0);
        let record = prices.word * record as f32;
        let shortest = sample.clone().map(|query| query.len()).min().unwrap_or(0);
        let same = match format.bits() {
            1 => 0.5,
            2 => SAME_BASE,
            _ => coincidence(sample.clone()),
        };
        let checked = |gram: usize| (shortest.saturating_sub(gram) * field).min(CHECK_BITS);
        let load = |Shape { gram, stride }| Load {
            entries: 0.0,
            passing: 0.0,
            gram_bits: gram * field,
            chance: cost::all_same(same, gram),
            anchors: 1.0 / stride as f32,
        };
        let most_entries =
            |shape| (((each - record) / prices.entry(load(shape))) as usize).min(MOST_ENTRIES);

        let mut best = (None, self.count as f32 * each);
        let grams = SHORTEST_GRAM.div_ceil(field)..=(LONGEST_GRAM / field).min(MOST_GRAM_SYMBOLS);
        let shapes = grams.flat_map(|gram| STRIDES.map(|stride| Shape { gram, stride }));
        let shapes = shapes.filter(move |shape| cost::PROBE < best.1 * shape.stride as f32);
        // For each shape: the entries, how many of them pass their check, and the queries served.
        let mut totals = [[0.0_f32; 3]; MOST_GRAM_SYMBOLS * STRIDES.len()];
        let mut pattern = Pattern::new();
        for query in sample {
            let pattern = pattern.read(query);
            for (shape, [entries, passing, served]) in shapes.clone().zip(&mut totals) {
                let cover = shape.cover(pattern);
                let Some(cover) = cover.filter(|it| it.entries <= most_entries(shape)) else {
                    continue;
                };
                let spare = cover.k - allowance(cover.k, 0, cover.count);
                let chance = cost::at_most(same, checked(shape.gram).div_ceil(field), spare);
                *entries += weight * cover.entries as f32;
                *passing += weight * cover.entries as f32 * chance;
                *served += weight;
            }
        }
        for (shape, [entries, passing, served]) in shapes.zip(totals) {
            let cycles = prices.table(Load { entries, passing, ..load(shape) })
                + served * record
                + (self.count as f32 - served) * each;
            if served > 0.0 && cycles < best.1 {
                best = (Some(shape), cycles);
            }
        }
        let family = best.0.map(|shape| {
            let mut family = Family {
                table_count: 1,
                stride: shape.stride as u8,
                most_entries: most_entries(shape) as u16,
                ..Family::zeroed()
            };
            let (gram_bits, checked) = ((shape.gram * field) as u8, checked(shape.gram) as u8);
            family.tables[0] = Table { gram_bits, checked, ..Table::zeroed() };
            family
        });
        (family, best.1)
    }
}

/// The chance that two symbols of the patterns are the same, but no less than for English.
#[inline(never)]
fn coincidence<'q>(queries: impl Iterator<Item = Query<'q>>) -> f32 {
    const ENGLISH: f32 = 0.07;

    let (mut counts, mut total, mut pairs) = ([0_u16; 256], 0, 0);
    let mut pattern = Pattern::new();
    for query in queries {
        for site in pattern.read(query).sites().iter().filter(|site| site.size == 1) {
            let count = &mut counts[site.symbol as usize % 256];
            (pairs, *count, total) = (pairs + u32::from(*count), *count + 1, total + 1);
        }
    }
    (2.0 * (pairs + 1) as f32 / (total * total + 4) as f32).max(ENGLISH)
}
