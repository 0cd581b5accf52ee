//! The cases of the sweep, and which of them could stand in for which.

use std::fmt;

pub const WIDTHS: [u32; 10] = [1, 2, 3, 4, 5, 8, 12, 16, 24, 32];
const LENGTHS: [usize; 8] = [4, 8, 16, 32, 64, 128, 256, 1024];
const LIMITS: [u32; 10] = [0, 1, 2, 3, 4, 6, 8, 16, 32, 64];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Model {
    Equal,
    /// `Equal` in the other bit order.
    MsbFirst,
    Wildcard,
    Classes,
    Delta,
    Gamma,
    LessThan,
}

impl Model {
    pub const ALL: [Self; 7] = {
        use Model::*;
        [Equal, MsbFirst, Wildcard, Classes, Delta, Gamma, LessThan]
    };

    pub fn name(self) -> &'static str {
        ["equal", "msb-first", "wildcard", "classes", "delta", "gamma", "less-than"][self as usize]
    }

    /// The models that find all of this one's matches.
    fn looser(self) -> &'static [Self] {
        match self {
            Self::Equal => &[Self::MsbFirst, Self::Wildcard, Self::Classes, Self::Delta],
            Self::MsbFirst => &[Self::Equal],
            Self::Gamma => &[Self::Delta],
            _ => &[],
        }
    }

    /// At one bit, most models are `Equal` or match everywhere.
    fn suits(self, bits: u32) -> bool {
        match self {
            Self::Equal | Self::MsbFirst => true,
            Self::Classes => (2..=8).contains(&bits),
            _ => bits >= 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    /// The symbols take all values of this many bits,
    pub bits: u32,
    /// and each is stored in this many. In the grid the two are the same.
    pub stored: u32,
    pub model: Model,
    pub m: usize,
    pub k: u32,
}

impl Point {
    pub const fn new(bits: u32, model: Model, m: usize, k: u32) -> Self {
        Self { bits, stored: bits, model, m, k }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let kinds = WIDTHS.into_iter().flat_map(|bits| Model::ALL.map(|model| (bits, model)));
        let sizes = || LENGTHS.into_iter().flat_map(|m| LIMITS.map(|k| (m, k)));
        kinds
            .flat_map(move |(bits, model)| sizes().map(move |(m, k)| Self::new(bits, model, m, k)))
            .filter(|point| point.model.suits(point.bits) && point.k as usize <= point.m / 2)
    }

    /// The searches, one step away, that find all of this one's matches and so could serve as its
    /// filter. A longer pattern is not among them, nor are symbols with more values: both let a
    /// filter rule out more, and are rightly faster. Some may lie outside the grid.
    pub fn relaxations(self) -> impl Iterator<Item = Relaxation> {
        // The limit on the sum falls with m, so there a prefix is no relaxation.
        let shorter = LENGTHS.into_iter().rfind(|&m| m < self.m && self.model != Model::Gamma);
        let steps = [
            above(LIMITS, self.k).map(Relaxation::Mismatches),
            shorter.map(Relaxation::Prefix),
            above(WIDTHS, self.bits).map(Relaxation::StoredIn),
        ];
        let models = self.model.looser().iter().copied().map(Relaxation::Model);
        steps.into_iter().flatten().chain(models)
    }

    /// The same symbols and the same query, but for `relaxation`.
    pub fn relaxed(self, relaxation: Relaxation) -> Self {
        match relaxation {
            Relaxation::Mismatches(k) => Self { k, ..self },
            Relaxation::Prefix(m) => Self { m, ..self },
            Relaxation::StoredIn(stored) => Self { stored, ..self },
            Relaxation::Model(model) => Self { model, ..self },
        }
    }
}

/// A change to a search that loses none of its matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relaxation {
    Mismatches(u32),
    Prefix(usize),
    /// Each symbol is padded to this many bits.
    StoredIn(u32),
    Model(Model),
}

impl fmt::Display for Relaxation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Mismatches(k) => write!(f, "k={k}"),
            Self::Prefix(m) => write!(f, "m={m}"),
            Self::StoredIn(bits) => write!(f, "stored in {bits} bits"),
            Self::Model(model) => f.write_str(model.name()),
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}-bit {}, m={} k={}", self.bits, self.model.name(), self.m, self.k)
    }
}

fn above<T: PartialOrd>(steps: impl IntoIterator<Item = T>, value: T) -> Option<T> {
    steps.into_iter().find(|step| *step > value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn relaxations(point: Point) -> Vec<String> {
        point.relaxations().map(|relaxation| relaxation.to_string()).collect()
    }

    #[test]
    fn a_relaxation_loses_no_match() {
        let point = Point::new(12, Model::Delta, 32, 4);
        assert_eq!(relaxations(point), ["k=6", "m=16", "stored in 16 bits"]);
        let point = Point { model: Model::Gamma, ..point };
        assert_eq!(relaxations(point), ["k=6", "stored in 16 bits", "delta"]);
    }
}
