//! Bar charts of the tables, as SVG. They are drawn from the cells, so the two cannot disagree.

use std::fs;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::page::write_whole;
use crate::table::{Table, value};

struct Plot {
    file: &'static str,
    title: &'static str,
    /// Each panel is the row of this name.
    cases: &'static [&'static str],
    /// The tables that hold those rows.
    tables: &'static [&'static str],
}

const PEERS: &[&str] = &["peers-dna", "peers-bits", "peers-text", "peers-samples"];

const PLOTS: [Plot; 3] = [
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

const OURS: RGBColor = RGBColor(0x09, 0x69, 0xda);
const THEIRS: RGBColor = RGBColor(0xa0, 0xa8, 0xb2);
const INK: RGBColor = RGBColor(0x1f, 0x23, 0x28);
const FONT: &str = "sans-serif";
const SIZE: (u32, u32) = (840, 440);
const LABEL_WIDTH: u32 = 130;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Draws the plots whose tables are among `tables`.
pub fn draw(tables: &[Table], folder: &Path) -> Result<()> {
    for plot in &PLOTS {
        let sources: Vec<_> = tables.iter().filter(|t| plot.tables.contains(&t.name)).collect();
        if !sources.is_empty() {
            fs::create_dir_all(folder)?;
            write_whole(&folder.join(plot.file), &render(plot, &sources)?)?;
        }
    }
    Ok(())
}

fn render(plot: &Plot, tables: &[&Table]) -> Result<String> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (top, body) = root.split_vertically(44);
        let title = format!("{}, in billions of symbols a second", plot.title);
        top.draw_text(&title, &text(22, HPos::Center), (SIZE.0 as i32 / 2, 24))?;
        for (area, case) in body.split_evenly((2, 2)).iter().zip(plot.cases) {
            panel(area, case, &bars(tables, case)?)?;
        }
        root.present()?;
    }
    Ok(svg)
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
fn panel(area: &Area, case: &str, bars: &[(&str, &str)]) -> Result<()> {
    let (top, body) = area.split_vertically(34);
    let heading = (FONT, 18, FontStyle::Bold).into_font().color(&INK);
    top.draw_text(case, &heading, (LABEL_WIDTH as i32, 12))?;
    let longest = bars.iter().filter_map(|(_, cell)| value(cell)).fold(f64::MIN_POSITIVE, f64::max);
    let mut chart = ChartBuilder::on(&body)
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

fn text(size: u32, side: HPos) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK).pos(Pos::new(side, VPos::Center))
}
