//! What the fuzzer checks, and on which cases.

extern crate pkm;

use std::sync::LazyLock;

use pkm_testkit::c::{Api, Driver};
use pkm_testkit::{Algorithm, Case, Dice, Focus, Shape, Verdict};

static DRIVER: LazyLock<Driver> = LazyLock::new(|| Driver::new(Api::LINKED));

/// The shapes of the tests, cut down for instrumented code.
pub const SHAPES: [Shape; 12] = [
    Shape { work: 20_000, ..Shape::SHORT },
    Shape { work: 20_000, ..Shape::WORD },
    Shape { work: 150_000, n: 1024..=70_000, ..Shape::LONG },
    Shape { work: 150_000, n: 1024..=70_000, ..Shape::FILTERED },
    Shape { work: 150_000, n: 1..=70_000, ..Shape::LONG_PATTERN },
    Shape { work: 150_000, n: 1024..=20_000, focus: Focus::RareUnknowns, ..Shape::LONG },
    Shape { work: 500_000, n: 1024..=70_000, focus: Focus::NearMisses, ..Shape::LONG },
    Shape { work: 150_000, n: 64..=5000, focus: Focus::FullCounters, ..Shape::FILTERED },
    Shape { work: 150_000, n: 1..=20_000, focus: Focus::Plain, ..Shape::FILTERED },
    Shape { work: 50_000, n: 0..=20_000, ..Shape::FEW },
    Shape { work: 200_000, n: 32..=20_000, queries: 8..=130, ..Shape::SET },
    Shape { work: 200_000, n: 32..=20_000, queries: 8..=300, ..Shape::GUIDES },
];

pub fn holds(case: &Case, dice: &mut Dice) -> Verdict {
    let small = case.queries.len() < 4 && case.text.values.len() < 5000;
    let forced = small && dice.one_in(2);
    DRIVER.agrees(case, if forced { &Algorithm::FORCED } else { &[Algorithm::Auto] }, dice)
}
