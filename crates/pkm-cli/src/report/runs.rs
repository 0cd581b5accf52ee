//! `--collapse`: the best of each run of overlapping matches of one pattern.
//!
//! ```text
//! matches  -----          -----
//!            -----          -----
//!               -----
//! runs     |--------|     |-----|
//! ```
//!
//! Lines keep the order that they have without the flag. So a run that goes on holds back the
//! finished runs of other patterns that follow its best match.

use std::collections::BTreeMap;

use super::part::{Hit, Place};

/// Past this many runs in waiting, the finished ones go ahead, so that memory stays flat even if
/// one pattern matches all along an endless stream.
const MOST_HELD: usize = 1 << 15;

struct Run {
    /// Its best match, stretched to the end of the run.
    best: Hit,
    start: u64,
    line: Vec<u8>,
}

/// The runs of one record that are not yet printed.
pub struct Runs {
    /// On a circle, the last run may turn out to overlap one that starts before this position.
    near_origin: u64,
    reached: Place,
    /// By the number of their best match, which counts matches as they come.
    held: BTreeMap<u64, Run>,
    matches: u64,
    /// For each pattern, the key of its latest run. Keys start at 1.
    latest: Vec<u64>,
    /// How many runs could not go ahead, the last time that some did.
    stuck: usize,
}

impl Runs {
    pub fn new(patterns: usize, longest: usize, circular: bool) -> Self {
        Self {
            near_origin: if circular { longest as u64 - 1 } else { 0 },
            reached: Place::default(),
            held: BTreeMap::new(),
            matches: 0,
            latest: vec![0; patterns],
            stuck: 0,
        }
    }

    pub fn record(&self) -> u64 {
        self.reached.record
    }

    pub fn add(&mut self, hit: &Hit, line: &[u8], emit: impl FnMut(&Hit, &[u8])) {
        if hit.record != self.reached.record {
            self.reach(Place { record: hit.record, position: 0 }, emit);
        }
        self.matches += 1;
        let run = Run { best: *hit, start: hit.found.position, line: line.into() };
        let latest = self.latest[hit.pattern as usize];
        self.held.insert(self.matches, run);
        self.latest[hit.pattern as usize] = self.matches;
        if self.held.get(&latest).is_some_and(|run| hit.found.position < run.best.end) {
            self.join(latest, self.matches);
        }
    }

    /// Tells that no match to come starts before `place`.
    pub fn reach(&mut self, place: Place, mut emit: impl FnMut(&Hit, &[u8])) {
        let record_is_over = place.record != self.reached.record;
        if record_is_over {
            self.join_across_origin();
            self.stuck = 0;
        }
        self.reached = place;
        let is_over = |run: &Run| {
            record_is_over || run.best.end <= place.position && run.start >= self.near_origin
        };
        while let Some(first) = self.held.first_entry().filter(|first| is_over(first.get())) {
            let run = first.remove();
            emit(&run.best, &run.line);
        }
        if self.held.len() > self.stuck + MOST_HELD {
            let finished = self.held.extract_if(.., |_, run| is_over(run));
            finished.for_each(|(_, run)| emit(&run.best, &run.line));
            self.stuck = self.held.len();
        }
    }

    /// Makes two runs of one pattern its latest. In a tie, the first keeps its place and its line.
    fn join(&mut self, one: u64, other: u64) {
        let (first, second) = (one.min(other), one.max(other));
        let second_wins = self.held[&second].best.beats(&self.held[&first].best);
        let (kept, dropped) = if second_wins { (second, first) } else { (first, second) };
        let dropped = self.held.remove(&dropped).expect("it was just read");
        let run = self.held.get_mut(&kept).expect("it was just read");
        run.best.cover(&dropped.best);
        run.start = run.start.min(dropped.start);
        self.latest[run.best.pattern as usize] = kept;
    }

    fn join_across_origin(&mut self) {
        let near = self.held.iter().filter(|(_, run)| run.start < self.near_origin);
        let near: Vec<_> = near.map(|(&key, run)| (key, run.best.pattern, run.start)).collect();
        for (key, pattern, start) in near {
            let last = self.latest[pattern as usize];
            let overlaps = self.held.get(&last).is_some_and(|run| start < run.best.wrapped);
            if overlaps && key != last && self.held.contains_key(&key) {
                self.join(key, last);
            }
        }
    }
}
