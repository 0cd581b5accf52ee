//! The `pkm` command: files in, `pkm-core` in the middle, BED out.

#![forbid(unsafe_code)]

mod args;
mod dna;
mod input;
mod manual;
mod name;
mod patterns;
mod progress;
mod raw;
mod report;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::args::Command;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    // As in `pkm search ... | head`: the reader has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    say(&format!("{error:#}"));
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    match Command::try_parse() {
        Ok(Command::Search(args)) => match args.raw.bits {
            Some(bits) => raw::search(&args, bits),
            None => dna::search(&args),
        },
        Ok(Command::Pack(args)) => dna::pack(&args),
        Ok(Command::Completions { shell }) => report::print(&manual::completions(shell)),
        Ok(Command::Man) => report::print(&manual::page()?),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => report::print(help.to_string().as_bytes()),
    }
}

/// Writes a message to standard error. If that fails, there is nowhere left to say so.
fn say(message: &str) {
    let _ = writeln!(io::stderr(), "pkm: {message}");
}
