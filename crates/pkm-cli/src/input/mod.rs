//! Opening input, and undoing how it was saved. Content decides, never the file's name.

pub mod flags;
mod utf16;
mod zstd;

use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use self::flags::{Gaps, Sequences};
use crate::progress::Progress;

pub type Reader = Box<dyn Read + Send>;

/// The size of a read: large enough to make system calls rare, small enough to stay in cache.
pub const BLOCK: usize = 1 << 16;

/// A file, or standard input.
pub struct Input {
    path: Option<PathBuf>,
    /// Known for regular files.
    size: Option<u64>,
    sequences: Sequences,
}

pub enum Content {
    /// Bytes in which ASCII is ASCII.
    Text(Reader),
    TwoBit(File),
}

impl Input {
    pub fn new(path: &Path, sequences: Sequences) -> Result<Self> {
        if path == "-" {
            return Ok(Self { path: None, size: None, sequences });
        }
        let metadata = fs::metadata(path).with_context(|| path.display().to_string())?;
        ensure!(!metadata.is_dir(), "{}: is a directory", path.display());
        Ok(Self {
            path: Some(path.into()),
            size: metadata.is_file().then_some(metadata.len()),
            sequences,
        })
    }

    /// The inputs that `paths` name, all known to exist, and a bar for reading them.
    pub fn all(paths: &[PathBuf], sequences: Sequences) -> Result<(Vec<Self>, Progress)> {
        let inputs: Vec<Self> = if paths.is_empty() {
            ensure!(!io::stdin().is_terminal(), "no input: name a file, or pipe one in");
            vec![Self::new(Path::new("-"), sequences)?]
        } else {
            paths.iter().map(|path| Self::new(path, sequences)).collect::<Result<_>>()?
        };
        let progress = Progress::new(inputs.iter().map(|input| input.size).sum());
        Ok((inputs, progress))
    }

    pub fn name(&self) -> String {
        self.path.as_ref().map_or("stdin".into(), |path| path.display().to_string())
    }

    pub fn gaps(&self) -> Option<Gaps> {
        self.sequences.gaps
    }

    /// The bytes as they are.
    pub fn bytes(&self, progress: &Progress) -> io::Result<Reader> {
        Ok(match &self.path {
            Some(path) => Box::new(progress.watch(File::open(path)?)),
            None => Box::new(progress.watch(io::stdin())),
        })
    }

    /// The bytes decompressed and decoded.
    pub fn content(&self, progress: &Progress) -> Result<Content> {
        let (head, reader) = peek(self.bytes(progress)?)?;
        if let (true, Some(path), Some(_)) = (is_twobit(&head), &self.path, self.size) {
            return Ok(Content::TwoBit(File::open(path)?));
        }
        let (head, mut reader) = peek(decompress(&head, reader))?;
        if !is_twobit(&head) {
            return decode(&head, reader).map(Content::Text);
        }
        // The format is an index of offsets, so it needs a file to seek in.
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        io::copy(&mut reader, &mut file)
            .context("cannot copy the .2bit data to a temporary file")?;
        Ok(Content::TwoBit(file))
    }
}

/// The first bytes of `reader`, and a reader that still starts with them.
fn peek(mut reader: Reader) -> io::Result<(Vec<u8>, Reader)> {
    let mut head = Vec::new();
    reader.by_ref().take(6).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

fn is_twobit(head: &[u8]) -> bool {
    matches!(head, [0x1A, 0x41, 0x27, 0x43, ..] | [0x43, 0x27, 0x41, 0x1A, ..])
}

fn decompress(head: &[u8], reader: Reader) -> Reader {
    let buffered = |reader| BufReader::with_capacity(BLOCK, reader);
    match head {
        [0x1F, 0x8B, ..] => named("gzip", flate2::bufread::MultiGzDecoder::new(buffered(reader))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => {
            named("bzip2", bzip2::bufread::MultiBzDecoder::new(buffered(reader)))
        }
        b"\xFD7zXZ\0" => named("xz", lzma_rust2::XzReader::new(buffered(reader), true)),
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            named("zstd", zstd::Decoder::new(buffered(reader)))
        }
        _ => reader,
    }
}

fn decode(head: &[u8], mut reader: Reader) -> Result<Reader> {
    let (mark, unit): (u64, Option<utf16::Unit>) = match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => bail!("is UTF-32: save it as UTF-8"),
        [b'P', b'K', 3, 4, ..] => {
            bail!("is a zip archive or a workbook: unpack it, or save as CSV")
        }
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
        [1..=127, 0, 1..=127, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=127, 0, 1..=127, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    io::copy(&mut reader.by_ref().take(mark), &mut io::sink())?;
    Ok(match unit {
        Some(unit) => named("UTF-16", utf16::Decoder::new(reader, unit)),
        None => reader,
    })
}

/// Makes the errors of `decoder` say which format is at fault.
fn named(format: &'static str, decoder: impl Read + Send + 'static) -> Reader {
    struct Named<R>(&'static str, R);

    impl<R: Read> Read for Named<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1.read(buffer).map_err(|error| match error.raw_os_error() {
                Some(_) => error,
                None => io::Error::other(format!("truncated or corrupt {} data ({error})", self.0)),
            })
        }
    }

    Box::new(Named(format, decoder))
}
