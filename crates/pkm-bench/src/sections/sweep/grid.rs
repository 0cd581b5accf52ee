//! The cases of the sweep, and which of them are harder than which.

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

    /// The models that do all of this one's work.
    fn harder(self) -> &'static [Self] {
        match self {
            Self::Equal => &[Self::MsbFirst, Self::Wildcard, Self::Classes, Self::Delta],
            Self::MsbFirst => &[Self::Equal],
            Self::Delta => &[Self::Gamma],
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
    pub bits: u32,
    pub model: Model,
    pub m: usize,
    pub k: u32,
}

impl Point {
    pub fn all() -> impl Iterator<Item = Self> {
        let kinds = WIDTHS.into_iter().flat_map(|bits| Model::ALL.map(|model| (bits, model)));
        let sizes = || LENGTHS.into_iter().flat_map(|m| LIMITS.map(|k| (m, k)));
        kinds
            .flat_map(move |(bits, model)| sizes().map(move |(m, k)| Self { bits, model, m, k }))
            .filter(|point| point.model.suits(point.bits) && point.k as usize <= point.m / 2)
    }

    /// One step up in k, m, width or model. Some of these may lie outside the grid.
    pub fn harder(self) -> impl Iterator<Item = Self> {
        let steps = [
            above(LIMITS, self.k).map(|k| Self { k, ..self }),
            above(LENGTHS, self.m).map(|m| Self { m, ..self }),
            above(WIDTHS, self.bits).map(|bits| Self { bits, ..self }),
        ];
        let models = self.model.harder().iter().map(move |&model| Self { model, ..self });
        steps.into_iter().flatten().chain(models)
    }

    /// What sets a neighbour apart.
    pub fn step_to(self, other: Self) -> String {
        if other.k != self.k {
            format!("k={}", other.k)
        } else if other.m != self.m {
            format!("m={}", other.m)
        } else if other.bits != self.bits {
            format!("{}-bit", other.bits)
        } else {
            other.model.name().into()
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

    #[test]
    fn a_neighbour_is_one_step_up_one_axis() {
        let point = Point { bits: 12, model: Model::Delta, m: 32, k: 4 };
        let steps: Vec<_> = point.harder().map(|other| point.step_to(other)).collect();
        assert_eq!(steps, ["k=6", "m=64", "16-bit", "gamma"]);
    }
}
