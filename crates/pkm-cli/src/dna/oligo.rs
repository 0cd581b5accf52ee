//! Oligos as people and vendors write them.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::alphabet::is_iupac;

/// A pattern without the spaces, and the `5'-...-3'`, that vendors print.
fn bare(text: &[u8]) -> Cow<'_, [u8]> {
    if text.iter().all(u8::is_ascii_alphabetic) {
        return text.into();
    }
    let text = String::from_utf8_lossy(text).replace(char::is_whitespace, "");
    let text = text.replace(['′', '’'], "'");
    let text = text.strip_prefix("5'").map_or(&*text, |rest| rest.trim_start_matches('-'));
    let text = text.strip_suffix("3'").map_or(text, |rest| rest.trim_end_matches('-'));
    Vec::from(text).into()
}

pub fn is_valid(text: &[u8]) -> bool {
    bare(text).iter().all(|&letter| is_iupac(letter))
}

/// The IUPAC codes that `text` stands for.
pub fn letters(text: &[u8]) -> Result<Vec<u8>> {
    let letters = bare(text);
    if let Some(at) = letters.iter().position(|&letter| !is_iupac(letter)) {
        let wrong = String::from_utf8_lossy(&letters[at..]).chars().next().unwrap_or_default();
        bail!("letter {}, {wrong:?}, is no IUPAC code", at + 1);
    }
    Ok(letters.into())
}
