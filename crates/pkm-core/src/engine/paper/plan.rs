//! Section 5.2: which sums a model holds against which limits, for patterns that fit in a word.
//!
//! | Model | A window matches if |
//! |---|---|
//! | `k` mismatches, of any kind | `sum(A') <= k` |
//! | exact δ, less-than, greater-than | `A' = 0` |
//! | γ, which is `k >= m` | `sum(X) <= γ` |
//! | (δ, γ), which is `k = 0` | `sum(X') <= γ` |
//! | (δ, k, γ) | `sum(A') <= k` and `sum(X) <= γ` |

use super::ac0::Ac0;
use super::layout::Layout;
use super::models::{Pattern, Term};
use super::sums::{BlockSums, Machine, Summands, total};
use super::word::low_bits;
use super::word_ram::WordRam;
use crate::query::Model;
use crate::{Algorithm, Query, Seq};

/// The result of the paper's preprocessing. A window must pass both tests: `M = M_δ & M_γ`.
pub(super) struct Plan<'a> {
    pub layout: &'a Layout,
    pub pattern: &'a Pattern,
    pub bsa: BlockSums,
    /// Holds the mismatches against `k`.
    pub k_test: Option<Method>,
    /// Holds the differences against γ.
    pub gamma_test: Option<Method>,
}

/// A way to test whether the sum of a term is within a limit.
pub(super) enum Method {
    WordRam(WordRam),
    Ac0(Ac0),
    SmallK(u32),
    LargeK(u32),
    /// The sum must be zero, so nothing need be summed.
    Exact(Term),
}

/// Whether an algorithm that keeps copies of the pattern can serve `query` in words of `w` bits.
pub(super) fn serves(algorithm: Algorithm, query: &Query, w: u32) -> bool {
    // Those that count flags cannot sum differences.
    !(clears_flags(algorithm) && query.gamma.is_some())
        // Correction 10.
        && padded_len(algorithm, query) * query.format().bits() <= w
}

/// `m'`.
pub(super) fn padded_len(algorithm: Algorithm, query: &Query) -> u32 {
    let m = query.len() as u32;
    if clears_flags(algorithm) {
        m + 1
    } else if is_exact(query) && query.gamma.is_none() {
        m
    } else {
        m.next_power_of_two()
    }
}

fn clears_flags(algorithm: Algorithm) -> bool {
    matches!(algorithm, Algorithm::SmallK | Algorithm::LargeK)
}

/// Whether this is one of the exact variants of section 5.2.
fn is_exact(query: &Query) -> bool {
    query.k == 0 && query.model != Model::Equal
}

/// `X'` sinks a window with a mismatch only if the deltas add up to more than γ. If they do not, no
/// window without a mismatch can exceed γ (correction 7).
#[inline(never)]
fn needs_gamma_test(query: &Query, layout: &Layout, pattern: &Pattern) -> bool {
    let deltas = total(pattern.deltas & low_bits(layout.blocks().width), layout.symbols().width);
    query.gamma.is_some_and(|gamma| query.k > 0 || deltas > gamma)
}

fn machine(algorithm: Algorithm) -> Machine {
    if algorithm == Algorithm::Ac0 { Machine::Ac0 } else { Machine::WordRam }
}

impl<'a> Plan<'a> {
    /// For words of `w` bits, laid out with the length that [`padded_len`] gave.
    ///
    /// Its tests are [added](Self::add_tests) in place: firmware has no stack for a copy of them.
    #[inline(always)]
    pub fn without_tests(
        algorithm: Algorithm,
        query: &Query,
        layout: &'a Layout,
        pattern: &'a Pattern,
        w: u32,
    ) -> Self {
        let has_gamma = needs_gamma_test(query, layout, pattern);
        let largest = if has_gamma { Summands::Values } else { Summands::Flags };
        let (width, block) = (layout.symbols().width, layout.blocks().width);
        Self {
            k_test: None,
            gamma_test: None,
            bsa: BlockSums::new(largest, width, block, w, machine(algorithm)),
            layout,
            pattern,
        }
    }

    #[inline(never)]
    pub fn add_tests(&mut self, algorithm: Algorithm, query: &Query) {
        let (layout, k) = (self.layout, query.k);
        let gamma = query.gamma.filter(|_| needs_gamma_test(query, layout, self.pattern));
        let machine = machine(algorithm);
        self.k_test = match algorithm {
            _ if k >= layout.len() || k == 0 && gamma.is_some() => None,
            Algorithm::SmallK => Some(Method::SmallK(k)),
            Algorithm::LargeK => Some(Method::LargeK(k)),
            _ if is_exact(query) => Some(Method::Exact(Term::Mismatches)),
            _ => Some(Method::summing(machine, layout, Term::Mismatches, k.into())),
        };
        let differences = if k == 0 { Term::DifferencesOrDeltas } else { Term::Differences };
        self.gamma_test = gamma.map(|gamma| Method::summing(machine, layout, differences, gamma));
    }

    /// The most tests that a window must pass: those of `k` and γ, and that it has no veto.
    pub const TESTS: u32 = 3;

    /// One of those, unless every window passes it.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn test(&self, index: u32, text: &Seq) -> Option<&Method> {
        match index {
            0 => self.k_test.as_ref(),
            1 => self.gamma_test.as_ref(),
            _ => self.pattern.has_vetoes(text).then_some(&Method::Exact(Term::Vetoes)),
        }
    }
}

impl Method {
    /// What it sums.
    #[inline(always)]
    pub fn term(&self) -> Term {
        match *self {
            Self::WordRam(WordRam { term, .. })
            | Self::Ac0(Ac0 { term, .. })
            | Self::Exact(term) => term,
            Self::SmallK(_) | Self::LargeK(_) => Term::Mismatches,
        }
    }

    fn summing(machine: Machine, layout: &Layout, term: Term, limit: u64) -> Self {
        match machine {
            Machine::Ac0 if let Some(ac0) = Ac0::new(layout.symbols(), term, limit) => {
                Self::Ac0(ac0)
            }
            _ => Self::WordRam(WordRam::new(layout.blocks(), term, limit)),
        }
    }
}
