//! What it costs when DNA arrives as ASCII, which the peers search as it is.

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::case::Case;
use crate::peers::Peer;
use crate::pkm::{Format, Query, Seq};
use crate::table::{Table, figure, ratio};
use crate::text::Source::Dna;
use crate::timer::{Timing, time};

const CASES: &[Case] = &[Case::new(Dna, 20, 0), Case::new(Dna, 20, 3), Case::new(Dna, 100, 10)];

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let header = ["Case", "Pack and search", "pkm on the letters", "Vector compare", "Lead"];
    let mut table = Table::new("packing-search", "One search of ASCII, in G symbols/s", header);
    bench.each_workload(CASES, |workload| {
        let (letters, len) = (&workload.text.letters, workload.seq().len());
        let bytes = Seq::new(Format::new(8), letters, len);
        let mut data = vec![0; workload.text.packed.len()];
        let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
        for (query, at) in workload.queries().zip(&workload.patterns) {
            let searcher = bench.pkm.compile(&[query], bench.options())?;
            packed.push(time(len, || {
                bench.pkm.pack_dna(letters, &mut data, None)?;
                searcher.search_all(&Seq::new(Dna.format(), &data, len))
            })?);
            let query = Query::equal(bytes.slice(at.clone()), workload.case.k);
            let searcher = bench.pkm.compile(&[query], bench.options())?;
            unpacked.push(time(len, || searcher.search_all(&bytes))?);
        }
        let packed: Timing = packed.into_iter().sum();
        let unpacked = unpacked.into_iter().sum::<Timing>().agreeing("pkm at 8 bits", &packed)?;
        let searchers = workload.compile(&bench.pkm, bench.options())?;
        let duel = Peer::Compare.beside(workload, &searchers)?.context("no vector compare")?;
        let peer = duel.peer.agreeing("the vector compare", &packed)?;
        let rates = [packed, unpacked, peer].map(|timing| timing.rate());
        let lead = ratio(rates[0].max(rates[1]) / rates[2]);
        table.push([workload.case.to_string()].into_iter().chain(rates.map(figure)).chain([lead]));
        Ok(())
    })?;
    Ok(vec![table])
}
