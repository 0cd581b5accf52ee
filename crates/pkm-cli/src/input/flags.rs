//! The flags that say how files are read. The doc comments are the help.

use clap::{Args, ValueEnum, value_parser};

/// For every command that takes a file of patterns.
#[derive(Args, Default)]
pub struct Columns {
    /// The column of -f that holds the patterns: a heading, or a number from 1. Twice for a pair
    #[arg(long, value_name = "COLUMN", requires = "pattern_file")]
    pub pattern_column: Vec<String>,

    /// The column of -f that holds the names: a heading, or a number from 1
    #[arg(long, value_name = "COLUMN", requires = "pattern_file")]
    pub name_column: Option<String>,
}

impl Columns {
    /// Whether either flag gives `cell` as a heading.
    pub fn has_heading(&self, cell: &[u8]) -> bool {
        let mut values = self.pattern_column.iter().chain(&self.name_column);
        values.any(|value| value.parse::<usize>().is_err() && Self::is_heading(value, cell))
    }

    /// Whether a flag's `value` is the heading `cell`, with or without the `#` of a header.
    pub fn is_heading(value: &str, cell: &[u8]) -> bool {
        value.trim_start_matches('#').trim().as_bytes().eq_ignore_ascii_case(cell)
    }
}

/// For every command that reads sequences.
#[derive(Args, Clone, Copy, Default)]
pub struct Sequences {
    /// What the gaps of an alignment (- . ~) are [default: an error]
    #[arg(long, value_name = "RULE", value_enum)]
    pub gaps: Option<Gaps>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Gaps {
    /// Left out, so that positions count bases
    Skip,
    /// Read as N, so that positions count columns
    Unknown,
}

/// For bits and samples.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Bits and samples")]
#[group(conflicts_with_all = ["Dna", "Sequences"])]
pub struct Symbols {
    /// How the symbols are stored. Compressed files are then opened
    #[arg(long, value_enum)]
    pub format: Option<Storage>,

    /// The channel of a WAV file, from 1
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub channel: Option<u16>,

    /// Patterns are hex, with ? for any digit: 48 8B ?? ?? C3. --bits is 8 unless given
    #[arg(long, conflicts_with_all = ["text", "classes"])]
    pub hex: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Storage {
    /// With no gaps between them
    Packed,
    /// One symbol a byte, as GNU Radio writes them
    Bytes,
    /// The characters 0 and 1
    Digits,
    /// A signed byte for each bit; above zero is 1
    SoftI8,
    /// A little-endian float for each bit; above zero is 1
    SoftF32,
    /// PCM samples, whose width and sign the header gives
    Wav,
}
