//! The command line. The doc comments are the help, the manual page and the completions.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum, value_parser};

use crate::input::flags::{Columns, Sequences, Symbols};

const EXAMPLES: &str = "\
Examples:
  pkm search -k 3 -p GTGYCAGCMGCCGCGGTAA genomes.fa
  pkm search --bits 1 --msb-first -k 3 -p 0x1ACFFC1D capture.bin
  pkm pcr -k 2 --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT genomes.fa
  pkm pack genomes.fa -o genomes.2bit";

const SEARCH_EXAMPLES: &str = "\
Output is BED6+1 with no header: record, start, end, pattern, mismatches, strand, and what
matched, with mismatched bases in lower case. Positions are 0-based and half-open, on the
forward strand. The exit status is 0 with or without matches.

Examples:
  # A degenerate primer on both strands, with up to three mismatches
  pkm search -k 3 -p GTGYCAGCMGCCGCGGTAA genomes.fa

  # Off-target sites of a list of CRISPR guides
  pkm search -k 3 --pam NGG -f guides.csv hg38.2bit

  # The barcode that each read starts with, unless another is as close
  pkm search -k 1 --strand forward --at 0 --best --margin 1 -f barcodes.fa reads.fq.gz

  # A sync word at any bit offset, as it arrives
  receiver | pkm search --bits 1 --msb-first --both-polarities -k 3 -p 0x1ACFFC1D

  # A shape in packed signed 12-bit samples
  pkm search --bits 12 --signed --delta 40 --gamma 100 -p 0,900,-700,200 samples.bin";

const PCR_EXAMPLES: &str = "\
Output is BED6 with no header: record, start, end, pair, the mismatches of both primers, and
the strand that the forward primer matches. A product includes its primers.

Examples:
  # The V4 region of 16S rRNA genes
  pkm pcr -k 2 --forward GTGYCAGCMGCCGCGGTAA --reverse GGACTACNVGGGTWTCTAAT genomes.fa

  # The sequences that a panel amplifies from plasmids
  pkm pcr --circular --fasta -f pairs.tsv plasmids.fa";

const PACK_EXAMPLES: &str = "\
Runs of N and of lower case are kept. Other ambiguity codes become N, with a warning.
An existing file is replaced only once the new one is complete.

Examples:
  pkm pack genomes.fa.gz -o genomes.2bit";

/// Find patterns with at most k mismatches in DNA, bit streams and samples
#[derive(Parser)]
#[command(name = "pkm", version, after_help = EXAMPLES)]
pub enum Command {
    /// Find every match of one or more patterns
    #[command(after_help = SEARCH_EXAMPLES)]
    Search(Box<Search>),
    /// Find what pairs of primers amplify
    #[command(after_help = PCR_EXAMPLES)]
    Pcr(Pcr),
    /// Pack FASTA or FASTQ into UCSC .2bit, which is faster to search
    #[command(after_help = PACK_EXAMPLES)]
    Pack(Pack),
    /// Print the completion script for a shell
    Completions {
        /// The shell to print it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff
    Man,
}

#[derive(Args)]
pub struct Search {
    /// FASTA, FASTQ or .2bit, plain or compressed; with --bits, raw symbols [default: stdin]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// IUPAC codes; with --bits, 0x1ACF, 0b0110, 3,-1,4 or (at 8 bits) text. Repeatable
    #[arg(short, long, allow_hyphen_values = true, required_unless_present = "pattern_file")]
    pub pattern: Vec<String>,

    /// Patterns as FASTA, a table, or one a line with an optional name. Repeatable
    #[arg(short = 'f', long, value_name = "FILE")]
    pub pattern_file: Vec<PathBuf>,

    #[command(flatten)]
    pub columns: Columns,

    /// The most mismatches that a match may have
    #[arg(short = 'k', long, value_name = "K", default_value_t = 0)]
    pub mismatches: u32,

    #[command(flatten)]
    pub resources: Resources,

    #[command(flatten)]
    pub answer: Answer,

    #[command(flatten)]
    pub dna: Dna,

