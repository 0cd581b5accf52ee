//! Names that are safe in a column of the output.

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
