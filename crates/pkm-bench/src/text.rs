//! The texts that are searched, packed for pkm and unpacked for its peers.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::pkm::{Format, Library, Seq};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// Bacterial genomes at 2 bits a base.
    Dna,
    /// The same at 4 bits, as in BAM.
    Nibbles,
    /// `ACAC...` with one base in eight taken from the genomes: bad for every filter.
    Repeats,
    /// A compressed file, bit by bit, as a radio would carry it.
    Bits,
    English,
    /// Signed samples, cut to this many bits.
    Speech(u32),
}

impl Source {
    pub fn name(self) -> String {
        match self {
            Self::Dna => "DNA".into(),
            Self::Nibbles => "4-bit DNA".into(),
            Self::Repeats => "repeats".into(),
            Self::Bits => "bits".into(),
            Self::English => "English".into(),
            Self::Speech(bits) => format!("{bits}-bit speech"),
        }
    }

    pub fn format(self) -> Format {
        match self {
            Self::Dna | Self::Repeats => Format::new(2),
            Self::Nibbles => Format::new(4).msb_first(),
            Self::Bits => Format::new(1).msb_first(),
            Self::English => Format::new(8),
            Self::Speech(bits) => Format::new(bits).signed(),
        }
    }
}

pub struct Text {
    /// One ASCII character a symbol; empty for speech.
    pub letters: Vec<u8>,
    /// Empty but for speech.
    pub samples: Vec<i16>,
    pub packed: Vec<u8>,
    format: Format,
    len: usize,
}

impl Text {
    /// The first `len` symbols of `source`, which is repeated if it is shorter.
    pub fn load(pkm: &Library, folder: &Path, source: Source, len: usize) -> Result<Self> {
        let read = |name: &str| {
            let path = folder.join(name);
            fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
        };
        let (mut letters, mut samples) = (Vec::new(), Vec::new());
        match source {
            Source::Dna | Source::Nibbles => letters = fit(bases(&read("genomes.fa")?), len)?,
            Source::Repeats => letters = repeats(fit(bases(&read("genomes.fa")?), len)?),
            Source::Bits => letters = fit(digits(&read("compressed.bin")?, len), len)?,
            Source::English => letters = fit(read("english.txt")?, len)?,
            Source::Speech(bits) => samples = fit(pcm(&read("speech.pcm")?, bits), len)?,
        }

        let format = source.format();
        let mut packed = vec![0; format.packed_size(len)];
        let mut pack = |values: Vec<u32>| pkm.pack(format, &values, &mut packed);
        match source {
            Source::Dna | Source::Repeats => pkm.pack_dna(&letters, &mut packed, None)?,
            Source::Nibbles => pack(letters.iter().map(|&base| 1 << (base >> 1 & 3)).collect())?,
            Source::Bits => pack(letters.iter().map(|&digit| (digit - b'0').into()).collect())?,
            Source::Speech(_) => pack(samples.iter().map(|&sample| sample as u32).collect())?,
            Source::English => packed.copy_from_slice(&letters),
        }
        Ok(Self { letters, samples, packed, format, len })
    }

    pub fn seq(&self) -> Seq<'_> {
        Seq::new(self.format, &self.packed, self.len)
    }

    /// The letters with runs of N, long and short, as in a draft assembly.
    pub fn letters_with_gaps(&self, rng: &mut Rng) -> Vec<u8> {
        let mut letters = self.letters.clone();
        for (spacing, gap) in [(2_000, 1), (50_000, 500)] {
            for stretch in letters.chunks_exact_mut(spacing) {
                stretch[rng.usize(..spacing - gap)..][..gap].fill(b'N');
            }
        }
        letters
    }
}

fn fit<T: Copy>(symbols: Vec<T>, len: usize) -> Result<Vec<T>> {
    ensure!(!symbols.is_empty(), "a data file is empty");
    let mut symbols = symbols.repeat(len.div_ceil(symbols.len()));
    symbols.truncate(len);
    Ok(symbols)
}

/// The sequences of a FASTA file, joined, without their ambiguous bases.
fn bases(fasta: &[u8]) -> Vec<u8> {
    let lines = fasta.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
    lines.flatten().copied().filter(|base| b"ACGT".contains(base)).collect()
}

fn repeats(mut bases: Vec<u8>) -> Vec<u8> {
    let mut rng = Rng::with_seed(0);
    for (base, &unit) in bases.iter_mut().zip(b"AC".iter().cycle()) {
        if rng.u8(..8) != 0 {
            *base = unit;
        }
    }
    bases
}

/// The last bits of a file, which skips its header.
fn digits(bytes: &[u8], len: usize) -> Vec<u8> {
    let tail = &bytes[bytes.len().saturating_sub(len.div_ceil(8))..];
    tail.iter().flat_map(|byte| (0..8).rev().map(move |bit| b'0' + (byte >> bit & 1))).collect()
}

fn pcm(bytes: &[u8], bits: u32) -> Vec<i16> {
    bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair) >> (16 - bits)).collect()
}
