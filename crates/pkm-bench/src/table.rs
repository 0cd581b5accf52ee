//! Results as Markdown tables.

use std::fmt;

/// Stands where a contender cannot serve a case.
pub const ABSENT: &str = "–";

pub struct Table {
    /// Names the table's markers in the docs, and its plot.
    pub name: &'static str,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(
        name: &'static str,
        caption: impl Into<String>,
        header: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let header = header.into_iter().map(String::from).collect();
        Self { name, caption: caption.into(), header, rows: Vec::new() }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let row: Vec<_> = row.into_iter().collect();
        assert_eq!(row.len(), self.header.len(), "a row of {}", self.name);
        self.rows.push(row);
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row[index].as_str())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.rows.is_empty() {
            return writeln!(f, "{}: none.", self.caption);
        }
        let mut lines = vec![String::new(); self.rows.len() + 2];
        for (index, title) in self.header.iter().enumerate() {
            let widths = self.column(index).map(|cell| cell.chars().count());
            let width = widths.fold(title.chars().count().max(3), usize::max);
            let numeric = self.column(index).all(|cell| cell == ABSENT || value(cell).is_some());
            let rule = "-".repeat(width - 1) + if numeric { ":" } else { "-" };
            let cells = [title.as_str(), &rule].into_iter().chain(self.column(index));
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if numeric {
                    format!("| {cell:>width$} ")
                } else {
                    format!("| {cell:width$} ")
                };
            }
        }
        writeln!(f, "{}:\n", self.caption)?;
        lines.iter().try_for_each(|line| writeln!(f, "{line}|"))
    }
}

/// A measurement, to three digits, or fewer if it is tiny.
pub fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995, 0.9995, 0.009995].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

pub fn ratio(value: f64) -> String {
    format!("{value:.2}×")
}

/// A count, with commas between the thousands.
pub fn count(value: u64) -> String {
    indicatif::HumanCount(value).to_string()
}

/// The number that a cell shows, if it shows one.
pub fn value(cell: &str) -> Option<f64> {
    cell.replace([',', '*', '×'], "").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_align_right_and_words_left() {
        let mut table = Table::new("t", "Speeds", ["Case", "pkm"]);
        assert_eq!(table.to_string(), "Speeds: none.\n");
        table.push(["DNA".into(), ratio(12.5)]);
        table.push(["speech".into(), ABSENT.into()]);
        let expected = "Speeds:\n\n\
            | Case   |    pkm |\n\
            | ------ | -----: |\n\
            | DNA    | 12.50× |\n\
            | speech |      – |\n";
        assert_eq!(table.to_string(), expected);
    }

    #[test]
    fn figures_have_three_digits() {
        let shown = [123.4, 99.96, 12.34, 9.996, 1.234, 0.1234].map(figure);
        assert_eq!(shown, ["123", "100", "12.3", "10.0", "1.23", "0.123"]);
    }
}
