//! Forced back ends and forced algorithms.

use anyhow::Result;

use crate::bench::Bench;
use crate::case::Case;
use crate::pkm::{Algorithm, Backend, Options};
use crate::table::{ABSENT, Table, figure};
use crate::text::Source::{Bits, Dna, English, Nibbles, Repeats, Speech};
use crate::timer::Timing;

pub fn backends(bench: &Bench) -> Result<Vec<Table>> {
    const CASES: &[Case] = &[
        Case::new(Dna, 20, 3),
        Case::new(Dna, 100, 10),
        Case::new(Dna, 20, 2).in_pieces(150),
        Case::new(Repeats, 40, 3),
        Case::new(Nibbles, 20, 3),
        Case::new(Bits, 32, 3),
        Case::new(English, 16, 2),
        Case::new(Speech(16), 32, 0).delta(200),
        Case::new(Speech(12), 32, 2).delta(20),
    ];
    let choices = Backend::FORCED.map(|b| (b.name(), Options::new(b, Algorithm::Auto)));
    compare(bench, "backends", CASES, &choices)
}

pub fn algorithms(bench: &Bench) -> Result<Vec<Table>> {
    const CASES: &[Case] = &[
        Case::new(Bits, 16, 1),
        Case::new(Bits, 32, 3),
        Case::new(Dna, 8, 1),
        Case::new(Dna, 8, 6),
        Case::new(Dna, 16, 1),
        Case::new(Dna, 20, 3),
        Case::new(Dna, 100, 10),
        Case::new(English, 8, 1),
        Case::new(Speech(12), 4, 0).delta(20),
    ];
    let algorithms = [Algorithm::Auto].into_iter().chain(Algorithm::FORCED);
    let choices: Vec<_> = algorithms.map(|a| (a.name(), bench.forcing(a))).collect();
    compare(bench, "algorithms", CASES, &choices)
}

/// One column for each choice.
fn compare(
    bench: &Bench,
    name: &'static str,
    cases: &[Case],
    choices: &[(&str, Options)],
) -> Result<Vec<Table>> {
    let header = ["Case"].into_iter().chain(choices.iter().map(|choice| choice.0));
    let mut table = Table::new(name, "G symbols/s", header);
    bench.each_workload(cases, |workload| {
        let mut row = vec![workload.case.to_string()];
        let mut first: Option<Timing> = None;
        for &(choice, options) in choices {
            row.push(if workload.is_served(&bench.pkm, options) {
                let timing = workload.time_pkm(&bench.pkm, options)?;
                figure(timing.agreeing(choice, first.get_or_insert(timing))?.rate())
            } else {
                ABSENT.into()
            });
        }
        table.push(row);
        Ok(())
    })?;
    Ok(vec![table])
}
