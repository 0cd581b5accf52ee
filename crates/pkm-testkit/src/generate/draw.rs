//! From a shape to a case.

use super::focus::Focus;
use super::shape::Shape;
use super::text::Source;
use super::{genome, plant, query};
use crate::case::{Alphabet, Case};
use crate::dice::Dice;

impl Shape {
    /// Draws a case.
    pub fn draw(&self, dice: &mut Dice) -> Case {
        let alphabet = Alphabet { bits: dice.pick(self.widths), signed: dice.one_in(3) };
        let mut source = Source::draw(alphabet, dice);
        if self.focus == Focus::NearMisses {
            source.only_repeat(dice);
        }
        let m = self.pattern_len(alphabet, dice);
        let n = dice.size(self.n.clone()) + if dice.one_in(3) { 0 } else { m - 1 };
        let (queries, text) = if self.focus == Focus::Genome {
            let text = genome::text(alphabet, n, dice);
            (genome::guides(self, m, alphabet, &text, dice), text)
        } else {
            let text = source.text(n, dice);
            (query::set(self, m, &source, &text, dice), text)
        };
        let mut case = Case { alphabet, text, queries };

        let dice = &mut dice.fork();
        self.focus.apply(&mut case, &source, dice);
        loop {
            plant::windows(&mut case, self.focus, &source, dice);
            let (n, work) = (case.text.values.len(), work(&case, dice));
            let windows = (n + 1).saturating_sub(m);
            if work <= self.work || windows <= 2 {
                return case;
            }
            let fewer = (windows as u64 * self.work / work) as usize;
            case.text = case.text.slice(0..m - 1 + dice.size(fewer / 2..=fewer).max(1));
        }
    }
}

/// Estimates from a sample how many symbols the oracle will compare.
fn work(case: &Case, dice: &mut Dice) -> u64 {
    const SAMPLES: u64 = 48;
    let sample = |_| {
        let query = &case.queries[dice.within(0..=case.queries.len() - 1)];
        let windows = case.windows(query) as u64;
        if windows == 0 {
            return 0;
        }
        let score = case.score(query, dice.below(windows) as usize);
        // A match also costs its report.
        windows * score.map_or_else(|j| j + 1, |_| query.m() + 16) as u64
    };
    (0..SAMPLES).map(sample).sum::<u64>() * case.queries.len() as u64 / SAMPLES
}
