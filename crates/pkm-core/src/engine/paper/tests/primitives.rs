//! Each operation of section 3 against a loop over fields, at every width, in 16 and 64 bits.

use pkm_testkit::Dice;

use super::super::fields::Fields;
use super::super::sums::{BlockSums, Machine, Summands, count_ones, interleaved_sums, total};
use super::super::word::{Word, low_bits};

/// A word as a list of fields, the lowest first.
type List = Vec<u64>;

fn join<V: Word>(fields: &[u64], f: u32) -> V {
    V::splat((0..).zip(fields).map(|(i, field)| field << (i * f)).sum())
}

fn split<V: Word>(word: V, f: u32) -> List {
    (0..V::BITS / f).map(|i| word.lane(0) >> (i * f) & low_bits(f)).collect()
}

/// Fields that are often the values at which a carry or a borrow starts, or all the largest.
fn draw(dice: &mut Dice, f: u32, count: u32) -> List {
    let (top, max) = (1 << (f - 1), low_bits(f));
    let full = dice.one_in(8);
    let field = |_| {
        let any = dice.below(u64::MAX) & max;
        if full { max } else { dice.pick(&[0, 0, 1, top - 1, top, max, any, any]) }
    };
    (0..count).map(field).collect()
}

/// Fields to sum, and the number that each stands for.
fn draw_summands(dice: &mut Dice, summands: Summands, f: u32, count: u32) -> (List, List) {
    let shift = if summands == Summands::Flags { f - 1 } else { 0 };
    let numbers: List = draw(dice, f, count).iter().map(|field| field >> shift).collect();
    (numbers.iter().map(|number| number << shift).collect(), numbers)
}

fn powers_of_two(most: u32) -> impl Iterator<Item = u32> {
    (0..=most.ilog2()).map(|log| 1 << log)
}

const ROUNDS: usize = 100;

fn fieldwise<V: Word>(op: fn(Fields, V, V, V) -> V, each: fn(u64, u64, u64, u64) -> u64) {
    let dice = &mut Dice::new(3);
    for f in 1..=V::BITS {
        for _ in 0..ROUNDS {
            let [a, b, z] = [(); 3].map(|()| draw(dice, f, V::BITS / f));
            let top = 1 << (f - 1);
            let expected: List = (0..a.len()).map(|i| each(a[i], b[i], z[i], top)).collect();
            let found = op(Fields::new(f, V::BITS), join(&a, f), join(&b, f), join(&z, f));
            assert_eq!(found.lane(0), join::<V>(&expected, f).lane(0), "f {f}: {a:?} {b:?} {z:?}");
        }
    }
}

/// Clears the top bit of each field.
fn low<V: Word>(fields: Fields, word: V) -> V {
    word & !V::splat(fields.tops)
}

macro_rules! fieldwise_tests {
    ($($name:ident: $op:expr, $each:expr;)*) => {$(
        #[test]
        fn $name() {
            fieldwise::<u16>($op, $each);
            fieldwise::<u64>($op, $each);
        }
    )*};
}

fieldwise_tests! {
    fnf: |f, a, _, _| f.nonzero(a), |a, _, _, top| if a != 0 { top } else { 0 };
    pmin: |f, a, b, _| f.at_most(a, b), |a, b, _, top| if a <= b { top } else { 0 };
    small_pmin: |f, a, b, _| f.small_at_most(low(f, a), low(f, b)),
        |a, b, _, top| if a % top <= b % top { top } else { 0 };
    pmax: |f, a, b, _| f.at_least(a, b), |a, b, _, top| if a >= b { top } else { 0 };
    pvmin: |f, a, b, _| f.min(a, b), |a, b, _, _| a.min(b);
    pvmax: |f, a, b, _| f.max(a, b), |a, b, _, _| a.max(b);
    interleave: |f, a, b, z| f.interleave(a, b, z), |a, b, z, _| if z == 0 { a } else { b };
}

#[test]
fn sa() {
    let dice = &mut Dice::new(3);
    for _ in 0..ROUNDS {
        let bits = draw(dice, 1, 64);
        assert_eq!(count_ones(join::<u64>(&bits, 1)), bits.iter().sum());
        assert_eq!(count_ones(join::<u16>(&bits[..16], 1)).lane(0), bits[..16].iter().sum());
    }
}

/// Calls `check` with every kind of summand, field width and block length that fit in `w` bits.
fn each_block_shape(w: u32, mut check: impl FnMut(&mut Dice, Summands, u32, u32)) {
    let dice = &mut Dice::new(3);
    for summands in [Summands::Flags, Summands::Values] {
        for f in 1..=w.min(32) {
            for b in powers_of_two(w / f) {
                (0..ROUNDS).for_each(|_| check(dice, summands, f, b));
            }
        }
    }
}

#[test]
fn bsa() {
    fn check<V: Word>(dice: &mut Dice, summands: Summands, f: u32, b: u32) {
        let (fields, numbers) = draw_summands(dice, summands, f, V::BITS / (b * f) * b);
        let expected: List = numbers.chunks(b as usize).map(|block| block.iter().sum()).collect();
        for machine in [Machine::WordRam, Machine::Ac0] {
            let sums = BlockSums::new(summands, f, b * f, V::BITS, machine);
            let found = sums.sum(join::<V>(&fields, f), summands, Fields::new(b * f, V::BITS));
            assert_eq!(split(found, b * f), expected, "f {f}, b {b}: {fields:?}");
        }
    }
    each_block_shape(16, check::<u16>);
    each_block_shape(64, check::<u64>);
}

#[test]
fn ibsa() {
    fn check<V: Word>(dice: &mut Dice, summands: Summands, width: u32, b: u32) {
        let (count, f) = (V::BITS / width, dice.size(1..=width as usize) as u32);
        let sequences: Vec<_> =
            (0..width / f).map(|_| draw_summands(dice, summands, f, count)).collect();
        let a = (0..)
            .zip(&sequences)
            .fold(V::splat(0), |a, (i, (fields, _))| a | join::<V>(fields, width).shl(i * f));
        let fields = Fields::new(width, V::BITS).within(f);
        let found = split(interleaved_sums(a, summands, fields, width, b * width), width);
        let top = 1 << (f - 1);
        for (i, (_, numbers)) in (0..).zip(&sequences) {
            for (last, symbol) in found.iter().enumerate() {
                let expected: u64 = numbers[..=last].iter().rev().take(b as usize).sum();
                let found = symbol >> (i * f) & low_bits(f);
                assert_eq!(found.min(top), expected.min(top), "f {f}, b {b}: {numbers:?}");
            }
        }
    }
    each_block_shape(16, check::<u16>);
    each_block_shape(64, check::<u64>);
}

#[test]
fn the_total_of_a_word() {
    let dice = &mut Dice::new(3);
    for f in 1..=32 {
        for _ in 0..ROUNDS {
            let fields = draw(dice, f, 64 / f);
            let (word, sum) = (join(&fields, f), fields.iter().sum());
            assert_eq!(total(word, f), sum, "f {f}: {fields:?}");
            let bsa = BlockSums::new(Summands::Values, f, 64, 64, Machine::Ac0);
            assert_eq!(
                bsa.sum(word, Summands::Values, Fields::new(64, 64)),
                sum,
                "f {f}: {fields:?}"
            );
        }
    }
}
