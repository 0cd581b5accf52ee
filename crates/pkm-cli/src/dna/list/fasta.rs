//! Patterns as FASTA. Unlike a sequence file, it may hold all that an oligo may.

use super::spaced::words;
use crate::patterns::Entry;

/// The records that are not empty, or `None` if `text` is not FASTA. Its lines end with LF.
pub fn read(text: &[u8]) -> Option<Vec<Entry>> {
    let (mut entries, mut records) = (Vec::<Entry>::new(), 0);
    for (text, line) in text.split(|&byte| byte == b'\n').zip(1..) {
        match text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text).trim_ascii() {
            [] | [b';' | b'#', ..] => {}
            [b'>', header @ ..] => {
                records += 1;
                let unnamed = || format!("record_{records}").into();
                let name = words(header).first().map_or_else(unnamed, |word| word.to_vec());
                entries.push(Entry { line, name, text: Vec::new() });
            }
            letters => entries.last_mut()?.text.extend(letters),
        }
    }
    entries.retain(|entry| !entry.text.is_empty());
    (records > 0).then_some(entries)
}
