//! What the files for vector types share. Each defines `simd!`, which wraps its intrinsics.

/// Implements `&`, `|`, `^` and `!` for a word, from the first three as functions.
#[allow(unused_macros, reason = "some targets have no vector type")]
macro_rules! bit_operators {
    ($word:ty, $and:expr, $or:expr, $xor:expr) => {
        bit_operators!(@one $word, BitAnd, bitand, $and);
        bit_operators!(@one $word, BitOr, bitor, $or);
        bit_operators!(@one $word, BitXor, bitxor, $xor);
        impl core::ops::Not for $word {
            type Output = Self;
            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::splat(!0)
            }
        }
    };
    (@one $word:ty, $trait:ident, $method:ident, $function:expr) => {
        impl core::ops::$trait for $word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                simd!(Self($function(self.0, other.0)))
            }
        }
    };
}

/// Chooses an expression by the field size `N`.
#[allow(unused_macros, reason = "some targets have no vector type")]
macro_rules! by_size {
    ($one:expr, $two:expr, $four:expr $(,)?) => {
        simd!(Self(match N {
            1 => $one,
            2 => $two,
            _ => $four,
        }))
    };
}

/// Defines `has_vectors` and `run_on_vectors` for a target whose one vector back end is always there.
#[allow(unused_macros, reason = "some targets have no such back end")]
macro_rules! built_in {
    ($backend:ident => $run:path) => {
        fn has_vectors(backend: Backend) -> bool {
            backend == Backend::$backend
        }

        #[inline(always)]
        fn run_on_vectors<K: Kernel>(backend: Backend, kernel: K) -> Result<K::Output, K> {
            if has_vectors(backend) { Ok($run(kernel)) } else { Err(kernel) }
        }
    };
}