    #[command(flatten)]
    pub sequences: Sequences,

    #[command(flatten)]
    pub raw: Raw,

    #[command(flatten)]
    pub symbols: Symbols,
}

#[derive(Args)]
pub struct Resources {
    /// Threads that search DNA; the output does not depend on it [default: one per core]
    #[arg(short = 'j', long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// The most memory for the patterns' index, such as 500M or 4G; less is slower, never wrong
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = size)]
    pub memory: usize,
}

/// Bytes, with an optional K, M, G or T, each 1,024 times the last.
fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let units = ["", "K", "M", "G", "T"];
    let power = units.iter().position(|it| matches!(unit.strip_prefix(it), Some("" | "B" | "IB")));
    match (number.trim().parse::<f64>(), power) {
        // A bare 4 or 500 is more likely to mean gigabytes or megabytes than bytes.
        (Ok(1.0..65536.0), Some(0)) if unit.is_empty() => Err("give a unit, as in 500M or 4G"),
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)).ceil() as usize)
        }
        _ => Err("give a size above zero, such as 500M or 4G"),
    }
}

#[derive(Args)]
#[command(next_help_heading = "What is searched and printed")]
pub struct Answer {
    /// Only matches that start at this position of each record, counted from 0
    #[arg(long, value_name = "POS", group = "region")]
    pub at: Option<u64>,

    /// Only matches within the first N symbols of each record
    #[arg(long, value_name = "N", group = "region", conflicts_with = "circular")]
    pub first: Option<u64>,

    /// Only matches within the last N symbols of each record
    #[arg(long, value_name = "N", group = "region", conflicts_with = "circular")]
    pub last: Option<u64>,

    /// Only the best match of each record; the first, in a tie (see --margin)
    #[arg(long)]
    pub best: bool,

    /// Nothing for a record in which a pattern of another name has fewer than D more mismatches
    #[arg(long, value_name = "D", default_value_t = 0, requires = "best")]
    pub margin: u32,

    /// Only the best of each run of overlapping matches of one pattern
    #[arg(long)]
    pub collapse: bool,

    /// Print only the number of matches of each pattern; with --best, of records
    #[arg(short, long, group = "table")]
    pub count: bool,

    /// Print only a table of those numbers, by mismatches
    #[arg(long, group = "table")]
    pub summary: bool,

    /// Add a column with the N symbols before each match, in the pattern's direction
    #[arg(long, value_name = "N", conflicts_with = "table")]
    pub before: Option<u32>,

    /// Add a column with the N symbols after it
    #[arg(long, value_name = "N", conflicts_with = "table")]
    pub after: Option<u32>,
}

impl Search {
    /// The mismatches that queries allow: `-k`, and what it takes to see a rival within `--margin`.
    pub fn mismatches_searched(&self) -> u32 {
        self.mismatches.saturating_add(self.answer.margin.saturating_sub(1))
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "DNA")]
#[group(conflicts_with = "Raw")]
pub struct Dna {
    /// The strands to search
    #[arg(long, value_enum, default_value_t = Strands::Both)]
    pub strand: Strands,

    /// Bases next to each pattern that must match; they are part of the match. Repeatable
    #[arg(long, value_name = "IUPAC")]
    pub pam: Vec<String>,

    /// The end of the pattern that the PAM joins: 3 for Cas9, 5 for Cas12a
    #[arg(long, value_name = "END", value_enum, default_value_t = End::Three, requires = "pam")]
    pub pam_end: End,

    /// Allow no mismatch in the last N bases of each pattern
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub exact_3prime: usize,

    /// What N, or another ambiguity code, in the text does to a match
    #[arg(long, value_name = "RULE", value_enum, default_value_t = TextN::Mismatch)]
    pub text_n: TextN,

