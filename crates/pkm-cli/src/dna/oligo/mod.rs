//! Oligos as people and vendors write them.
//!
//! ```text
//! 5'-FAM-/5Phos/G*A*C [AG]I N{3} +T/ideoxyU/rGrG[BHQ1]-3'     GACRNNNNTTGG
//! ```

mod ends;
mod labels;

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use pkm_core::{Error, MAX_PATTERN_LEN};

use super::alphabet::{is_base, is_iupac};

/// In bases. What is shorter is a motif or a barcode, and has no label or note.
const SHORTEST_OLIGO: usize = 12;

/// The IUPAC codes that `text` stands for.
pub fn letters(text: &[u8]) -> Result<Cow<'_, [u8]>> {
    if text.iter().all(|&letter| is_iupac(letter)) && !has_sugars(text) {
        refuse_glued_label(text)?;
        return Ok(text.into());
    }
    let plain = |c: char| match c {
        '′' | '’' | '‘' | '´' | '`' | 'ʹ' | 'ʼ' => '\'',
        '‐'..='―' | '−' => '-',
        '\u{200B}' | '\u{FEFF}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    let text: String = String::from_utf8_lossy(text).chars().map(plain).collect();
    let body = ends::strip(&text);
    refuse_glued_label(body.as_bytes())?;
    let body = body.replace(' ', "");
    ensure!(!body.starts_with("3'"), "write it from 5' to 3'");
    if let Some((i7, i5)) = body.split_once('+') {
        /// The shortest in use.
        const INDEX: usize = 6;
        let is_index =
            |part: &str| (INDEX..=2 * INDEX).contains(&part.len()) && part.bytes().all(is_base);
        ensure!(
            !(is_index(i7) && is_index(i5)),
            "two indexes, or a locked base? Put a comma for the +, or nothing"
        );
        let is_primer = |part: &str| part.len() > 2 * INDEX && !part.contains(['+', '*']);
        ensure!(
            !(is_primer(i7) && is_primer(i5)),
            "two primers, or a locked base? Put a comma for the +, or nothing"
        );
    }
    let body = if are_triplets(&body) { body.replace('-', "") } else { body };
    Ok(read(&body)?.into())
}

/// TAMRA and MGB are IUPAC words too, which hardly end an oligo that has no other ambiguity code.
fn refuse_glued_label(text: &[u8]) -> Result<()> {
    for label in ["TAMRA", "MGB"] {
        let rest = text.strip_suffix(label.as_bytes()).or(text.strip_prefix(label.as_bytes()));
        ensure!(
            !rest.is_some_and(|it| it.len() >= SHORTEST_OLIGO && it.iter().all(|&it| is_base(it))),
            "is {label} a label, or IUPAC codes? Join a label with a -, or write codes in lower case"
        );
    }
    Ok(())
}

/// As in `GAC-CTG-AA`. Before a longer group, three letters are a label that is not known.
fn are_triplets(text: &str) -> bool {
    text.rsplit_once('-').is_some_and(|(groups, last)| {
        groups.contains('-') && groups.split('-').all(|group| group.len() == 3) && last.len() <= 3
    })
}

/// Whether `r` and `m` say what sugar the next base has, as in `rGrG` and `mA*`, and are not the
/// IUPAC codes that they can be too.
fn has_sugars(text: &[u8]) -> bool {
    let is_marked = |pair: &[u8]| matches!(pair, [b'r' | b'm', b'A' | b'C' | b'G' | b'T' | b'U']);
    let has_bonds = || text.iter().any(|byte| b"*+/".contains(byte));
    text.windows(2).any(is_marked)
        && (has_bonds() || text.windows(4).any(|four| four.chunks(2).all(is_marked)))
}

fn read(mut rest: &str) -> Result<Vec<u8>> {
    let (sugars, mut codes) = (has_sugars(rest.as_bytes()), Vec::new());
    // An unknown modification does no harm at an end. Between bases it may take the place of one.
    let mut unknown = None;
    while let Some(first) = rest.chars().next() {
        let (before, after) = (codes.len(), &rest[first.len_utf8()..]);
        let base_follows = after.starts_with(['A', 'C', 'G', 'T', 'U']);
        rest = after;
        match first {
            '*' if before > 0 || !after.is_empty() => {}
            '+' if after.bytes().next().is_some_and(is_iupac) => {}
            'r' | 'm' if sugars && base_follows => {}
            '-' if after.starts_with(['/', '[', '(']) => {}
            '-' if let Some((label, later)) = after.split_once('-')
                && labels::is_internal(label) =>
            {
                rest = later;
            }
            'I' | 'i' => codes.push(b'N'),
            '/' | '[' | '(' | '{' => {
                let close = b"/])}"["/[({".find(first).unwrap_or_default()];
                let inner;
                (inner, rest) = after
                    .split_once(char::from(close))
                    .with_context(|| format!("a {first} is not closed"))?;
                if !read_enclosed(first, inner, &mut rest, &mut codes)? && before > 0 {
                    unknown = Some(inner);
                }
                rest = rest.strip_prefix('-').unwrap_or(rest);
            }
            _ if u8::try_from(first).is_ok_and(is_iupac) => codes.push(first as u8),
            _ => bail!("letter {}, {first:?}, is no IUPAC code", before + 1),
        }
        if let Some(name) = unknown.filter(|_| codes.len() > before) {
            bail!("{name:?} is not known: write the base that it pairs as, or leave it out");
        }
    }
    Ok(codes)
}

