//! Turns a point of the grid into a query, and times it.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::grid::{Model, Point, Relaxation, WIDTHS};
use crate::bench::Bench;
use crate::pkm::{Algorithm, Format, Query, Searcher, Seq, class_size};
use crate::timer::{Timing, time_for, time_in_turns_for};

/// The symbols of the longest text and of the shortest.
const LONGEST: usize = 1 << 20;
const SHORTEST: usize = 1 << 13;
/// The seconds that each of the thousands of cases gets, and that each side of a finding gets.
const QUICK: f64 = 0.002;
const CAREFUL: f64 = 0.02;
/// A slow case gets so little text that this many runs fit those times.
const QUICK_RUNS: f64 = 3.0;
const CAREFUL_RUNS: f64 = 20.0;

pub struct Rig<'b> {
    bench: &'b Bench,
    /// Random bytes are random symbols at every width.
    bytes: Vec<u8>,
    /// The same symbols padded to the next width, by their own width and whether it is MSB-first.
    padded: BTreeMap<(u32, bool), Vec<u8>>,
    len: usize,
}

impl<'b> Rig<'b> {
    pub fn new(bench: &'b Bench) -> Result<Self> {
        let len = bench.settings.symbols.min(LONGEST);
        let mut bytes = vec![0; 4 * len];
        bench.rng().fill(&mut bytes);
        let mut rig = Self { bench, bytes, padded: BTreeMap::new(), len };
        for &[bits, stored] in WIDTHS.array_windows() {
            for model in [Model::Equal, Model::MsbFirst] {
                let point = Point::new(bits, model, 0, 0);
                let symbols = bench.pkm.unpack(&rig.text(point)?)?;
                let format = format(point.relaxed(Relaxation::StoredIn(stored)));
                let mut padded = vec![0; format.packed_size(len)];
                bench.pkm.pack(format, &symbols, &mut padded)?;
                rig.padded.insert((bits, model == Model::MsbFirst), padded);
            }
        }
        Ok(rig)
    }

    pub fn serves(&self, point: Point, algorithm: Algorithm) -> bool {
        self.compile(point, algorithm).is_ok()
    }

    pub fn method(&self, point: Point) -> Result<String> {
        self.compile(point, Algorithm::Auto)?.method()
    }

    /// One cold run on the shortest text.
    pub fn time_once(&self, point: Point, algorithm: Algorithm) -> Result<Timing> {
        let (searcher, text) = (self.compile(point, algorithm)?, self.text(point)?);
        time_for(0.0, SHORTEST, || searcher.search_all(&text.slice(0..SHORTEST)))
    }

    pub fn time_quickly(&self, point: Point, algorithm: Algorithm) -> Result<Timing> {
        let len = self.symbols_in(QUICK / QUICK_RUNS, self.time_once(point, algorithm)?);
        let (searcher, text) = (self.compile(point, algorithm)?, self.text(point)?);
        time_for(QUICK, len, || searcher.search_all(&text.slice(0..len)))
    }

    /// Times two searches in turns, on texts of one length. `slower` is an earlier timing of the
    /// slower one.
    pub fn compare(&self, pair: [(Point, Algorithm); 2], slower: Timing) -> Result<[Timing; 2]> {
        let len = self.symbols_in(CAREFUL / CAREFUL_RUNS, slower);
        let prepare = |(point, algorithm)| {
            anyhow::Ok((self.compile(point, algorithm)?, self.text(point)?.slice(0..len)))
        };
        let searches = [prepare(pair[0])?, prepare(pair[1])?];
        time_in_turns_for(CAREFUL, len, |side| searches[side].0.search_all(&searches[side].1))
    }

    fn symbols_in(&self, seconds: f64, timing: Timing) -> usize {
        ((timing.rate() * 1e9 * seconds) as usize).clamp(SHORTEST, self.len)
    }

    fn text(&self, point: Point) -> Result<Seq<'_>> {
        let bytes = if point.stored == point.bits {
            &self.bytes
        } else {
            let key = (point.bits, point.model == Model::MsbFirst);
            self.padded.get(&key).context("no padded text")?
        };
        Ok(Seq::new(format(point), bytes, self.len))
    }

    fn compile(&self, point: Point, algorithm: Algorithm) -> Result<Searcher<'b>> {
        let Point { bits, model, m, k, .. } = point;
        // Within the shortest text, so that every run has a match to find.
        let pattern = self.text(point)?.slice(SHORTEST / 2..SHORTEST / 2 + m);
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

fn format(point: Point) -> Format {
    let format = Format::new(point.stored);
    if point.model == Model::MsbFirst { format.msb_first() } else { format }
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
