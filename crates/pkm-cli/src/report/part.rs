//! What a searching thread hands to the output.

use std::ops::Range;

use pkm_core::Match;

/// A place in the input. Records are numbered over all files.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Place {
    pub record: u64,
    pub position: u64,
}

impl Place {
    /// Past all of `record`.
    pub fn after(record: u64) -> Self {
        Self { record: record + 1, position: 0 }
    }
}

/// A match in a record.
#[derive(Clone, Copy)]
pub struct Hit {
    pub record: u64,
    /// One number for all the strands, PAMs or polarities of a pattern.
    pub pattern: u32,
    /// Its position counts from the start of the record.
    pub found: Match,
    pub end: u64,
    /// How far it reaches past the origin of a circular record.
    pub wrapped: u64,
}

impl Hit {
    pub fn beats(&self, other: &Self) -> bool {
        let cost = |hit: &Self| (hit.found.mismatches, hit.found.distance);
        cost(self) < cost(other)
    }

    /// Reaches as far as `other` too, so as to stand for a run that holds both.
    pub fn cover(&mut self, other: &Self) {
        (self.end, self.wrapped) = (self.end.max(other.end), self.wrapped.max(other.wrapped));
    }
}

#[derive(Default)]
pub struct Part {
    pub lines: Vec<u8>,
    /// Where the output has to choose: the matches that it chooses from, with their places in `lines`.
    pub candidates: Vec<(Hit, Range<usize>)>,
    /// No match of a later part starts before this.
    pub reached: Place,
}

impl Part {
    /// In bytes.
    pub fn size(&self) -> usize {
        self.lines.len() + size_of_val(&self.candidates[..])
    }

    /// The bytes that it has taken from the system.
    pub fn memory(&self) -> usize {
        self.lines.capacity() + self.candidates.capacity() * size_of::<(Hit, Range<usize>)>()
    }
}
