//! An input on which the printed pseudocode goes wrong, for each correction in
//! `docs/algorithms.md` that is about more than a case left out.

#![allow(clippy::unusual_byte_groupings, reason = "digits are grouped by field")]

use super::super::fields::Fields;
use super::super::layout::Layout;
use super::super::sums::{BlockSums, Machine, Summands, interleaved_sums};
use super::figure::example;
use super::matches_at_16;
use crate::{Algorithm, Format, Query, Seq};

fn positions(algorithm: Algorithm, query: &Query, text: &Seq) -> Vec<u64> {
    matches_at_16(algorithm, query, text).unwrap().iter().map(|hit| hit.position).collect()
}

#[test]
fn correction_1_and_9_the_windows_of_each_word() {
    let (l, m, padded) = (2, 3, 4);
    let visited = |m: u32| -> Vec<u32> {
        (0..4).map(|i| l * (i / m) * m + i % m).flat_map(|j| [j, j + padded]).collect()
    };
    assert_eq!(visited(m), [0, 4, 1, 5, 2, 6, 6, 10]);
    assert_eq!(visited(padded), [0, 4, 1, 5, 2, 6, 3, 7]);
    let (query, text) = example();
    assert_eq!(positions(Algorithm::WordRam, &query.k(2), &text), [0, 3, 4]);
}

#[test]
fn correction_2_the_figures_last_step() {
    let (x, k) = (0b00000001_00000010_u16, 0b00000001_00000001);
    assert_eq!(Fields::new(4, 16).at_most(x, k), 0b1000_1000_1000_0000);
    assert_eq!(Fields::new(8, 16).at_most(x, k), 0b10000000_00000000);
}

#[test]
fn correction_3_the_first_shift_of_bsa_loses_values() {
    let bsa = BlockSums::new(Summands::Values, 4, 8, 16, Machine::WordRam);
    let sum = |summands| bsa.sum(0x0001_u16, summands, Fields::new(8, 16));
    assert_eq!((sum(Summands::Flags), sum(Summands::Values)), (0, 1));
}

#[test]
fn correction_4_flags_shift_into_the_next_symbol() {
    let (width, f) = (4, 2);
    let (first_word, second_word) = (0b0000_1000_u16, 0);
    assert_eq!(first_word << f | second_word, 0b0010_0000);
    assert_eq!((first_word >> (width - f)) << f | second_word, 0b0000_1000);

    let flushed: Vec<_> = (0..6).filter(|i| *i > 0 && i % (width / f) == 0).collect();
    assert_eq!(flushed, [2, 4], "three words in the first batch, and word 5 in none");
}

#[test]
fn correction_5_one_sticky_operand_forgets_a_sum() {
    let (fields, a) = (Fields::new(2, 16), 0b00_00_10_10_u16);
    let v = fields.tops as u16;
    let step = |x: u16, distance| ((x & !v) + (x << distance & !v)) | x & v;
    assert_eq!(step(step(a >> 1, 2), 4) >> 6 & 0b11, 0);
    assert_eq!(interleaved_sums(a, Summands::Flags, fields, 2, 8) >> 6 & 0b11, 2);
}

#[test]
fn correction_6_padding_mismatches_under_the_printed_w() {
    let layout = Layout::new(Format::new(2).unwrap(), 3, 4, 16);
    let all_match = layout.symbols().at_most(0_u16, 0);
    let printed_w = Fields::new(2, 2 * 3 * 2).tops as u16;
    assert_eq!(all_match ^ printed_w, 0b10_10_00_00_00_00_00_00);
    assert_eq!(!all_match & layout.positions() as u16, 0);
}

#[test]
fn correction_7_deltas_that_sum_to_no_more_than_gamma() {
    let format = Format::new(4).unwrap();
    let (pattern, text) = (Seq::new(format, &[0], 2).unwrap(), Seq::new(format, &[0x90], 2));
    let (x, d) = (0x90_u16, 0x11);
    let z = !Fields::new(4, 8).at_most(x, d) & 0x88;
    assert_eq!(Fields::new(8, 8).interleave(x, d, z), 0x11, "X' sums to 2, which γ = 2 allows");
    let query = Query::delta(pattern, 1).gamma(2);
    assert_eq!(positions(Algorithm::WordRam, &query, &text.unwrap()), []);
}

#[test]
fn correction_13_a_difference_within_delta_overflows_its_field() {
    let (gamma, f, difference) = (1, 2, 4_u8);
    assert_eq!(difference % (1 << f), 0, "its field reads 0, and the next one 1");
    let text = [difference, 1];
    let (pattern, text) = (Seq::new(Format::BYTES, &[0], 1), Seq::new(Format::BYTES, &text, 2));
    let query = Query::delta(pattern.unwrap(), 4).gamma(gamma);
    assert_eq!(positions(Algorithm::Ac0, &query, &text.unwrap()), [1]);
}
