//! Charts of the tables, as SVG. They are drawn from the cells, so the two cannot disagree.

mod bars;
mod growth;

use std::fs;
use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::page::write_whole;
use crate::table::Table;

const OURS: RGBColor = RGBColor(0x09, 0x69, 0xda);
const THEIRS: RGBColor = RGBColor(0xa0, 0xa8, 0xb2);
const INK: RGBColor = RGBColor(0x1f, 0x23, 0x28);
const FONT: &str = "sans-serif";
const SIZE: (u32, u32) = (840, 440);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Draws the plots whose tables are among `tables`.
pub fn draw(tables: &[Table], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for plot in &bars::PLOTS {
        let sources: Vec<_> = tables.iter().filter(|t| plot.tables.contains(&t.name)).collect();
        if !sources.is_empty() {
            let title = format!("{}, in billions of symbols a second", plot.title);
            write(&folder.join(plot.file), &title, |area| plot.draw(area, &sources))?;
        }
    }
    if let Some(table) = tables.iter().find(|table| table.name == "growth") {
        write(&folder.join("growth.svg"), &table.caption, |area| growth::draw(area, table))?;
    }
    Ok(())
}

fn write(path: &Path, title: &str, draw: impl FnOnce(&Area) -> Result<()>) -> Result<()> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (top, body) = root.split_vertically(44);
        top.draw_text(title, &text(22, HPos::Center), (SIZE.0 as i32 / 2, 24))?;
        draw(&body)?;
        root.present()?;
    }
    write_whole(path, &svg)
}

/// Writes a panel's heading, `indent` from its left edge, and returns the room below it.
fn heading<'a>(area: &Area<'a>, words: &str, indent: u32) -> Result<Area<'a>> {
    let (top, body) = area.split_vertically(34);
    let style = (FONT, 18, FontStyle::Bold).into_font().color(&INK);
    top.draw_text(words, &style, (indent as i32, 12))?;
    Ok(body)
}

fn text(size: u32, side: HPos) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK).pos(Pos::new(side, VPos::Center))
}
