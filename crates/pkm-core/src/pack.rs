//! Conversion between arrays of numbers and packed symbols.

use crate::{Error, Format, Refusal, Seq, bits};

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
