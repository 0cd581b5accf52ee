//! Packing and unpacking alone.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::pkm::{Format, Seq};
use crate::table::{Table, figure};
use crate::text::Source::Dna;
use crate::timer::time;

const WIDTHS: [u32; 6] = [1, 2, 4, 8, 12, 16];

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    Ok(vec![letters(bench)?, integers(bench)?])
}

fn letters(bench: &Bench) -> Result<Table> {
    let mut table = Table::new("packing", "`pkm_dna_pack`", ["Input", "G symbols/s"]);
    let dna = bench.text(Dna)?;
    let len = dna.letters.len();
    let (mut data, mut mask) = (vec![0; dna.packed.len()], vec![0; len.div_ceil(8)]);

    let timing = time(len, || bench.pkm.pack_dna(&dna.letters, &mut data, None).map(|()| 0))?;
    table.push(["A, C, G and T".into(), figure(timing.rate())]);

    let gapped = dna.letters_with_gaps(&mut bench.rng());
    let timing = time(len, || bench.pkm.pack_dna(&gapped, &mut data, Some(&mut mask)).map(|()| 0))?;
    table.push(["with runs of N, and a mask".into(), figure(timing.rate())]);
    Ok(table)
}

fn integers(bench: &Bench) -> Result<Table> {
    let caption = "From 32-bit integers and back, in G symbols/s";
    let mut table = Table::new("packing-integers", caption, ["Bits", "`pkm_pack`", "`pkm_unpack`"]);
    let (len, mut rng) = (bench.settings.symbols, bench.rng());
    // Not zeros, which the system maps only once they are written to.
    let (mut values, mut back) = (vec![1; len], vec![1; len]);
    for bits in WIDTHS {
        values.fill_with(|| rng.u32(..) >> (32 - bits));
        let format = Format::new(bits);
        let mut data = vec![1; format.packed_size(len)];
        let pack = time(len, || bench.pkm.pack(format, &values, &mut data).map(|()| 0))?;
        let seq = Seq::new(format, &data, len);
        let unpack = time(len, || bench.pkm.unpack_into(&seq, &mut back).map(|()| 0))?;
        ensure!(back == values, "values of {bits} bits came back changed");
        table.push([bits.to_string(), figure(pack.rate()), figure(unpack.rate())]);
    }
    Ok(table)
}
