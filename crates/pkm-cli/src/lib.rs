//! The `pkm` command: files in, `pkm-core` in the middle, BED out. This is a library only so that a
//! fuzzer can run it, and promises no interface.

#![forbid(unsafe_code)]

mod args;
mod dna;
mod input;
mod manual;
mod memory;
mod message;
mod name;
mod patterns;
mod progress;
mod raw;
mod region;
mod report;
mod searcher;
mod table;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::args::Command;
use crate::input::Input;

/// Does what the `arguments` say. The first is the name of the program.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let Err(error) = run(arguments) else { return ExitCode::SUCCESS };
    // As in `pkm search ... | head`: the reader has all that it wants.
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    message::say(format_args!("{error:#}"));
    ExitCode::FAILURE
}

fn run(arguments: impl IntoIterator<Item = OsString>) -> Result<()> {
    match Command::try_parse_from(arguments) {
        Ok(Command::Search(args)) => {
            let (inputs, progress) = Input::all(&args.files, args.sequences)?;
            let search = if raw::is_wanted(&args, &inputs)? { raw::search } else { dna::search };
            search(&args, &inputs, &progress)
        }
        Ok(Command::Pcr(args)) => dna::pcr(&args),
        Ok(Command::Pack(args)) => dna::pack(&args),
        Ok(Command::Completions { shell }) => report::print(&manual::completions(shell)),
        Ok(Command::Man) => report::print(&manual::page()?),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => report::print(help.to_string().as_bytes()),
    }
}
