//! Files of raw patterns. Commas and spaces may be part of a pattern here, so they part it from its
//! name only where the rest is numbers.

use anyhow::{Context, Result, ensure};

use super::syntax::Syntax;
use crate::input::flags::Columns;
use crate::patterns::Entry;
use crate::table::{self, Heading, Row, Table};

pub fn read(bytes: Vec<u8>, syntax: Syntax, flags: &Columns) -> Result<Vec<Entry>> {
    ensure!(flags.pattern_column.len() <= 1, "only DNA comes in pairs: give one --pattern-column");
    let (text, mut room) = (table::unix_lines(bytes), Vec::new());
    let is_flagged = !flags.pattern_column.is_empty();
    if syntax.text && !is_flagged && flags.name_column.is_none() {
        let lines = text.split(|&byte| byte == b'\n').zip(1..).filter(|(text, _)| !text.is_empty());
        return Ok(lines.map(|(text, line)| tabbed(line, text)).collect());
    }
    let table = below_header(table::rows(&text, &mut room)?, syntax, flags);
    let (flagged, named) = (table.flagged_patterns(flags)?, table.flagged_name(flags)?);
    let headed = || table.headed_pattern().or_else(|| only_numbers(&table, syntax));
    let Some(column) = flagged.first().copied().or_else(headed) else {
        ensure!(named.is_none(), "with --name-column, give --pattern-column too");
        return Ok(table.rows.iter().map(|row| unheaded(row, syntax)).collect());
    };
    // A list without quotes runs on past the last heading.
    let runs_on = column + 1 == table.headings.len();
    let taken: Vec<_> = (column..if runs_on { table.width() } else { column + 1 }).collect();
    let named = named.or_else(|| table.likely_name(&taken));
    let entry = |row: &Row| {
        ensure!(!row.cell(column).is_empty(), "column {} has no pattern", column + 1);
        let parts = taken.iter().map(|&at| row.cell(at)).filter(|cell| !cell.is_empty());
        let name = named.map(|at| row.cell(at)).unwrap_or_default().into();
        Ok(Entry { line: row.line, name, text: parts.collect::<Vec<_>>().join(&b',') })
    };
    table.rows.iter().map(|row| entry(row).with_context(|| format!("line {}", row.line))).collect()
}

/// The one column with numbers in it, if the table has a header and no pattern can be text.
fn only_numbers(table: &Table, syntax: Syntax) -> Option<usize> {
    let has_numbers = |&at: &usize| table.filled(at).any(|cell| syntax.is_numeric(cell));
    let mut columns = (0..table.headings.len()).filter(has_numbers);
    columns.next().filter(|_| columns.next().is_none() && syntax.format.bits() != 8)
}

/// At 8 bits any word may be a pattern, so only a clear header counts as one.
fn below_header<'a>(rows: Vec<Row<'a>>, syntax: Syntax, flags: &Columns) -> Table<'a> {
    let numbers = |row: &Row| row.cells.iter().rposition(|cell| syntax.is_numeric(cell));
    let top =
        rows.iter().position(|row| !row.is_comment && numbers(row).is_some()).unwrap_or(rows.len());
    let column = rows.get(top).and_then(numbers).unwrap_or(0);
    let header = table::find_header(&rows, top, column, flags).filter(|&at| {
        let cells = &rows[at].cells;
        let says_so =
            |cell: &&[u8]| flags.has_heading(cell) || Heading::new(cell).is_surely_pattern();
        let is_first = rows[..at].iter().all(|row| row.is_comment);
        let is_no_pattern = syntax.format.bits() != 8
            && !rows[at].is_comment
            && cells.len() > 1
            && cells.iter().any(|cell| Heading::new(cell).is_clear())
            && !cells.iter().any(|cell| cell.first().is_some_and(u8::is_ascii_digit));
        let is_above_numbers =
            top < rows.len() && (is_no_pattern || !flags.pattern_column.is_empty());
        (cells.iter().any(says_so) || is_above_numbers) && (is_first || cells.len() > 1)
    });
    Table::new(rows, header)
}

/// A row of a table with no header.
fn unheaded(row: &Row, syntax: Syntax) -> Entry {
    let mut parts: Vec<&[u8]> = row.cells.iter().copied().filter(|c| !c.is_empty()).collect();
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
        _ => return tabbed(row.line, row.text),
    };
    Entry { line: row.line, name: name.into(), text: numbers.join(&b',') }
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
