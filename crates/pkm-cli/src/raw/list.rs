//! Files of raw patterns. Commas and spaces may be part of a pattern here, so they part it from its
//! name only where the rest is numbers.

use anyhow::Result;

use super::syntax::Syntax;
use crate::patterns::Entry;
use crate::table::{self, Columns, Row};

pub fn read(bytes: &[u8], syntax: Syntax) -> Result<Vec<Entry>> {
    if syntax.text {
        let text = table::unix_lines(bytes);
        let lines = text.split(|&byte| byte == b'\n').zip(1..).filter(|(text, _)| !text.is_empty());
        return Ok(lines.map(|(text, line)| tabbed(line, text)).collect());
    }
    let rows = table::rows(bytes)?;
    // At 8 bits any word may be a pattern, so only a clear header counts as one.
    let (first, columns) = table::find_header(&rows, |cell| syntax.is_numeric(cell))
        .filter(|(first, columns)| columns.pattern.is_some() && (*first == 1 || columns.count > 1))
        .unwrap_or_default();
    table::entries(&rows[first..], |row| entry(row, &columns, syntax))
}

fn entry(row: &Row, columns: &Columns, syntax: Syntax) -> Result<Entry> {
    if let Some(column) = columns.pattern {
        let mut entry = row.entry(column, columns)?;
        if column + 1 == columns.count {
            // A list without quotes runs on past the last column.
            let more = row.cells[column + 1..].iter().filter(|cell| !cell.is_empty());
            more.for_each(|cell| entry.text.extend(b",".iter().chain(cell)));
        }
        return Ok(entry);
    }
    let mut parts: Vec<&[u8]> =
        row.cells.iter().map(Vec::as_slice).filter(|c| !c.is_empty()).collect();
    let are_numbers = |parts: &[&[u8]]| parts.iter().all(|part| syntax.is_numeric(part));
    let has_columns = row.text.iter().any(|byte| b"\t;\"".contains(byte));
    if let Some(space) = memchr::memchr(b' ', parts[0]).filter(|_| !has_columns)
        && let (name, numbers) = parts[0].split_at(space)
        && syntax.is_numeric(numbers)
        && !(syntax.hex && is_first_group(name, numbers, syntax))
    {
        parts.splice(..1, [name, numbers.trim_ascii()]);
    }
    let (name, numbers): (&[u8], _) = match &parts[..] {
        [name, rest @ ..] if rest.len() == 1 && has_columns && are_numbers(rest) => (name, rest),
        [name, rest @ ..]
            if syntax.hex && !rest.is_empty() && !is_first_group(name, rest[0], syntax) =>
        {
            (name, rest)
        }
        all if are_numbers(all) => (b"", all),
        [name, rest @ ..] if !rest.is_empty() && are_numbers(rest) => (name, rest),
        [rest @ .., name] if !rest.is_empty() && are_numbers(rest) && has_columns => (name, rest),
        _ => return Ok(tabbed(row.line, &row.text)),
    };
    Ok(Entry { line: row.line, name: name.into(), text: numbers.join(&b',') })
}

/// A whole line, or a name, a tab and the rest.
fn tabbed(line: u64, text: &[u8]) -> Entry {
    match memchr::memchr(b'\t', text) {
        Some(tab) => Entry { line, name: text[..tab].into(), text: text[tab + 1..].into() },
        None => Entry { line, name: Vec::new(), text: text.into() },
    }
}

/// Whether `word` is part of the hex that follows it, and not a name such as "add" or "face".
fn is_first_group(word: &[u8], rest: &[u8], syntax: Syntax) -> bool {
    let next = rest.trim_ascii().split(|&byte| byte == b' ').next().unwrap_or_default();
    let is_name = word.iter().all(u8::is_ascii_alphabetic) && word.len() > next.len();
    syntax.is_numeric(word) && !is_name
}
