//! Tries a property on many cases, and makes a failing one small.

use std::panic::{self, AssertUnwindSafe};
use std::{env, iter};

use crate::case::Case;
use crate::conform::Verdict;
use crate::dice::Dice;
use crate::generate::Shape;
use crate::guard;

/// `per_mille` thousandths of `PKM_CASES` (by default 1,000), and at least one.
pub fn cases(per_mille: u64) -> u64 {
    (setting("PKM_CASES", 1000) * per_mille).div_ceil(1000).max(1)
}

/// Tries `property` on [`cases(per_mille)`](cases) cases of `shape`. `PKM_SEED` is the first
/// case's seed, which leads to the next one's.
///
/// # Panics
/// If the property fails, with the smallest case found and the seed that repeats it.
pub fn for_all(shape: &Shape, per_mille: u64, property: impl Fn(&Case, &mut Dice) -> Verdict) {
    let mut seed = setting("PKM_SEED", per_mille);
    for _ in 0..cases(per_mille) {
        let again = format!("repeat with PKM_SEED={seed} PKM_CASES=1");
        guard::on_fault(&format!("memory fault; {again}"));
        let mut dice = Dice::new(seed);
        seed = dice.below(u64::MAX);
        let case = shape.draw(&mut dice);
        let attempt = |case: &Case| property(case, &mut dice.clone());
        match panic::catch_unwind(AssertUnwindSafe(|| attempt(&case))) {
            Ok(Ok(())) => {}
            Ok(Err(fault)) => {
                eprintln!("{fault}\n{again}; shrinking");
                let (case, fault) = shrink(case, fault, attempt);
                panic!("{fault}\n{case}\n{again}");
            }
            Err(_) => panic!("panicked on\n{case}\n{again}"),
        }
    }
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| {
        value.parse().unwrap_or_else(|_| panic!("{name} must be a number, not {value:?}"))
    })
}

fn shrink(mut case: Case, mut fault: String, attempt: impl Fn(&Case) -> Verdict) -> (Case, String) {
    let mut tries = 0..300;
    loop {
        let failing = simpler(&case)
            .zip(&mut tries)
            .find_map(|(candidate, _)| attempt(&candidate).err().map(|fault| (candidate, fault)));
        match failing {
            Some(smaller) => (case, fault) = smaller,
            None => return (case, fault),
        }
    }
}

/// The case with fewer queries, less text or no mask; the largest cuts first.
fn simpler(case: &Case) -> impl Iterator<Item = Case> {
    let parts = |len: usize| {
        iter::successors(Some(len / 2), |cut| Some(cut / 2))
            .take_while(|&cut| cut > 0)
            .flat_map(move |cut| [0..len - cut, cut..len])
    };
    let with = |change: &dyn Fn(&mut Case)| {
        let mut case = case.clone();
        change(&mut case);
        case
    };
    let fewer = parts(case.queries.len())
        .take(6)
        .map(move |part| with(&|new| new.queries = case.queries[part.clone()].to_vec()));
    let shorter = parts(case.text.values.len())
        .map(move |part| with(&|new| new.text = case.text.slice(part.clone())));
    let unmasked = case.text.unknown.iter().map(move |_| with(&|new| new.text.unknown = None));
    fewer.chain(unmasked).chain(shorter)
}
