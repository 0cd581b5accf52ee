//! The core against the brute-force oracle, on every back end that the processor has.
//!
//! `PKM_CASES` (by default 1000) scales these tests, and `PKM_SEED` reseeds them.

mod adapter;
#[cfg(not(pkm_compact))]
mod methods;
mod paper;
mod property;

use pkm_testkit::{Alphabet, Case, Dice, Focus, Model, Shape, Symbols, for_all};
use property::{forced, frugal, planned};

#[test]
fn short_texts() {
    for_all(&Shape::SHORT, 6000, planned);
}

#[test]
fn long_texts() {
    for_all(&Shape::LONG, 500, planned);
}

#[test]
fn selective_queries() {
    for_all(&Shape::FILTERED, 400, planned);
}

#[test]
fn plain_queries() {
    let shape = Shape { focus: Focus::Plain, ..Shape::LONG };
    for_all(&Shape { m: 32..=2100, n: 256..=70_000, ..shape.clone() }, 250, planned);
    for_all(&Shape { widths: &[2], m: 10..=60, n: 1..=600, ..shape }, 800, planned);
}

#[test]
fn texts_of_millions() {
    let shape =
        Shape { widths: &[2, 4], n: 1_200_000..=1_600_000, work: 30_000_000, ..Shape::LONG };
    for_all(&Shape { focus: Focus::Plain, m: 200..=400, ..shape.clone() }, 5, planned);
    for_all(&Shape { focus: Focus::Plain, m: 20..=40, queries: 2..=3, ..shape }, 1, planned);
}

/// Two queries of one length and one `k` share a pass over the text.
#[test]
fn like_pairs() {
    for (widths, m) in [(&[1], 20), (&[1], 32), (&[1], 70), (&[2], 9), (&[2], 20), (&[4], 8)] {
        for focus in [Focus::Plain, Focus::RareUnknowns] {
            let shape =
                Shape { widths, queries: 2..=2, m: m..=m, n: 0..=5000, focus, ..Shape::SHORT };
            for_all(&shape, 200, |case, dice| {
                let mut case = case.clone();
                let k = case.queries[0].k.min(3);
                case.queries.iter_mut().for_each(|query| query.k = k);
                planned(&case, dice)
            });
        }
    }
}

#[test]
fn rare_unknowns() {
    let shape = Shape { focus: Focus::RareUnknowns, m: 12..=70, n: 4096..=70_000, ..Shape::LONG };
    for_all(&shape, 150, planned);
    let set = Shape { queries: 8..=130, n: 4096..=20_000, work: 8_000_000, ..shape };
    for_all(&Shape { widths: &[1, 2, 2, 2, 4, 8, 16], ..set }, 30, planned);
}

#[test]
fn near_misses() {
    let shape = Shape { focus: Focus::NearMisses, n: 16_000..=200_000, ..Shape::LONG };
    for_all(&Shape { m: 12..=70, ..shape.clone() }, 25, planned);
    for_all(
        &Shape { widths: &[1, 2, 4, 5, 8, 8], m: 255..=600, work: 20_000_000, ..shape },
        12,
        planned,
    );
}

#[test]
fn full_counters() {
    let shape = Shape { focus: Focus::FullCounters, m: 128..=1100, n: 64..=5000, ..Shape::LONG };
    for_all(&Shape { widths: &[1, 2, 2, 4, 8, 16], ..shape }, 130, planned);
}

#[test]
fn narrow_patterns_past_a_word() {
    for_all(
        &Shape { widths: &[1, 2, 4], m: 28..=130, focus: Focus::Selective, ..Shape::SHORT },
        1200,
        planned,
    );
}

/// Primers and sync words, which the filters for narrow symbols are made for.
#[test]
fn short_narrow_patterns_on_long_texts() {
    let shape = Shape { widths: &[1, 2, 2, 4], m: 8..=100, n: 4096..=300_000, ..Shape::FILTERED };
    for_all(&shape, 250, planned);
    for_all(&Shape { queries: 2..=6, ..shape }, 60, planned);
}

#[test]
fn long_patterns() {
    for_all(&Shape::LONG_PATTERN, 100, planned);
}

#[test]
fn a_few_queries() {
    for_all(&Shape::FEW, 600, planned);
}

#[test]
fn sets() {
    for_all(&Shape::SET, 80, planned);
}

#[test]
fn guides() {
    for_all(&Shape::GUIDES, 70, planned);
}

#[test]
fn sets_of_guides_on_long_texts() {
    let long = |shape| Shape { queries: 24..=300, n: 20_000..=140_000, work: 30_000_000, ..shape };
    for_all(&long(Shape::GUIDES), 8, planned);
    for_all(&long(Shape { focus: Focus::RareUnknowns, ..Shape::GUIDES }), 2, planned);
    for_all(&long(Shape::SET), 3, planned);
}

#[test]
fn guides_in_repeats() {
    for_all(&Shape::GENOME, 40, planned);
    let long = Shape { n: 10_000..=60_000, work: 30_000_000, ..Shape::GENOME };
    for_all(&Shape { queries: 50..=400, ..long }, 6, planned);
}

#[test]
fn sets_within_a_budget() {
    for_all(&Shape::GENOME, 20, frugal);
    for_all(&Shape::SET, 20, frugal);
}

#[test]
fn a_library_of_guides() {
    for_all(&Shape::LIBRARY, 1, planned);
}

#[test]
fn a_library_numbers_its_queries_past_16_bits() {
    let dice = &mut Dice::new(0);
    let guide = |_| {
        let bases = (0..24).map(|_| dice.below(4) as i64).collect();
        pkm_testkit::Query::new(Model::Equal, Symbols::new(bases))
    };
    let queries: Vec<_> = (0..70_000).map(guide).collect();
    let sites =
        [69_999, 65_536, 65_535, 0].map(|index| &queries[index].pattern.values[..]).concat();
    let alphabet = Alphabet { bits: 2, signed: false };
    let case = Case { alphabet, text: Symbols::new(sites), queries };
    assert_eq!(planned(&case, dice), Ok(()));
}

#[test]
fn the_papers_algorithms_within_a_word() {
    for_all(&Shape::WORD, 1500, forced);
}

#[test]
fn the_papers_algorithms_past_a_word() {
    for_all(&Shape { m: 8..=1100, n: 0..=9000, ..Shape::SHORT }, 300, forced);
}

#[test]
fn the_papers_algorithms_at_the_extreme_widths() {
    let shape = Shape { n: 0..=200, ..Shape::WORD };
    for_all(&Shape { widths: &[1], m: 31..=64, ..shape.clone() }, 300, forced);
    for_all(&Shape { widths: &[31, 32], m: 2..=40, pattern_bits: None, ..shape }, 900, forced);
}

#[test]
fn the_papers_algorithms_on_sets() {
    for_all(&Shape { queries: 2..=5, ..Shape::WORD }, 150, forced);
}
