//! How the cost of each of the paper's algorithms grows with `m`, beside the paper's bound.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::pkm::{Algorithm, Format, Query, Seq};
use crate::table::{Table, figure};
use crate::timer::time_in_turns;

/// The paper's `log σ`, `w` and `k`.
const BITS: u32 = 2;
const WORD: u32 = 64;
const K: u32 = 1;
/// Each side of the powers of two, where padding sets in, as far as every algorithm serves.
const LENGTHS: [u32; 13] = [2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 24, 31];
const SYMBOLS: usize = 1 << 20;

/// For each algorithm, a column of times and one of bounds.
pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    // The bounds leave out the cost of matches, so there is none: no symbol is in both.
    let format = Format::new(BITS);
    let (text, pattern) = (vec![0x44; format.packed_size(SYMBOLS)], [0xee; WORD as usize / 8]);
    let text = Seq::new(format, &text, SYMBOLS);

    let mut rows = LENGTHS.map(|m| vec![m.to_string()]);
    for algorithm in Algorithm::FORCED {
        let searchers = LENGTHS.iter().map(|&m| {
            let query = Query::equal(Seq::new(format, &pattern, m as usize), K);
            bench.pkm.compile(&[query], bench.forcing(algorithm))
        });
        let searchers = searchers.collect::<Result<Vec<_>>>()?;
        let timings: [_; LENGTHS.len()] =
            time_in_turns(SYMBOLS, |index| searchers[index].search_all(&text))?;
        ensure!(timings.iter().all(|it| it.matches == 0), "{} found a match", algorithm.name());
        let times = timings.map(|timing| 1.0 / timing.rate());
        let bounds = scaled_to(LENGTHS.map(|m| bound(algorithm, m)), times);
        for ((row, time), bound) in rows.iter_mut().zip(times).zip(bounds) {
            row.extend([time, bound].map(figure));
        }
    }

    let caption = format!("Nanoseconds a symbol, on {BITS}-bit text with k={K}");
    let columns = Algorithm::FORCED.into_iter().flat_map(|algorithm| [algorithm.name(), "bound"]);
    let mut table = Table::new("growth", caption, ["m"].into_iter().chain(columns));
    rows.into_iter().for_each(|row| table.push(row));
    Ok(vec![table])
}

/// The steps for each text symbol, as `docs/algorithms.md` lists them, but for a constant factor.
fn bound(algorithm: Algorithm, m: u32) -> f64 {
    let log = |value: u32| f64::from(value).log2();
    let copies = |padded: u32| f64::from(WORD / (padded * BITS));
    let (summing, clearing) = (copies(m.next_power_of_two()), copies(m + 1));
    match algorithm {
        Algorithm::WordRam => log(m.min(WORD.ilog2() / BITS)) / summing,
        Algorithm::Ac0 => (1.0 + log(K.min(1 << BITS)) * log(m) / f64::from(BITS)) / summing,
        Algorithm::SmallK => f64::from(K + 1) / clearing,
        Algorithm::LargeK => f64::from(m - K) / clearing,
        Algorithm::Popcount | Algorithm::Auto => m.div_ceil(WORD / BITS).into(),
    }
}

/// `bounds`, times the factor that gives them the geometric mean of `times`.
fn scaled_to<const N: usize>(bounds: [f64; N], times: [f64; N]) -> [f64; N] {
    let mean = |values: [f64; N]| (values.map(f64::ln).iter().sum::<f64>() / N as f64).exp();
    bounds.map(|bound| bound * mean(times) / mean(bounds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_steps_where_a_word_loses_copies() {
        assert_eq!([8, 9, 16].map(|m| bound(Algorithm::Ac0, m)), [0.25, 0.5, 0.5]);
        assert_eq!([7, 15, 16].map(|m| bound(Algorithm::SmallK, m)), [0.5, 1.0, 2.0]);
    }

    #[test]
    fn scaling_keeps_the_shape() {
        assert_eq!(scaled_to([1.0, 4.0], [6.0, 6.0]).map(f64::round), [3.0, 12.0]);
    }
}
