//! Pattern lists as people and spreadsheets save them: any of three separators, quotes, comments,
//! and a header row with titles above it.

use anyhow::{Context, Result, bail, ensure};
use csv_core::{ReadFieldResult, ReaderBuilder};

use crate::patterns::Entry;

/// Words that name the column of the patterns,
const PATTERN_WORDS: &str = "sequence sequences seq sequenz secuencia pattern patterns motif";
/// that of their names,
const NAME_WORDS: &str = "name names id label";
/// or either.
const HEADER_WORDS: &str = "primer primers oligo oligos guide guides spacer protospacer barcode \
    barcodes probe probes adapter target index forward reverse dna rna grna sgrna crrna to";
/// Headings that could be read as IUPAC codes.
const LOOKALIKES: &str = "strand start chr tm gc rank batch mw data tag";

pub struct Row {
    pub line: u64,
    /// As it stands in the file.
    pub text: Vec<u8>,
    /// Without quotes and outer spaces.
    pub cells: Vec<Vec<u8>>,
}

/// What the header says, if there is one.
#[derive(Default)]
pub struct Columns {
    pub name: Option<usize>,
    pub pattern: Option<usize>,
    pub count: usize,
}

impl Row {
    /// The entry with this pattern, named by the column of names or else by the first other cell.
    pub fn entry(&self, pattern: usize, columns: &Columns) -> Result<Entry> {
        let filled = |&column: &usize| self.cells.get(column).is_some_and(|cell| !cell.is_empty());
        ensure!(filled(&pattern), "column {} has no pattern", pattern + 1);
        let others = columns.name.map_or(0..self.cells.len(), |name| name..name + 1);
        let name = others.filter(filled).find(|&column| column != pattern);
        let name = name.map(|column| self.cells[column].clone()).unwrap_or_default();
        Ok(Entry { line: self.line, name, text: self.cells[pattern].clone() })
    }
}

/// How many rows are titles and header, and what the header says. It stands above all that `is_data`.
pub fn find_header(rows: &[Row], is_data: impl Fn(&[u8]) -> bool) -> Option<(usize, Columns)> {
    let is_data =
        |cell: &Vec<u8>| is_data(cell) && heading(cell).is_none() && !is_one_of(cell, LOOKALIKES);
    let top = rows.iter().take_while(|row| !row.cells.iter().any(is_data));
    let mut found = None;
    for (count, columns) in top.zip(1..).filter_map(|(row, count)| Some((count, header(row)?))) {
        // A title, such as "Primers", may pass for a header until a better one follows.
        if found.insert((count, columns)).1.pattern.is_some() {
            break;
        }
    }
    found
}

pub fn entries(rows: &[Row], entry: impl Fn(&Row) -> Result<Entry>) -> Result<Vec<Entry>> {
    rows.iter().map(|row| entry(row).with_context(|| format!("line {}", row.line))).collect()
}

/// `bytes` with LF after every line.
pub fn unix_lines(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(bytes.len() + 1);
    for (index, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\r' if bytes.get(index + 1) == Some(&b'\n') => {}
            b'\r' => out.push(b'\n'),
            _ => out.push(byte),
        }
    }
    out.push(b'\n');
    out
}

/// The rows that are neither blank nor comments.
pub fn rows(bytes: &[u8]) -> Result<Vec<Row>> {
    let mut rest = &unix_lines(bytes)[..];
    let mut reader = ReaderBuilder::new().delimiter(separator(rest)).build();
    let mut field = vec![0; rest.len()];
    let (mut rows, mut line) = (Vec::new(), 1);
    while let Some(end) = memchr::memchr(b'\n', rest) {
        let (mut used, mut cells) = (0, Vec::new());
        if is_ignored(&rest[..end]) {
            used = end + 1;
        } else {
            loop {
                let (result, read, written) = reader.read_field(&rest[used..], &mut field);
                used += read;
                // The last line has an end too, so the input runs out only inside quotes.
                let ReadFieldResult::Field { record_end } = result else {
                    bail!("line {line}: a quote is not closed");
                };
                cells.push(trim(&field[..written]).to_vec());
                if record_end {
                    break;
                }
            }
        }
        let text = rest.split_off(..used).unwrap_or_default();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(Row { line, text: text[..used - 1].to_vec(), cells });
        }
        line += memchr::memchr_iter(b'\n', text).count() as u64;
    }
    Ok(rows)
}

/// Blank lines, comments (but `#1` is a name), and Excel's note of the separator.
fn is_ignored(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [b'#', b'0'..=b'9', ..] => false,
        [] | [b'#', ..] | [b's', b'e', b'p', b'=', _] => true,
        _ => false,
    }
}

/// The separator that the most lines have outside quotes.
fn separator(text: &[u8]) -> u8 {
    let lines_with = |separator: &u8| {
        let mut quoted = false;
        let has = |line: &&[u8]| {
            line.iter().fold(false, |has, byte| {
                quoted ^= *byte == b'"';
                has || byte == separator && !quoted
            })
        };
        text.split(|&byte| byte == b'\n').filter(|line| !is_ignored(line)).filter(has).count()
    };
    // The last wins a tie: a comma is the likeliest to be part of a cell.
    [b',', b';', b'\t'].into_iter().max_by_key(lines_with).unwrap_or(b'\t')
}

/// Also drops quotes that a space after the separator has hidden from the CSV reader.
fn trim(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Pattern,
    Name,
    Other,
}

fn header(row: &Row) -> Option<Columns> {
    let headings: Vec<_> = row.cells.iter().map(|cell| heading(cell)).collect();
    let all =
        |kind| headings.iter().zip(0..).filter(move |&(&h, _)| h == Some(kind)).map(|(_, i)| i);
    headings.iter().any(Option::is_some).then(|| Columns {
        name: all(Heading::Name).next(),
        pattern: all(Heading::Pattern).next().filter(|_| all(Heading::Pattern).count() == 1),
        count: headings.len(),
    })
}

/// The kind of column that a cell names, if it has only known words: `Primer sequence (5'-3')`.
fn heading(cell: &[u8]) -> Option<Heading> {
    let cell = String::from_utf8_lossy(cell).replace(['′', '’'], "'");
    let cell = cell.replace("5'", "").replace("3'", "");
    let words = || cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let has = |list| words().any(|word| is_one_of(word.as_bytes(), list));
    let lists = [PATTERN_WORDS, NAME_WORDS, HEADER_WORDS];
    if !words().all(|word| lists.iter().any(|list| is_one_of(word.as_bytes(), list))) {
        None
    } else if has(NAME_WORDS) {
        Some(Heading::Name)
    } else if has(PATTERN_WORDS) {
        Some(Heading::Pattern)
    } else {
        has(HEADER_WORDS).then_some(Heading::Other)
    }
}

fn is_one_of(word: &[u8], list: &str) -> bool {
    list.split(' ').any(|known| known.as_bytes().eq_ignore_ascii_case(word))
}
