//! CRISPR guides with a strict NGG PAM, many in one searcher.

use std::fmt;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::bench::Bench;
use crate::pkm::{Query, Searcher, Seq};
use crate::table::{Table, count, figure, ratio};
use crate::text::Source;
use crate::timer::time;

const SPACER: usize = 20;
const PAM: &[u8] = b"NGG";
const M: usize = SPACER + PAM.len();
const K: u32 = 3;
/// How many guides of a set are also searched alone, to check its counts.
const CHECKED: usize = 20;

struct Guides(usize);

impl fmt::Display for Guides {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", count(self.0 as u64), if self.0 == 1 { "guide" } else { "guides" })
    }
}

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let caption = format!("Guides of {SPACER} bases and a strict NGG, k={K}, one strand");
    let header =
        ["Set", "Matches", "Memory, MiB", "Build, ms", "Search, ms", "Ten times the text takes"];
    let mut table = Table::new("sets", caption, header);

    let dna = bench.text(Source::Dna)?;
    let (text, format) = (dna.seq(), Source::Dna.format());
    let repeated = dna.packed.repeat(10);
    let long = Seq::new(format, &repeated, 10 * text.len());
    let strict: [u8; M] = std::array::from_fn(|j| (j >= SPACER).into());

    bench.each([1, 100, 10_000, 100_000].map(Guides), |guides| {
        let classes = bench.pkm.dna_classes(&pick(&dna.letters, guides.0, bench.rng())?)?;
        let queries: Vec<_> = classes
            .chunks(M)
            .map(|guide| Query::classes(format, guide, K).strict(&strict))
            .collect();
        let mut built = None;
        let build = time(0, || {
            built = Some(bench.pkm.compile(&queries, bench.options())?);
            Ok(0)
        })?;
        let searcher = built.context("nothing was built")?;
        check(bench, &searcher, &queries, &text)?;
        let search = time(text.len(), || searcher.search_all(&text))?;
        let search_long = time(long.len(), || searcher.search_all(&long))?;
        table.push([
            guides.to_string(),
            count(search.matches),
            figure(searcher.bytes() as f64 / f64::from(1 << 20)),
            figure(build.seconds * 1e3),
            figure(search.seconds * 1e3),
            ratio(search_long.seconds / search.seconds),
        ]);
        Ok(())
    })?;
    Ok(vec![table])
}

/// The letters of `guides` sites of the genomes that have the PAM, one after the other.
fn pick(genomes: &[u8], guides: usize, mut rng: Rng) -> Result<Vec<u8>> {
    let has_pam = |site: &&[u8]| site.ends_with(&PAM[1..]);
    ensure!(genomes.windows(M).any(|site| has_pam(&site)), "the text has no PAM");
    let sites = std::iter::repeat_with(|| &genomes[rng.usize(..=genomes.len() - M)..][..M]);
    Ok(sites
        .filter(has_pam)
        .take(guides)
        .flat_map(|site| [&site[..SPACER], PAM].concat())
        .collect())
}

fn check(bench: &Bench, set: &Searcher, queries: &[Query], text: &Seq) -> Result<()> {
    let mut counts = vec![0; queries.len()];
    set.for_each(text, |hit| counts[hit.pattern as usize] += 1)?;
    ensure!(!counts.contains(&0), "a guide was not found at its own site");
    for (&query, in_set) in queries.iter().zip(counts).step_by(queries.len().div_ceil(CHECKED)) {
        let alone = bench.pkm.compile(&[query], bench.options())?.search_all(text)?;
        ensure!(alone == in_set, "a guide has {in_set} matches in the set and {alone} alone");
    }
    Ok(())
}
