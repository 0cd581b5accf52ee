//! Files of DNA patterns: FASTA, tables, and lines of words.

mod columns;
mod fasta;
mod header;
mod layouts;
mod looks;
mod pairs;
mod read;
mod spaced;

use anyhow::Result;

use self::columns::Wanted;
pub use self::pairs::Pair;
use crate::input::flags::Columns;
use crate::patterns::Entry;

/// The patterns in a file. Those of a pair are named `NAME/1` and `NAME/2`.
pub fn patterns(bytes: Vec<u8>, flags: &Columns) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for (first, second) in read::read(bytes, flags, Wanted::Patterns)? {
        let Some(second) = second else {
            entries.push(first);
            continue;
        };
        let Entry { line, name, text } = first;
        for (text, end) in
            [(text, b"/1"), (second, b"/2")].into_iter().filter(|it| !it.0.is_empty())
        {
            let name = if name.is_empty() { Vec::new() } else { [&name[..], end].concat() };
            entries.push(Entry { line, name, text });
        }
    }
    Ok(entries)
}

pub fn pairs(bytes: Vec<u8>, flags: &Columns) -> Result<Vec<Pair>> {
    pairs::pair_up(&read::read(bytes, flags, Wanted::Pairs)?)
}
