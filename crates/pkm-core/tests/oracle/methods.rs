//! Every method of the planner meets the oracle on long texts. A method that the generator no
//! longer reaches would otherwise go untested unseen.

use std::collections::BTreeMap;

use pkm_core::{Backend, Options, Searcher};
use pkm_testkit::{Case, Dice, Focus, Shape, cases};

use crate::adapter::{self, BACKENDS};
use crate::property::planned;

/// Those that must be reached. So must any other that the planner is seen to take.
const METHODS: [&str; 5] = ["lookup", "planes", "fields", "sampling", "index"];
/// A case counts if the method has a match to find this far into the text, past its first blocks.
const FAR: u64 = 20_000;

const ONE: Shape = Shape { n: 30_000..=50_000, ..Shape::FILTERED };
const SHAPES: [Shape; 5] = [
    ONE,
    Shape { widths: &[1, 2], m: 16..=32, ..ONE },
    Shape { widths: &[2], m: 200..=1000, focus: Focus::Plain, ..ONE },
    Shape { widths: &[2], m: 20..=30, queries: 40..=64, work: 30_000_000, ..ONE },
    Shape { widths: &[8, 12, 16], m: 4..=40, ..ONE },
];

/// The method of each query.
fn methods(case: &Case, backend: Backend, dice: &mut Dice) -> Vec<&'static str> {
    let packed = case.pack_queries(dice);
    let (queries, options) = (adapter::queries(case, &packed), Options::default().backend(backend));
    let mut memory = vec![0; Searcher::words(&queries, options).unwrap()];
    let searcher = Searcher::new(&mut memory, &queries, options).unwrap();
    (0..queries.len()).map(|query| searcher.algorithm(query).unwrap().to_str().unwrap()).collect()
}

#[test]
fn every_method_is_tried_on_long_texts() {
    let dice = &mut Dice::new(0);
    let quota = cases(3);
    // A round draws one case of each shape. The first few show which methods there are.
    let (least_rounds, most_rounds) = (3 * quota, 50 + 20 * quota);
    // For each back end, the number of cases that each method has had.
    let none_yet = |&backend: &Backend| {
        // Plain integers have no byte shuffle.
        let has = |method: &&str| backend != Backend::Portable || *method != "lookup";
        METHODS.into_iter().filter(has).map(|method| (method, 0)).collect()
    };
    let mut tried: Vec<BTreeMap<&str, _>> = BACKENDS.iter().map(none_yet).collect();
    for round in 0..most_rounds {
        if round >= least_rounds && tried.iter().flat_map(BTreeMap::values).all(|&n| n >= quota) {
            return;
        }
        for case in SHAPES.iter().map(|shape| shape.draw(dice)).collect::<Vec<_>>() {
            let mut far_matches = None;
            let mut counts = false;
            for (&backend, tried) in BACKENDS.iter().zip(&mut tried) {
                let methods = methods(&case, backend, dice);
                methods.iter().for_each(|&method| _ = tried.entry(method).or_default());
                for (method, cases) in tried {
                    if *cases >= quota || !methods.contains(method) {
                        continue;
                    }
                    let hits = far_matches.get_or_insert_with(|| far(&case));
                    if hits.iter().any(|&query| methods[query] == *method) {
                        (*cases, counts) = (*cases + 1, true);
                    }
                }
            }
            if counts && let Err(fault) = planned(&case, dice) {
                panic!("{fault}\n{case}");
            }
        }
    }
    panic!("some methods had fewer than {quota} cases on {:?}: {tried:?}", *BACKENDS);
}

/// The query of each match that lies far into the text.
fn far(case: &Case) -> Vec<usize> {
    let far = case.matches().into_iter().filter(|hit| hit.position >= FAR);
    far.map(|hit| hit.pattern as usize).collect()
}
