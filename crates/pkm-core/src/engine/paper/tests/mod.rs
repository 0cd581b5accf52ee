//! The parts of the paper on their own. `tests/oracle` tries the whole.

mod as_printed;
mod figure;
mod primitives;
mod sparse;

use pkm_testkit::Dice;

use super::search::Search;
use super::word::Word;
use super::{copies, plan, popcount};
use crate::report::GO_ON;
use crate::{Algorithm, BitOrder, Format, Match, OnUnknown, Query, Seq, Sum};

/// The word of the paper's examples.
impl Word for u16 {
    const BITS: u32 = 16;
    const LANES: usize = 1;

    fn splat(word: u64) -> Self {
        word as u16
    }

    fn from_fn(mut word_of_lane: impl FnMut(usize) -> u64) -> Self {
        word_of_lane(0) as u16
    }

    fn read(bytes: &[u8], order: BitOrder) -> Self {
        let bytes = [bytes[0], bytes[1]];
        if order == BitOrder::MsbFirst {
            Self::from_be_bytes(bytes)
        } else {
            Self::from_le_bytes(bytes)
        }
    }

    fn lane(self, _: usize) -> u64 {
        self.into()
    }

    fn is_zero(self) -> bool {
        self == 0
    }

    fn shl(self, bits: u32) -> Self {
        self << bits
    }

    fn shr(self, bits: u32) -> Self {
        self >> bits
    }

    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    fn sub(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }

    fn mul(self, factor: u64) -> Self {
        self.wrapping_mul(factor as u16)
    }

    fn popcount(self) -> Self {
        self.count_ones() as u16
    }
}

const ALGORITHMS: [Algorithm; 5] =
    [Algorithm::Popcount, Algorithm::WordRam, Algorithm::Ac0, Algorithm::SmallK, Algorithm::LargeK];

/// The matches that `algorithm` finds at `w = 16`, or `None` if it cannot serve the query there.
fn matches_at_16(algorithm: Algorithm, query: &Query, text: &Seq) -> Option<Vec<Match>> {
    let mut found = Vec::new();
    let sink = &mut |at, score| {
        found.push(Match::new(at, 0, score));
        GO_ON
    };
    let search = &mut Search { query, text, starts: 0..text.windows(query.len()), sink };
    let _ = match algorithm {
        Algorithm::Popcount => popcount::scan::<u16>(search),
        _ if plan::serves(algorithm, query, 16) => copies::scan::<u16>(algorithm, search),
        _ => return None,
    };
    Some(found)
}

#[test]
fn a_16_bit_word_finds_what_the_planner_finds() {
    let dice = &mut Dice::new(16);
    let mut found_by = [0; ALGORITHMS.len()];
    for _ in 0..5000 {
        let bytes: Vec<u8> = (0..128).map(|_| dice.below(256) as u8).collect();
        let mask: Vec<u8> = (0..8).map(|_| 1 << dice.below(8)).collect();
        let order = dice.pick(&[BitOrder::LsbFirst, BitOrder::MsbFirst]);
        let format = Format::new(dice.size(1..=12) as u32).unwrap();
        let format = format.with_order(order).with_signed(dice.one_in(2));
        let text = Seq::at_bit(format, &bytes, dice.within(0..=7), 64).unwrap();
        let m = dice.size(1..=20 / format.width());
        let pattern = text.slice(9..9 + m).unwrap();
        let text = if dice.one_in(3) { text.with_unknown(&mask, 0).unwrap() } else { text };

        let delta = Query::delta(pattern, dice.size(0..=format.max() as usize) as u32);
        let delta = delta.sum(dice.pick(&[Sum::All, Sum::Matching]));
        let gamma = delta.gamma(dice.size(0..=m * format.max() as usize) as u64);
        let equal = Query::equal(pattern);
        let query = dice
            .pick(&[equal, equal.wildcard(1), Query::less_than(pattern), delta, gamma])
            .k(dice.within(0..=m) as u32)
            .on_unknown(dice.pick(&[OnUnknown::Mismatch, OnUnknown::Match, OnUnknown::Reject]));

        let mut expected = Vec::new();
        let _ = crate::search(&text, &query, |hit| {
            expected.push(hit);
            GO_ON
        });
        for (algorithm, count) in ALGORITHMS.into_iter().zip(&mut found_by) {
            if let Some(found) = matches_at_16(algorithm, &query, &text) {
                assert_eq!(found, expected, "{algorithm:?}: {query:?} in {text:?}");
                *count += found.len();
            }
        }
    }
    assert!(found_by.iter().all(|&count| count > 10_000), "too few matches: {found_by:?}");
}
