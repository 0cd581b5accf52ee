//! Bar charts, with a panel for each of four rows.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::{Area, OURS, THEIRS, heading, text};
use crate::table::{Table, value};

pub struct Plot {
    pub file: &'static str,
    pub title: &'static str,
    /// Each panel is the row of this name.
    cases: &'static [&'static str],
    /// The tables that hold those rows.
    pub tables: &'static [&'static str],
}

const PEERS: &[&str] = &["peers-dna", "peers-bits", "peers-text", "peers-samples"];

pub const PLOTS: [Plot; 3] = [
    Plot {
        file: "headline.svg",
        title: "Search speed on one core",
        cases: &["DNA, m=20 k=3", "DNA, m=100 k=10", "bits, m=32 k=3", "English, m=16 k=2"],
        tables: PEERS,
    },
    Plot {
        file: "hard.svg",
        title: "Short texts, dense matches and repeats",
        cases: &[
            "DNA, m=20 k=2, reads of 150",
            "DNA, m=8 k=2",
            "DNA, m=20 k=8",
            "repeats, m=40 k=3",
        ],
        tables: PEERS,
    },
    Plot {
        file: "algorithms.svg",
        title: "The paper's algorithms beside the planner's choice",
        cases: &["bits, m=16 k=1", "DNA, m=8 k=1", "DNA, m=20 k=3", "English, m=8 k=1"],
        tables: &["algorithms"],
    },
];

/// Columns that hold no contender's speed.
const UNPLOTTED: [&str; 4] = ["Case", "Matches", "Only reading", "Lead"];

const LABEL_WIDTH: u32 = 130;

impl Plot {
    pub fn draw(&self, area: &Area, tables: &[&Table]) -> Result<()> {
        for (area, case) in area.split_evenly((2, 2)).iter().zip(self.cases) {
            panel(&heading(area, case, LABEL_WIDTH)?, &bars(tables, case)?)?;
        }
        Ok(())
    }
}

/// Each contender's name and cell.
fn bars<'t>(tables: &[&'t Table], case: &str) -> Result<Vec<(&'t str, &'t str)>> {
    let mut rows =
        tables.iter().flat_map(|table| table.rows.iter().map(|row| (&table.header, row)));
    let Some((header, row)) = rows.find(|(_, row)| row[0] == case) else {
        anyhow::bail!("no table has the row '{case}' to plot");
    };
    let cells = header.iter().zip(row).map(|(name, cell)| (name.as_str(), cell.trim_matches('*')));
    Ok(cells.filter(|(name, _)| !UNPLOTTED.contains(name)).collect())
}

/// Bars from zero on a linear scale, each with its figure. The first is pkm's.
fn panel(area: &Area, bars: &[(&str, &str)]) -> Result<()> {
    let longest = bars.iter().filter_map(|(_, cell)| value(cell)).fold(f64::MIN_POSITIVE, f64::max);
    let mut chart = ChartBuilder::on(area)
        .margin_left(LABEL_WIDTH)
        .margin_right(60)
        .margin_bottom(14)
        .build_cartesian_2d(0.0..longest, bars.len() as f64..0.0)?;
    for (index, &(name, cell)) in bars.iter().enumerate() {
        let (y, rate) = (index as f64 + 0.5, value(cell));
        let colour = if index == 0 { OURS } else { THEIRS };
        let bar = |rate| Rectangle::new([(0.0, y - 0.36), (rate, y + 0.36)], colour.filled());
        chart.draw_series(rate.map(bar))?;
        let label = |x, words: &str, offset, side| {
            EmptyElement::at((x, y)) + Text::new(words.to_owned(), (offset, 0), text(17, side))
        };
        let name = if name == "Sassy" { "Sassy (edits)" } else { name };
        let figure = if rate.is_some() { cell } else { "refuses this case" };
        chart.draw_series([
            label(0.0, name, -8, HPos::Right),
            label(rate.unwrap_or(0.0), figure, 6, HPos::Left),
        ])?;
    }
    Ok(())
}
