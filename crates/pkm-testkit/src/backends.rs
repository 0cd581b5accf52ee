//! Which back ends a test runs on. None is skipped unseen.

use std::env;
use std::fmt::Debug;
use std::io::{Write, stderr};

/// Those of `all` that are there. It prints which are not, so call it once in a program.
///
/// # Panics
/// If the portable one is missing, or one that `PKM_REQUIRE_BACKENDS` lists, as in `avx2,avx512`.
pub fn backends_to_test<B: Copy + Debug>(all: &[B], is_there: impl Fn(B) -> bool) -> Vec<B> {
    let (tested, skipped): (Vec<B>, Vec<B>) = all.iter().partition(|&&backend| is_there(backend));
    #[allow(clippy::explicit_write, reason = "the harness hides what `eprintln` prints")]
    writeln!(stderr(), "back ends: testing {tested:?}, skipping {skipped:?}").unwrap();
    let required = env::var("PKM_REQUIRE_BACKENDS").unwrap_or_default();
    if let Some(name) = first_missing(&required, &tested) {
        panic!("the back end {name:?} is required, but there are only {tested:?}");
    }
    tested
}

fn first_missing<'a>(required: &'a str, tested: &[impl Debug]) -> Option<&'a str> {
    let is_tested = |name: &str| tested.iter().any(|b| format!("{b:?}").eq_ignore_ascii_case(name));
    let names = required.split([',', ' ']).filter(|name| !name.is_empty());
    names.chain(["portable"]).find(|name| !is_tested(name))
}

#[test]
fn a_required_back_end_that_is_missing_or_misspelt_is_named() {
    #[derive(Debug)]
    enum Backend {
        Portable,
        Avx2,
    }
    let both = [Backend::Portable, Backend::Avx2];
    assert_eq!(first_missing("", &both), None);
    assert_eq!(first_missing("AVX2, portable", &both), None);
    assert_eq!(first_missing("avx2,neon", &both), Some("neon"));
    assert_eq!(first_missing("avx", &both), Some("avx"));
    assert_eq!(first_missing("", &both[1..]), Some("portable"));
}
