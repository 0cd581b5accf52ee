//! Exactly what each of the paper's algorithms serves, and that it is right up to those limits.

use std::array;

use pkm_core::{Algorithm, Error, Format, Options, Query, Searcher, Seq};
use pkm_testkit::{Case, Dice, Shape, Verdict, for_all, same_hits};

use crate::adapter::{self, BACKENDS, PAPER};

/// The table of `docs/algorithms.md`: widths, and the longest pattern that is padded to a power
/// of two, not padded, and padded with one symbol.
const LONGEST: [(u32, [usize; 3]); 9] = [
    (1, [64, 64, 63]),
    (2, [32, 32, 31]),
    (3, [16, 21, 20]),
    (4, [16, 16, 15]),
    (5, [8, 12, 11]),
    (8, [8, 8, 7]),
    (12, [4, 5, 4]),
    (16, [4, 4, 3]),
    (32, [2, 2, 1]),
];

fn serves(algorithm: Algorithm, queries: &[Query]) -> bool {
    let options = Options::default().algorithm(algorithm);
    match Searcher::words(&queries, options).map_err(Error::from) {
        Ok(_) => true,
        Err(Error::Unsupported) => false,
        Err(error) => panic!("{algorithm:?}: {error}"),
    }
}

#[test]
fn each_algorithm_serves_what_the_docs_say() {
    let (zeros, ones) = (vec![0; 65_536 * 4], vec![1; 65_536]);
    let deltas = vec![1; 65_536];
    for (bits, [padded, unpadded, sentinel]) in LONGEST {
        for m in (1..=66).chain([65_536]) {
            let pattern = Seq::new(Format::new(bits).unwrap(), &zeros, m).unwrap();
            let (equal, delta) = (Query::equal(pattern), Query::delta(pattern, 1));
            let ordered = [
                delta,
                Query::deltas(pattern, &deltas[..m]),
                Query::less_than(pattern),
                Query::greater_than(pattern),
            ];
            let check = |query: Query, summing: usize, clearing: usize| {
                let adorned = query.wildcard(1).strict(&ones[..m]).wild(&ones, 0).unwrap();
                let expected = [65_536, summing, summing, clearing, clearing].map(|most| m <= most);
                for query in [query, adorned] {
                    let served = PAPER.map(|algorithm| serves(algorithm, &[query]));
                    assert_eq!(served, expected, "{bits} bits, m = {m}");
                }
            };
            for k in [0, 1, u32::MAX] {
                check(equal.k(k), padded, sentinel);
                check(delta.k(k).gamma(0), padded, 0);
                check(delta.k(k).gamma(u64::MAX), padded, 0);
                for query in ordered {
                    check(query.k(k), if k == 0 { unpadded } else { padded }, sentinel);
                }
            }
        }
    }
}

#[test]
fn classes_are_refused_and_so_is_a_set_that_holds_them() {
    let format = Format::new(2).unwrap();
    let equal = Query::equal(Seq::new(format, &[0], 2).unwrap());
    let classes = Query::classes(format, &[0b0001, 0b0110]);
    for algorithm in PAPER {
        assert!(serves(algorithm, &[equal, equal]));
        assert!(!serves(algorithm, &[classes]));
        assert!(!serves(algorithm, &[equal, classes]));
    }
}

/// Every algorithm that serves the query finds the oracle's matches, on every back end.
fn agrees(case: &Case, dice: &mut Dice) -> Verdict {
    let (text, packed) = (case.pack_text(dice), case.pack_queries(dice));
    let (text, queries) = (adapter::seq(&text), adapter::queries(case, &packed));
    let expected = case.matches();
    for algorithm in PAPER {
        for &backend in &*BACKENDS {
            let options = Options::default().backend(backend).algorithm(algorithm);
            let Some(words) = adapter::words(case, &queries, options, algorithm)? else { continue };
            let mut memory = vec![0; words];
            let searcher = Searcher::new(&mut memory, &queries, options).unwrap();
            let found = adapter::gather(usize::MAX, |report| searcher.search(&text, report));
            same_hits(&found.hits, &expected).map_err(|fault| format!("{options:?}: {fault}"))?;
        }
    }
    Ok(())
}

#[test]
fn every_way_to_divide_a_word_agrees_with_the_oracle() {
    let widths: &[u32; 32] = Box::leak(Box::new(array::from_fn(|index| index as u32 + 1)));
    for widths in widths.chunks(1) {
        let fits = 64 / widths[0] as usize;
        // Past a word, only the popcount algorithm is left.
        for m in (1..=fits + 1).chain([2 * fits, 2 * fits + 1]) {
            let shape = Shape { widths, m: m..=m, n: 1..=600, ..Shape::SHORT };
            // The count is also the seed, so it differs from one shape to the next.
            for_all(&shape, 20 + (m + fits) as u64 % 16, agrees);
        }
    }
}
