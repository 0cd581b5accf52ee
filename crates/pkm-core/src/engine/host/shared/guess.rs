//! What a text of wide symbols is likely to hold, taking the pattern for a sample of it.
//!
//! A wrong guess only puts the filter positions in a worse order, so that more are used.

use crate::Query;
use crate::query::Model;

pub(crate) struct Guess {
    /// How many of the pattern's ranks have each low byte.
    counts: [u16; 256],
    samples: f32,
    pub mean: f32,
    deviation: f32,
    bytes: bool,
    /// How many the width has.
    symbols: f32,
}

impl Guess {
    /// Bytes that are common in text and in binary files, the most common first.
    const COMMON: &[u8] = b" etao\0insrhldcu\nm\xffpfgwyb,.vk";
    /// How many of the pattern's symbols weigh as much as what is known beforehand.
    const PRIOR: f32 = 24.0;

    /// From the first `m` positions.
    pub fn new(query: &Query, m: usize) -> Self {
        let (mut counts, max) = ([0; 256], query.format().max() as f32);
        let bytes = query.format().bits() == 8;
        if query.model == Model::Classes {
            return Self {
                counts,
                samples: 0.0,
                mean: max / 2.0,
                deviation: max,
                bytes,
                symbols: max + 1.0,
            };
        }
        let ranks = (0..m).map(|j| query.pattern.symbol(j) ^ query.format().bias());
        ranks.clone().for_each(|rank| counts[rank as usize % 256] += 1);
        let samples = m as f32;
        let mean = ranks.clone().map(|rank| rank as f32).sum::<f32>() / samples;
        let deviation = ranks.map(|rank| (rank as f32 - mean).abs()).sum::<f32>() / samples;
        Self { counts, samples, mean, deviation: deviation.max(0.5), bytes, symbols: max + 1.0 }
    }

    /// The chance that a symbol has this rank.
    pub fn exactly(&self, rank: u32) -> f32 {
        if self.symbols <= 16.0 {
            return 1.0 / self.symbols.min(4.0);
        }
        let place = Self::COMMON.iter().position(|&byte| self.bytes && rank == byte.into());
        let others = self.counts[rank as usize % 256].saturating_sub(1);
        self.blend(others.into(), place.map_or(0.005, Self::common))
    }

    /// The chance that a symbol of 5 to 8 bits has each low nibble. Even the narrower ones are often
    /// letters.
    pub fn nibbles(&self) -> [f32; 16] {
        let mut priors = [0.005; 16];
        for (place, byte) in Self::COMMON.iter().enumerate() {
            priors[usize::from(byte % 16)] += Self::common(place);
        }
        core::array::from_fn(|nibble| {
            let count: u16 = self.counts.iter().skip(nibble).step_by(16).sum();
            self.blend(count.into(), priors[nibble])
        })
    }

    /// The chance that a symbol's rank is in `low..=high`.
    pub fn between(&self, low: f32, high: f32) -> f32 {
        if self.symbols <= 16.0 {
            return ((high - low + 1.0) / self.symbols).min(1.0);
        }
        // A bell with heavy tails, by a distribution function that needs no library.
        let below = |rank: f32| {
            let z = (rank - self.mean) / self.deviation;
            0.5 * z / (1.0 + z.abs())
        };
        (below(high + 0.5) - below(low - 0.5)).max(0.0)
    }

    /// The typical difference between two symbols.
    pub fn difference(&self) -> f32 {
        1.4 * self.deviation
    }

    /// Zipf's law.
    fn common(place: usize) -> f32 {
        0.38 / (3 + place) as f32
    }

    fn blend(&self, count: f32, prior: f32) -> f32 {
        (count + Self::PRIOR * prior) / (self.samples + Self::PRIOR)
    }
}
