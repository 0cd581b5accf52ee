//! From bytes to rows of cells.

use std::mem;

use anyhow::{Result, bail, ensure};
use csv_core::{ReadFieldResult, ReaderBuilder};

/// A million rows of 32 columns.
const MOST_CELLS: usize = 1 << 25;
/// A comment below this many rows is no header, and is dropped.
const LOWEST_HEADER: usize = 1000;

pub struct Row<'a> {
    pub line: u64,
    /// As it stands in the file.
    pub text: &'a [u8],
    /// Without quotes and outer spaces.
    pub cells: Vec<&'a [u8]>,
    /// Whether it starts with `#`, as some headers do too. The cells leave that out.
    pub is_comment: bool,
}

impl<'a> Row<'a> {
    /// Empty past the row's end.
    pub fn cell(&self, column: usize) -> &'a [u8] {
        self.cells.get(column).copied().unwrap_or_default()
    }
}

/// `bytes` with LF after every line.
pub fn unix_lines(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut after_cr = false;
    bytes.retain_mut(|byte| {
        let ends_crlf = mem::replace(&mut after_cr, *byte == b'\r') && *byte == b'\n';
        *byte = if after_cr { b'\n' } else { *byte };
        !ends_crlf
    });
    bytes.push(b'\n');
    bytes
}

/// The rows that are not blank. `rest` comes from [`unix_lines`], and `room` will hold the cells.
pub fn rows<'a>(mut rest: &'a [u8], room: &'a mut Vec<u8>) -> Result<Vec<Row<'a>>> {
    let separator = separator(rest);
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    room.resize(rest.len(), 0);
    let (mut room, mut rows, mut line, mut total) = (&mut room[..], Vec::new(), 1, 0);
    while let Some(end) = memchr::memchr(b'\n', rest) {
        let (mut used, mut cells) = (0, Vec::new());
        let is_comment = is_ignored(&rest[..end]);
        if is_comment {
            used = end + 1;
            if let [b'#', comment @ ..] = rest[..end].trim_ascii_start()
                && rows.len() < LOWEST_HEADER
            {
                cells.extend(comment.splitn(LOWEST_HEADER, |&byte| byte == separator).map(trim));
            }
        } else {
            loop {
                let (result, read, written) = reader.read_field(&rest[used..], room);
                used += read;
                // The last line has an end too, so the input runs out only inside quotes.
                let ReadFieldResult::Field { record_end } = result else {
                    bail!("line {line}: a quote is not closed");
                };
                total += 1;
                ensure!(total <= MOST_CELLS, "line {line}: a table has at most {MOST_CELLS} cells");
                cells.try_reserve(1)?;
                cells.push(trim(room.split_off_mut(..written).unwrap_or_default()));
                if record_end {
                    break;
                }
            }
        }
        let text = rest.split_off(..used).unwrap_or_default();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(Row { line, text: &text[..used - 1], cells, is_comment });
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
    let best = [b',', b';', b'\t'].into_iter().max_by_key(lines_with).unwrap_or(b'\t');
    // R quotes its cells, and parts them by spaces.
    let is_r = text.starts_with(b"\"") && memchr::memmem::find(text, b"\" \"").is_some();
    if is_r && lines_with(&best) == 0 { b' ' } else { best }
}

/// Also drops no-break spaces, and quotes that a space after the separator has hidden from the CSV
/// reader.
fn trim(cell: &[u8]) -> &[u8] {
    let cell = str::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim().as_bytes());
    match cell {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}
