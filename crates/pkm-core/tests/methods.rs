//! The planner takes each method where it is meant to. Results cannot show that: all give the same.

#![cfg(not(pkm_compact))]

use pkm_core::{Backend, Format, Options, Query, Searcher, Seq};

/// The method of each query, given as its length and `k`, on patterns of noise.
fn methods(bits: u32, queries: &[(usize, u32)]) -> Vec<&'static str> {
    let noise: Vec<u8> = (1..1 << 16).map(|i: u32| (i.wrapping_pow(3) >> 11) as u8).collect();
    let format = Format::new(bits).unwrap();
    let query =
        |(i, &(m, k))| Query::equal(Seq::new(format, &noise[4096 + 8 * i..], m).unwrap()).k(k);
    let queries: Vec<_> = (0_usize..).zip(queries).map(query).collect();
    let mut memory = vec![0; Searcher::words(&queries, Options::default()).unwrap()];
    let searcher = Searcher::new(&mut memory, &queries, Options::default()).unwrap();
    (0..queries.len()).map(|i| searcher.algorithm(i).unwrap().to_str().unwrap()).collect()
}

fn has_vectors() -> bool {
    let queries = [Query::equal(Seq::new(Format::BYTES, b"a", 1).unwrap())];
    let mut memory = vec![0; Searcher::words(&queries, Options::default()).unwrap()];
    Searcher::new(&mut memory, &queries, Options::default()).unwrap().backend() != Backend::Portable
}

#[test]
fn one_query() {
    assert_eq!(methods(2, &[(20, 3)]), [if has_vectors() { "lookup" } else { "planes" }]);
    assert_eq!(methods(2, &[(20, 9)]), ["planes"]);
    assert_eq!(methods(16, &[(4, 2)]), ["fields"]);
    assert_eq!(methods(2, &[(4000, 2)]), ["sampling"]);
}

#[test]
fn a_large_set_is_indexed_but_for_a_query_with_too_many_variants() {
    let mut queries = [(20, 3); 1000];
    queries[7] = (20, 9);
    for (i, method) in methods(2, &queries).into_iter().enumerate() {
        assert_eq!(method, if i == 7 { "planes" } else { "index" });
    }
}

#[test]
fn a_searcher_keeps_to_any_budget_that_it_can() {
    let dice = &mut pkm_testkit::Dice::new(0);
    let noise: Vec<_> = (0..10_000).map(|_| dice.below(256) as u8).collect();
    let query = |bytes| Query::equal(Seq::new(Format::new(2).unwrap(), bytes, 20).unwrap()).k(4);
    let queries: Vec<_> = noise.chunks(5).map(query).collect();
    let bytes = |budget| 8 * Searcher::words(&queries, Options::default().memory(budget)).unwrap();

    let (least, most) = (bytes(1), bytes(usize::MAX));
    assert!(least < 200 * queries.len() && most > 2 * least, "{least} to {most} bytes");
    for budget in [least, (least + most) / 2, most - 1] {
        assert!(bytes(budget) <= budget);
    }
}
