//! The command line.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use lexopt::prelude::*;

use crate::pkm::Backend;

const USAGE: &str = "\
Times libpkm and prints Markdown tables. `make bench` and `make bench-pkm` run it.

Usage: pkm-bench --library FILE --data FOLDER [OPTION]... [SECTION]...

Options:
  --library FILE  The shared library to time
  --data FOLDER   The folder that fetch-data prints
  --backend NAME  Force portable, avx2, avx512 or neon
  --only TEXT     Run the cases whose name has TEXT as whole words; repeat it to narrow further
  --symbols N     The length of the texts [default: 27000000]
  --seed N        Picks the patterns [default: 1]
  --verbose       List every case and every finding of the sweep
  --write PAGE    Rewrite the tables and plots of a Markdown page

Sections [default: all]:";

/// Room for the longest pattern, and for a recording to begin.
const MIN_SYMBOLS: usize = 10_000;

#[derive(Default)]
pub struct Settings {
    pub library: PathBuf,
    pub data: PathBuf,
    /// The numbers of the sections to run.
    pub sections: Vec<usize>,
    pub backend: Backend,
    pub symbols: usize,
    pub seed: u64,
    pub verbose: bool,
    pub page: Option<PathBuf>,
    only: Vec<String>,
}

impl Settings {
    /// `known` has the name and the title of each section. Returns `None` after printing the help.
    pub fn parse(mut parser: lexopt::Parser, known: &[(&str, &str)]) -> Result<Option<Self>> {
        let mut settings = Self { symbols: 27_000_000, seed: 1, ..Self::default() };
        let (mut library, mut data) = (None, None);
        while let Some(argument) = parser.next()? {
            match argument {
                Long("library") => library = Some(parser.value()?),
                Long("data") => data = Some(parser.value()?),
                Long("backend") => settings.backend = backend(&parser.value()?.string()?)?,
                Long("only") => settings.only.push(words(&parser.value()?.string()?)),
                Long("symbols") => settings.symbols = parser.value()?.parse()?,
                Long("seed") => settings.seed = parser.value()?.parse()?,
                Long("verbose") => settings.verbose = true,
                Long("write") => settings.page = Some(parser.value()?.into()),
                Value(name) => settings.sections.push(section(known, &name.string()?)?),
                Long("help") | Short('h') => {
                    println!("{USAGE}");
                    known.iter().for_each(|(name, about)| println!("  {name:14}  {about}"));
                    return Ok(None);
                }
                _ => return Err(argument.unexpected().into()),
            }
        }
        settings.library = library.context("--library is missing; see --help")?.into();
        settings.data = data.context("--data is missing; see --help")?.into();
        ensure!(settings.symbols >= MIN_SYMBOLS, "--symbols must be at least {MIN_SYMBOLS}");
        ensure!(
            settings.page.is_none() || settings.only.is_empty(),
            "--write with --only would drop rows from the page"
        );
        if settings.sections.is_empty() {
            settings.sections = (0..known.len()).collect();
        }
        Ok(Some(settings))
    }

    pub fn selects(&self, case: &str) -> bool {
        self.only.iter().all(|wanted| words(case).contains(wanted))
    }
}

/// Puts single spaces around words, so that `m=16` is not found in `m=160`.
fn words(text: &str) -> String {
    format!(" {} ", text.replace(", ", " "))
}

fn backend(name: &str) -> Result<Backend> {
    let known = Backend::FORCED.into_iter().find(|known| known.name().eq_ignore_ascii_case(name));
    known.with_context(|| format!("there is no back end '{name}'; see --help"))
}

fn section(known: &[(&str, &str)], name: &str) -> Result<usize> {
    let known = known.iter().position(|&(other, _)| other == name);
    known.with_context(|| format!("this build has no section '{name}'; see --help"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(more: &[&str]) -> Result<Settings> {
        let arguments = ["--library=l", "--data=d"].iter().chain(more);
        Ok(Settings::parse(
            lexopt::Parser::from_args(arguments),
            &[("sweep", ""), ("calls", ""), ("sets", "")],
        )?
        .unwrap())
    }

    #[test]
    fn only_selects_whole_words() {
        let settings = parse(&["--only=2 bits", "--only=m=16"]).unwrap();
        assert!(settings.selects("2 bits, equal, m=16 k=1"));
        assert!(!settings.selects("12 bits, equal, m=16 k=1"));
        assert!(!settings.selects("2 bits, equal, m=160 k=1"));
    }

    #[test]
    fn wrong_arguments_are_refused() {
        let partial_page = ["--write=page.md", "--only=DNA"];
        for wrong in [&["swep"][..], &["--backend=sse"], &["--symbols=5"], &partial_page] {
            assert!(parse(wrong).is_err(), "{wrong:?}");
        }
    }
}
