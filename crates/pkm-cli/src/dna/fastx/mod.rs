//! Sequences as text: FASTA, FASTQ, GenBank and EMBL, read a piece at a time, so that no record has
//! to fit in memory.

mod foreign;
mod reader;
mod scanner;

pub use reader::Reader;
