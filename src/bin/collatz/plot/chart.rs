//! Drawing a figure, with its axes and legend.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Figure, Marks, Series};
use super::output::{FONT, INK, Picture};

const SIZE: (u32, u32) = (1000, 600);

/// plotters does not smooth wide lines, so a PNG is drawn this much larger and then averaged
/// down...
const DRAWN_SCALE: u32 = 3;

/// ...to this many of its pixels for each of ours, in each direction.
const SHRINK: u32 = 2;

const GRID: RGBColor = RGBColor(228, 231, 235);
const RULE: RGBColor = RGBColor(140, 146, 155);

impl Picture for Figure {
    fn to_svg(&self) -> Result<Vec<u8>> {
        let mut svg = String::new();
        draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), self, 1)?;
        Ok(svg.into_bytes())
    }

    fn to_pixels(&self) -> Result<((u32, u32), Vec<u8>)> {
        let (width, height) = (SIZE.0 * DRAWN_SCALE, SIZE.1 * DRAWN_SCALE);
        let mut drawn = vec![0; (3 * width * height) as usize];
        draw(
            BitMapBackend::with_buffer(&mut drawn, (width, height)).into_drawing_area(),
            self,
            DRAWN_SCALE,
        )?;

        let block = || itertools::iproduct!(0..SHRINK, 0..SHRINK);
        let average = |(y, x, channel): (u32, u32, u32)| {
            let at =
                |(dy, dx): (u32, u32)| 3 * ((y * SHRINK + dy) * width + x * SHRINK + dx) + channel;
            (block().map(|offset| u32::from(drawn[at(offset) as usize])).sum::<u32>()
                / (SHRINK * SHRINK)) as u8
        };
        let pixels: Vec<u8> = itertools::iproduct!(0..height / SHRINK, 0..width / SHRINK, 0..3)
            .map(average)
            .collect();
        Ok(((width / SHRINK, height / SHRINK), pixels))
    }
}

fn text(size: u32) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK)
}

fn draw<B: DrawingBackend<ErrorType: 'static>>(
    area: DrawingArea<B, Shift>,
    figure: &Figure,
    scale: u32,
) -> Result<()> {
    area.fill(&WHITE)?;
    let widest_tick =
        figure.y.ticks().into_iter().map(|tick| figure.y.label(tick).chars().count()).max();
    let left = (46 + 8 * widest_tick.unwrap_or(0) as u32) * scale;
    let top = draw_heading(&area, figure, (left + 20 * scale) as i32, scale)?;

    let mut chart = ChartBuilder::on(&area)
        .margin(20 * scale)
        .margin_top(top)
        .margin_right(50 * scale)
        .x_label_area_size(52 * scale)
        .y_label_area_size(left)
        .build_cartesian_2d(figure.x.clone(), figure.y.clone())?;
    chart
        .configure_mesh()
        .bold_line_style(GRID.stroke_width(scale))
        .axis_style(RULE.stroke_width(scale))
        .set_all_tick_mark_size(5 * scale)
        .label_style(text(15 * scale))
        .axis_desc_style(text(17 * scale))
        .x_desc(&figure.x.name)
        .y_desc(&figure.y.name)
        .draw()?;

    for Series { colour, marks, .. } in &figure.series {
        match marks {
            // Segment by segment, because plotters draws long spikes at the sharp corners of a
            // path.
            Marks::Line(points) if scale > 1 => {
                let segment = |pair: &[(f64, f64)]| {
                    PathElement::new(pair, colour.stroke_width(2 * scale - 1))
                };
                chart.draw_series(points.windows(2).map(segment))
            }
            Marks::Line(points) => {
                chart.draw_series([PathElement::new(points.as_slice(), colour.stroke_width(2))])
            }
            Marks::Dots(points) => {
                let radius = if points.len() > 300 { 2 } else { 3 } * scale;
                chart.draw_series(
                    points.iter().map(|&point| Circle::new(point, radius, colour.filled())),
                )
            }
            Marks::Boxes(boxes) => chart
                .draw_series(boxes.iter().map(|&corners| Rectangle::new(corners, colour.filled()))),
        }?;
    }
    Ok(area.present()?)
}

/// Draws the title and, where it hides no data, the legend. Returns the height that they take.
fn draw_heading<B: DrawingBackend<ErrorType: 'static>>(
    area: &DrawingArea<B, Shift>,
    figure: &Figure,
    left: i32,
    scale: u32,
) -> Result<u32> {
    const MAX_ROWS: i32 = 6;
    let (unit, middle) = (scale as i32, Pos::new(HPos::Left, VPos::Center));
    let right = (SIZE.0 as i32 - 30) * unit;
    let width = |label: &str, size: u32| {
        area.estimate_text_size(label, &text(size * scale)).map(|size| size.0 as i32 * 21 / 20)
    };
    let title_size = (10..=24)
        .rev()
        .find(|&size| width(&figure.title, size).is_ok_and(|width| left + width <= right));
    area.draw_text(
        &figure.title,
        &text(title_size.unwrap_or(10) * scale).pos(middle),
        (left, 30 * unit),
    )?;

    let (mut x, mut row) = (left, 0);
    let y = |row: i32| (62 + 22 * row) * unit;
    for Series { label, colour, .. } in &figure.series {
        let entry = 18 * unit + width(label, 15)?;
        if x > left && x + entry > right {
            (x, row) = (left, row + 1);
        }
        if row == MAX_ROWS {
            area.draw_text("and more", &text(15 * scale).pos(middle), (x, y(row)))?;
            break;
        }
        area.draw(&Rectangle::new(
            [(x, y(row) - 6 * unit), (x + 12 * unit, y(row) + 6 * unit)],
            colour.filled(),
        ))?;
        area.draw_text(label, &text(15 * scale).pos(middle), (x + 18 * unit, y(row)))?;
        x += entry + 22 * unit;
    }
    Ok((y(row) + 24 * unit) as u32)
}
