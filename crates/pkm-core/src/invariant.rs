//! States that only a bug can reach.
//!
//! A release build must not be able to panic, so every index and lookup has some way to go on. That
//! must not hide a bug as "no match": these helpers stop a debug build, which all tests use.

/// Stops a debug build. A release build goes on with `fallback`.
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub(crate) fn impossible<T>(fallback: T) -> T {
    debug_assert!(false, "an invariant does not hold");
    core::hint::cold_path();
    fallback
}

/// Unwraps what is always there, as [`impossible`] does if it is not.
pub(crate) trait Assured<T>: Sized {
    fn assured_or(self, fallback: T) -> T;

    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn assured(self) -> T
    where
        T: Default,
    {
        self.assured_or(T::default())
    }
}

impl<T> Assured<T> for Option<T> {
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn assured_or(self, fallback: T) -> T {
        match self {
            Some(value) => value,
            None => impossible(fallback),
        }
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::Assured;

    #[test]
    #[should_panic = "an invariant does not hold"]
    fn a_missing_value_stops_a_test() {
        None::<u8>.assured();
    }
}
