//! Files of DNA patterns. Where no header says which cell is the pattern, its letters do.

use std::io::Cursor;

use anyhow::{Result, ensure};

use super::alphabet::is_base;
use super::fastx;
use super::oligo::is_valid;
use crate::patterns::Entry;
use crate::table::{self, Columns, Row};

/// A name can be an IUPAC word by chance, as KRAS and CAT are, but hardly with this many bases.
const SURELY_DNA: usize = 8;

pub fn read(bytes: Vec<u8>) -> Result<Vec<Entry>> {
    let lines = bytes.split(|&byte| byte == b'\n' || byte == b'\r');
    let mut starts = lines.filter_map(|line| line.trim_ascii().first());
    if starts.find(|&&first| first != b';') == Some(&b'>') {
        return fasta(bytes);
    }
    let rows = table::rows(&bytes)?;
    let (first, columns) = table::find_header(&rows, is_data).unwrap_or_default();
    table::entries(&rows[first..], |row| entry(row, &columns))
}

fn fasta(bytes: Vec<u8>) -> Result<Vec<Entry>> {
    let mut reader = fastx::Reader::new(Box::new(Cursor::new(bytes)), None);
    let mut entries = Vec::new();
    while reader.next_record()? {
        let mut entry = Entry { line: reader.line(), name: reader.name().into(), text: Vec::new() };
        reader.read(&mut entry.text, usize::MAX)?;
        if !entry.text.is_empty() {
            entries.push(entry);
        }
    }
    Ok(entries)
}

fn entry(row: &Row, columns: &Columns) -> Result<Entry> {
    let cells = row.cells.iter().map(Vec::as_slice).enumerate();
    let filled: Vec<_> = cells.filter(|(_, cell)| !cell.is_empty()).collect();
    match (columns.pattern, &filled[..]) {
        (Some(column), _) if row.cells.len() > 1 || columns.count == 1 => {
            row.entry(column, columns)
        }
        (_, &[(_, only)]) => spaced(row.line, only),
        _ => row.entry(choose(&filled)?, columns),
    }
}

/// A line with no separator: a pattern, perhaps in groups of letters, and perhaps a name of one word.
fn spaced(line: u64, cell: &[u8]) -> Result<Entry> {
    let mut words: Vec<&[u8]> = words(cell).collect();
    let name = match words[..] {
        [first, second] if !first.starts_with(b"5'") || !is_valid(cell) => {
            let is_bases = |word: &[u8]| word.len() > 2 && bases(word) == word.len();
            let are_groups = first.len() == second.len() && is_dna(first) && is_dna(second);
            ensure!(
                !(are_groups || is_bases(first) && is_bases(second)),
                "a name and a pattern, or one pattern with a space? Put a comma there, or nothing"
            );
            words.remove(1 - choose(&[(0, first), (1, second)])?)
        }
        [first, _, _, ..] if !is_valid(first) && !is_dna(first) => words.remove(0),
        _ => &[],
    };
    Ok(Entry { line, name: name.into(), text: words.concat() })
}

/// The column whose cell is the pattern. A cell with a typing error is still chosen, to be refused,
/// rather than a name that happens to be all IUPAC codes.
fn choose(cells: &[(usize, &[u8])]) -> Result<usize> {
    let score = |cell: &[u8]| {
        let valid = is_valid(cell);
        let is_garbled = cell.len() >= SURELY_DNA
            && 2 * bases(cell) >= cell.len()
            && cell.iter().all(u8::is_ascii_alphabetic);
        (valid || is_garbled || is_mostly_bases(cell)).then(|| (bases(cell), valid, cell.len()))
    };
    let (column, pattern) =
        cells.iter().copied().max_by_key(|(_, cell)| score(cell)).unwrap_or_default();
    let is_rival = |cell: &[u8]| cell != pattern && bases(cell) >= SURELY_DNA && is_valid(cell);
    ensure!(
        !cells.iter().any(|(_, cell)| is_rival(cell)),
        "two columns hold DNA: list one pattern a line, or head one column \"sequence\""
    );
    Ok(column)
}

/// Whether a cell shows that its row is no title or header.
fn is_data(cell: &[u8]) -> bool {
    is_dna(cell) || words(cell).any(|word| word.len() >= 4 && is_dna(word))
}

/// A word such as Rank is all IUPAC codes, but no one writes DNA so.
fn is_dna(word: &[u8]) -> bool {
    let is_title = matches!(word, [b'A'..=b'Z', b'a'..=b'z', ..]);
    !word.is_empty() && (is_mostly_bases(word) || !is_title && is_valid(word))
}

fn is_mostly_bases(cell: &[u8]) -> bool {
    4 * bases(cell) >= 3 * words(cell).map(<[u8]>::len).sum::<usize>()
}

fn bases(cell: &[u8]) -> usize {
    cell.iter().filter(|&&letter| is_base(letter)).count()
}

fn words(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
