//! What IUPAC codes, a strict 3' end and a mask of unknown bases add to a plain search.

use std::fmt;

use anyhow::Result;

use crate::bench::Bench;
use crate::pkm::{OnUnknown, Query, Seq};
use crate::table::{Table, figure, ratio};
use crate::text::Source;
use crate::timer::time_in_turns;

struct Primer {
    name: &'static str,
    iupac: &'static str,
    /// One of the sequences that `iupac` stands for.
    plain: &'static str,
    k: u32,
}

/// For the V4 region of the 16S rRNA gene.
const PRIMERS: [Primer; 3] = [
    Primer { name: "515F", iupac: "GTGYCAGCMGCCGCGGTAA", plain: "GTGCCAGCAGCCGCGGTAA", k: 1 },
    Primer { name: "515F", iupac: "GTGYCAGCMGCCGCGGTAA", plain: "GTGCCAGCAGCCGCGGTAA", k: 3 },
    Primer { name: "806R", iupac: "GGACTACNVGGGTWTCTAAT", plain: "GGACTACCAGGGTATCTAAT", k: 3 },
];

const STRICT_END: usize = 3;

impl fmt::Display for Primer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, k={}", self.name, self.k)
    }
}

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let caption =
        "The plain primer in G symbols/s, and the speed of the others as a multiple of it";
    let header =
        ["Primer", "Plain", "IUPAC", "Strict end", "N mismatches", "N rejects", "N matches"];
    let mut table = Table::new("primer", caption, header);

    let dna = bench.text(Source::Dna)?;
    let (clean, format) = (dna.seq(), Source::Dna.format());
    let (mut data, mut mask) = (vec![0; dna.packed.len()], vec![0; clean.len().div_ceil(8)]);
    bench.pkm.pack_dna(&dna.letters_with_gaps(&mut bench.rng()), &mut data, Some(&mut mask))?;
    let masked = Seq::new(format, &data, clean.len()).with_unknown(&mask);

    bench.each(PRIMERS, |primer| {
        let m = primer.plain.len();
        let mut pattern = vec![0; format.packed_size(m)];
        bench.pkm.pack_dna(primer.plain.as_bytes(), &mut pattern, None)?;
        let classes = bench.pkm.dna_classes(primer.iupac.as_bytes())?;
        let end: Vec<u8> = (0..m).map(|j| (j >= m - STRICT_END).into()).collect();
        let iupac = Query::classes(format, &classes, primer.k);
        let strict = iupac.strict(&end);

        let compile = |query| bench.pkm.compile(&[query], bench.options());
        let searches = [
            (compile(Query::equal(Seq::new(format, &pattern, m), primer.k))?, clean),
            (compile(iupac)?, clean),
            (compile(strict)?, clean),
            (compile(strict.on_unknown(OnUnknown::Mismatch))?, masked),
            (compile(strict.on_unknown(OnUnknown::Reject))?, masked),
            (compile(strict.on_unknown(OnUnknown::Match))?, masked),
        ];
        let [plain, others @ ..] = time_in_turns::<6>(clean.len(), |index| {
            let (searcher, text) = &searches[index];
            searcher.search_all(text)
        })?;
        let ratios = others.map(|other| ratio(other.rate() / plain.rate()));
        table.push([primer.to_string(), figure(plain.rate())].into_iter().chain(ratios));
        Ok(())
    })?;
    Ok(vec![table])
}
