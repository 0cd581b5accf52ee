//! The plans of a set's *members*: those of its queries that are searched for one by one.
//!
//! ```text
//! their number | a `Member` for each | their plans
//! ```

use core::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::lookup::{self, Balance, Lookup};
use super::plan::Plan;
use super::planner;
use super::shared::batch::Batch;
use super::shared::method::Task;
use crate::engine::paper;
use crate::engine::scope::Scope;
use crate::invariant::Assured;
use crate::options::Options;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::{Queries, Set, Source};
use crate::report::{Cursor, Flow, GO_ON, Match, Reporter, Sink};
use crate::slices::{first, from, put, take, take_mut, take_one, words_of};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Member {
    pub query: u32,
    /// The length of its pattern.
    len: u32,
    /// The size of its plan, and where among the plans that starts.
    words: u32,
    start: u32,
}

/// The size of a member's plan. The paper's algorithms store none.
fn plan_words(query: &Query, options: Options) -> usize {
    if options.forces_algorithm() {
        return 0;
    }
    planner::words(query, options.backend, planner::room_in_a_set(query) - words_of::<Member>(1))
}

/// The size of the table for the queries with these numbers.
pub(super) fn words<'q>(
    queries: &dyn Queries<'q>,
    members: impl Iterator<Item = usize>,
    options: Options,
) -> u64 {
    let plans = members.filter_map(|index| queries.query(index).ok());
    1 + plans.map(|query| (words_of::<Member>(1) + plan_words(&query, options)) as u64).sum::<u64>()
}

/// Writes the table into [`words`] words of zeros. This fails only if the queries have changed.
pub(super) fn build<'q>(
    queries: &dyn Queries<'q>,
    members: impl Iterator<Item = usize> + Clone,
    options: Options,
    mut table: &mut [u64],
) -> Option<()> {
    let count = members.clone().count();
    put(&mut table, count as u64);
    let mut start = 0;
    for (member, index) in take_mut(&mut table, count).iter_mut().zip(members) {
        let query = &queries.query(index).ok()?;
        let words = plan_words(query, options);
        planner::write(query, options.backend, table.get_mut(start..start + words)?);
        let len = query.len() as u32;
        *member = Member { query: index as u32, len, words: words as u32, start: start as u32 };
        start += words;
    }
    Some(())
}

#[derive(Clone, Copy)]
pub(super) struct Plans<'a> {
    set: &'a Set<'a>,
    /// In the order of their queries.
    pub members: &'a [Member],
    plans: &'a [u64],
}

impl<'a> Plans<'a> {
    #[inline]
    pub fn open(set: &'a Set<'a>, mut table: &'a [u64]) -> Self {
        let count = take_one::<u64>(&mut table).copied().assured();
        Self { set, members: take(&mut table, count as usize), plans: table }
    }

    #[inline]
    pub fn plan(&self, member: &Member) -> Plan<'a> {
        Plan(first(from(self.plans, member.start as usize), member.words as usize))
    }

    /// Adds the matches of all members in `stretch` to `batch`, in any order.
    pub fn gather(&self, text: &Seq, stretch: &Scope, batch: &mut Batch) {
        let starts = stretch.first(text)..stretch.before.min(text.len);
        let mut has_unknown = None;
        let mut lookup_of = |member: &Member| {
            let (lookup, table) = self.plan(member).lookup(starts.len())?;
            let hindered = lookup.is_lenient()
                && *has_unknown.get_or_insert_with(|| lookup::meets_unknown(text, &starts));
            (!hindered).then_some((lookup, table))
        };
        let mut rest = *stretch;
        if self.members.iter().any(|member| lookup_of(member).is_some()) {
            let done = self.share_blocks(text, stretch, &mut lookup_of, batch);
            rest.from = rest.from.max(Cursor { position: done as u64, pattern: 0 });
        }
        for member in self.members {
            let scope = if lookup_of(member).is_some() { &rest } else { stretch };
            let scope = Scope { before: scope.before.min(batch.wanted_before()), ..*scope };
            if scope.first(text) < scope.before {
                let _ = self.search(member, text, &scope, &mut |hit| batch.push(hit));
            }
        }
    }

    /// Searches for all members that have a lookup filter in one pass, which splits each block of
    /// text once. Returns where it gave up, or the end of `stretch`.
    #[inline(never)]
    fn share_blocks(
        &self,
        text: &Seq,
        stretch: &Scope,
        mut lookup_of: impl FnMut(&Member) -> Option<(&'a Lookup, &'a [u64])>,
        batch: &mut Batch,
    ) -> usize {
        let (backend, end) = (self.set.options().backend, stretch.before.min(text.len));
        let progress =
            lookup::search_blocks(backend, text, stretch.first(text)..end, &mut |block| {
                let mut total = Balance::default();
                for member in self.members {
                    let Some((lookup, table)) = lookup_of(member) else { continue };
                    let task =
                        &Task { backend, text, query: Source::Stored(self.set, member.query) };
                    let starts = stretch.starts(text, member.query, member.len as usize);
                    let sink = &mut |at, score| batch.push(Match::new(at, member.query, score));
                    // Only this member has run past what the batch wants.
                    let balance = lookup.search_block(table, task, block, starts, sink);
                    total += balance.continue_value().unwrap_or_default();
                }
                let is_full = batch.wanted_before() <= block.starts.end;
                if is_full { ControlFlow::Break(()) } else { ControlFlow::Continue(Some(total)) }
            });
        progress.continue_value().unwrap_or(end)
    }

    /// Reports the matches of one member in `scope`, in order.
    pub fn search(&self, member: &Member, text: &Seq, scope: &Scope, report: Reporter) -> Flow {
        let options = self.set.options();
        let starts = scope.starts(text, member.query, member.len as usize);
        let query = Source::Stored(self.set, member.query);
        let sink = &mut |at, score| report(Match::new(at, member.query, score));
        if options.forces_algorithm() {
            return forced(options, query, text, starts, sink);
        }
        let (plan, backend) = (self.plan(member), options.backend);
        let left = plan.skip(backend, text, starts.clone())..starts.end;
        plan.search(&Task { backend, text, query }, left, sink)
    }
}

/// Not inlined, which keeps the query out of the frames of searches that do not need it.
#[inline(never)]
fn forced(options: Options, query: Source, text: &Seq, starts: Range<usize>, sink: Sink) -> Flow {
    if starts.is_empty() { GO_ON } else { paper::scan(options, &query.get(), text, starts, sink) }
}
