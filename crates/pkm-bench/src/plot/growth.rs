//! Each algorithm's time against `m`, beside its bound.

use anyhow::{Context, Result};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::{Area, FONT, INK, OURS, THEIRS, heading, text};
use crate::table::{Table, value};

const AXIS_WIDTH: u32 = 50;

type Curve = Vec<(f64, f64)>;

/// A panel for each pair of columns after the first, and the legend in the place of a sixth.
pub fn draw(area: &Area, table: &Table) -> Result<()> {
    let curve = |column: usize| {
        let points = table.rows.iter().map(|row| value(&row[0]).zip(value(&row[column])));
        points.collect::<Option<Curve>>().context("a cell has no number to plot")
    };
    let areas = area.split_evenly((2, 3));
    for (area, column) in areas.iter().zip((1..table.header.len()).step_by(2)) {
        let body = heading(area, &table.header[column], AXIS_WIDTH)?;
        panel(&body, curve(column)?, curve(column + 1)?)?;
    }
    let legend = &areas[areas.len() - 1];
    for (y, words, colour) in [(80, "measured", OURS), (110, "the paper's bound", THEIRS)] {
        legend.draw(&PathElement::new([(50, y), (80, y)], colour.stroke_width(3)))?;
        legend.draw_text(words, &text(17, HPos::Left), (90, y))?;
    }
    Ok(())
}

/// Both axes are linear and start from zero.
fn panel(area: &Area, measured: Curve, bound: Curve) -> Result<()> {
    let points = measured.iter().chain(&bound);
    let (right, top) =
        points.fold((0.0, 0.0), |most, &(m, time)| (m.max(most.0), time.max(most.1)));
    let mut chart = ChartBuilder::on(area)
        .margin_right(16)
        .x_label_area_size(36)
        .y_label_area_size(AXIS_WIDTH)
        .build_cartesian_2d(0.0..right + 1.0, 0.0..top * 1.1)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc("m")
        .x_labels(4)
        .x_label_formatter(&|m| format!("{m:.0}"))
        .y_labels(5)
        .label_style((FONT, 15).into_font().color(&INK))
        .draw()?;
    chart.draw_series([PathElement::new(bound, THEIRS.stroke_width(3))])?;
    chart.draw_series(measured.iter().map(|&point| Circle::new(point, 3, OURS.filled())))?;
    chart.draw_series([PathElement::new(measured, OURS.stroke_width(2))])?;
    Ok(())
}
