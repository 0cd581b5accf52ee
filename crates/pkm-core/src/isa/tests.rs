//! Every operation of every word that this processor has, against plain loops over bytes.

use pkm_testkit::Dice;

use super::kernel::Isa;
use super::*;

const TRIALS: u64 = 200;

type Bytes = Vec<u8>;

fn bytes<W: Word>(word: W) -> Bytes {
    let mut bytes = vec![0; W::BYTES];
    word.write(&mut bytes);
    bytes
}

/// The little-endian numbers of `size` bytes each.
fn numbers<W: Word>(word: W, size: usize) -> Vec<u64> {
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |all, &byte| all << 8 | u64::from(byte));
    bytes(word).chunks(size).map(number).collect()
}

/// `f` of each pair of numbers, cut to their size.
fn each<W: Word>(a: W, b: W, size: usize, f: impl Fn(u64, u64) -> u64) -> Vec<u64> {
    let pairs = numbers(a, size).into_iter().zip(numbers(b, size));
    pairs.map(|(a, b)| f(a, b) & u64::MAX >> (64 - 8 * size)).collect()
}

/// Many of its bytes are at the edges of their range, so that fields are often equal.
fn draw<W: Word>(dice: &mut Dice) -> W {
    let byte = |_| [0, 0, 0x7f, 0x80, 0xff, dice.below(256) as u8][dice.within(0..=5)];
    W::read(&(0..W::BYTES).map(byte).collect::<Bytes>())
}

fn word<W: Word>(dice: &mut Dice) {
    let (a, b, shift) = (draw::<W>(dice), draw::<W>(dice), dice.below(64) as u32);
    let lanes = |word: W| word.lanes().as_ref().to_vec();
    assert_eq!(lanes(a), numbers(a, 8));
    assert_eq!(lanes(a.add(b)), each(a, b, 8, u64::wrapping_add));
    assert_eq!(lanes(a.sub(b)), each(a, b, 8, u64::wrapping_sub));
    assert_eq!(lanes(a & !b | a ^ b), each(a, b, 8, |a, b| a ^ b));
    assert_eq!(lanes(a.shl(shift)), each(a, b, 8, |a, _| a << shift));
    assert_eq!(lanes(a.shr(shift)), each(a, b, 8, |a, _| a >> shift));
    assert_eq!(lanes(a.shr_each(b & W::splat(63))), each(a, b, 8, |a, b| a >> (b % 64)));
    assert_eq!(lanes(a.swap_bytes()), each(a, b, 8, |a, _| a.swap_bytes()));
    assert_eq!(lanes(a.popcount()), each(a, b, 8, |a, _| a.count_ones().into()));

    let text: Bytes = (0..dice.within(0..=3 * W::BYTES)).map(|_| dice.below(256) as u8).collect();
    let at = dice.within(0..=text.len());
    let inside = (text.len() - at).min(W::BYTES);
    assert_eq!(bytes(W::read_at(&text, at))[..inside], text[at..at + inside]);

    let text = [bytes(a), bytes(b)].concat();
    let (stride, order) = (dice.within(0..=16), [(); 16].map(|()| dice.below(16) as u8));
    let gathered = (0..W::BYTES).map(|i| text[i / 16 * stride + usize::from(order[i % 16])]);
    assert_eq!(bytes(W::gather(&text, stride, order)), gathered.collect::<Bytes>());
}

fn fields<W: Fields, const N: usize>(dice: &mut Dice) {
    let (a, b) = (draw::<W>(dice), draw::<W>(dice));
    let flags = |flags: W| numbers(flags.fill::<N>(), N);
    let flag = |is_set: bool| if is_set { u64::MAX } else { 0 };
    assert_eq!(numbers(a.sub_fields::<N>(b), N), each(a, b, N, u64::wrapping_sub));
    assert_eq!(numbers(a.min_fields::<N>(b), N), each(a, b, N, u64::min));
    assert_eq!(numbers(a.distance::<N>(b), N), each(a, b, N, u64::abs_diff));
    assert_eq!(flags(a.equal::<N>(b)), each(a, b, N, |a, b| flag(a == b)));
    assert_eq!(flags(a.at_most::<N>(b)), each(a, b, N, |a, b| flag(a <= b)));
    let tally = W::splat_fields::<N>(7).tally::<N>(a.at_most::<N>(b));
    assert_eq!(numbers(tally, N), each(a, b, N, |a, b| 7 + u64::from(a <= b)));
    assert_eq!(
        a.tops(),
        bytes(a).iter().rev().fold(0, |all, byte| all << 1 | u64::from(byte >> 7))
    );
}

