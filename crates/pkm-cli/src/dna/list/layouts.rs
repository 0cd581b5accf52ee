//! Tables whose layout some other program has fixed.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::columns::Choice;
use super::looks::Looks;
use super::spaced::words;
use crate::table::{Row, Table};

/// If `rows` are an Illumina sample sheet, keeps only the section of the samples. Its first row is
/// the header.
pub fn keep_samples(rows: &mut Vec<Row>) -> bool {
    let section = |row: &Row| match row.cells[..] {
        [[b'[', name @ .., b']'], ref rest @ ..] if rest.iter().all(|cell| cell.is_empty()) => {
            Some(name.to_ascii_lowercase())
        }
        _ => None,
    };
    let find = |test: fn(&[u8]) -> bool| {
        rows.iter().position(|row| section(row).is_some_and(|name| test(&name)))
    };
    let start = find(|name| name == b"data" || name == b"bclconvert_data");
    let Some(start) = start.or_else(|| find(|name| name.ends_with(b"_data"))) else { return false };
    rows.drain(..=start);
    rows.truncate(rows.iter().position(|row| section(row).is_some()).unwrap_or(rows.len()));
    rows.retain(|row| !row.is_comment);
    let is_header =
        |row: &Row| row.cells.iter().any(|cell| cell.eq_ignore_ascii_case(b"Sample_ID"));
    rows.drain(..rows.iter().position(is_header).unwrap_or(0));
    !rows.is_empty()
}

/// The columns of a sample sheet. A sample that is listed for each lane is kept once.
pub fn samples(table: &mut Table) -> Option<Choice> {
    let find = |heading: &str| {
        table.headings.iter().position(|it| it.eq_ignore_ascii_case(heading.as_bytes()))
    };
    let (name, first) = (find("Sample_ID")?, find("index")?);
    let second = find("index2").filter(|&column| table.filled(column).next().is_some());
    let mut seen = HashSet::new();
    table.rows.retain(|row| {
        seen.insert((row.cell(name), row.cell(first), second.map(|at| row.cell(at))))
    });
    Some(Choice { patterns: [first].into_iter().chain(second).collect(), name: Some(name) })
}

/// The columns of a primer BED file: reference, start, end, name, pool, strand and sequence.
pub fn bed(table: &Table) -> Result<Option<Choice>> {
    const NAME: usize = 3;
    const STRAND: usize = 5;
    const SEQUENCE: usize = 6;
    let is_bed = |row: &Row| {
        let has_span =
            number(row.cell(1)).zip(number(row.cell(2))).is_some_and(|(start, end)| start <= end);
        let has_bases = || row.cells.iter().any(|cell| Looks::of(cell).is_mostly_bases());
        has_span
            && (matches!(row.cell(STRAND), b"+" | b"-")
                || row.cells.len() <= STRAND && !has_bases())
            && !Looks::of(row.cell(NAME)).is_surely_dna()
    };
    if table.rows.is_empty() || !table.rows.iter().all(is_bed) {
        return Ok(None);
    }
    let has_dna = |row: &Row| row.cells.iter().any(|cell| Looks::of(cell).is_surely_dna());
    if table.width() <= SEQUENCE && !table.rows.iter().any(has_dna) {
        bail!("is BED with no sequences: get them with `bedtools getfasta -s -nameOnly`");
    }
    let has_sequences =
        table.rows.iter().any(|row| Looks::of(row.cell(SEQUENCE)).is_mostly_bases());
    Ok(has_sequences.then(|| Choice { patterns: vec![SEQUENCE], name: Some(NAME) }))
}

/// Whether a row is one of the lines that genome browsers want above BED.
pub fn is_track_line(row: &Row) -> bool {
    let is_setting = row.text.starts_with(b"track ") && row.text.contains(&b'=');
    is_setting || row.text.starts_with(b"browser position ")
}

/// Refuses a job file of Cas-OFFinder, and gives the flags that do its job.
///
/// ```text
/// path/of/the/genome
/// NNNNNNNNNNNNNNNNNNNNNGG         the PAM in its place
/// GACCTGAAGTCCATGCTAGCNNN 3       a guide, and its mismatches
/// ```
pub fn refuse_cas_offinder(rows: &[Row]) -> Result<()> {
    /// No guide is shorter.
    const SHORTEST: usize = 15;
    let rows = rows.iter().filter(|row| !row.is_comment);
    let lines: Vec<_> = rows.take(3).map(|row| words(row.text)).collect();
    for pair in lines.windows(2) {
        let ([template, bulges @ ..], [guide, k, ..]) = (&pair[0][..], &pair[1][..]) else {
            continue;
        };
        let is_n = |letter: &&u8| letter.eq_ignore_ascii_case(&b'N');
        let ends = |word: &[u8]| {
            (word.iter().take_while(is_n).count(), word.iter().rev().take_while(is_n).count())
        };
        let ((left, right), len) = (ends(template), template.len());
        let (Some(k), true) = (number(k), left.max(right) >= SHORTEST && guide.len() == len) else {
            continue;
        };
        if !Looks::of(guide).is_surely_dna() || ends(guide).0.max(ends(guide).1) >= SHORTEST {
            continue;
        }
        // An N of the template is the PAM's if the guide has N there too.
        let (pam, end) = if left >= right {
            (&template[left - ends(&guide[..left]).1..], "")
        } else {
            (&template[..len - right + ends(&guide[len - right..]).0], " --pam-end 5")
        };
        let has_bulges = bulges.iter().any(|count| number(count) > Some(0));
        bail!(
            "is a job file of Cas-OFFinder: list the guides alone, without the PAM's place, and \
             give `-k {k} --pam {}{end}`{}",
            pam.to_ascii_uppercase().escape_ascii(),
            if has_bulges { "; bulges are not searched for" } else { "" }
        );
    }
    Ok(())
}

fn number(cell: &[u8]) -> Option<u64> {
    str::from_utf8(cell).ok()?.parse().ok()
}
