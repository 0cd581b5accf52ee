//! `--best` and `--margin`: one match for a record, or none.

use pkm_core::Ranking;

use super::part::Hit;
use crate::name::Names;

/// What a match changed.
#[derive(PartialEq)]
pub enum Change {
    Nothing,
    Rival,
    Best,
}

/// The ranking of the latest record's matches.
#[derive(Default)]
pub struct Contest {
    record: u64,
    ranking: Ranking,
}

impl Contest {
    pub fn enter(&mut self, hit: &Hit, names: &Names) -> Change {
        if hit.record != self.record {
            *self = Self { record: hit.record, ..Self::default() };
        }
        let before = self.ranking;
        self.ranking.add(hit.found, names.group_of(hit.pattern));
        if self.ranking.best() != before.best() {
            Change::Best
        } else if self.ranking.rival() != before.rival() {
            Change::Rival
        } else {
            Change::Nothing
        }
    }
}

/// Holds the best match of a record until the record is over.
pub struct Best<'a> {
    names: &'a Names,
    k: u32,
    margin: u32,
    contest: Contest,
    leader: Option<Hit>,
    line: Vec<u8>,
}

impl<'a> Best<'a> {
    pub fn new(names: &'a Names, k: u32, margin: u32) -> Self {
        Self { names, k, margin, contest: Contest::default(), leader: None, line: Vec::new() }
    }

    pub fn add(&mut self, hit: &Hit, line: &[u8], emit: impl FnMut(&Hit, &[u8])) {
        self.reach(hit.record, emit);
        if self.contest.enter(hit, self.names) == Change::Best {
            self.leader = Some(*hit);
            line.clone_into(&mut self.line);
        }
    }

    /// Tells that all records before `record` are over.
    pub fn reach(&mut self, record: u64, mut emit: impl FnMut(&Hit, &[u8])) {
        let Some(leader) = self.leader.take_if(|leader| leader.record < record) else { return };
        let (own, rival) = (leader.found.mismatches, self.contest.ranking.rival());
        if own <= self.k && rival.is_none_or(|rival| rival.mismatches - own >= self.margin) {
            emit(&leader, &self.line);
        }
    }
}
