//! What a family costs, in cycles for a position of text.
//!
//! ```text
//! (anchors) * (PROBE + (chance of a hit) * HIT + (entries met) * (an entry + (chance to pass) * SCORE))
//!     + (entries) * BUILD + (words) * (the price of memory)
//! ```

use bytemuck::Zeroable;

use super::layout::Table;
use crate::engine::host::shared::cost::NEGLIGIBLE;
use crate::isa;
use crate::options::Backend;
use crate::query::Query;

/// Looking one gram up in a filter.
pub(super) const PROBE: f32 = 2.6;
/// Finding the bucket of a gram that the filter has, and fetching its start, from the nearest cache.
const HIT: f32 = 30.0;
/// Checking an entry takes this, and its share of what a word of them takes.
const ENTRY: f32 = 1.0;
const WORD: f32 = 4.0;
/// Scoring a window whose entry has passed.
const SCORE: f32 = 50.0;
/// Listing an entry, spread over a text as long as a human chromosome. A longer one is shared out
/// among threads, and building is not.
const BUILD: f32 = 80.0 / 160e6;
/// The bytes of the second cache and of a core's share of the third, and what a load from beyond each
/// costs on top, when many are under way at once.
const CACHES: [(f32, f32); 2] = [(0.4e6, 10.0), (5e6, 45.0)];
/// The chance that a base of a genome equals one of a pattern. It is more than a quarter, since
/// genomes are biased and repeat themselves.
pub(super) const SAME_BASE: f32 = 0.275;

/// What a query costs that is searched for alone.
#[derive(Clone, Copy)]
pub(crate) struct Alone<'a> {
    /// For a position of text.
    pub cycles: &'a dyn Fn(&Query) -> f32,
    /// The size of its plan.
    pub words: &'a dyn Fn(&Query) -> u64,
}

#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// Of checking an entry.
    entry: f32,
    /// Of a word of memory. It is raised until the index fits its budget.
    pub word: f32,
}

/// What a table holds, and how a text meets it.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub entries: f32,
    /// How many of them would pass their check, in a random context.
    pub passing: f32,
    pub gram_bits: usize,
    /// That the text has a given gram.
    pub chance: f32,
    /// The share of positions that are anchors.
    pub anchors: f32,
}

impl Prices {
    pub fn new(backend: Backend, word: f32) -> Self {
        Self { entry: ENTRY + WORD * 8.0 / isa::word_bytes(backend).min(32) as f32, word }
    }

    pub fn alone(self, alone: Alone, query: &Query) -> f32 {
        let words = if self.word > 0.0 { (alone.words)(query) } else { 0 };
        (alone.cycles)(query) + self.word * words as f32
    }

    pub fn table(self, load: Load) -> f32 {
        let table = Table {
            entries: load.entries as u32,
            gram_bits: load.gram_bits as u8,
            ..Table::zeroed()
        };
        let [filter, starts, entries, targets] = table.parts().map(|words| words as f32);
        let hashed = 64.0 * filter < (1_u64 << load.gram_bits) as f32;
        let met = load.entries * load.chance;
        let listed = met + if hashed { load.entries / (64.0 * filter) } else { 0.0 };
        let far = miss(starts + entries);
        let anchor = PROBE
            + miss(filter)
            + listed / (1.0 + listed) * (HIT + miss(starts) + far)
            // A bucket is read a line of 16 entries at a time.
            + met * (self.entry + far / 16.0)
            + load.passing * load.chance * SCORE;
        load.anchors * anchor
            + load.entries * BUILD
            + self.word * (filter + starts + entries + targets)
    }

    /// The least that one more entry adds to a table.
    pub fn entry(self, load: Load) -> f32 {
        load.anchors * load.chance * self.entry + BUILD + self.word
    }
}

/// What a load from a random place among so many `words` costs, beyond one from the cache.
fn miss(words: f32) -> f32 {
    CACHES.iter().map(|(bytes, cycles)| cycles * (1.0 - bytes / (8.0 * words)).max(0.0)).sum()
}

/// The chance that `len` symbols are all equal to a pattern's, if each is with the chance `same`.
pub(super) fn all_same(same: f32, len: usize) -> f32 {
    at_most(same, len, 0)
}

/// The chance that at most `spare` of them differ.
pub(super) fn at_most(same: f32, len: usize, spare: usize) -> f32 {
    let mut exactly = (0..len).fold(1.0, |product, _| (product * same).max(NEGLIGIBLE));
    let (mut total, odds) = (exactly, (1.0 - same) / same);
    for differing in 0..spare.min(len) {
        exactly *= odds * (len - differing) as f32 / (differing + 1) as f32;
        total += exactly;
    }
    total.min(1.0)
}
