//! pkm beside its peers.

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::case::Case;
use crate::peers::{self, Peer};
use crate::table::{ABSENT, Table, count, figure, ratio};
use crate::text::Source::{Bits, Dna, English, Nibbles, Repeats, Speech};

const DNA: &[Case] = &[
    Case::new(Dna, 20, 0),
    Case::new(Dna, 16, 1),
    Case::new(Dna, 20, 3),
    Case::new(Dna, 32, 6),
    Case::new(Dna, 100, 10),
    Case::new(Dna, 1000, 20),
    Case::new(Dna, 20, 2).in_pieces(150),
    Case::new(Nibbles, 20, 3),
    Case::new(Dna, 8, 2),
    Case::new(Dna, 20, 8),
    Case::new(Repeats, 40, 3),
];

const BITS: &[Case] = &[
    Case::new(Bits, 24, 1),
    Case::new(Bits, 32, 3),
    Case::new(Bits, 64, 8),
    Case::new(Bits, 256, 30),
];

const TEXT: &[Case] = &[
    Case::new(English, 16, 0),
    Case::new(English, 8, 1),
    Case::new(English, 16, 2),
    Case::new(English, 32, 4),
    Case::new(English, 100, 5),
];

const SAMPLES: &[Case] = &[
    Case::new(Speech(16), 32, 0).delta(200),
    Case::new(Speech(16), 32, 0).delta(600).gamma(6000),
    Case::new(Speech(16), 64, 4).delta(400).gamma(20_000),
    Case::new(Speech(12), 32, 2).delta(20),
];

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let caption = "Cases where a peer is faster than pkm";
    let mut losses = Table::new("peers-wins", caption, ["Case", "Peer", "Its speed over pkm's"]);
    let mut tables = vec![
        group(bench, "peers-dna", DNA, &Peer::ALL, &mut losses)?,
        group(bench, "peers-bits", BITS, &Peer::ALL, &mut losses)?,
        group(bench, "peers-text", TEXT, &Peer::ALL, &mut losses)?,
        group(bench, "peers-samples", SAMPLES, &[Peer::Compare], &mut losses)?,
    ];
    tables.push(losses);
    Ok(tables)
}

fn group(
    bench: &Bench,
    name: &'static str,
    cases: &[Case],
    peers: &[Peer],
    losses: &mut Table,
) -> Result<Table> {
    let names = peers.iter().map(|peer| peer.name());
    let header = ["Case", "Matches", "pkm"].into_iter().chain(names);
    let mut table = Table::new(name, "G symbols/s", header.chain(["Only reading", "Lead"]));
    bench.each_workload(cases, |workload| {
        let case = workload.case.to_string();
        let searchers = workload.compile(&bench.pkm, bench.options())?;
        let duels = peers.iter().map(|peer| peer.beside(workload, &searchers));
        let duels = duels.collect::<Result<Vec<_>>>()?;
        // The first peer is the vector compare, with which pkm took turns on the whole text.
        let ours = duels[0].as_ref().context("no vector compare")?.pkm;
        let matches = count(ours.matches / workload.patterns.len() as u64);
        let mut row = vec![case.clone(), matches, figure(ours.rate())];
        let mut fastest: f64 = 0.0;
        for (peer, duel) in peers.iter().zip(duels) {
            let rate = duel.map(|duel| duel.peer.rate());
            fastest = fastest.max(rate.unwrap_or(0.0));
            row.push(match rate {
                Some(rate) if rate > ours.rate() => {
                    losses.push([case.clone(), peer.name().into(), ratio(rate / ours.rate())]);
                    format!("**{}**", figure(rate))
                }
                Some(rate) => figure(rate),
                None => ABSENT.into(),
            });
        }
        row.extend([figure(peers::time_reading(workload)?.rate()), ratio(ours.rate() / fastest)]);
        table.push(row);
        Ok(())
    })?;
    Ok(table)
}
