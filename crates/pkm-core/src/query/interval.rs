//! The rule at one position as an interval, which is how wide symbols are compared.

use super::{Accepts, Query};

/// What one position asks: a rank in `low..=low + span`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: u32,
    pub span: u32,
    /// The pattern's own.
    pub rank: u32,
    pub strict: bool,
    /// Not every rank in it matches: it is the smallest interval that holds a class.
    pub holes: bool,
}

impl Interval {
    /// For position `j`, unless it is wild.
    pub fn new(query: &Query, j: usize) -> Option<Self> {
        let (rule, format) = (query.rule(j), query.format());
        if rule.wild {
            return None;
        }
        let (low, span, holes) = match rule.accepts {
            Accepts::Ranks { low, span } => (low, span, false),
            class @ Accepts::Class(_) => {
                let ranks = (0..format.max().min(u8::MAX.into()) + 1)
                    .filter(|rank| class.contains(rank ^ format.bias(), format));
                // An empty class becomes rank 0, as a hole.
                let low = ranks.clone().next().unwrap_or(0);
                let span = ranks.clone().next_back().unwrap_or(0) - low;
                (low, span, ranks.count() <= span as usize)
            }
        };
        Some(Self { low, span, rank: rule.rank, strict: rule.strict, holes })
    }

    #[inline]
    pub fn high(&self) -> u32 {
        self.low + self.span
    }
}

#[cfg(all(test, feature = "models"))]
mod tests {
    use super::*;
    use crate::{Format, Seq};

    fn bounds(query: &Query, j: usize) -> Option<(u32, u32, bool)> {
        Interval::new(query, j).map(|it| (it.low, it.high(), it.holes))
    }

    #[test]
    fn an_interval_ends_with_the_alphabet() {
        let query = Query::delta(Seq::new(Format::BYTES, &[3, 250], 2).unwrap(), 10);
        assert_eq!(
            [0, 1].map(|j| bounds(&query, j)),
            [Some((0, 13, false)), Some((240, 255, false))]
        );
    }

    #[test]
    fn a_class_may_leave_holes() {
        let query = Query::classes(Format::new(3).unwrap(), &[0b0110, 0b1010, 0, 0xff]);
        let expected = [Some((1, 2, false)), Some((1, 3, true)), Some((0, 0, true)), None];
        assert_eq!([0, 1, 2, 3].map(|j| bounds(&query, j)), expected);
    }
}
