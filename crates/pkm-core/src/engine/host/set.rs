//! Several queries: the index serves those that it can, and the others have plans of their own.
//!
//! ```text
//! head | the index | the plans
//! ```

use core::ffi::CStr;

use bytemuck::{Pod, Zeroable};

use super::index::{self, Alone, Design, Room};
use super::planner;
use super::plans::{self, Plans};
use super::shared::batch::Batch;
use super::shared::gaps::Gaps;
use super::shared::order;
use crate::engine::scope::Scope;
use crate::invariant::Assured;
use crate::options::{Backend, Options};
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::{Queries, Set};
use crate::report::{Flow, Reporter};
use crate::slices::{put, take, take_one, words_of};

/// The bytes of the budget, unless the caller gives one.
const DEFAULT_MEMORY: usize = 1 << 30;
/// The words that `PKM_SEARCHER_SIZE` leaves for the index and the head, for each query. Programs
/// have that macro compiled in, so this can never grow.
const ROOM_FOR_THE_INDEX: u64 = 18_560 / 8;
/// The index is taken even where it is this much slower than plans on a long text, because on reads,
/// where each plan costs a call, it is then about three times as fast.
const FAVOUR: f32 = 1.3;
/// The same with plain integers, on which a probe is slower than planned and planes are not.
const PORTABLE_FAVOUR: f32 = 0.8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    index_words: u64,
    gaps: Gaps,
    unused: u32,
}

const HEAD_WORDS: u64 = words_of::<Head>(1) as u64;

/// Makes `design` that of an index within the budget, and returns the size of the plans.
fn plan<'q>(
    design: &mut Design,
    queries: &dyn Queries<'q>,
    options: Options,
    stored_words: u64,
) -> u64 {
    let no_plans = plans::words(queries, 0..0, options);
    let plan_words = &|query: &Query| plans::words(&[*query], 0..1, options) - no_plans;
    let favour = if options.backend == Backend::Portable { PORTABLE_FAVOUR } else { FAVOUR };
    let cycles = &|query: &Query| favour * planner::cycles(query, options.backend);
    let memory = if options.memory == 0 { DEFAULT_MEMORY } else { options.memory };
    // No allocation can be larger.
    let memory = memory.min(isize::MAX as usize);
    let room = Room {
        budget: (memory as u64 / 8).saturating_sub(stored_words + HEAD_WORDS + no_plans),
        limit: queries.count() as u64 * ROOM_FOR_THE_INDEX - HEAD_WORDS,
    };
    if options.forces_algorithm() {
        return plans::words(queries, 0..queries.count(), options);
    }
    no_plans + design.choose(queries, options.backend, Alone { cycles, words: plan_words }, room)
}

/// The size of the tables. Neither this nor [`build`] is inlined, so that only one design is on the stack.
#[inline(never)]
pub(super) fn words<'q>(queries: &dyn Queries<'q>, options: Options, stored_words: u64) -> u64 {
    let design = &mut Design::new();
    let plan_words = plan(design, queries, options, stored_words);
    HEAD_WORDS + design.words() + plan_words
}

/// Writes the tables into [`words`] words of zeros.
#[inline(never)]
pub(super) fn build<'q>(
    queries: &dyn Queries<'q>,
    options: Options,
    stored_words: u64,
    mut tables: &mut [u64],
) -> Option<()> {
    let design = &mut Design::new();
    let plan_words = plan(design, queries, options, stored_words);
    let index_words = design.words();
    if HEAD_WORDS + index_words + plan_words != tables.len() as u64 {
        return None;
    }
    let all = (0..queries.count()).filter_map(|index| queries.query(index).ok());
    put(&mut tables, Head { index_words, gaps: Gaps::new(all), unused: 0 });
    let (index, plans) = tables.split_at_mut_checked(index_words as usize)?;
    index::build(design, queries, index)?;
    let is_member = |&index: &usize| queries.query(index).is_ok_and(|it| !design.serves(&it));
    let members = (0..queries.count()).filter(is_member).take(queries.count() - design.served());
    plans::build(queries, members, options, plans)
}

#[inline]
fn open<'a>(set: &'a Set<'a>) -> (Gaps, &'a [u64], Plans<'a>) {
    let mut tables = set.tables();
    let head = take_one(&mut tables).copied().assured_or(Head::zeroed());
    (head.gaps, take(&mut tables, head.index_words as usize), Plans::open(set, tables))
}

/// Reports the matches of all queries in `scope`, in order.
#[inline(never)]
pub(super) fn search(set: &Set, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
    let (gaps, index, plans) = open(set);
    if let ([], [only]) = (index, plans.members) {
        return plans.search(only, text, scope, report);
    }
    let gather = &|stretch: &Scope, batch: &mut Batch| {
        if !index.is_empty() {
            index::gather(index, set, text, stretch, batch);
        }
        if !plans.members.is_empty() {
            plans.gather(text, stretch, batch);
        }
    };
    order::run(set, text, scope, gaps, gather, report)
}

/// The name of the method that searches long texts for query number `query`.
pub(super) fn method(set: &Set, query: usize) -> &'static CStr {
    let (_, _, plans) = open(set);
    let place = plans.members.binary_search_by_key(&query, |member| member.query as usize);
    let member = place.ok().and_then(|place| plans.members.get(place));
    member.map_or(c"index", |member| plans.plan(member).method())
}
