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
use super::sums::{Machine, Summands, Widening};
use super::word::low_bits;
use super::word_ram::WordRam;
use crate::query::Model;
use crate::{Algorithm, Query, Seq};

/// The result of the paper's preprocessing.
pub(super) struct Plan {
    pub layout: Layout,
    pub pattern: Pattern,
    /// A window matches if it passes both: the paper's `M_δ & M_γ`.
    pub tests: [Option<Test>; 2],
    /// Sums the differences of one match.
    pub widening: Widening,
}

/// A condition on the sum of a term, and the method that checks it.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub term: Term,
    pub method: Method,
}

#[derive(Clone, Copy)]
pub(super) enum Method {
    WordRam(WordRam),
    Ac0(Ac0),
    SmallK(u32),
    LargeK(u32),
    /// The sum must be zero, so nothing need be summed.
    Exact,
}

/// `m'`, or `None` if `algorithm` cannot serve `query` in words of `w` bits (correction 10).
pub(super) fn padded_len(algorithm: Algorithm, query: &Query, w: u32) -> Option<u32> {
    let m = query.len() as u32;
    let padded_len = match algorithm {
        Algorithm::WordRam | Algorithm::Ac0 if is_exact(query) && query.gamma.is_none() => m,
        Algorithm::WordRam | Algorithm::Ac0 => m.next_power_of_two(),
        // These count flags, and cannot sum differences.
        Algorithm::SmallK | Algorithm::LargeK if query.gamma.is_none() => m + 1,
        _ => return None,
    };
    (padded_len * query.format().bits() <= w).then_some(padded_len)
}

/// Whether this is one of the exact variants of section 5.2.
fn is_exact(query: &Query) -> bool {
    query.k == 0 && query.model != Model::Equal
}

impl Plan {
    /// `None` if `algorithm` cannot serve `query` in words of `w` bits.
    #[inline(always)]
    pub fn new(algorithm: Algorithm, query: &Query, text: &Seq, w: u32) -> Option<Self> {
        let (m, k) = (query.len() as u32, query.k);
        let layout = Layout::new(text.format, m, padded_len(algorithm, query, w)?, w);
        let pattern = Pattern::new(&layout, query, 0);
        let widening = Widening::new(Summands::Values, layout.symbols.width, w, w);

        // `X'` sinks a window with a mismatch only if the deltas add up to more than γ. If they do
        // not, no window without a mismatch can exceed γ (correction 7).
        let deltas = widening.total(pattern.deltas & low_bits(layout.blocks.width));
        let gamma = query.gamma.filter(|&gamma| k > 0 || deltas > gamma);
        let distance = if k == 0 { Term::DifferencesOrDeltas } else { Term::Differences };
        let counts = k < m && (k > 0 || gamma.is_none());

        let test = |term, limit| Test::new(algorithm, query, &layout, term, limit, w);
        Some(Self {
            tests: [
                counts.then(|| test(Term::Mismatches, k.into())),
                gamma.map(|gamma| test(distance, gamma)),
            ],
            layout,
            pattern,
            widening,
        })
    }
}

impl Test {
    fn new(
        algorithm: Algorithm,
        query: &Query,
        layout: &Layout,
        term: Term,
        limit: u64,
        w: u32,
    ) -> Self {
        let summands = term.summands();
        let machine = if algorithm == Algorithm::Ac0 { Machine::Ac0 } else { Machine::WordRam };
        let method = match algorithm {
            Algorithm::SmallK => Method::SmallK(query.k),
            Algorithm::LargeK => Method::LargeK(query.k),
            _ if term == Term::Mismatches && is_exact(query) => Method::Exact,
            Algorithm::Ac0 if let Some(ac0) = Ac0::new(layout, summands, limit) => Method::Ac0(ac0),
            _ => Method::WordRam(WordRam::new(layout, summands, limit, w, machine)),
        };
        Self { term, method }
    }
}
