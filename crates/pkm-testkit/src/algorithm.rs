//! Which cases each of the paper's algorithms must serve, by the rules of `docs/algorithms.md`.

use crate::case::{Case, Model, Query};

/// A way to count mismatches, with the number of its `PKM_ALGORITHM_*`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u32)]
#[allow(missing_docs, reason = "`pkm.h` describes them")]
pub enum Algorithm {
    #[default]
    Auto,
    Popcount,
    WordRam,
    Ac0,
    SmallK,
    LargeK,
}

impl Algorithm {
    /// Those of the paper.
    pub const FORCED: [Self; 5] =
        [Self::Popcount, Self::WordRam, Self::Ac0, Self::SmallK, Self::LargeK];

    /// As in `pkm.h`.
    pub fn name(self) -> &'static str {
        ["AUTO", "POPCOUNT", "WORD_RAM", "AC0", "SMALL_K", "LARGE_K"][self as usize]
    }

    /// Whether it must accept the queries of `case`. If not, it must refuse them.
    pub fn serves(self, case: &Case) -> bool {
        case.queries.iter().all(|query| self.serves_query(query, case.alphabet.bits as usize))
    }

    fn serves_query(self, query: &Query, bits: usize) -> bool {
        let is_exact =
            query.k == 0 && query.gamma.is_none() && !matches!(query.model, Model::Equal);
        let fits_a_word = |symbols: usize| symbols * bits <= 64;
        match self {
            Self::Auto => true,
            _ if matches!(query.model, Model::Classes(_)) => false,
            Self::Popcount => true,
            Self::WordRam | Self::Ac0 if is_exact => fits_a_word(query.m()),
            Self::WordRam | Self::Ac0 => fits_a_word(query.m().next_power_of_two()),
            Self::SmallK | Self::LargeK => query.gamma.is_none() && fits_a_word(query.m() + 1),
        }
    }
}