    /// Records are circles; a match across the origin ends past the record's length
    #[arg(long)]
    pub circular: bool,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Strands {
    #[default]
    Both,
    #[value(aliases = ["+", "plus"])]
    Forward,
    #[value(aliases = ["-", "minus"])]
    Reverse,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum End {
    #[default]
    #[value(name = "3")]
    Three,
    #[value(name = "5")]
    Five,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TextN {
    #[default]
    Mismatch,
    Match,
    Reject,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Bits and samples")]
#[group(conflicts_with = "Sequences")]
pub struct Raw {
    /// Read raw symbols of 1 to 32 bits, packed with no gaps, instead of DNA
    #[arg(long, value_name = "WIDTH", value_parser = value_parser!(u32).range(1..=32))]
    pub bits: Option<u32>,

    /// The highest bit of each byte and symbol comes first (most radios; big-endian samples)
    #[arg(long)]
    pub msb_first: bool,

    /// Symbols are two's complement
    #[arg(long)]
    pub signed: bool,

    /// At 8 bits, patterns are text even if they look like numbers
    #[arg(long)]
    pub text: bool,

    /// At 1 bit, also find the inverted pattern, shown as strand -
    #[arg(long, conflicts_with_all = ["wildcard", "delta", "gamma", "less_than", "greater_than"])]
    pub both_polarities: bool,

    /// Allow no mismatch at these pattern positions, counted from 0: 0..3,7
    #[arg(long, value_name = "POSITIONS")]
    pub strict: Option<String>,

    /// A symbol that matches any other, in the text and in patterns
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    pub wildcard: Option<String>,

    /// Up to 8 bits, each pattern position is a set: 1|3,4..7,* or, as text, gr[ae]y.
    #[arg(long, group = "model")]
    pub classes: bool,

    /// A symbol matches if it differs by at most D; one D, or one per position
    #[arg(long, value_name = "D", value_delimiter = ',', group = "model")]
    pub delta: Vec<u32>,

    /// The differences may sum to at most G
    #[arg(long, value_name = "G", conflicts_with_all = ["classes", "less_than", "greater_than"])]
    pub gamma: Option<u64>,

    /// Leave mismatches out of that sum
    #[arg(long, requires = "delta")]
    pub gamma_skips_mismatches: bool,

    /// A position matches if the pattern's symbol is at most the text's
    #[arg(long, group = "model")]
    pub less_than: bool,

    /// A position matches if the pattern's symbol is at least the text's
    #[arg(long, group = "model")]
    pub greater_than: bool,
}

#[derive(Args)]
pub struct Pcr {
    /// FASTA, FASTQ or .2bit, plain or compressed [default: stdin]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// The forward primer, as IUPAC codes from 5' to 3'. Repeatable
    #[arg(long, value_name = "IUPAC", required_unless_present = "pattern_file")]
    pub forward: Vec<String>,

    /// The reverse primer, also from 5' to 3'. One for each --forward
    #[arg(long, value_name = "IUPAC")]
    pub reverse: Vec<String>,

    /// Primer pairs, one a line: name, forward, reverse. Repeatable
    #[arg(short = 'f', long, value_name = "FILE")]
    pub pattern_file: Vec<PathBuf>,

    #[command(flatten)]
    pub columns: Columns,

    /// The most mismatches in each primer
    #[arg(short = 'k', long, value_name = "K", default_value_t = 0)]
    pub mismatches: u32,

    /// Allow no mismatch in the last N bases of each primer
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub exact_3prime: usize,

    /// The shortest product, with its primers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub min_length: u32,

    /// The longest product
    #[arg(long, value_name = "N", default_value_t = 3000, value_parser = value_parser!(u32).range(1..))]
    pub max_length: u32,

    /// Records are circles; a product across the origin ends past the record's length
    #[arg(long)]
    pub circular: bool,

    /// Print the products' sequences, each starting with its forward primer
    #[arg(long)]
    pub fasta: bool,

    /// What N, or another ambiguity code, in the text does under a primer
    #[arg(long, value_name = "RULE", value_enum, default_value_t = TextN::Mismatch)]
    pub text_n: TextN,

    #[command(flatten)]
    pub sequences: Sequences,

    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Pack {
    /// FASTA or FASTQ, plain or compressed [default: stdin]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// The .2bit file to write, or - for stdout
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,

    #[command(flatten)]
    pub sequences: Sequences,
}
