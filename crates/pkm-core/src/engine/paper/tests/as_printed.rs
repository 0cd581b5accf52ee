//! The corrections of `docs/algorithms.md`, each shown to be needed.
//!
//! [`Printed`] runs the paper's pseudocode line by line, on a word of 16 bits with the first symbol
//! lowest. With every correction made it agrees with brute force, as the library does. With any
//! one of them left out, it does not.

use pkm_testkit::Dice;

use super::super::fields::Fields;
use super::super::word::{low_bits, repeat};
use super::matches_at_16;
use crate::{Algorithm, Format, Query, pack};

const W: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Correction {
    /// 1.
    PaddedStride,
    /// 2.
    WideLastStep,
    /// 3.
    UnshiftedDifferences,
    /// 4, first half.
    FlagsMovedDown,
    /// 4, second half.
    FlushWhenFull,
    /// 5.
    BothOperandsSticky,
    /// 6.
    PaddingNotInW,
    /// 7.
    SmallDeltas,
    /// 9.
    TextOrder,
    /// 12.
    LastSymbolOnly,
    /// 13.
    CappedDifferences,
}
use Correction::*;

#[derive(Debug)]
struct Problem {
    width: u32,
    pattern: Vec<u32>,
    text: Vec<u32>,
    k: u32,
    /// With `k = 0`: δ and γ.
    delta_gamma: Option<(u32, u32)>,
}

impl Problem {
    fn draw(dice: &mut Dice) -> Self {
        let width = dice.pick(&[2, 4]);
        let (m, sigma) = (dice.within(1..=4), dice.pick(&[2, 1 << width]));
        let mut symbols = |len| (0..len).map(|_| dice.below(sigma) as u32).collect();
        let (pattern, text) = (symbols(m), symbols(24));
        let delta_gamma = Some((dice.below(sigma) as u32, dice.below(2 * sigma) as u32));
        let delta_gamma = delta_gamma.filter(|&(_, gamma)| gamma >> width == 0 && dice.one_in(2));
        let k = if delta_gamma.is_some() { 0 } else { dice.below(m as u64) as u32 };
        Self { width, pattern, text, k, delta_gamma }
    }

    fn brute_force(&self) -> Vec<usize> {
        let (delta, gamma) = self.delta_gamma.unwrap_or((0, u32::MAX));
        let matches = |window: &[u32]| {
            let gaps = window.iter().zip(&self.pattern).map(|(t, p)| t.abs_diff(*p));
            gaps.clone().filter(|&gap| gap > delta).count() as u32 <= self.k
                && gaps.sum::<u32>() <= gamma
        };
        let windows = self.text.windows(self.pattern.len()).enumerate();
        windows.filter(|(_, window)| matches(window)).map(|(at, _)| at).collect()
    }

    fn by_library(&self, algorithm: Algorithm) -> Vec<usize> {
        let (format, [a, b]) = (Format::new(self.width).unwrap(), &mut [[0; 12]; 2]);
        let pattern = pack(format, &self.pattern, a).unwrap();
        let query = match self.delta_gamma {
            Some((delta, gamma)) => Query::delta(pattern, delta).gamma(gamma.into()),
            None => Query::equal(pattern).k(self.k),
        };
        let found = matches_at_16(algorithm, &query, &pack(format, &self.text, b).unwrap());
        found.unwrap().iter().map(|hit| hit.position as usize).collect()
    }
}

/// The paper's algorithms on one problem, with every correction but `left_out`.
struct Printed<'a> {
    problem: &'a Problem,
    left_out: Option<Correction>,
    m: u32,
    padded: u32,
    l: u32,
    symbols: Fields,
    blocks: Fields,
}

impl<'a> Printed<'a> {
    fn new(problem: &'a Problem, left_out: Option<Correction>) -> Self {
        let m = problem.pattern.len() as u32;
        let (padded, width) = (m.next_power_of_two(), problem.width);
        let (symbols, blocks) = (Fields::new(width, W), Fields::new(padded * width, W));
        Self { problem, left_out, m, padded, l: W / blocks.width, symbols, blocks }
    }

    fn has(&self, correction: Correction) -> bool {
        self.left_out != Some(correction)
    }

    /// The word with `field(s, h)` at position `h` of copy `s`, and zeros in the padding.
    fn word(&self, field: impl Fn(u32, u32) -> u32) -> u16 {
        let places = (0..self.l).flat_map(|s| (0..self.m).map(move |h| (s, h)));
        places
            .map(|(s, h)| (field(s, h) << ((s * self.padded + h) * self.symbols.width)) as u16)
            .sum()
    }

    /// Where copy `s` of `B_i` starts.
    fn start(&self, i: u32, s: u32) -> usize {
        let m = if self.has(PaddedStride) { self.padded } else { self.m };
        (self.l * (i / m) * m + i % m + s * self.padded) as usize
    }

    /// γ, if the differences are summed.
    fn gamma(&self) -> Option<u32> {
        let (delta, gamma) = self.problem.delta_gamma?;
        (self.m * delta > gamma || !self.has(SmallDeltas)).then_some(gamma)
    }

