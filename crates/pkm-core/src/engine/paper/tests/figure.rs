//! The paper's figure: σ = 4, `P = 01 10 01`, `T = 01 10 11 11 10 11 01 10`, `w = 16`, `k = 1`.

#![allow(clippy::unusual_byte_groupings, reason = "digits are grouped by field")]

use super::super::layout::Layout;
use super::super::models::{Pattern, Term};
use super::super::plan::{Method, Plan, padded_len};
use super::super::sums::Summands;
use super::super::text::Group;
use super::{ALGORITHMS, matches_at_16};
use crate::{Algorithm, BitOrder, Format, Query, Seq};

pub fn example() -> (Query<'static>, Seq<'static>) {
    let format = Format::new(2).unwrap().with_order(BitOrder::MsbFirst);
    let pattern = Seq::new(format, &[0b01_10_01_00], 3).unwrap();
    let text = Seq::new(format, &[0b01_10_11_11, 0b10_11_01_10], 8).unwrap();
    (Query::equal(pattern).k(1), text)
}

#[test]
fn every_value_is_the_papers() {
    let (query, text) = example();
    let padded_len = padded_len(Algorithm::WordRam, &query);
    let layout = Layout::new(text.format, 3, padded_len, 16);
    let pattern = Pattern::new(&layout, &query, 0);
    let mut plan = Plan::without_tests(Algorithm::WordRam, &query, &layout, &pattern, 16);
    plan.add_tests(Algorithm::WordRam, &query);
    let Plan { bsa, k_test: Some(Method::WordRam(word_ram)), gamma_test: None, .. } = plan else {
        panic!("the figure shows the word-RAM algorithm");
    };
    let mut group = Group::<u16>::new(&layout, &text, 0, 0);
    let (b_0, b_1) = (group.next(&layout, &text), group.next(&layout, &text));
    let window = layout.windows as u16;

    assert_eq!((layout.padded_len(), layout.copies()), (4, 2));
    assert_eq!(pattern.symbols, 0b01_10_01_00_01_10_01_00, "A");
    assert_eq!(b_0.symbols & window, 0b01_10_11_00_10_11_01_00, "B_0");
    assert_eq!(b_1.symbols & window, 0b10_11_11_00_11_01_10_00, "B_1, from the text of section 4");
    let x = pattern.symbols as u16 ^ b_0.symbols & window;
    assert_eq!(x, 0b00_00_10_00_11_01_00_00, "X = A ^ B_0");

    let v = layout.symbols().tops as u16;
    assert_eq!(v, 0b10_10_10_10_10_10_10_10, "V");
    assert_eq!(x & !v, 0b00_00_00_00_01_01_00_00, "W, inside fnf");
    assert_eq!(v - (x & !v), 0b10_10_10_10_01_01_10_10, "X, inside fnf");
    let flags = layout.symbols().nonzero(x);
    assert_eq!(flags, 0b00_00_10_00_10_10_00_00, "A' = fnf(X, 2)");
    assert_eq!(pattern.term(Term::Mismatches, &layout, &b_0), flags);

    assert_eq!(
        bsa.sum(flags, Summands::Flags, layout.blocks()),
        0b00000001_00000010,
        "X = bsa(A', 2, 4)"
    );
    assert_eq!(word_ram.limits, 0b00000001_00000001, "K");
    assert_eq!(word_ram.matches(flags, Summands::Flags, &layout, &bsa), 0b10000000_00000000, "M");
}

#[test]
fn every_algorithm_finds_its_matches() {
    let (query, text) = example();
    for algorithm in ALGORITHMS {
        let found = |k| -> Vec<_> {
            let matches = matches_at_16(algorithm, &query.k(k), &text).unwrap();
            matches.iter().map(|hit| (hit.position, hit.mismatches)).collect()
        };
        assert_eq!(found(1), [(0, 1)], "{algorithm:?}");
        assert_eq!(found(2), [(0, 1), (3, 2), (4, 2)], "{algorithm:?}");
    }
}
