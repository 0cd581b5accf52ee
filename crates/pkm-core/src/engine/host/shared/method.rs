//! The face that every method for a single query shows the planner.

use core::ffi::CStr;
use core::ops::{ControlFlow, Range};

use bytemuck::Pod;

use crate::options::Backend;
use crate::packed::seq::Seq;
use crate::query::Query;
use crate::query::set::Source;
use crate::report::{Flow, GO_ON, Score, Sink};
use crate::verify::plain;

/// A way to search. A value is its plan for one query: a few numbers, which a searcher stores in
/// front of the method's table.
pub(crate) trait Method: Pod {
    const NAME: &'static CStr;

    /// The plan, if the method can serve the query.
    fn plan(request: &Request) -> Option<Self>;

    /// What a search of this many windows should cost.
    fn cycles(&self, windows: f32) -> f32;

    /// The size of the table.
    fn words(&self) -> usize;

    /// Writes the table into that many words of zeros.
    fn build(&self, request: &Request, table: &mut [u64]);

    /// Passes on the matches that start in `starts`, which is not empty, in order. It may give up
    /// at any window, the first included.
    fn search(&self, table: &[u64], task: &Task, starts: Range<usize>, sink: Sink) -> Progress;

    /// Passes over the first of `starts` that are sure to hold no match, if there is a quick way,
    /// and returns where it stopped. A read is searched in about the time that it takes to prepare
    /// a [`Task`], so for most short texts this is all that runs.
    #[inline(always)]
    fn skip(&self, _table: &[u64], _: Backend, _text: &Seq, starts: Range<usize>) -> usize {
        starts.start
    }
}

/// What a plan is for.
pub(crate) struct Request<'a> {
    pub query: &'a Query<'a>,
    pub backend: Backend,
    /// The windows of the only search that the plan will serve; `None` in a searcher.
    pub once: Option<usize>,
    /// The cycles that a window takes without this method, on the longest text.
    pub to_beat: f32,
}

impl Request<'_> {
    /// What the only search costs without this method: more than that it cannot save.
    pub fn spare(&self) -> Option<f32> {
        self.once.map(|windows| windows as f32 * self.to_beat)
    }
}

/// One query on one text.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub backend: Backend,
    pub text: &'a Seq<'a>,
    pub query: Source<'a>,
}

impl Task<'_> {
    /// The plain score of the window at `at`, for those that a method's table cannot decide.
    #[inline]
    pub fn score(&self, at: usize) -> Option<Score> {
        plain::score_from(self.query, self.text, at)
    }

    /// Passes on the matches among `starts`, by their plain scores.
    pub fn score_each(&self, mut starts: impl Iterator<Item = usize>, sink: Sink) -> Flow {
        starts.try_for_each(|at| self.score(at).map_or(GO_ON, |score| sink(at, score)))
    }
}

/// The first window that has not been searched, unless the caller wants no more matches.
pub(crate) type Progress = ControlFlow<(), usize>;

/// How many candidates were false, unless the caller wants no more matches.
pub(crate) type Wasted = ControlFlow<(), usize>;
