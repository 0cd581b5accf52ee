//! Where the titles and the header of a table end, and its patterns start.

use anyhow::{Result, ensure};

use super::columns::{self, is_heading};
use super::looks::Looks;
use crate::input::flags::Columns;
use crate::table::{self, Row, Table};
use crate::{message, name};

pub fn below<'a>(rows: Vec<Row<'a>>, flags: &Columns) -> Result<Table<'a>> {
    let column = columns::richest(&rows);
    let top = rows.iter().position(|row| has_pattern(row, column)).unwrap_or(rows.len());
    let width = rows.get(top).map_or(0, |row| row.cells.len());
    let known = table::find_header(&rows, top, column, flags);

    // Alone on its line, a word that is no heading may be a pattern with a typing error. It stays,
    // to be refused, unless it would be searched for: `Hits`.
    let may_head =
        |row: &Row| !row.is_comment && (width > 1 || width == 1 && Looks::of(row.text).is_valid);
    let is_needed = |&at: &usize| known.is_none_or(|known| rows[known].is_comment && known < at);
    let unknown = rows[..top].iter().rposition(may_head).filter(is_needed);
    if let Some(Row { line, text, .. }) = unknown.map(|at| &rows[at]) {
        let text = name::quote(text);
        message::warn(format!("line {line}, {text}, has no pattern and is taken for a header"));
    }

    // The words of `Primer name  Sequence` are not one to a column.
    let header = unknown.or(known);
    let is_spaced = |row: &Row| !row.text.iter().any(|byte| b",;\t\"".contains(byte));
    let misleads = header.is_some_and(|at| rows[at].cells.len() != width && is_spaced(&rows[at]));
    if let Some(at) = header.filter(|_| misleads && flags.pattern_column.is_empty()) {
        refuse_backwards(rows[at].text)?;
    }
    let mut table = Table::new(rows, header);
    if misleads {
        table.headings.clear();
    }
    // Tables that were joined by `cat` have the header again.
    table.rows.retain(|row| row.cells != table.headings);
    if lacks_first_heading(&table, column) {
        table.headings.insert(0, b"");
    }
    Ok(table)
}

/// Refuses a heading that says `3'-5'`. Its oligos may be written backwards, or only called so for
/// the strand that they bind.
pub fn refuse_backwards(heading: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(heading);
    let ends = table::words(&text).map(|(_, word)| word).filter(|word| matches!(*word, "3" | "5"));
    ensure!(
        !ends.collect::<Vec<_>>().ends_with(&["3", "5"]),
        "the heading {} says 3' to 5': write its oligos from 5' to 3' or, if they are so already, \
         give --pattern-column (twice for a pair)",
        name::quote(heading)
    );
    Ok(())
}

/// R gives no heading to the column of row numbers, so the others stand one place too far left.
fn lacks_first_heading(table: &Table, column: usize) -> bool {
    table.rows.iter().all(|row| row.cells.len() == table.headings.len() + 1)
        && table.headed_pattern().is_some_and(|headed| headed + 1 == column)
        && !table.filled(column - 1).any(|cell| Looks::of(cell).is_mostly_bases())
}

/// In `column`, or plainly in another.
fn has_pattern(row: &Row, column: usize) -> bool {
    let own = row.cell(column.min(row.cells.len() - 1));
    let is_plain = |cell: &&[u8]| {
        Looks::of(cell).is_surely_dna()
            || cell.len() > "TAG".len() && cell.iter().all(|it| b"ACGT".contains(it))
    };
    !row.is_comment
        && (Looks::of(own).is_dna() && !is_heading(own) || row.cells.iter().any(is_plain))
}
