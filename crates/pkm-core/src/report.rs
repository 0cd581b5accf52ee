//! How matches reach the caller.

use core::ops::ControlFlow;

/// A window of text that matches a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Of the window's first symbol, from the start of the view or stream.
    pub position: u64,
    /// In the delta model, the sum that is held against gamma; otherwise 0.
    pub distance: u64,
    /// How many positions mismatch.
    pub mismatches: u32,
    /// The index of the query.
    pub pattern: u32,
}

/// A place in the order in which matches are reported. The default is the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    /// The position of the next window to try.
    pub position: u64,
    /// The first query to try there.
    pub pattern: u32,
}

impl Match {
    /// Of two matches, the one with the lower cost is the better.
    #[inline]
    pub(crate) fn cost(&self) -> (u32, u64) {
        (self.mismatches, self.distance)
    }

    #[inline]
    pub(crate) fn new(position: usize, pattern: u32, score: Score) -> Self {
        let Score { mismatches, distance } = score;
        Self { position: position as u64, distance, mismatches, pattern }
    }

    #[inline]
    pub(crate) fn cursor(&self) -> Cursor {
        Cursor { position: self.position, pattern: self.pattern }
    }
}

/// How far a matching window is from the pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Score {
    pub mismatches: u32,
    pub distance: u64,
}

/// Whether the caller wants more matches.
pub(crate) type Flow = ControlFlow<()>;
pub(crate) const GO_ON: Flow = ControlFlow::Continue(());

/// Takes the matches of one query, by position. It is `dyn` so that each kernel exists once.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(usize, Score) -> Flow;

/// Takes the matches of any query.
pub(crate) type Reporter<'a> = &'a mut dyn FnMut(Match) -> Flow;
