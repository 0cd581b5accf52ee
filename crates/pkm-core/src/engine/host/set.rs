//! Several queries: the index serves those that it can, and the others have plans of their own.
//!
//! ```text
//! the size of the index | the index | the plans
//! ```

use core::ffi::CStr;

use super::index;
use super::planner;
use super::plans::{self, Plans};
use super::shared::order::{self, Batch};
use crate::engine::scope::Scope;
use crate::invariant::Assured;
use crate::options::Options;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::{Queries, Set};
use crate::report::{Flow, Reporter};
use crate::slices::{put, take, take_one};

fn index_words<'q>(queries: &dyn Queries<'q>, options: Options) -> usize {
    let alone = &|query: &Query| planner::cycles(query, options.backend);
    if options.forces_algorithm() { 0 } else { index::words(alone, queries) }
}

/// The size of the tables.
pub(super) fn words<'q>(queries: &dyn Queries<'q>, options: Options, _stored_words: u64) -> u64 {
    1 + index_words(queries, options) as u64 + plans::words(queries, 0..queries.count(), options)
}

/// Writes the tables into [`words`] words of zeros.
pub(super) fn build<'q>(
    queries: &dyn Queries<'q>,
    options: Options,
    _stored_words: u64,
    mut tables: &mut [u64],
) -> Option<()> {
    let size = index_words(queries, options);
    put(&mut tables, size as u64);
    let (index, plans) = tables.split_at_mut_checked(size)?;
    index::build(&|query| planner::cycles(query, options.backend), queries, index);
    plans::build(queries, 0..queries.count(), options, plans)
}

fn open<'a>(set: &'a Set<'a>) -> (&'a [u64], Plans<'a>) {
    let mut tables = set.tables();
    let size = take_one::<u64>(&mut tables).copied().assured();
    (take(&mut tables, size as usize), Plans::open(set, tables))
}

/// Reports the matches of all queries in `scope`, in order.
#[inline(never)]
pub(super) fn search(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    let (index, plans) = open(set);
    let one = &|query: usize, scope: &Scope, report: Reporter| {
        let member = plans.members.get(query);
        member
            .map(|member| plans.search(member, text, scope, report))
            .assured_or(crate::report::GO_ON)
    };
    let gather = &|stretch: &Scope, batch: &mut Batch| {
        if index.is_empty() {
            return plans.gather(text, stretch, batch);
        }
        index::scan_index(set, index, text, stretch, one, &mut |hit| {
            let _ = batch.push(hit);
            batch.wanted_before()
        });
        for query in index::unindexed(set, index) {
            let scope = Scope { before: stretch.before.min(batch.wanted_before()), ..*stretch };
            let _ = one(query, &scope, &mut |hit| batch.push(hit));
        }
    };
    order::run(set.count(), text, scope, gather, one, report)
}

/// The name of the method that searches long texts for query number `query`.
pub(super) fn method(set: &Set, query: usize) -> &'static CStr {
    let (index, plans) = open(set);
    match plans.members.get(query) {
        Some(member) if !index::serves(index, query) => plans.plan(member).method(),
        _ => c"index",
    }
}
