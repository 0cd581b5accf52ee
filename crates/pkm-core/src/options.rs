//! Choices that change how a search runs, never what it finds.

/// An instruction set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest that the processor has.
    #[default]
    Auto,
    /// Plain integers.
    Portable,
    /// x86-64 with AVX2, BMI1, BMI2 and POPCNT: Haswell, Zen and later.
    Avx2,
    /// x86-64 with AVX-512 VBMI2 and VPOPCNTDQ: Ice Lake, Zen 4 and later.
    Avx512,
    /// Little-endian aarch64.
    Neon,
    /// WebAssembly, in a build with the `simd128` target feature.
    Simd128,
}

/// A way to count mismatches. All but `Auto` are those of the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The planner's choice, which serves every query.
    #[default]
    Auto,
    /// One window over many words, with a popcount for each.
    Popcount,
    /// Several pattern copies in a word, summed block by block.
    WordRam,
    /// As `WordRam`, with compacted fields and no multiplication.
    Ac0,
    /// Clears `k + 1` mismatches from each copy.
    SmallK,
    /// Clears `m - k` matches from each copy.
    LargeK,
}

/// How a [`Searcher`](crate::Searcher) should run. A forced choice that cannot serve a query is
/// refused, never replaced.
///
/// ```
/// use pkm_core::{Backend, Format, Options, Query, Searcher, Seq};
///
/// let options = Options::default().backend(Backend::Portable).memory(64 << 20);
/// let queries = [Query::equal(Seq::new(Format::BYTES, b"ACGT", 4)?)];
/// let mut memory = vec![0; Searcher::words(&queries, options)?];
/// assert_eq!(Searcher::new(&mut memory, &queries, options)?.backend(), Backend::Portable);
/// # Ok::<(), pkm_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) backend: Backend,
    pub(crate) algorithm: Algorithm,
    /// In bytes; 0 for the default.
    pub(crate) memory: usize,
}

impl Options {
    /// Forces an instruction set.
    #[must_use]
    pub const fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Forces an algorithm.
    #[must_use]
    pub const fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets a budget for the searcher's memory, in bytes. 0 means the default, 1 GiB.
    ///
    /// A large set is searched faster with a larger index, which the planner shrinks until it
    /// fits. If none does, the searcher is as small as it can be, and so exceeds the budget:
    /// [`Searcher::words`](crate::Searcher::words) always tells the true size.
    #[must_use]
    pub const fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Whether one of the paper's algorithms is to run; never, in a build without them.
    #[inline]
    pub(crate) fn forces_algorithm(self) -> bool {
        cfg!(feature = "paper") && self.algorithm != Algorithm::Auto
    }

    /// The options that `as u8` turned into these two numbers.
    #[inline]
    pub(crate) fn from_codes(backend: u8, algorithm: u8) -> Self {
        let backend = match backend {
            1 => Backend::Portable,
            2 => Backend::Avx2,
            3 => Backend::Avx512,
            4 => Backend::Neon,
            5 => Backend::Simd128,
            other => {
                debug_assert_eq!(other, Backend::Auto as u8);
                Backend::Auto
            }
        };
        let algorithm = match algorithm {
            1 => Algorithm::Popcount,
            2 => Algorithm::WordRam,
            3 => Algorithm::Ac0,
            4 => Algorithm::SmallK,
            5 => Algorithm::LargeK,
            _ => Algorithm::Auto,
        };
        Self { backend, algorithm, memory: 0 }
    }
}
