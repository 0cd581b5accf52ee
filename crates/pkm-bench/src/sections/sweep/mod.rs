//! Looks for the planner's mistakes on uniformly random text: cliffs, and cases where a forced
//! algorithm is faster than its choice.
//!
//! A case is on a *cliff* if one of its [relaxations](Point::relaxations) is much faster. That
//! search finds the same matches and perhaps more, so it proves that the case could be faster too.
//! Each finding is timed again, for longer and in turns with its rival, before it counts.

mod grid;
mod rig;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use crate::bench::Bench;
use crate::pkm::Algorithm;
use crate::table::{ABSENT, Table, count, figure, ratio};
use crate::timer::Timing;
use grid::{Model, Point, Relaxation, WIDTHS};
use rig::Rig;

/// A case is on a cliff if a relaxation of it is this many times as fast.
const CLIFF: f64 = 2.0;
/// Ratios up to this are taken for noise.
const NOISE: f64 = 1.15;
/// One cold run may be this many times slower than warm ones.
const COLD: f64 = 2.0;
/// With more matches per symbol than this, the time goes into reporting them.
const DENSE: f64 = 1e-3;
/// How many findings of each kind are listed, unless all are asked for.
const LISTED: usize = 15;

type Timings = BTreeMap<Point, Timing>;

/// Something that ran faster than the planner's choice for `point`.
struct Finding {
    point: Point,
    rate: f64,
    rival: String,
    rival_rate: f64,
}

impl Finding {
    fn new(point: Point, rival: impl ToString, [auto, other]: [Timing; 2]) -> Self {
        Self { point, rate: auto.rate(), rival: rival.to_string(), rival_rate: other.rate() }
    }

    fn ratio(&self) -> f64 {
        self.rival_rate / self.rate
    }
}

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let rig = Rig::new(bench)?;
    let (mut timings, mut upsets, mut cliffs) = (Timings::new(), Vec::new(), Vec::new());
    bench.each(Point::all(), |&point| {
        let auto = rig.time_quickly(point, Algorithm::Auto)?;
        timings.insert(point, auto);
        upsets.extend(upset(&rig, point, auto)?);
        Ok(())
    })?;
    bench.each(timings.keys(), |&&point| {
        cliffs.extend(cliff(&rig, point, &timings)?);
        Ok(())
    })?;

    let list = |name, what: &str, rival, mut findings: Vec<Finding>| {
        findings.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
        let mut caption = format!("{what}, among {} cases", count(timings.len() as u64));
        if findings.len() > LISTED && !bench.settings.verbose {
            let all = findings.len();
            let mut kinds = BTreeSet::new();
            findings.retain(|Finding { point, .. }| kinds.insert((point.bits, point.model)));
            findings.truncate(LISTED);
            caption += &format!(": {all}. The worst, one for each width and model");
        }
        let header = ["Case", "Method", "G symbols/s", rival, "Its G symbols/s", "Ratio"];
        let mut table = Table::new(name, caption, header);
        for finding in findings {
            let Finding { point, rate, rival_rate, .. } = finding;
            let (method, ratio) = (rig.method(point)?, ratio(finding.ratio()));
            let rival = finding.rival;
            table.push([point.to_string(), method, figure(rate), rival, figure(rival_rate), ratio]);
        }
        anyhow::Ok(table)
    };
    let mut tables = vec![
        summary(&timings),
        list("sweep-cliffs", "Cliffs", "Relaxation", cliffs)?,
        list("sweep-forced", "Wins of a forced algorithm over `AUTO`", "Algorithm", upsets)?,
    ];
    if bench.settings.verbose {
        tables.insert(0, every_case(&rig, &timings)?);
    }
    Ok(tables)
}

/// The fastest forced algorithm, if it beats the planner's choice.
fn upset(rig: &Rig, point: Point, auto: Timing) -> Result<Option<Finding>> {
    let expected = rig.time_once(point, Algorithm::Auto)?;
    let mut findings = Vec::new();
    for forced in Algorithm::FORCED.into_iter().filter(|&forced| rig.serves(point, forced)) {
        let once = rig.time_once(point, forced)?.agreeing(forced.name(), &expected)?;
        if once.rate() * COLD > auto.rate() && rig.time_quickly(point, forced)?.rate() > auto.rate()
        {
            let timings = rig.compare([(point, Algorithm::Auto), (point, forced)], auto)?;
            findings.push(Finding::new(point, forced.name(), timings));
        }
    }
    Ok(worst(findings, NOISE))
}

