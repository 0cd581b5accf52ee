//! The meaning of a search, one symbol at a time.

use crate::case::{Alphabet, Case, Hit, Model, OnUnknown, Query};

impl Case {
    /// Every match, by position and then by query.
    pub fn matches(&self) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (index, query) in self.queries.iter().enumerate() {
            for position in 0..self.windows(query) {
                if let Ok((mismatches, distance)) = self.score(query, position) {
                    let (position, pattern) = (position as u64, index as u32);
                    hits.push(Hit { position, pattern, mismatches, distance });
                }
            }
        }
        hits.sort();
        hits
    }

    /// How many windows of `query` lie wholly in the text.
    pub(crate) fn windows(&self, query: &Query) -> usize {
        (self.text.values.len() + 1).saturating_sub(query.m())
    }

    /// The mismatches and distance of the window at `position`, or the pattern position at which
    /// it turns out to be no match.
    pub(crate) fn score(&self, query: &Query, position: usize) -> Result<(u32, u64), usize> {
        let (mut mismatches, mut distance) = (0, 0);
        for (j, (&p, &t)) in
            query.pattern.values.iter().zip(&self.text.values[position..]).enumerate()
        {
            let wild = query.is_wild(self.alphabet, j);
            let mismatch = if self.text.is_unknown(position + j) {
                match query.on_unknown {
                    OnUnknown::Mismatch => !wild,
                    OnUnknown::Match => false,
                    OnUnknown::Reject => return Err(j),
                }
            } else if wild || query.wildcard == Some(t) {
                false
            } else {
                let mismatch = !query.accepts(self.alphabet, j, t);
                if query.model.has_distance() && !(mismatch && query.gamma_skips_mismatches) {
                    distance += t.abs_diff(p);
                }
                mismatch
            };
            mismatches += u32::from(mismatch);
            if mismatches > query.k
                || mismatch && query.is_strict(j)
                || query.gamma.is_some_and(|gamma| distance > gamma)
            {
                return Err(j);
            }
        }
        Ok((mismatches, distance))
    }
}

impl Query {
    /// Whether the pattern is wild at position `j`.
    #[inline]
    pub(crate) fn is_wild(&self, alphabet: Alphabet, j: usize) -> bool {
        self.pattern.is_unknown(j)
            || match &self.model {
                Model::Classes(classes) => classes[j].count() == alphabet.size(),
                _ => self.wildcard == Some(self.pattern.values[j]),
            }
    }

    /// Whether the model lets text symbol `t` match at position `j`.
    #[inline]
    pub(crate) fn accepts(&self, alphabet: Alphabet, j: usize, t: i64) -> bool {
        let p = self.pattern.values[j];
        match &self.model {
            Model::Equal => t == p,
            Model::Classes(classes) => classes[j].contains(alphabet.raw(t)),
            Model::Delta(delta) => (t - p).abs() <= i64::from(*delta),
            Model::Deltas(deltas) => (t - p).abs() <= i64::from(deltas[j]),
            Model::LessThan => p <= t,
            Model::GreaterThan => p >= t,
        }
    }
}
