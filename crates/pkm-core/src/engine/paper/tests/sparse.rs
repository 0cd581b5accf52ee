//! Long texts with few matches, where the screen and popcount's first word pass over most windows.

use pkm_testkit::Dice;

use super::{ALGORITHMS, matches_at_16};
use crate::engine::paper;
use crate::report::GO_ON;
use crate::{Backend, BitOrder, Format, Options, Query, Seq, isa, packed::bits};

/// Three stretches of the widest vector at 1 bit a symbol, and a ragged end.
const LEN: usize = 1700;

#[test]
fn a_lone_match_is_found_wherever_it_lies() {
    let dice = &mut Dice::new(7);
    let backends = [Backend::Portable, isa::resolve(Backend::Auto).unwrap()];
    for _ in 0..3000 {
        let order = dice.pick(&[BitOrder::LsbFirst, BitOrder::MsbFirst]);
        let format = Format::new(dice.pick(&[1, 1, 2, 2, 3])).unwrap().with_order(order);
        let (width, skip) = (format.width(), dice.within(0..=7));
        let m = dice.within(1..=70 / width);
        let (k, at) = (dice.within(0..=5.min(m - 1)), dice.within(0..=LEN - m));

        // The text is zeros, which the pattern has nowhere, but for a copy with `k` of them in it.
        let symbols: Vec<_> = (0..m).map(|_| 1 + dice.below(format.max().into()) as u32).collect();
        let (mut copy, mut pattern) = (symbols.clone(), [0; 9]);
        while copy.iter().filter(|&&symbol| symbol == 0).count() < k {
            copy[dice.within(0..=m - 1)] = 0;
        }
        let mut bytes = vec![0; (skip + LEN * width).div_ceil(8)];
        for (j, &symbol) in copy.iter().enumerate() {
            bits::write(&mut bytes, skip + (at + j) * width, width, symbol, order);
        }
        let text = Seq::at_bit(format, &bytes, skip, LEN).unwrap();
        let query = Query::equal(crate::pack(format, &symbols, &mut pattern).unwrap()).k(k as u32);

        let mismatches = |at| (0..m).filter(|j| text.symbol(at + j) != symbols[*j]).count();
        let near = at.saturating_sub(m)..(at + m).min(text.windows(m));
        let expected: Vec<_> = near.filter(|&at| mismatches(at) <= k).collect();
        assert!(expected.contains(&at));

        for algorithm in ALGORITHMS.into_iter().filter(|&it| paper::serves(it, &query)) {
            for backend in backends {
                let options = Options::default().algorithm(algorithm).backend(backend);
                let mut found = Vec::new();
                let _ = paper::scan(options, &query, &text, 0..text.windows(m), &mut |at, _| {
                    found.push(at);
                    GO_ON
                });
                assert_eq!(found, expected, "{options:?}: {query:?} from bit {skip}");
            }
            if let Some(found) = matches_at_16(algorithm, &query, &text) {
                let found: Vec<_> = found.iter().map(|hit| hit.position as usize).collect();
                assert_eq!(found, expected, "{algorithm:?} at w = 16: {query:?} from bit {skip}");
            }
        }
    }
}
