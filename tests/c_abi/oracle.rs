//! The shared library against the oracle. `PKM_CASES` and `PKM_SEED` apply.

use std::sync::LazyLock;

use libloading::Library;
use pkm_testkit::{Shape, for_all};

use crate::bindings::Api;
use crate::driver;
use crate::toolchain::{Link, library};

static API: LazyLock<Api> = LazyLock::new(|| {
    // SAFETY: the library is pkm, which runs no code when loaded, and it is never unloaded.
    unsafe {
        let library = Box::leak(Box::new(Library::new(library(Link::Shared)).unwrap()));
        Api::loaded(|name| *library.get(name.as_bytes()).unwrap())
    }
});

fn check(shape: &Shape, per_mille: u64, algorithms: &[u32]) {
    for_all(shape, per_mille, |case, dice| driver::agrees(&API, case, algorithms, dice));
}

#[test]
fn one_query() {
    check(&Shape::SHORT, 3000, &[0]);
    check(&Shape::LONG, 120, &[0]);
    check(&Shape::FILTERED, 110, &[0]);
    check(&Shape::LONG_PATTERN, 30, &[0]);
}

#[test]
fn sets() {
    check(&Shape::FEW, 200, &[0]);
    check(&Shape::SET, 25, &[0]);
    check(&Shape::GUIDES, 20, &[0]);
}

#[test]
fn forced_algorithms() {
    check(&Shape::WORD, 2000, &[1, 2, 3, 4, 5]);
}
