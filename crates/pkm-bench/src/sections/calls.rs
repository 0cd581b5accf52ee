//! Every other way to search, against `pkm_search_all`.

use anyhow::Result;

use crate::bench::Bench;
use crate::case::Case;
use crate::pkm::{Algorithm, Backend, Match, Options};
use crate::table::{Table, count, figure, ratio};
use crate::text::Source::{Bits, Dna, English, Speech};
use crate::timer::{Timing, time_in_turns};

const CASES: &[Case] = &[
    Case::new(Dna, 20, 3),
    Case::new(Dna, 100, 10),
    Case::new(Dna, 1000, 20),
    Case::new(Dna, 8, 2),
    Case::new(Bits, 32, 3),
    Case::new(English, 16, 2),
    Case::new(English, 100, 5),
    Case::new(Speech(16), 32, 0).delta(600).gamma(6000),
    Case::new(Speech(12), 32, 2).delta(20),
];

const WAYS: [&str; 5] = ["search_all", "One call", "count", "collect", "Stream"];
const CHUNK_BYTES: usize = 64 << 10;
const ARRAY_LEN: usize = 1024;

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let caption =
        "`pkm_search_all` in G symbols/s, and the speed of the others as a multiple of it";
    let mut table = Table::new("calls", caption, ["Case", "Matches"].into_iter().chain(WAYS));
    // The one-call functions take no options, so nothing is forced on the others either.
    let options = Options::new(Backend::Auto, Algorithm::Auto);
    let mut array = vec![Match::default(); ARRAY_LEN];
    bench.each_workload(CASES, |workload| {
        let text = workload.seq();
        let chunk = CHUNK_BYTES * 8 / text.format().bits as usize;
        let mut timings = Vec::new();
        for query in workload.queries() {
            let searcher = bench.pkm.compile(&[query], options)?;
            timings.push(time_in_turns::<{ WAYS.len() }>(text.len(), |way| match way {
                0 => searcher.search_all(&text),
                1 => bench.pkm.search_once(&text, &query),
                2 => searcher.count(&text),
                3 => searcher.collect(&text, &mut array),
                _ => searcher.stream(text.chunks(chunk)),
            })?);
        }
        let total = |way: usize| timings.iter().map(|ways| ways[way]).sum::<Timing>();
        let all = total(0);
        let matches = count(all.matches / timings.len() as u64);
        let mut row = vec![workload.case.to_string(), matches, figure(all.rate())];
        for (way, name) in WAYS.iter().enumerate().skip(1) {
            row.push(ratio(total(way).agreeing(name, &all)?.rate() / all.rate()));
        }
        table.push(row);
        Ok(())
    })?;
    Ok(vec![table])
}
