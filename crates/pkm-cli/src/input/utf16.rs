//! UTF-16 read as UTF-8.

use std::io::{self, Cursor, Read};

use super::{BLOCK, Reader};

/// The byte order.
pub type Unit = fn([u8; 2]) -> u16;

pub struct Decoder {
    source: Reader,
    unit: Unit,
    decoded: Cursor<String>,
    /// The source has ended in the middle of a unit.
    cut: bool,
}

impl Decoder {
    pub fn new(source: Reader, unit: Unit) -> Self {
        Self { source, unit, decoded: Cursor::default(), cut: false }
    }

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

impl Read for Decoder {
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