fn halves<W: Fields>(dice: &mut Dice) {
    let (a, bits) = (draw::<W>(dice), draw::<W>(dice) & W::splat_halves(31));
    let factor = dice.below(1 << 32);
    assert_eq!(numbers(a.mul_halves(factor as u32), 4), each(a, a, 4, |a, _| a * factor));
    let shifted =
        |a: u64, bits: u64| u64::from((a >> (bits as u32)) as u32) | a >> (bits >> 32) << 32;
    assert_eq!(numbers(a.shr_into_halves(bits), 8), each(a, bits, 8, shifted));
}

fn planes<W: Planes>(dice: &mut Dice) {
    let (a, b, c, shift) =
        (draw::<W>(dice), draw::<W>(dice), draw::<W>(dice), dice.below(64) as u32);
    assert_eq!(bytes(a.advance(b)), [bytes(a), bytes(b)].concat()[8..8 + W::BYTES]);
    let funnel = |a, b| ((u128::from(b) << 64 | u128::from(a)) >> shift) as u64;
    assert_eq!(numbers(a.funnel(b, shift), 8), each(a, b, 8, funnel));
    let (sum, carry) = a.add_bits(b, c);
    assert_eq!([sum, carry].map(bytes), [a ^ b ^ c, a & b | a & c | b & c].map(bytes));

    let (mut lanes, lane) = (W::Lanes::default(), dice.within(0..=W::LANES - 1));
    assert!(W::from_lanes(lanes).is_zero());
    lanes.as_mut()[lane] = 1 << shift;
    assert!(!W::from_lanes(lanes).is_zero());
    assert_eq!(W::from_lanes(lanes).occupied(), 1 << lane);
}

fn shuffle<W: Shuffle, const SIZE: usize, const N: usize>(dice: &mut Dice) {
    let table = core::array::from_fn(|_| dice.below(256) as u8);
    let nibbles = draw::<W>(dice) & W::splat(0x0f0f_0f0f_0f0f_0f0f);
    let looked_up: Bytes = bytes(nibbles).into_iter().map(|n| table[usize::from(n)]).collect();
    assert_eq!(bytes(nibbles.lookup(&table)), looked_up);
    assert_eq!(bytes(nibbles.next_byte())[..W::BYTES - 1], bytes(nibbles)[1..]);

    let text: Bytes = (0..N * W::BYTES).map(|_| dice.below(256) as u8).collect();
    let dealt = W::deal::<N>(core::array::from_fn(|i| W::read(&text[i * W::BYTES..])));
    for (s, word) in dealt.into_iter().enumerate() {
        assert_eq!(bytes(word), text[s..].iter().copied().step_by(N).collect::<Bytes>());
    }
    for (s, word) in W::deal_records::<SIZE, N>(&text).into_iter().enumerate().take(SIZE) {
        assert_eq!(bytes(word), (0..W::BYTES).map(|i| text[i * SIZE + s]).collect::<Bytes>());
    }
}

/// Runs all checks, and returns the bytes of the word that it was given.
struct Checks;

impl Kernel for Checks {
    type Output = usize;

    fn run<W: Isa>(self) -> usize {
        let checks = [
            word::<W>,
            fields::<W, 1>,
            fields::<W, 2>,
            fields::<W, 4>,
            halves::<W>,
            planes::<W>,
            shuffle::<W, 1, 1>,
            shuffle::<W, 2, 2>,
            shuffle::<W, 3, 4>,
            shuffle::<W, 4, 4>,
            shuffle::<W, 5, 8>,
            shuffle::<W, 6, 8>,
            shuffle::<W, 7, 8>,
            shuffle::<W, 8, 8>,
        ];
        for seed in 0..TRIALS {
            checks.iter().for_each(|check| check(&mut Dice::new(seed)));
        }
        W::BYTES
    }
}

#[test]
fn each_back_end_has_its_own_word_and_agrees_with_plain_loops() {
    for backend in present() {
        assert_eq!(dispatch(backend, Checks), word_bytes(backend), "{backend:?}");
    }
}
