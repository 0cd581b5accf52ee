//! Hex as hex editors, disassemblers, YARA rules and C arrays have it.

use anyhow::{Result, ensure};

/// The digits of `pattern`, with `?` for any. Its groups must be whole symbols of `bits`.
pub fn digits(pattern: &str, bits: u32) -> Result<String> {
    let groups = groups(pattern);
    if let [first, _, ..] = &groups[..] {
        for group in &groups {
            // In `0x1A 0x5` the second may be a byte or half of one.
            let is_clear = group.len() % 2 == 0 || groups.iter().all(|g| g.len() == first.len());
            let is_whole = 4 * group.len() % bits as usize == 0 || group.len() == 2;
            ensure!(is_clear && is_whole || !is_hex(group), "{group:?} needs zeros before it");
        }
    }
    Ok(groups.concat())
}

pub fn is_hex(pattern: &str) -> bool {
    let digits = groups(pattern).concat();
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_hexdigit() || digit == b'?')
}

/// Whether a pattern that is given without `--hex`, for symbols of `bits`, seems meant for it.
pub fn resembles(pattern: &str, bits: u32) -> bool {
    /// Shorter words, such as "decade" and "2024", are hex by chance.
    const SHORTEST_WORD: usize = 8;
    let groups = groups(pattern);
    // `10,*,20` is a pattern of classes.
    if !is_hex(pattern) || pattern.contains('*') || groups.iter().any(|group| group.len() % 2 == 1)
    {
        return false;
    }
    let has = |test: fn(&u8) -> bool| groups.iter().any(|group| group.as_bytes().iter().any(test));
    let (has_digit, has_letter) = (has(u8::is_ascii_digit), has(u8::is_ascii_alphabetic));
    let has_wildcard = has(|&digit| digit == b'?');
    match &groups[..] {
        _ if pattern.contains("\\x") => true,
        // Numbers with 0x are hex already. Only as bytes of narrower symbols can they be misread.
        _ if pattern.to_ascii_lowercase().contains("0x") => {
            bits < 8 || has_wildcard || pattern.matches(['x', 'X']).count() < groups.len()
        }
        [word] => {
            has_digit && (has_letter || has_wildcard) && word.len() > 2
                || has_letter && word.len() >= SHORTEST_WORD
        }
        _ if groups.iter().any(|group| group.len() != 2) => {
            has_digit && (has_letter || has_wildcard)
        }
        // No one writes a decimal number with a zero before it.
        _ => {
            has_letter
                || has_digit && has_wildcard
                || pattern.contains(' ') && groups.iter().any(|group| group.starts_with('0'))
        }
    }
}

/// Without prefixes, separators and brackets. A lone `?` among groups is a whole byte.
fn groups(pattern: &str) -> Vec<String> {
    let pattern = pattern.to_ascii_lowercase().replace("\\x", " ").replace("0x", " ");
    let pattern = pattern.replace('*', "?").replace('_', "");
    let pattern = pattern.trim();
    let inner = |open, close| pattern.strip_prefix(open)?.strip_suffix(close);
    let pattern = inner('{', '}').or(inner('[', ']')).unwrap_or(pattern);
    let groups = pattern.split(|c: char| c.is_whitespace() || matches!(c, ',' | ':'));
    let groups: Vec<_> =
        groups.flat_map(split_at_dashes).filter(|group| !group.is_empty()).collect();
    let has_bytes = groups.iter().any(|group| group.len() > 1);
    groups
        .into_iter()
        .map(|group| if group == "?" && has_bytes { "??" } else { group }.into())
        .collect()
}

/// `1A-CF-FC`, but not a negative number or YARA's jump `[2-4]`.
fn split_at_dashes(group: &str) -> Vec<&str> {
    let parts: Vec<_> = group.split('-').collect();
    if parts.iter().all(|part| part.len() == 2) { parts } else { vec![group] }
}
