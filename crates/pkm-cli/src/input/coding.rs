//! The ways in which symbols are stored other than packed.

use pkm_core::Format;

use super::runs::leading;
use super::wav;

/// What may stand between digits, besides line ends and comments.
pub const BETWEEN_DIGITS: &[u8] = b" \t,;_[]\"";

pub enum Coding {
    Bytes,
    Digits {
        in_comment: bool,
    },
    SoftI8,
    SoftF32,
    /// `channel` counts from 0.
    Wav {
        header: wav::Header,
        channel: usize,
    },
}

/// The index of the byte at fault, and the cause.
type Fault = (usize, String);

impl Coding {
    /// The bytes that must be there to decode any.
    pub fn unit(&self) -> usize {
        match self {
            Self::Bytes | Self::Digits { .. } | Self::SoftI8 => 1,
            Self::SoftF32 => size_of::<f32>(),
            Self::Wav { header, .. } => header.channels * header.sample_size,
        }
    }

    /// Appends the raw bits of the symbols in some whole units, up to the first fault.
    pub fn decode(
        &mut self,
        bytes: &[u8],
        format: Format,
        out: &mut Vec<u32>,
    ) -> Result<(), Fault> {
        match self {
            Self::Bytes => return narrow(bytes, format, out),
            Self::Digits { in_comment } => return digits(bytes, in_comment, out),
            Self::SoftI8 => out.extend(bytes.iter().map(|soft| u32::from(soft.cast_signed() > 0))),
            Self::SoftF32 => {
                let floats = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
                out.extend(floats.map(|soft| u32::from(soft > 0.0)));
            }
            Self::Wav { header, channel } => {
                let decode = [samples::<1>, samples::<2>, samples::<3>, samples::<4>];
                return decode[header.sample_size - 1](bytes, header, *channel, format.bits(), out);
            }
        }
        Ok(())
    }
}

/// One symbol a byte. A negative one may have its sign in all the bits above it.
fn narrow(bytes: &[u8], format: Format, out: &mut Vec<u32>) -> Result<(), Fault> {
    let (bits, signed) = (format.bits(), format.is_signed());
    let ones = u8::MAX >> (8 - bits);
    let fits = |byte: u8| (byte <= ones) | signed & (!byte <= ones / 2);
    let all_fit = bytes.iter().fold(true, |all, &byte| all & fits(byte));
    let wrong = if all_fit { None } else { bytes.iter().position(|&byte| !fits(byte)) };
    out.extend(bytes[..wrong.unwrap_or(bytes.len())].iter().map(|byte| u32::from(byte & ones)));
    let cause = |byte| format!("{byte} does not fit in --bits {bits} (or is it --format soft-i8?)");
    wrong.map_or(Ok(()), |at| Err((at, cause(bytes[at]))))
}

fn digits(bytes: &[u8], in_comment: &mut bool, out: &mut Vec<u32>) -> Result<(), Fault> {
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\n' | b'\r' => *in_comment = false,
            _ if *in_comment => {}
            b'0' | b'1' => {
                let run = leading(&bytes[at..], |byte| byte | 1 == b'1');
                out.extend(bytes[at..at + run].iter().map(|digit| u32::from(digit & 1)));
                at += run - 1;
            }
            b'#' => *in_comment = true,
            _ if BETWEEN_DIGITS.contains(&byte) => {}
            _ => return Err((at, format!("'{}' is not 0 or 1", byte.escape_ascii()))),
        }
        at += 1;
    }
    Ok(())
}

/// The top `bits` of one channel's samples, which take `SIZE` bytes each.
fn samples<const SIZE: usize>(
    bytes: &[u8],
    header: &wav::Header,
    channel: usize,
    bits: u32,
    out: &mut Vec<u32>,
) -> Result<(), Fault> {
    let (first, padding) = (out.len(), 8 * SIZE as u32 - bits);
    let frames = bytes.as_chunks::<SIZE>().0.chunks_exact(header.channels);
    out.extend(frames.map(|frame| wav::number(&frame[channel], header.big_endian) as u32));
    if padding == 0 {
        return Ok(());
    }
    let wrong = out[first..].iter().position(|sample| sample.trailing_zeros() < padding);
    out.truncate(wrong.map_or(out.len(), |frame| first + frame));
    out[first..].iter_mut().for_each(|sample| *sample >>= padding);
    let cause = || {
        format!(
            "a sample has more than the header's {bits} bits: give --format wav --bits {}",
            8 * SIZE
        )
    };
    wrong.map_or(Ok(()), |frame| Err((frame * header.channels * SIZE, cause())))
}
