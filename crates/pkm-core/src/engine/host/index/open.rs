//! Shapes a family of queries that share nothing, by trying each [`Shape`] on a sample of them.

use bytemuck::Zeroable;

use super::cost::{self, Alone, Load, Prices, SAME_BASE};
use super::cover::Shape;
use super::entry::CHECK_BITS;
use super::layout::{Family, LONGEST_GRAM, Record, SHORTEST_GRAM, Table};
use super::pattern::{MOST_ENTRIES, MOST_GRAM_SYMBOLS, Pattern, field_bits};
use crate::query::Query;
use crate::query::set::Queries;
use crate::slices::first;

/// The strides that are tried: all the short ones, and then steps of about a quarter.
const STRIDES: [usize; 13] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 21, 28];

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
                let chance =
                    cost::at_most(same, checked(shape.gram).div_ceil(field), cover.spare());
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
