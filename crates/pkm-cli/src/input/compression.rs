//! Telling and undoing compression.

use std::io::{self, BufReader};

use super::members::{Bzip2, Gzip, Members};
use super::stream::{BLOCK, Reader, named, peek};
use super::zstd;

/// In KiB. The largest dictionary that `xz` writes has 1.5 GiB.
const MOST_XZ_MEMORY: u32 = 2 << 20;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    /// That of a file which starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }
}

/// What `reader` holds, be it compressed or not.
pub fn decompress(reader: Reader) -> io::Result<Reader> {
    let (head, reader) = peek(reader)?;
    let Some(compression) = Compression::of(&head) else { return Ok(reader) };
    let (name, source) = (compression.name(), BufReader::with_capacity(BLOCK, reader));
    Ok(match compression {
        Compression::Gzip => named(name, Members::<Gzip>::new(source)),
        Compression::Bzip2 => named(name, Members::<Bzip2>::new(source)),
        Compression::Xz => {
            named(name, lzma_rust2::XzReader::new_mem_limit(source, true, MOST_XZ_MEMORY))
        }
        Compression::Zstd => named(name, Members::<zstd::Frame>::new(source)),
    })
}
