//! A file, or standard input.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};

use super::compression::decompress;
use super::encoding::decode;
use super::flags::{Gaps, Sequences};
use super::stream::{Reader, peek};
use super::wav;
use crate::progress::Progress;

pub struct Input {
    path: Option<PathBuf>,
    /// Known for regular files.
    size: Option<u64>,
    sequences: Sequences,
    /// Kept after a look at its start, since a pipe cannot be opened twice.
    opened: Mutex<Option<Reader>>,
}

pub enum Content {
    /// Bytes in which ASCII is ASCII.
    Text(Reader),
    TwoBit(File),
}

impl Input {
    pub fn new(path: &Path, sequences: Sequences) -> Result<Self> {
        let stdin = Self { path: None, size: None, sequences, opened: Mutex::default() };
        if path == "-" {
            return Ok(stdin);
        }
        let metadata = fs::metadata(path).with_context(|| path.display().to_string())?;
        ensure!(!metadata.is_dir(), "{}: is a directory", path.display());
        Ok(Self {
            path: Some(path.into()),
            size: metadata.is_file().then_some(metadata.len()),
            ..stdin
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

    /// Whether it starts as a WAV file does. It can still be read from its start.
    pub fn is_wav(&self) -> Result<bool> {
        let (head, reader) = self.open().and_then(peek).with_context(|| self.name())?;
        *self.opened.lock().unwrap() = Some(reader);
        Ok(wav::is_signature(&head))
    }

    /// The bytes as they are.
    pub fn bytes(&self, progress: &Progress) -> io::Result<Reader> {
        Ok(Box::new(progress.watch(self.open()?)))
    }

    /// The bytes decompressed and decoded.
    pub fn content(&self, progress: &Progress) -> Result<Content> {
        let (head, reader) = peek(self.bytes(progress)?)?;
        if let (true, Some(path), Some(_)) = (is_twobit(&head), &self.path, self.size) {
            return Ok(Content::TwoBit(File::open(path)?));
        }
        let (head, mut reader) = peek(decompress(reader)?)?;
        if !is_twobit(&head) {
            return decode(reader).map(Content::Text);
        }
        // The format is an index of offsets, so it needs a file to seek in.
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        io::copy(&mut reader, &mut file)
            .context("cannot copy the .2bit data to a temporary file")?;
        Ok(Content::TwoBit(file))
    }

    fn open(&self) -> io::Result<Reader> {
        Ok(match (self.opened.lock().unwrap().take(), &self.path) {
            (Some(reader), _) => reader,
            (None, Some(path)) => Box::new(File::open(path)?),
            (None, None) => Box::new(io::stdin()),
        })
    }
}

fn is_twobit(head: &[u8]) -> bool {
    matches!(head, [0x1A, 0x41, 0x27, 0x43, ..] | [0x43, 0x27, 0x41, 0x1A, ..])
}
