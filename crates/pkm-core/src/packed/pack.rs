//! Conversion between arrays of numbers and packed symbols.

use super::{bits, bulk};
use crate::{Error, Format, Refusal, Seq};

/// Packs `values` into the first [`Format::packed_size`] bytes of `out`, with zeros after the last
/// symbol. In a signed format each value is an `i32`, cast.
///
/// ```
/// use pkm_core::{Format, pack};
///
/// let mut bytes = [0; 3];
/// pack(Format::new(12)?, &[0x321, 0x654], &mut bytes)?;
/// assert_eq!(bytes, [0x21, 0x43, 0x65]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::Symbol`], with its index, if a value does not fit; [`Error::TooSmall`] if `out` is.
/// Nothing is written then.
pub fn pack<'a>(format: Format, values: &[u32], out: &'a mut [u8]) -> Result<Seq<'a>, Refusal> {
    let out = out.get_mut(..format.packed_size(values.len())?).ok_or(Error::TooSmall)?;
    let misfit = |value: &u32| value.wrapping_add(format.bias()) > format.max();
    if !bulk::all_fit(format, values)
        && let Some(index) = values.iter().position(misfit)
    {
        return Err(Error::Symbol.at(index));
    }
    let done = bulk::pack(format, values, out);
    if let Some(last) = out.last_mut().filter(|_| done < values.len()) {
        *last = 0;
    }
    for (index, &value) in values.iter().enumerate().skip(done) {
        bits::write(out, index * format.width(), format.width(), value, format.order());
    }
    Ok(Seq::new(format, out, values.len())?)
}

/// Writes the symbols of `seq` to the start of `values`. Signed ones are extended to an `i32`, cast.
///
/// ```
/// use pkm_core::{Format, Seq, unpack};
///
/// let seq = Seq::new(Format::new(4)?.with_signed(true), &[0xf7], 2)?;
/// let mut values = [0; 2];
/// unpack(&seq, &mut values)?;
/// assert_eq!(values.map(u32::cast_signed), [7, -1]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooSmall`] if `values` is shorter than `seq`.
pub fn unpack(seq: &Seq, values: &mut [u32]) -> Result<(), Error> {
    let values = values.get_mut(..seq.len).ok_or(Error::TooSmall)?;
    let done = bulk::unpack(seq, values);
    for (index, value) in values.iter_mut().enumerate().skip(done) {
        *value = seq.format.extend(seq.symbol(index));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::BitOrder;

    /// Every format, with its least and its greatest value.
    fn formats() -> impl Iterator<Item = (Format, i64, i64)> {
        (1..=32).flat_map(|bits| {
            [BitOrder::LsbFirst, BitOrder::MsbFirst].into_iter().flat_map(move |order| {
                let (format, half) =
                    (Format::new(bits).unwrap().with_order(order), 1 << (bits - 1));
                [(format, 0, 2 * half - 1), (format.with_signed(true), -half, half - 1)]
            })
        })
    }

    #[test]
    fn values_lie_bit_after_bit_and_come_back() {
        // A few values, whole blocks of `bulk`, and blocks with a rest.
        for ((format, least, most), len) in formats().flat_map(|f| [(f, 11), (f, 512), (f, 777)]) {
            let between =
                (2..len).map(|i| least + ((i * i * 2_654_435_761) >> 7) % (most - least + 1));
            let values: Vec<u32> = between.chain([least, most]).map(|v| v as u32).collect();
            let (width, msb_first) = (format.width(), format.order() == BitOrder::MsbFirst);
            let mut expected = vec![0; (values.len() * width).div_ceil(8)];
            for at in 0..values.len() * width {
                let (from, to) = (at % width, at % 8);
                let (from, to) = if msb_first { (width - 1 - from, 7 - to) } else { (from, to) };
                expected[at / 8] |= ((values[at / width] >> from & 1) as u8) << to;
            }
            expected.push(0xEE);

            let (mut out, mut back) = (vec![0xEE; expected.len()], vec![0; values.len()]);
            unpack(&pack(format, &values, &mut out).unwrap(), &mut back).unwrap();
            assert_eq!((out, back), (expected, values), "{format:?}");
        }
    }

    #[test]
    fn a_view_unpacks_from_any_bit_of_a_byte() {
        let dice = &mut pkm_testkit::Dice::new(5);
        let bytes: Vec<u8> = (0..2100).map(|_| dice.below(256) as u8).collect();
        for (format, ..) in formats() {
            for (first_bit, len) in (0..8).flat_map(|bit| [(bit, 511), (bit, 512)]) {
                let seq = Seq::at_bit(format, &bytes, first_bit, len).unwrap();
                let mut expected: Vec<_> = (0..len).map(|i| format.extend(seq.symbol(i))).collect();
                expected.push(0xEE);
                let mut values = vec![0xEE; len + 1];
                unpack(&seq, &mut values).unwrap();
                assert_eq!(values, expected, "{format:?} from bit {first_bit}");
            }
        }
    }

    #[test]
    fn a_value_that_does_not_fit_is_named_and_nothing_is_written() {
        for (format, least, most) in formats().filter(|(format, ..)| format.bits() < 32) {
            for value in [least - 1, most + 1] {
                for (len, index) in (0..600).step_by(37).map(|index| (600, index)).chain([(2, 1)]) {
                    let (mut values, mut out) = (vec![0; len], [0xEE; 2400]);
                    values[index] = value as u32;
                    let refusal = pack(format, &values, &mut out).err();
                    assert_eq!((refusal, out), (Some(Error::Symbol.at(index)), [0xEE; 2400]));
                }
            }
        }
    }

    #[test]
    fn short_buffers_are_refused() {
        assert_eq!(pack(Format::BYTES, &[1, 2], &mut [0]).err(), Some(Error::TooSmall.into()));
        let seq = Seq::new(Format::BYTES, b"ab", 2).unwrap();
        assert_eq!(unpack(&seq, &mut [0]), Err(Error::TooSmall));
    }
}
