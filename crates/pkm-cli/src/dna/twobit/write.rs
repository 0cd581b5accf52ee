//! Writing .2bit. The index comes first but is known last, so records wait in a spool file.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::ops::Range;

use super::layout::{HEADER_SIZE, SIGNATURE};

pub struct Writer {
    spool: BufWriter<File>,
    spooled: u64,
    /// Names, with the offsets of their records in the spool.
    index: Vec<(Vec<u8>, u64)>,
}

impl Writer {
    pub const LONGEST_NAME: usize = 255;

    pub fn new(spool: File) -> Self {
        Self { spool: BufWriter::new(spool), spooled: 0, index: Vec::new() }
    }

    /// Adds a record of `len` bases. `blocks` are its runs of N and its runs of lower case.
    pub fn add(
        &mut self,
        name: &[u8],
        len: u32,
        blocks: [&[Range<u32>]; 2],
        packed: &[u8],
    ) -> io::Result<()> {
        let mut numbers = vec![len];
        for runs in blocks {
            numbers.push(runs.len() as u32);
            numbers.extend(runs.iter().map(|run| run.start));
            numbers.extend(runs.iter().map(|run| run.end - run.start));
        }
        numbers.push(0);
        numbers.iter().try_for_each(|number| self.spool.write_all(&number.to_le_bytes()))?;
        self.spool.write_all(packed)?;
        self.index.push((name.into(), self.spooled));
        self.spooled += (4 * numbers.len() + packed.len()) as u64;
        Ok(())
    }

    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&head(&self.index)?)?;
        let mut spool = self.spool.into_inner()?;
        spool.rewind()?;
        io::copy(&mut spool, out)?;
        out.flush()
    }
}

/// The header and the index. Fewer programs read version 1, so it is used only where it must be.
fn head(index: &[(Vec<u8>, u64)]) -> io::Result<Vec<u8>> {
    let size = |width: usize| {
        HEADER_SIZE + index.iter().map(|(name, _)| (1 + name.len() + width) as u64).sum::<u64>()
    };
    let last = index.last().map_or(0, |&(_, offset)| offset);
    let (version, width) = if size(4) + last <= u32::MAX.into() { (0, 4) } else { (1, 8) };
    let count = u32::try_from(index.len()).map_err(|_| io::Error::other("too many records"))?;
    let mut head = [SIGNATURE, version, count, 0].map(u32::to_le_bytes).concat();
    let first = size(width);
    for (name, offset) in index {
        head.push(name.len() as u8);
        head.extend_from_slice(name);
        head.extend_from_slice(&(first + offset).to_le_bytes()[..width]);
    }
    Ok(head)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_grow_to_64_bits_when_they_must() {
        let head = |offset: u64| head(&[(b"a".into(), 0), (b"b".into(), offset)]).unwrap();
        let short = head(0xFFFF_FFFF - 28);
        assert_eq!((short[4], &short[16..]), (0, &b"\x01a\x1C\0\0\0\x01b\xFF\xFF\xFF\xFF"[..]));
        let long = head(0xFFFF_FFFF - 27);
        assert_eq!(
            (long[4], &long[16..]),
            (1, &b"\x01a\x24\0\0\0\0\0\0\0\x01b\x08\0\0\0\x01\0\0\0"[..])
        );
    }
}