/// The fastest relaxation, if it puts `point` on a cliff.
fn cliff(rig: &Rig, point: Point, timings: &Timings) -> Result<Option<Finding>> {
    let mut findings = Vec::new();
    for relaxation in suspects(point, timings) {
        let pair = [point, point.relaxed(relaxation)].map(|point| (point, Algorithm::Auto));
        let [here, there] = rig.compare(pair, timings[&point])?;
        if matches!(relaxation, Relaxation::StoredIn(_)) {
            there.agreeing("the padded text", &here)?;
        }
        findings.push(Finding::new(point, relaxation, [here, there]));
    }
    Ok(worst(findings, CLIFF))
}

/// The relaxations that the grid's timings make worth a closer look.
fn suspects(point: Point, timings: &Timings) -> impl Iterator<Item = Relaxation> {
    point.relaxations().filter(move |&relaxation| {
        // Padded symbols are not in the grid. Those that fill the padding too are no slower.
        let relaxed = point.relaxed(relaxation);
        let there = timings.get(&Point { bits: relaxed.stored, ..relaxed });
        there.is_some_and(|there| there.rate() * NOISE > CLIFF * timings[&point].rate())
    })
}

fn worst(findings: Vec<Finding>, allowed: f64) -> Option<Finding> {
    let worst = findings.into_iter().max_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    worst.filter(|finding| finding.ratio() > allowed)
}

fn density(timing: &Timing) -> f64 {
    timing.matches as f64 / timing.symbols as f64
}

fn summary(timings: &Timings) -> Table {
    let caption = "G symbols/s, geometric mean over the m and k whose matches are rare";
    let header = ["Bits"].into_iter().chain(Model::ALL.map(Model::name));
    let mut table = Table::new("sweep", caption, header);
    for bits in WIDTHS {
        let means = Model::ALL.map(|model| {
            let logs: Vec<f64> = timings
                .iter()
                .filter(|(p, timing)| {
                    (p.bits, p.model) == (bits, model) && density(timing) <= DENSE
                })
                .map(|(_, timing)| timing.rate().ln())
                .collect();
            let mean = logs.iter().sum::<f64>() / logs.len() as f64;
            if logs.is_empty() { ABSENT.into() } else { figure(mean.exp()) }
        });
        if means.iter().any(|mean| mean != ABSENT) {
            table.push([bits.to_string()].into_iter().chain(means));
        }
    }
    table
}

fn every_case(rig: &Rig, timings: &Timings) -> Result<Table> {
    let header = ["Case", "Method", "Matches per million", "G symbols/s"];
    let mut table = Table::new("sweep-cases", "Every case", header);
    for (&point, timing) in timings {
        let matches = count((density(timing) * 1e6) as u64);
        table.push([point.to_string(), rig.method(point)?, matches, figure(timing.rate())]);
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINT: Point = Point::new(2, Model::Equal, 16, 2);

    /// What is suspected if `other` is this many times as fast as [`POINT`].
    fn suspected(other: Point, times: f64) -> Vec<Relaxation> {
        let timing = |seconds| Timing { seconds, symbols: 1_000_000, matches: 1 };
        suspects(POINT, &Timings::from([(POINT, timing(times)), (other, timing(1.0))])).collect()
    }

    #[test]
    fn a_much_faster_relaxation_is_suspected() {
        assert_eq!(suspected(Point { k: 3, ..POINT }, 2.1), [Relaxation::Mismatches(3)]);
        assert_eq!(suspected(Point { m: 8, ..POINT }, 2.1), [Relaxation::Prefix(8)]);
        assert_eq!(suspected(Point::new(3, Model::Equal, 16, 2), 2.1), [Relaxation::StoredIn(3)]);
        assert_eq!(suspected(Point { k: 3, ..POINT }, 1.5), []);
    }

    #[test]
    fn a_longer_pattern_or_a_smaller_k_is_rightly_faster() {
        assert_eq!(suspected(Point { m: 32, ..POINT }, 9.0), []);
        assert_eq!(suspected(Point { k: 1, ..POINT }, 9.0), []);
    }
}
