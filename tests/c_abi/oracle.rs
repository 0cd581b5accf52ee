//! The shared library against the oracle. `PKM_CASES` and `PKM_SEED` apply.

use std::sync::LazyLock;

use pkm_testkit::Algorithm::{self, Auto};
use pkm_testkit::c::{Api, Driver};
use pkm_testkit::{Shape, for_all};

use crate::toolchain::{Link, library};

static DRIVER: LazyLock<Driver> = LazyLock::new(|| {
    // SAFETY: the library is pkm.
    Driver::new(unsafe { Api::load(&library(Link::Shared)) }.unwrap())
});

fn check(shape: &Shape, per_mille: u64, algorithms: &[Algorithm]) {
    for_all(shape, per_mille, |case, dice| DRIVER.agrees(case, algorithms, dice));
}

#[test]
fn one_query() {
    check(&Shape::SHORT, 3000, &[Auto]);
    check(&Shape::LONG, 120, &[Auto]);
    check(&Shape::FILTERED, 110, &[Auto]);
    check(&Shape::LONG_PATTERN, 30, &[Auto]);
}

#[test]
fn sets() {
    check(&Shape::FEW, 200, &[Auto]);
    check(&Shape::SET, 25, &[Auto]);
    check(&Shape::GUIDES, 20, &[Auto]);
}

#[test]
fn forced_algorithms() {
    check(&Shape::WORD, 2000, &Algorithm::FORCED);
}
