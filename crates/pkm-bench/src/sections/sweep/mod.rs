//! Looks for the planner's mistakes on uniformly random text: cliffs, and cases where a forced
//! algorithm is faster than its choice. Each finding is timed again, for longer, before it counts.

mod grid;
mod rig;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use crate::bench::Bench;
use crate::pkm::Algorithm;
use crate::table::{ABSENT, Table, count, figure, ratio};
use crate::timer::Timing;
use grid::{Model, Point, WIDTHS};
use rig::{Effort, Rig};

/// A case is on a cliff if a harder neighbour is this many times as fast.
const CLIFF: f64 = 2.0;
/// Ratios up to this are taken for noise.
const NOISE: f64 = 1.15;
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
    fn ratio(&self) -> f64 {
        self.rival_rate / self.rate
    }
}

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let rig = Rig::new(bench);
    let (mut timings, mut upsets, mut cliffs) = (Timings::new(), Vec::new(), Vec::new());
    bench.each(Point::all(), |&point| {
        let auto = rig.time(point, Algorithm::Auto, Effort::Quick)?;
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
        list("sweep-cliffs", "Cliffs", "Harder neighbour", cliffs)?,
        list("sweep-forced", "Wins of a forced algorithm over `AUTO`", "Algorithm", upsets)?,
    ];
    if bench.settings.verbose {
        tables.insert(0, every_case(&rig, &timings)?);
    }
    Ok(tables)
}

/// The fastest forced algorithm, if it beats the planner's choice.
fn upset(rig: &Rig, point: Point, auto: Timing) -> Result<Option<Finding>> {
    let expected = rig.time(point, Algorithm::Auto, Effort::Glance)?;
    let mut best = (Algorithm::Auto, auto.rate());
    for algorithm in Algorithm::FORCED.into_iter().filter(|&forced| rig.serves(point, forced)) {
        let glance = rig.time(point, algorithm, Effort::Glance)?;
        // A glance runs cold, so it needs a wide margin.
        if glance.agreeing(algorithm.name(), &expected)?.rate() * 2.0 > auto.rate() {
            let rate = rig.time(point, algorithm, Effort::Quick)?.rate();
            best = if rate > best.1 { (algorithm, rate) } else { best };
        }
    }
    if best.1 <= NOISE * auto.rate() {
        return Ok(None);
    }
    let finding = Finding {
        point,
        rate: rig.time(point, Algorithm::Auto, Effort::Careful)?.rate(),
        rival: best.0.name().into(),
        rival_rate: rig.time(point, best.0, Effort::Careful)?.rate(),
    };
    Ok((finding.ratio() > NOISE).then_some(finding))
}

fn cliff(rig: &Rig, point: Point, timings: &Timings) -> Result<Option<Finding>> {
    let Some(neighbour) = steepest(point, timings) else { return Ok(None) };
    let finding = Finding {
        point,
        rate: rig.time(point, Algorithm::Auto, Effort::Careful)?.rate(),
        rival: point.step_to(neighbour),
        rival_rate: rig.time(neighbour, Algorithm::Auto, Effort::Careful)?.rate(),
    };
    Ok((finding.ratio() > CLIFF).then_some(finding))
}

/// The fastest harder neighbour, if it puts `point` on a cliff. A neighbour is not harder if it
/// is spared most of a flood of matches.
fn steepest(point: Point, timings: &Timings) -> Option<Point> {
    let here = timings[&point];
    let flood = if density(&here) > DENSE { density(&here) } else { 0.0 };
    let neighbours = point.harder().filter_map(|other| timings.get_key_value(&other));
    neighbours
        .filter(|(_, there)| there.rate() > CLIFF * here.rate() && density(there) >= 0.8 * flood)
        .max_by(|a, b| a.1.rate().total_cmp(&b.1.rate()))
        .map(|(&other, _)| other)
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

    const POINT: Point = Point { bits: 2, model: Model::Equal, m: 8, k: 2 };

    fn is_cliff(here: (f64, u64), other: Point, there: (f64, u64)) -> bool {
        let timing = |(seconds, matches)| Timing { seconds, symbols: 1_000_000, matches };
        let timings = Timings::from([(POINT, timing(here)), (other, timing(there))]);
        steepest(POINT, &timings) == Some(other)
    }

    #[test]
    fn a_cliff_is_a_harder_neighbour_at_over_twice_the_speed() {
        assert!(is_cliff((2.1, 1), Point { k: 3, ..POINT }, (1.0, 1)));
        assert!(!is_cliff((1.9, 1), Point { k: 3, ..POINT }, (1.0, 1)));
        assert!(!is_cliff((2.1, 1), Point { k: 1, ..POINT }, (1.0, 1)));
    }

    #[test]
    fn reporting_a_flood_of_matches_is_no_cliff() {
        assert!(!is_cliff((9.0, 5000), Point { m: 16, ..POINT }, (1.0, 1)));
        assert!(is_cliff((9.0, 5000), Point { k: 3, ..POINT }, (1.0, 9000)));
    }
}
