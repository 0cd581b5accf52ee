//! The header of a table, and the columns that it or the flags name.

use anyhow::{Context, Result, ensure};

use super::heading::Heading;
use super::names;
use super::rows::Row;
use crate::input::flags::Columns;
use crate::name;

pub struct Table<'a> {
    /// Empty if there is no header.
    pub headings: Vec<&'a [u8]>,
    /// Without titles, header and comments.
    pub rows: Vec<Row<'a>>,
}

/// Which of `rows` is the header. The first `top` of them hold no pattern, and `column` is where the
/// patterns seem to be.
pub fn find_header(rows: &[Row], top: usize, column: usize, flags: &Columns) -> Option<usize> {
    let has_flagged = |row: &Row| row.cells.iter().any(|cell| flags.has_heading(cell));
    let has = |at: usize, test: fn(&Heading) -> bool| {
        rows[at].cells.iter().any(|cell| test(&Heading::new(cell)))
    };
    let heads_patterns = |at: usize| Heading::new(rows[at].cell(column)).is_likely();
    let width = rows.get(top).map_or(0, |row| row.cells.len());
    let (plain, comments): (Vec<_>, Vec<_>) = (0..top).partition(|&at| !rows[at].is_comment);
    let plain = || plain.iter().copied();
    // A title, such as "Primers", may pass for a header, so the last that does is taken.
    let is_wide = |at: usize| rows[at].cells.len() >= width;
    (rows.iter().take(top + 1).position(has_flagged))
        .or_else(|| plain().find(|&at| is_wide(at) && has(at, Heading::is_surely_pattern)))
        .or_else(|| plain().rfind(|&at| has(at, Heading::is_clear) || heads_patterns(at)))
        .or_else(|| {
            comments
                .into_iter()
                .rfind(|&at| width > 1 && rows[at].cells.len() == width && heads_patterns(at))
        })
}

impl<'a> Table<'a> {
    pub fn new(mut rows: Vec<Row<'a>>, header: Option<usize>) -> Self {
        let header = header.and_then(|at| rows.drain(..=at).next_back());
        rows.retain(|row| !row.is_comment);
        Self { headings: header.map(|row| row.cells).unwrap_or_default(), rows }
    }

    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(self.headings.len())
    }

    pub fn heading(&self, column: usize) -> Heading {
        Heading::new(self.headings.get(column).unwrap_or(&&[][..]))
    }

    /// The cells of a column that are not empty.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &'a [u8]> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// The column that is clearly headed as that of the patterns, if just one is.
    pub fn headed_pattern(&self) -> Option<usize> {
        let is_headed = |&at: &usize| self.heading(at).is_surely_pattern();
        let mut columns = (0..self.headings.len()).filter(is_headed);
        columns.next().filter(|_| columns.next().is_none())
    }

    /// Those of `--pattern-column`.
    pub fn flagged_patterns(&self, flags: &Columns) -> Result<Vec<usize>> {
        flags.pattern_column.iter().map(|value| self.column("--pattern-column", value)).collect()
    }

    /// That of `--name-column`.
    pub fn flagged_name(&self, flags: &Columns) -> Result<Option<usize>> {
        flags.name_column.as_ref().map(|value| self.column("--name-column", value)).transpose()
    }

    /// The column that names the rows best, of those that hold no `patterns`.
    pub fn likely_name(&self, patterns: &[usize]) -> Option<usize> {
        let others = (0..self.width()).filter(|column| !patterns.contains(column));
        names::choose(others.map(|at| (at, self.heading(at), self.filled(at).collect())))
    }

    fn column(&self, flag: &str, value: &str) -> Result<usize> {
        if let Ok(number) = value.parse::<usize>() {
            let width = self.width();
            ensure!((1..=width).contains(&number), "{flag} {value}: the columns are 1 to {width}");
            return Ok(number - 1);
        }
        let is_headed = |&at: &usize| Columns::is_heading(value, self.headings[at]);
        let mut columns = (0..self.headings.len()).filter(is_headed);
        let column = columns.next().with_context(|| match &self.headings[..] {
            [] => format!("{flag} {value}: no header has that heading; give a number"),
            all => format!("{flag} {value}: the headings are {}", name::quote(&all.join(&b','))),
        })?;
        ensure!(columns.next().is_none(), "{flag} {value}: two columns have it; give a number");
        Ok(column)
    }
}
