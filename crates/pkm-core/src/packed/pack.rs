//! Conversion between arrays of numbers and packed symbols.

use super::bits;
use crate::{Error, Format, Refusal, Seq};

/// Packs `values` into the first [`Format::packed_size`] bytes of `out`, with zeros after the last
/// symbol. In a signed format each value is an `i32`, cast.
///
/// # Errors
/// [`Error::Symbol`], with its index, if a value does not fit; [`Error::TooSmall`] if `out` is.
/// Nothing is written then.
pub fn pack<'a>(format: Format, values: &[u32], out: &'a mut [u8]) -> Result<Seq<'a>, Refusal> {
    let out = out.get_mut(..format.packed_size(values.len())?).ok_or(Error::TooSmall)?;
    if let Some(index) =
        values.iter().position(|value| value.wrapping_add(format.bias()) > format.max())
    {
        return Err(Error::Symbol.at(index));
    }
    out.fill(0);
    for (index, &value) in values.iter().enumerate() {
        bits::write(out, index * format.width(), format.width(), value, format.order());
    }
    Ok(Seq::new(format, out, values.len())?)
}

/// Writes the symbols of `seq` to the start of `values`. Signed ones are extended to an `i32`, cast.
///
/// # Errors
/// [`Error::TooSmall`] if `values` is shorter than `seq`.
pub fn unpack(seq: &Seq, values: &mut [u32]) -> Result<(), Error> {
    let bias = seq.format.bias();
    for (index, value) in values.get_mut(..seq.len).ok_or(Error::TooSmall)?.iter_mut().enumerate() {
        *value = (seq.symbol(index) ^ bias).wrapping_sub(bias);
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
        for (format, least, most) in formats() {
            let between = (1..10).map(|i| least + i * 2_654_435_761 % (most - least + 1));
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
    fn a_value_that_does_not_fit_is_named_and_nothing_is_written() {
        for (format, least, most) in formats().filter(|(format, ..)| format.bits() < 32) {
            for value in [least - 1, most + 1] {
                let mut out = [0xEE; 8];
                let refusal = pack(format, &[0, value as u32], &mut out).err();
                assert_eq!((refusal, out), (Some(Error::Symbol.at(1)), [0xEE; 8]));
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
