//! Text in any encoding, read as bytes in which ASCII is ASCII.

use std::io::{self, Cursor, Read};

use anyhow::{Result, bail};

use super::stream::{BLOCK, Reader, named, peek};

/// The byte order of UTF-16.
type Unit = fn([u8; 2]) -> u16;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Files that hold no text are refused.
pub fn decode(reader: Reader) -> Result<Reader> {
    let (head, mut reader) = peek(reader)?;
    let (mark, unit): (u64, Option<Unit>) = match head[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => bail!("is UTF-32: save it as UTF-8"),
        [b'P', b'K', 3, 4, ..] => {
            bail!("is a zip archive or a workbook: unpack it, or save as CSV")
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => bail!("is a workbook or a document: save it as CSV"),
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
        [1..=127, 0, 1..=127, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=127, 0, 1..=127, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    io::copy(&mut reader.by_ref().take(mark), &mut io::sink())?;
    let Some(unit) = unit else { return Ok(reader) };
    Ok(named("UTF-16", Utf16 { source: reader, unit, decoded: Cursor::default(), cut: false }))
}

struct Utf16 {
    source: Reader,
    unit: Unit,
    decoded: Cursor<String>,
    /// The source has ended in the middle of a unit.
    cut: bool,
}

impl Utf16 {
    fn refill(&mut self) -> io::Result<()> {
        let mut bytes = Vec::with_capacity(BLOCK + 2);
        self.source.by_ref().take(BLOCK as u64).read_to_end(&mut bytes)?;
        // A surrogate pair is decoded as a whole.
        if bytes.last_chunk().is_some_and(|&last| (0xD800..0xDC00).contains(&(self.unit)(last))) {
            self.source.by_ref().take(2).read_to_end(&mut bytes)?;
        }
        let (units, odd) = bytes.as_chunks();
        self.cut |= !odd.is_empty();
        let text = char::decode_utf16(units.iter().copied().map(self.unit));
        self.decoded =
            Cursor::new(text.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect());
        Ok(())
    }
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.refill()?;
        }
        match self.decoded.read(buffer)? {
            0 if self.cut => Err(io::Error::other("it ends in half a character")),
            count => Ok(count),
        }
    }
}
