//! From a file to its rows of oligos.

use anyhow::{Context, Result, ensure};

use super::columns::{self, Choice, Wanted, is_blank};
use super::looks::Looks;
use super::{fasta, header, layouts, spaced};
use crate::input::flags::Columns;
use crate::patterns::Entry;
use crate::table::{self, Row, Table};

/// A row's oligo, with the second if the file has pairs. Either of a pair may be empty.
pub type Listed = (Entry, Option<Vec<u8>>);

pub fn read(bytes: Vec<u8>, flags: &Columns, wanted: Wanted) -> Result<Vec<Listed>> {
    ensure!(flags.pattern_column.len() <= 2, "give --pattern-column once, or twice for a pair");
    let (text, mut room) = (table::unix_lines(bytes), Vec::new());
    if let Some(entries) = fasta::read(&text) {
        return Ok(entries.into_iter().map(|entry| (entry, None)).collect());
    }
    let mut rows = table::rows(&text, &mut room)?;
    layouts::refuse_cas_offinder(&rows)?;
    rows.retain(|row| !layouts::is_track_line(row));
    let mut table = if layouts::keep_samples(&mut rows) {
        Table::new(rows, Some(0))
    } else {
        spaced::split(&mut rows, flags)?;
        header::below(rows, flags)
    };
    if table.rows.is_empty() {
        return Ok(Vec::new());
    }
    let choice = choose(&mut table, flags, wanted)?;
    let is_told = !flags.pattern_column.is_empty() || table.headed_pattern().is_some();
    let listed =
        |row: &Row| listed(row, &choice, is_told).with_context(|| format!("line {}", row.line));
    table.rows.iter().map(listed).collect()
}

fn choose(table: &mut Table, flags: &Columns, wanted: Wanted) -> Result<Choice> {
    let (mut patterns, named) = (table.flagged_patterns(flags)?, table.flagged_name(flags)?);
    let fixed = match layouts::samples(table) {
        None if patterns.is_empty() && table.headed_pattern().is_none() => layouts::bed(table)?,
        samples => samples,
    };
    let fixed_name = fixed.as_ref().and_then(|choice| choice.name);
    if patterns.is_empty() {
        patterns =
            fixed.map_or_else(|| columns::patterns(table, named, wanted), |it| Ok(it.patterns))?;
    }
    let name = named.or(fixed_name).or_else(|| table.likely_name(&patterns));
    Ok(Choice { patterns, name })
}

/// `is_told` if the header or a flag gave the column, so that no row can cast doubt on it.
fn listed(row: &Row, choice: &Choice, is_told: bool) -> Result<Listed> {
    let entry = |name: &[u8], text: &[u8]| {
        // Groups of letters with no name are named as one word.
        let is_spaced = !is_told && row.cells.len() == 1 && name.is_empty();
        let name = if is_spaced && text.contains(&b' ') {
            spaced::words(text).concat()
        } else {
            name.into()
        };
        Entry { line: row.line, name, text: text.into() }
    };
    let name = choice.name.map(|column| row.cell(column)).unwrap_or_default();
    let filled =
        |column: usize| Some(row.cell(column)).filter(|cell| !is_blank(cell)).unwrap_or_default();
    let column = choice.patterns[0];
    let text = filled(column);
    match (&choice.patterns[..], &row.cells[..]) {
        (_, [only]) => return Ok((entry(b"", only), None)),
        (&[_, second], _) if !(text.is_empty() && filled(second).is_empty()) => {
            return Ok((entry(name, text), Some(filled(second).into())));
        }
        _ => {}
    }
    if !is_told {
        ensure!(
            !spaced::holds_two(text),
            "a pair, or one pattern with a space? Part a pair as the other cells are, or give --pattern-column {}",
            column + 1
        );
        let own = Looks::of(text);
        let is_likelier = |cell: &[u8]| {
            let looks = Looks::of(cell);
            looks.is_valid
                && looks.bases > own.bases
                && (looks.is_surely_dna()
                    || looks.is_mostly_bases() && !own.is_dna() && looks.len > 3)
        };
        if !own.is_surely_dna()
            && let Some(other) = row.cells.iter().position(|cell| is_likelier(cell))
        {
            ensure!(
                row.cells.len() == 2,
                "its DNA is in column {}, but that of other rows in {}: see --pattern-column and --name-column",
                other + 1,
                column + 1
            );
            return Ok((entry(text, row.cell(other)), None));
        }
    }
    ensure!(!text.is_empty(), "column {} has no pattern", column + 1);
    Ok((entry(name, text), None))
}