    /// `A'`, or with γ `X'`.
    fn term(&self, i: u32) -> u16 {
        let (Problem { pattern, text, .. }, f) = (self.problem, self.symbols);
        let a = self.word(|_, h| pattern[h as usize]);
        let b = self.word(|s, h| *text.get(self.start(i, s) + h as usize).unwrap_or(&0));
        let Some((delta, _)) = self.problem.delta_gamma else { return f.nonzero(a ^ b) };
        let (x, d) = (f.max(a, b) - f.min(a, b), self.word(|_, _| delta));
        let mismatches = if self.has(PaddingNotInW) {
            !f.at_most(x, d) & self.word(|_, _| 1 << (f.width - 1))
        } else {
            f.at_most(x, d) ^ (f.tops & low_bits(self.l * self.m * f.width)) as u16
        };
        if self.gamma().is_some() { self.blocks.interleave(x, d, mismatches) } else { mismatches }
    }

    fn limit(&self) -> u64 {
        self.gamma().unwrap_or(self.problem.k).into()
    }

    /// The first step of `bsa` and `ibsa`.
    fn numbers(&self, a: u16, f: u32) -> u16 {
        if self.gamma().is_some() && self.has(UnshiftedDifferences) { a } else { a >> (f - 1) }
    }

    /// How many words to run: `n / l`, rounded up to whole groups.
    fn words(&self) -> u32 {
        (self.problem.text.len() as u32).div_ceil(self.l * self.padded) * self.padded
    }

    fn word_ram(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for i in 0..self.words() {
            let (mut x, mut l) =
                (self.numbers(self.term(i), self.symbols.width), self.symbols.width);
            while l < self.blocks.width {
                let half = repeat(low_bits(l), 2 * l) as u16;
                (x, l) = ((x & half) + (x >> l & half), 2 * l);
            }
            let last =
                if self.has(WideLastStep) { self.blocks } else { Fields::new(self.padded, W) };
            let m = last.at_most(x, self.blocks.each(self.limit()) as u16);
            let passes = |s: &u32| u64::from(m) >> (s * l) & low_bits(l) != 0;
            found.extend((0..self.l).filter(passes).map(|s| self.start(i, s)));
        }
        self.reported(found)
    }

    fn ac0(&self) -> Vec<usize> {
        let (width, f) = (self.symbols.width, (self.limit() + 1).next_power_of_two().ilog2() + 1);
        if f > width {
            return self.word_ram();
        }
        let (fields, batch) = (self.symbols.within(f), width / f);
        let (mut found, mut h, mut held) = (Vec::new(), 0_u16, 0);
        for i in 0..self.words() {
            let a = match self.term(i) {
                x if self.gamma().is_some() && self.has(CappedDifferences) => {
                    self.symbols.min(x, self.symbols.each(1 << (f - 1)) as u16)
                }
                flags if self.gamma().is_none() && self.has(FlagsMovedDown) => flags >> (width - f),
                term => term,
            };
            (h, held) = (h << f | a, batch.min(held + 1));
            let full = match self.has(FlushWhenFull) {
                true => held == batch || i + 1 == self.words(),
                false => i > 0 && i % batch == 0,
            };
            if full {
                let m = fields.at_most(self.ibsa(h, fields), fields.each(self.limit()) as u16);
                let first = if self.has(LastSymbolOnly) { self.padded - 1 } else { 0 };
                for (age, s) in (0..held).flat_map(|age| (0..self.l).map(move |s| (age, s))) {
                    let top = |symbol| (s * self.padded + symbol) * width + age * f + f - 1;
                    if (first..self.padded).any(|symbol| m >> top(symbol) & 1 != 0) {
                        found.push(self.start(i - age, s));
                    }
                }
                (h, held) = (0, 0);
            }
        }
        self.reported(found)
    }

    fn ibsa(&self, a: u16, fields: Fields) -> u16 {
        let (v, mut x) = (fields.tops as u16, self.numbers(a, fields.width));
        for step in 0..self.padded.ilog2() {
            let y = x << (self.symbols.width << step);
            let sticky = if self.has(BothOperandsSticky) { x | y } else { x };
            x = (x & !v).wrapping_add(y & !v) | sticky & v;
        }
        x
    }

    fn reported(&self, mut found: Vec<usize>) -> Vec<usize> {
        found.retain(|at| at + self.problem.pattern.len() <= self.problem.text.len());
        if self.has(TextOrder) {
            found.sort_unstable();
        }
        found
    }
}

fn problems() -> Vec<Problem> {
    let dice = &mut Dice::new(2013);
    (0..2000).map(|_| Problem::draw(dice)).collect()
}

#[test]
fn with_every_correction_the_pseudocode_and_the_library_are_right() {
    for problem in problems() {
        let (printed, expected) = (Printed::new(&problem, None), problem.brute_force());
        assert_eq!(printed.word_ram(), expected, "word-RAM: {problem:?}");
        assert_eq!(printed.ac0(), expected, "AC0: {problem:?}");
        for algorithm in [Algorithm::WordRam, Algorithm::Ac0] {
            assert_eq!(problem.by_library(algorithm), expected, "{algorithm:?}: {problem:?}");
        }
    }
}

#[test]
fn without_any_one_correction_the_pseudocode_is_wrong() {
    let problems = problems();
    let check = |correction, run: fn(&Printed) -> Vec<usize>| {
        let wrong = |it: &Problem| run(&Printed::new(it, Some(correction))) != it.brute_force();
        assert!(problems.iter().any(wrong), "{correction:?} is not needed");
    };
    for it in
        [PaddedStride, WideLastStep, UnshiftedDifferences, PaddingNotInW, SmallDeltas, TextOrder]
    {
        check(it, |printed| printed.word_ram());
    }
    for it in [FlagsMovedDown, FlushWhenFull, BothOperandsSticky, LastSymbolOnly, CappedDifferences]
    {
        check(it, |printed| printed.ac0());
    }
}
