//! From `-p` and `-f` to probes: the steps that DNA and raw symbols share.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pkm_core::{Error, MAX_PATTERN_LEN};

use crate::args::Search;
use crate::input::{Content, Input};
use crate::name;
use crate::progress::Progress;

/// A pattern as the user wrote it.
pub struct Entry {
    /// Its line in a file.
    pub line: u64,
    /// Empty if it has none.
    pub name: Vec<u8>,
    pub text: Vec<u8>,
}

/// The patterns. Each has a *probe* for every strand or polarity, and a probe is one query.
pub struct Set<P> {
    /// Fit for the output.
    pub names: Vec<Vec<u8>>,
    pub probes: Vec<P>,
}

impl<P> Set<P> {
    /// Compiles the patterns of `-p`, then those that `list` finds in each file of `-f`. `compile`
    /// must give each the same number of probes.
    pub fn gather(
        args: &Search,
        list: impl Fn(Vec<u8>) -> Result<Vec<Entry>>,
        compile: impl Fn(&[u8]) -> Result<Vec<P>>,
    ) -> Result<Self> {
        check_stdin(&args.pattern_file, &args.files)?;
        let (mut names, mut probes) = (Vec::new(), Vec::new());
        let mut add = |name: &[u8], text: &[u8]| {
            probes.extend(compile(text).with_context(|| format!("pattern {}", name::quote(text)))?);
            names.push(name::clean(if name.is_empty() { text } else { name }));
            anyhow::Ok(())
        };
        args.pattern.iter().try_for_each(|text| add(b"", text.as_bytes()))?;
        for path in &args.pattern_file {
            for Entry { line, name, text } in read(path, &list)? {
                add(&name, &text).with_context(|| format!("{}: line {line}", path.display()))?;
            }
        }
        Ok(Self { names, probes })
    }

    /// The index of a query's pattern, and its probe.
    pub fn get(&self, query: u32) -> (usize, &P) {
        (query as usize / (self.probes.len() / self.names.len()), &self.probes[query as usize])
    }
}

/// Refuses to read both the files of `-f` and the text from standard input.
pub fn check_stdin(pattern_files: &[PathBuf], files: &[PathBuf]) -> Result<()> {
    let has_stdin = |paths: &[PathBuf]| paths.iter().any(|path| path.as_os_str() == "-");
    ensure!(
        !(has_stdin(pattern_files) && (files.is_empty() || has_stdin(files))),
        "standard input cannot hold both the patterns and the text"
    );
    Ok(())
}

/// What `list` finds in a file of `-f`.
pub fn read<T>(path: &Path, list: impl Fn(Vec<u8>) -> Result<Vec<T>>) -> Result<Vec<T>> {
    let input = Input::new(path, Default::default())?;
    let entries = || {
        let Content::Text(mut reader) = input.content(&Progress::default())? else {
            bail!("patterns cannot be read from a .2bit file");
        };
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        let entries = list(bytes)?;
        ensure!(!entries.is_empty(), "holds no pattern");
        Ok(entries)
    };
    entries().with_context(|| input.name())
}

/// Refuses a pattern here, where its place is still known, that the searcher would refuse.
pub fn check_length(len: usize) -> Result<()> {
    ensure!((1..=MAX_PATTERN_LEN).contains(&len), Error::PatternLength);
    Ok(())
}
