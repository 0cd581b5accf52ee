//! Turns a point of the grid into a query, and times it.

use anyhow::Result;

use super::grid::{Model, Point};
use crate::bench::Bench;
use crate::pkm::{Algorithm, Format, Query, Searcher, Seq, class_size};
use crate::timer::{Timing, time_for};

const LONGEST: usize = 1 << 20;
const SHORTEST: usize = 1 << 13;

/// There are thousands of cases, so most get little time.
#[derive(Clone, Copy)]
pub enum Effort {
    /// One run on the shortest text.
    Glance,
    Quick,
    Careful,
}

pub struct Rig<'b> {
    bench: &'b Bench,
    /// Random bytes are random symbols at every width.
    bytes: Vec<u8>,
    len: usize,
}

impl<'b> Rig<'b> {
    pub fn new(bench: &'b Bench) -> Self {
        let len = bench.settings.symbols.min(LONGEST);
        let mut bytes = vec![0; 4 * len];
        bench.rng().fill(&mut bytes);
        Self { bench, bytes, len }
    }

    pub fn serves(&self, point: Point, algorithm: Algorithm) -> bool {
        self.compile(point, algorithm).is_ok()
    }

    pub fn method(&self, point: Point) -> Result<String> {
        self.compile(point, Algorithm::Auto)?.method()
    }

    pub fn time(&self, point: Point, algorithm: Algorithm, effort: Effort) -> Result<Timing> {
        let searcher = self.compile(point, algorithm)?;
        let run = |budget, len: usize| {
            let text = self.text(point).slice(0..len.clamp(SHORTEST, self.len));
            time_for(budget, text.len(), || searcher.search_all(&text))
        };
        let glance = run(0.0, SHORTEST)?;
        let budget = match effort {
            Effort::Glance => return Ok(glance),
            Effort::Quick => 0.002,
            Effort::Careful => 0.01,
        };
        // Slow cases get less text, so that several runs fit the budget.
        run(budget, (glance.rate() * 1e9 * budget / 2.0) as usize)
    }

    fn text(&self, point: Point) -> Seq<'_> {
        let format = Format::new(point.bits);
        let format = if point.model == Model::MsbFirst { format.msb_first() } else { format };
        Seq::new(format, &self.bytes, self.len)
    }

    fn compile(&self, point: Point, algorithm: Algorithm) -> Result<Searcher<'b>> {
        let Point { bits, model, m, k } = point;
        // Within the shortest text, so that every run has a match to find.
        let pattern = self.text(point).slice(SHORTEST / 2..SHORTEST / 2 + m);
        let max = u32::MAX >> (32 - bits);
        let delta = (max / 32).max(1);
        let classes;
        let query = match model {
            Model::Equal | Model::MsbFirst => Query::equal(pattern, k),
            Model::Wildcard => Query::equal(pattern, k).wildcard(max),
            Model::Classes => {
                classes = widen(&self.bench.pkm.unpack(&pattern)?, pattern.format());
                Query::classes(pattern.format(), &classes, k)
            }
            Model::Delta => Query::delta(pattern, k, delta),
            Model::Gamma => {
                // About the mean distance of a window that has k mismatches.
                let gamma = m as u64 * u64::from(delta) / 2 + u64::from(k) * u64::from(max) / 3;
                Query::delta(pattern, k, delta).gamma(gamma)
            }
            Model::LessThan => Query::less_than(pattern, k),
        };
        self.bench.pkm.compile(&[query], self.bench.forcing(algorithm))
    }
}

/// A class for each symbol. Every fourth holds a second one.
fn widen(symbols: &[u32], format: Format) -> Vec<u8> {
    let size = class_size(format);
    let mut classes = vec![0; symbols.len() * size];
    for (j, (class, &symbol)) in classes.chunks_mut(size).zip(symbols).enumerate() {
        for member in [symbol, if j % 4 == 3 { symbol ^ 2 } else { symbol }] {
            class[member as usize / 8] |= 1 << (member % 8);
        }
    }
    classes
}
