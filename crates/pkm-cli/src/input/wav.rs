//! The header of a WAV file, read without seeking, so that it may come from a pipe.
//!
//! ```text
//! file   "RIFF", size, "WAVE", chunks          RIFX is big-endian; RF64 has its sizes in "ds64"
//! chunk  name, size, content, a byte more if the size is odd
//! fmt    coding, channels, rate, bytes a second, bytes a frame, bits a sample,
//!        and if it is extensible: size of the rest, valid bits, speakers, coding
//! data   frames, each one sample of every channel
//! ```

use std::io::{self, ErrorKind, Read};

use anyhow::{Context, Result, bail, ensure};

const PCM: u64 = 1;
const EXTENSIBLE: u64 = 0xFFFE;
/// Bytes of a chunk that are looked at: all of an extensible "fmt ".
const LONGEST_FIELDS: u64 = 40;

pub fn is_signature(head: &[u8]) -> bool {
    [b"RIFF", b"RIFX", b"RF64", b"BW64"].iter().any(|signature| head.starts_with(*signature))
}

#[derive(Clone, Copy)]
pub struct Header {
    pub big_endian: bool,
    pub channels: usize,
    /// The bytes that a sample takes: 1 to 4.
    pub sample_size: usize,
    /// How many of their bits, from the top, are the sample.
    pub bits: u32,
    /// The bytes of data, unless the writer could not know.
    pub size: Option<u64>,
}

impl Header {
    /// Leaves `reader` at the first sample.
    pub fn read(reader: &mut impl Read) -> Result<Self> {
        let mut riff = Vec::new();
        reader.take(12).read_to_end(&mut riff)?;
        ensure!(
            is_signature(&riff) && riff.get(8..) == Some(b"WAVE"),
            "is no WAV file (for raw symbols, give --bits)"
        );
        let big_endian = riff.starts_with(b"RIFX");
        let total = 8 + number(&riff[4..8], big_endian);
        let (mut at, mut header, mut long_size) = (riff.len() as u64, None, None);
        loop {
            let start = fields(reader, 8)?;
            let (name, size) = (&start[..4], number(&start[4..], big_endian));
            at += 8;
            if name == b"data" {
                let header = header.context("the WAV data comes before its format")?;
                let size = match long_size {
                    Some(long) if size == u32::MAX.into() => Some(long).filter(|&long| long > 0),
                    _ => Some(size).filter(|&size| !is_placeholder(size, at, total)),
                };
                return Ok(Self { size, ..header });
            }
            let content = fields(reader, size.next_multiple_of(2))?;
            at += size.next_multiple_of(2);
            match name {
                b"fmt " => header = Some(Self::from_format(&content, big_endian)?),
                b"ds64" => long_size = content.get(8..16).map(|size| number(size, false)),
                _ => {}
            }
        }
    }

    fn from_format(content: &[u8], big_endian: bool) -> Result<Self> {
        let field = |at: usize, size: usize| {
            let bytes = content.get(at..at + size).context("the WAV format chunk is too short")?;
            anyhow::Ok(number(bytes, big_endian))
        };
        let (mut coding, channels) = (field(0, 2)?, field(2, 2)?);
        let (frame, mut bits) = (field(12, 2)?, field(14, 2)?);
        if coding == EXTENSIBLE {
            coding = field(24, 4)?;
            bits = Some(field(18, 2)?).filter(|&valid| valid > 0).unwrap_or(bits);
        }
        ensure!(
            coding == PCM && bits <= 32,
            "the samples are not integer PCM of 8 to 32 bits: convert them with \
             `sox in.wav -e signed -b 16 out.wav`"
        );
        match frame.checked_div(channels) {
            Some(size @ 1..=4) if frame % channels == 0 && (1..=8 * size).contains(&bits) => {
                let (channels, sample_size) = (channels as usize, size as usize);
                Ok(Self { big_endian, channels, sample_size, bits: bits as u32, size: None })
            }
            _ => bail!("corrupt WAV header: {channels} channels of {bits} bits in {frame} bytes"),
        }
    }

    /// Only samples of one byte have no sign.
    pub fn is_signed(&self) -> bool {
        self.sample_size > 1
    }
}

/// Whether `size` was left by a program that wrote to a pipe, or was stopped: 0, or about 2 or
/// 4 GiB. The data starts at byte `at` of a file that is said to have `total`.
fn is_placeholder(size: u64, at: u64, total: u64) -> bool {
    /// SoX's is the lowest: 4 KiB under 2 GiB, rounded down to whole frames.
    const SLACK: u64 = 1 << 13;
    let is_near = |limit: u64| (limit - SLACK..=limit).contains(&size);
    size == 0 && (total <= at || total > u32::MAX.into()) || is_near(1 << 31) || is_near(1 << 32)
}

/// The bytes that [`is_trailer`] looks at: one of padding, and a chunk's name and size.
pub const TRAILER_START: u64 = 9;

/// Whether what follows the data starts as a chunk of under 16 MiB or an ID3 tag does. Otherwise it
/// is samples that the writer, being stopped, never counted in the header.
pub fn is_trailer(bytes: &[u8]) -> bool {
    let starts = |bytes: &[u8]| match bytes {
        [b'I', b'D', b'3', ..] | [b'T', b'A', b'G', ..] => true,
        [a, b, c, d, 0, _, _, _, ..] | [a, b, c, d, _, _, _, 0, ..] => {
            [a, b, c, d].iter().all(|it| it.is_ascii_alphanumeric() || b" _".contains(it))
        }
        _ => false,
    };
    bytes.is_empty() || starts(bytes) || starts(&bytes[1..])
}

/// Reads `size` bytes, and returns the first of them.
fn fields(reader: &mut impl Read, size: u64) -> io::Result<Vec<u8>> {
    let (mut chunk, mut fields) = (reader.take(size), Vec::new());
    chunk.by_ref().take(LONGEST_FIELDS).read_to_end(&mut fields)?;
    io::copy(&mut chunk, &mut io::sink())?;
    if chunk.limit() > 0 {
        return Err(io::Error::new(ErrorKind::UnexpectedEof, "truncated WAV file: it has no data"));
    }
    Ok(fields)
}

#[inline]
pub fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}