/// Appends what stands between slashes or brackets. Returns whether that is known.
fn read_enclosed(open: char, inner: &str, rest: &mut &str, codes: &mut Vec<u8>) -> Result<bool> {
    let is_codes = !inner.is_empty() && inner.bytes().all(is_iupac);
    if let (Ok(count), '{' | '(') = (inner.parse(), open) {
        let may_be_note = open == '(' && codes.len() >= SHORTEST_OLIGO && is_end(rest);
        if may_be_note && count == codes.len() {
            return Ok(true);
        }
        ensure!(
            !may_be_note || matches!(codes.last(), Some(b'N' | b'n')),
            "({count}) is not its length, {}: leave out a note, or write {{{count}}} for a repeat",
            codes.len()
        );
        let last = codes.pop().context("a count must follow a base")?;
        repeat(&[last], count, codes)?;
    } else if let (Some((times, after)), '(', true) = (split_count(rest), open, is_codes) {
        repeat(inner.as_bytes(), times, codes)?;
        *rest = after;
    } else if open == '{' {
        bail!("a count is one number, as in N{{8}}");
    } else if let Some(code) = labels::base(inner) {
        codes.push(code);
    } else if let Some(code) = class(inner).filter(|_| open == '[' || inner.contains('/')) {
        codes.push(code);
    } else if !labels::is_label(inner) && !inner.strip_prefix('i').is_some_and(labels::is_label) {
        // Otherwise it may be bases with a typing error among them.
        let is_name = |byte: u8| byte.is_ascii_digit() || byte.is_ascii_lowercase();
        let is_word = inner.len() > "ACX".len() && inner.bytes().all(|it| it.is_ascii_uppercase());
        let bases = inner.bytes().filter(|&letter| is_base(letter)).count();
        ensure!(
            !is_codes && (is_word || inner.bytes().any(is_name)) && 2 * bases <= inner.len(),
            "{inner:?} is neither a modification nor a set of bases such as [AC]"
        );
        return Ok(false);
    }
    Ok(true)
}

/// Whether only labels can be left.
fn is_end(rest: &str) -> bool {
    rest.is_empty() || labels::is_label(rest) && !rest.bytes().all(is_iupac)
}

/// The `10` or `{10}` that `text` starts with, and the rest.
fn split_count(text: &str) -> Option<(usize, &str)> {
    let (count, rest) = match text.strip_prefix('{') {
        Some(text) => text.split_once('}')?,
        None => text.split_at(text.bytes().take_while(u8::is_ascii_digit).count()),
    };
    Some((count.parse().ok()?, rest))
}

fn repeat(unit: &[u8], times: usize, codes: &mut Vec<u8>) -> Result<()> {
    ensure!(
        unit.len().saturating_mul(times) <= MAX_PATTERN_LEN.saturating_sub(codes.len()),
        Error::PatternLength
    );
    codes.extend(unit.repeat(times));
    Ok(())
}

/// The code for `AC`, `A/C` or `^A`. No base may come twice.
fn class(set: &str) -> Option<u8> {
    /// By the bits of A, C, G and T.
    const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";
    let (set, flip) = set.strip_prefix('^').map_or((set, 0), |set| (set, 0b1111));
    let mut letters = set.bytes().filter(|byte| !b"/,|".contains(byte));
    let bits = letters.try_fold(0, |bits, letter| {
        let letter = if letter | 0x20 == b'u' { b'T' } else { letter.to_ascii_uppercase() };
        let own = CODES.iter().position(|&code| code == letter)?;
        (own != 0 && bits & own == 0 && (own.is_power_of_two() || set.len() == 1))
            .then_some(bits | own)
    })?;
    (bits != 0 && bits != flip).then_some(CODES[bits ^ flip])
}
