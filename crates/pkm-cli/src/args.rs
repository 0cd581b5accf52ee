//! The command line. The doc comments are the help, the manual page and the completions.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum, value_parser};

use crate::input::flags::{Columns, Sequences, Symbols};

const EXAMPLES: &str = "\
Examples:
  pkm search -k 3 -p GTGYCAGCMGCCGCGGTAA genomes.fa
  pkm search --bits 1 --msb-first -k 3 -p 0x1ACFFC1D capture.bin
  pkm pack genomes.fa -o genomes.2bit";

const SEARCH_EXAMPLES: &str = "\
Output is BED with no header: record, start, end, pattern, mismatches, strand, and what
matched, with mismatched bases in lower case. Positions are 0-based and half-open, on the
forward strand. The exit status is 0 with or without matches.

Examples:
  # A degenerate primer on both strands, with up to three mismatches
  pkm search -k 3 -p GTGYCAGCMGCCGCGGTAA genomes.fa

  # Off-target sites of a list of CRISPR guides
  pkm search -k 3 --pam NGG -f guides.csv hg38.2bit

  # The closest barcode in each read
  pkm search -k 2 --best -f barcodes.fa reads.fq.gz

  # A sync word at any bit offset, as it arrives
  receiver | pkm search --bits 1 --msb-first --both-polarities -k 3 -p 0x1ACFFC1D

  # A shape in packed signed 12-bit samples
  pkm search --bits 12 --signed --delta 40 --gamma 100 -p 0,900,-700,200 samples.bin";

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

    /// Print only the number of matches of each pattern
    #[arg(short, long)]
    pub count: bool,

    /// Print only the best match of each record
    #[arg(long, conflicts_with = "count")]
    pub best: bool,

    /// Threads that search DNA; the output does not depend on it [default: one per core]
    #[arg(short = 'j', long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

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
#[command(next_help_heading = "DNA")]
#[group(conflicts_with = "Raw")]
pub struct Dna {
    /// The strands to search
    #[arg(long, value_enum, default_value_t = Strands::Both)]
    pub strand: Strands,

    /// Bases next to each pattern that must match; they are part of the match
    #[arg(long, value_name = "IUPAC")]
    pub pam: Option<String>,

    /// The end of the pattern that the PAM joins: 3 for Cas9, 5 for Cas12a
    #[arg(long, value_name = "END", value_enum, default_value_t = End::Three, requires = "pam")]
    pub pam_end: End,

    /// Allow no mismatch in the last N bases of each pattern
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub exact_3prime: usize,

    /// What N, or another ambiguity code, in the text does to a match
    #[arg(long, value_name = "RULE", value_enum, default_value_t = TextN::Mismatch)]
    pub text_n: TextN,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Strands {
    Both,
    #[value(aliases = ["+", "plus"])]
    Forward,
    #[value(aliases = ["-", "minus"])]
    Reverse,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum End {
    #[value(name = "3")]
    Three,
    #[value(name = "5")]
    Five,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TextN {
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
