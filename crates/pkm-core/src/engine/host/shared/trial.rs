//! Tries one method on its own, whether or not the planner would take it.

use core::ops::ControlFlow;

use pkm_testkit::Dice;

use super::cost;
use super::method::{Method, Request, Task};
use crate::query::set::Source;
use crate::report::{GO_ON, Score};
use crate::{BitOrder, Format, Query, isa, pack};

/// The symbols of the text, which make more than one block for every method.
const LEN: usize = 40_000;
/// Near copies of the pattern start this far apart. It is prime, so they meet every phase.
const APART: usize = 1009;

/// Holds `M` against the plain scorer on each back end for which it has a plan, in both bit orders.
/// The text is noise with copies of the pattern that have 0 to `k + 1` changes.
pub(crate) fn agrees_with_plain_scores<M: Method>(bits: u32, m: usize, k: u32) {
    let dice = &mut Dice::new(m as u64);
    let mut symbols: Vec<u32> = (0..LEN).map(|_| dice.below(1 << bits) as u32).collect();
    for (copy, at) in (APART..LEN - m).step_by(APART).chain([LEN - m]).enumerate() {
        symbols.copy_within(..m, at);
        (0..copy as u32 % (k + 2)).for_each(|_| symbols[at + dice.within(0..=m - 1)] ^= 1);
    }
    for order in [BitOrder::LsbFirst, BitOrder::MsbFirst] {
        let mut bytes = vec![0; 4 * LEN];
        let text =
            &pack(Format::new(bits).unwrap().with_order(order), &symbols, &mut bytes).unwrap();
        let query = &Query::equal(text.slice(0..m).unwrap()).k(k);
        for backend in isa::present() {
            let request =
                &Request { query, backend, once: None, to_beat: cost::plain_score(query) };
            let Some(plan) = M::plan(request) else {
                assert_eq!(backend, crate::Backend::Portable, "no plan for m = {m}, k = {k}");
                continue;
            };
            let mut table = vec![0; plan.words()];
            plan.build(request, &mut table);
            let task = &Task { backend, text, query: Source::Given(query) };
            for starts in [0..text.windows(m), APART - 70..APART + 1, APART + 1..2 * APART] {
                let found = &mut Vec::new();
                let sink = &mut |at, score: Score| {
                    found.push((at, score.mismatches));
                    GO_ON
                };
                let left = plan.skip(&table, backend, text, starts.clone())..starts.end;
                if !left.is_empty() {
                    assert_eq!(
                        plan.search(&table, task, left, sink),
                        ControlFlow::Continue(starts.end)
                    );
                }
                let expected: Vec<_> =
                    starts.filter_map(|at| Some((at, task.score(at)?.mismatches))).collect();
                assert_eq!(
                    *found, expected,
                    "{bits} bits, m = {m}, k = {k}, {order:?}, {backend:?}"
                );
            }
        }
    }
}
