//! Names that are safe in a column of the output.

use std::collections::HashMap;
use std::sync::Once;

use crate::message;

/// Appends `name`, with `_` for each space or control character. Bytes that are not UTF-8 stay
/// as they are, so that other tools still find the record by its name.
pub fn push(out: &mut Vec<u8>, name: &[u8]) {
    if name.iter().fold(true, |plain, byte| plain & byte.is_ascii_graphic()) {
        return out.extend_from_slice(name);
    }
    for chunk in name.utf8_chunks() {
        out.extend(
            chunk.valid().replace(|c: char| c.is_whitespace() || c.is_control(), "_").bytes(),
        );
        out.extend_from_slice(chunk.invalid());
    }
}

pub fn clean(name: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    push(&mut out, name);
    out
}

/// Warns, once, of a record whose lines other programs would take for a BED file's header.
pub fn check_record(name: &[u8]) {
    static WARNING: Once = Once::new();
    let starts_with = |word: &&str| {
        name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    if let Some(word) = ["#", "track", "browser"].into_iter().find(starts_with) {
        WARNING.call_once(|| {
            let name = quote(name);
            message::warn(format!("record {name}: bedtools drops lines that start with {word:?}"));
        });
    }
}

/// For messages: in quotes, escaped, and cut if it is long.
pub fn quote(name: &[u8]) -> String {
    const LONGEST: usize = 60;
    let shown = String::from_utf8_lossy(&name[..name.len().min(LONGEST)]);
    format!("{shown:?}{}", if name.len() > LONGEST { "..." } else { "" })
}

/// The names of the patterns. They lie side by side, so that printing finds them in the cache.
#[derive(Default)]
pub struct Names {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// For each pattern, the first that has its name. Empty until [`Self::group`].
    groups: Vec<u32>,
}

impl Names {
    pub const NONE: &Self = &Self { bytes: Vec::new(), ends: Vec::new(), groups: Vec::new() };

    /// Adds `name` as [`push`] writes it.
    pub fn push(&mut self, name: &[u8]) {
        push(&mut self.bytes, name);
        self.ends.push(self.bytes.len());
    }

    /// Makes one group of the patterns that share a name.
    pub fn group(&mut self) {
        let mut firsts = HashMap::new();
        let first = |index| *firsts.entry(self.get(index)).or_insert(index as u32);
        self.groups = (0..self.len()).map(first).collect();
    }

    #[inline]
    pub fn group_of(&self, pattern: u32) -> u32 {
        self.groups.get(pattern as usize).copied().unwrap_or(pattern)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[index]]
    }
}
