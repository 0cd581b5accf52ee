//! From a file to its rows of oligos.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};

use super::columns::{self, Choice, Wanted, is_blank};
use super::looks::Looks;
use super::{fasta, header, layouts, spaced};
use crate::input::flags::Columns;
use crate::patterns::Entry;
use crate::table::{self, Row, Side, Table};
use crate::{message, name};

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
        header::below(rows, flags)?
    };
    if table.rows.is_empty() {
        return Ok(Vec::new());
    }
    let choice = choose(&mut table, flags, wanted)?;
    if flags.pattern_column.is_empty() {
        refuse_doubts(&table, &choice)?;
        warn_of_name_lines(&table);
    }
    let is_told = !flags.pattern_column.is_empty() || table.headed_pattern().is_some();
    let listed =
        |row: &Row| listed(row, &choice, is_told).with_context(|| format!("line {}", row.line));
    let mut listed = table.rows.iter().map(listed).collect::<Result<Vec<_>>>()?;
    if wanted == Wanted::Pairs {
        name_by_direction(&mut listed, &table, &choice);
    }
    Ok(listed)
}

/// What only `--pattern-column` can vouch for.
fn refuse_doubts(table: &Table, choice: &Choice) -> Result<()> {
    for &column in &choice.patterns {
        header::refuse_backwards(table.headings.get(column).copied().unwrap_or_default())?;
        for row in &table.rows {
            let column = if row.cells.len() == 1 { 0 } else { column };
            ensure!(
                !spaced::holds_several(row.cell(column)),
                "line {}: a pair, or one pattern with a space? Give each of a pair its own column, \
                 or give --pattern-column {} for one pattern",
                row.line,
                column + 1
            );
        }
    }
    Ok(())
}

/// Names such as BRCA and KRAS, each on the line above its oligo, are patterns too.
fn warn_of_name_lines(table: &Table) {
    /// Hardly a longer name is all IUPAC codes.
    const LONGEST_NAME: usize = 8;
    let (records, odd) = table.rows.as_chunks();
    let is_record = |[name, oligo]: &[Row; 2]| {
        let (name, oligo) = (Looks::of(name.cell(0)), Looks::of(oligo.cell(0)));
        name.len <= LONGEST_NAME && oligo.len > LONGEST_NAME && oligo.is_surely_dna()
    };
    let is_name = |[name, _]: &&[Row; 2]| !Looks::of(name.cell(0)).is_mostly_bases();
    if table.width() == 1
        && odd.is_empty()
        && records.iter().all(is_record)
        && let Some([Row { line, text, .. }, _]) = records.iter().find(is_name)
    {
        message::warn(format!(
            "line {line}, {}, is taken for a pattern: put > before each name or, if it is none, \
             give --pattern-column 1",
            name::quote(text)
        ));
    }
}

/// Where a column says `F` or `R` and mates share a name, which may stand on the first of their rows
/// only, names them as `ACTB_F` and `ACTB_R`.
fn name_by_direction(listed: &mut [Listed], table: &Table, choice: &Choice) {
    let is_direction =
        |&at: &usize| table.rows.iter().all(|row| Side::of_cell(row.cell(at)).is_some());
    let mut others =
        (0..table.width()).filter(|at| Some(*at) != choice.name && !choice.patterns.contains(at));
    let (Some(column), [_]) = (others.find(is_direction), &choice.patterns[..]) else { return };
    let names: HashSet<_> =
        listed.iter().map(|it| &it.0.name).filter(|it| !it.is_empty()).collect();
    if names.len() == listed.len() {
        return;
    }
    let mut stem = Vec::new();
    for ((entry, _), row) in listed.iter_mut().zip(&table.rows) {
        if !entry.name.is_empty() {
            stem.clone_from(&entry.name);
        }
        if !stem.is_empty() {
            entry.name = [&stem, row.cell(column)].join(&b'_');
        }
    }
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
