//! From `-p` and `-f` to probes: the steps that DNA and raw symbols share.

use std::collections::HashMap;
use std::hash::Hash;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pkm_core::{Error, MAX_PATTERN_LEN, MAX_QUERIES};

use crate::args::Search;
use crate::input::{BLOCK, Content, Input};
use crate::name::Names;
use crate::progress::Progress;
use crate::{memory, message, name};

/// Half a million rows of 500 bytes.
const LARGEST_FILE: usize = 1 << 28;
/// Half a million patterns of 250 bases, on both strands.
const MOST_BYTES: usize = 1 << 28;
const OUT_OF_MEMORY: &str = "out of memory: give fewer patterns at a time";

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
    pub names: Names,
    pub probes: Vec<P>,
    /// The probes of one pattern.
    each: u32,
}

impl<P> Set<P> {
    /// Compiles the patterns of `-p`, then those that `list` finds in each file of `-f`. `compile`
    /// gives `each` probes for a pattern, and `measure` tells about how many bytes one holds.
    pub fn gather(
        args: &Search,
        each: usize,
        list: impl Fn(Vec<u8>) -> Result<Vec<Entry>>,
        measure: impl Fn(&[u8]) -> usize,
        mut compile: impl FnMut(&[u8]) -> Result<Vec<P>>,
    ) -> Result<Self> {
        check_stdin(&args.pattern_file, &args.files)?;
        let flag = |text: &String| Entry { line: 0, name: Vec::new(), text: text.clone().into() };
        let mut sources = vec![(None, args.pattern.iter().map(flag).collect::<Vec<_>>())];
        let mut count = args.pattern.len();
        for path in &args.pattern_file {
            let entries = read(path, each, &list)?;
            count += entries.len();
            check_count(count, each)?;
            sources.push((Some(path), entries));
        }
        let entries = sources.iter().flat_map(|(_, entries)| entries);
        check_room(count * each, entries.map(|entry| each * measure(&entry.text)).sum())?;

        let (mut names, mut probes) = (Names::default(), Vec::with_capacity(count * each));
        for (path, entries) in sources {
            for Entry { line, name, text } in entries {
                let place = || {
                    let file = path.map(|path| format!("{}: line {line}: ", path.display()));
                    format!("{}pattern {}", file.unwrap_or_default(), name::quote(&text))
                };
                probes.extend(compile(&text).with_context(place)?);
                names.push(if name.is_empty() { &text } else { &name });
            }
        }
        Ok(Self { names, probes, each: each as u32 })
    }

    /// Prepares for `--margin`. Patterns of one name are no rivals. Two of different names whose
    /// probes have the same `content` always tie, and get a warning.
    pub fn find_rivals<'a, K: Hash + Eq>(&'a mut self, content: impl Fn(&'a P) -> K) {
        self.names.group();
        let mut owners = HashMap::new();
        for (query, probe) in self.probes.iter().enumerate() {
            let own = self.names.get(query / self.each as usize);
            let first = *owners.entry(content(probe)).or_insert(own);
            if first != own {
                return message::warn(format!(
                    "{} and {} match the same places, so --margin drops the records that they \
                     match best: give them one name, or leave one out",
                    name::quote(first),
                    name::quote(own)
                ));
            }
        }
    }

    /// The index of a query's pattern, and its probe.
    pub fn get(&self, query: u32) -> (usize, &P) {
        ((query / self.each) as usize, &self.probes[query as usize])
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

/// What `list` finds in a file of `-f`, in which a pattern will have `each` probes.
pub fn read<T>(
    path: &Path,
    each: usize,
    list: impl Fn(Vec<u8>) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let input = Input::new(path, Default::default())?;
    let entries = || {
        let Content::Text(reader) = input.content(&Progress::default())? else {
            bail!("patterns cannot be read from a .2bit file");
        };
        let entries = list(load(reader, each)?)?;
        ensure!(!entries.is_empty(), "holds no pattern");
        Ok(entries)
    };
    entries().with_context(|| input.name())
}

/// All of a file. Its lines are counted as they come, so that too many are refused early.
fn load(mut reader: impl Read, each: usize) -> Result<Vec<u8>> {
    /// Lines that may be titles, a header or a sample sheet's settings.
    const OTHER_LINES: usize = 1000;
    /// What a row costs while a table is read, besides its text.
    const ROW_BYTES: usize = 300;
    let (mut bytes, mut lines, mut is_fasta) = (Vec::new(), 0_usize, None);
    loop {
        let old = bytes.len();
        bytes.try_reserve(BLOCK).context(OUT_OF_MEMORY)?;
        if reader.by_ref().take(BLOCK as u64).read_to_end(&mut bytes)? == 0 {
            ensure!(memory::is_available(2 * bytes.len() + lines * ROW_BYTES), OUT_OF_MEMORY);
            return Ok(bytes);
        }
        ensure!(
            bytes.len() <= LARGEST_FILE,
            "a file of patterns has at most {} MiB",
            LARGEST_FILE >> 20
        );
        let starts = (old..bytes.len()).filter(|&at| at == 0 || b"\n\r".contains(&bytes[at - 1]));
        for first in starts.map(|at| bytes[at]).filter(|first| !b"\n\r#;,".contains(first)) {
            lines += usize::from(!*is_fasta.get_or_insert(first == b'>') || first == b'>');
        }
        check_count(lines.saturating_sub(OTHER_LINES), each)?;
    }
}

/// Refuses more patterns, of `each` probes, than a searcher takes.
pub fn check_count(patterns: usize, each: usize) -> Result<()> {
    ensure!(
        patterns <= MAX_QUERIES / each,
        "too many patterns: the most is {MAX_QUERIES}, with each strand, PAM or polarity counted"
    );
    Ok(())
}

/// Refuses probes, before they are made, whose patterns take too many `bytes`.
pub fn check_room(probes: usize, bytes: usize) -> Result<()> {
    /// What a probe costs besides its pattern.
    const PROBE_BYTES: usize = 100;
    ensure!(
        bytes <= MOST_BYTES,
        "the patterns are too long: together they take over {} MiB",
        MOST_BYTES >> 20
    );
    // Strict flags and packed bases take as much again, and a quarter.
    ensure!(memory::is_available(probes * PROBE_BYTES + bytes * 9 / 4), OUT_OF_MEMORY);
    Ok(())
}

/// Refuses a pattern here, where its place is still known, that the searcher would refuse.
pub fn check_length(len: usize) -> Result<()> {
    ensure!((1..=MAX_PATTERN_LEN).contains(&len), Error::PatternLength);
    Ok(())
}
