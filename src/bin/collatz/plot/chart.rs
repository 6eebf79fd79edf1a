//! A picture with a title, a legend and two axes.
//!
//! A [`Chart`] holds the data to show, in the coordinates of its axes. The crate plotters draws the
//! chart, with the same code for SVG and for PNG.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::file::{FONT, Picture, Point, TEXT_COLOUR};

/// The colours for the series of a chart. They follow Okabe and Ito's palette, so that colour-blind
/// readers can tell them apart.
pub const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];

const GRID_COLOUR: RGBColor = RGBColor(228, 231, 235);
const AXIS_COLOUR: RGBColor = RGBColor(140, 146, 155);

/// The width and the height of an SVG, in pixels.
const SIZE: (u32, u32) = (1000, 600);

/// The factor by which [`SIZE`] is enlarged for drawing a PNG. The image is then shrunk by
/// [`SHRINK`]. The purpose is to smooth the edges of wide lines, because plotters does not smooth
/// them.
const DRAWN_SCALE: u32 = 3;

/// The factor by which the drawn image is shrunk. Each pixel of the PNG is the average of a square
/// of `SHRINK` by `SHRINK` drawn pixels.
const SHRINK: u32 = 2;

/// The contents of a chart. Later series are drawn over earlier series.
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// A line of text below the legend.
    pub remark: Option<String>,
}

/// A group of shapes that share one colour and one entry in the legend.
pub struct Series {
    pub label: String,
    pub colour: RGBColor,
    pub marks: Marks,
}

/// The shapes that a series draws, in the coordinates of the axes.
pub enum Marks {
    /// One line that joins the points in order.
    Line(Vec<Point>),
    /// A dot at each point.
    Dots(Vec<Point>),
    /// Rectangles, each given by two opposite corners.
    Boxes(Vec<[Point; 2]>),
}

impl Picture for Chart {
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

        // `average` gives one colour channel (red, green or blue) of the PNG pixel at (x, y). It
        // averages that channel over a square of drawn pixels. Each pixel takes three bytes in
        // `drawn`.
        let block = || itertools::iproduct!(0..SHRINK, 0..SHRINK);
        let average = |(y, x, channel): (u32, u32, u32)| {
            let at =
                |(dy, dx): (u32, u32)| 3 * ((y * SHRINK + dy) * width + x * SHRINK + dx) + channel;
            (block().map(|offset| u32::from(drawn[at(offset) as usize])).sum::<u32>()
                / (SHRINK * SHRINK)) as u8
        };
        let pixels = itertools::iproduct!(0..height / SHRINK, 0..width / SHRINK, 0..3)
            .map(average)
            .collect();
        Ok(((width / SHRINK, height / SHRINK), pixels))
    }
}

fn text_style(size: u32) -> TextStyle<'static> {
    (FONT, size).into_font().color(&TEXT_COLOUR)
}

/// Draws `chart` on `area`. Lengths in pixels grow with `scale`, which is 1 for an SVG and
/// [`DRAWN_SCALE`] for a PNG.
fn draw<B: DrawingBackend<ErrorType: 'static>>(
    area: DrawingArea<B, Shift>,
    chart: &Chart,
    scale: u32,
) -> Result<()> {
    area.fill(&WHITE)?;
    let widest_tick =
        chart.y.ticks().into_iter().map(|tick| chart.y.label(tick).chars().count()).max();
    // The space on the left holds the name of the vertical axis and its widest tick label, at about
    // 8 pixels for each character.
    let left = (46 + 8 * widest_tick.unwrap_or(0) as u32) * scale;
    let top = draw_heading(&area, chart, (left + 20 * scale) as i32, scale)?;

    let mut plot = ChartBuilder::on(&area)
        .margin(20 * scale)
        .margin_top(top)
        .margin_right(50 * scale)
        .x_label_area_size(52 * scale)
        .y_label_area_size(left)
        .build_cartesian_2d(chart.x.clone(), chart.y.clone())?;
    plot.configure_mesh()
        .bold_line_style(GRID_COLOUR.stroke_width(scale))
        .axis_style(AXIS_COLOUR.stroke_width(scale))
        .set_all_tick_mark_size(5 * scale)
        .label_style(text_style(15 * scale))
        .axis_desc_style(text_style(17 * scale))
        .x_desc(&chart.x.name)
        .y_desc(&chart.y.name)
        .draw()?;

    for Series { colour, marks, .. } in &chart.series {
        match marks {
            // In a PNG, plotters draws long spikes at the sharp corners of a path. So each segment
            // is drawn separately.
            Marks::Line(points) if scale > 1 => {
                let segment = |pair: &[(f64, f64)]| {
                    PathElement::new(pair, colour.stroke_width(2 * scale - 1))
                };
                plot.draw_series(points.windows(2).map(segment))
            }
            Marks::Line(points) => {
                plot.draw_series([PathElement::new(points.as_slice(), colour.stroke_width(2))])
            }
            Marks::Dots(points) => {
                // The dots are smaller when there are many, so that they overlap less.
                let radius = if points.len() > 300 { 2 } else { 3 } * scale;
                plot.draw_series(
                    points.iter().map(|&point| Circle::new(point, radius, colour.filled())),
                )
            }
            Marks::Boxes(boxes) => plot
                .draw_series(boxes.iter().map(|&corners| Rectangle::new(corners, colour.filled()))),
        }?;
    }
    Ok(area.present()?)
}

/// Draws the title, the legend and the remark above the axes, and returns the height that they
/// take.
///
/// They begin `left` pixels from the left edge. A long title gets a smaller font, and a long legend
/// continues on further rows.
fn draw_heading<B: DrawingBackend<ErrorType: 'static>>(
    area: &DrawingArea<B, Shift>,
    chart: &Chart,
    left: i32,
    scale: u32,
) -> Result<u32> {
    // After this many rows, the rest of the legend is replaced by the words "and more".
    const MAX_ROWS: i32 = 6;
    let unit = scale as i32;
    let middle = Pos::new(HPos::Left, VPos::Center);
    let right = (SIZE.0 as i32 - 30) * unit;
    // Measures a text, and adds 5% in case the program that shows the SVG uses a wider font.
    let width = |label: &str, size: u32| {
        area.estimate_text_size(label, &text_style(size * scale))
            .map(|size| size.0 as i32 * 21 / 20)
    };
    let title_size = (10..=24)
        .rev()
        .find(|&size| width(&chart.title, size).is_ok_and(|width| left + width <= right));
    area.draw_text(
        &chart.title,
        &text_style(title_size.unwrap_or(10) * scale).pos(middle),
        (left, 30 * unit),
    )?;

    let (mut x, mut row) = (left, 0);
    let y = |row: i32| (62 + 22 * row) * unit;
    for Series { label, colour, .. } in &chart.series {
        // An entry of the legend is a coloured square followed by a label.
        let entry_width = 18 * unit + width(label, 15)?;
        if x > left && x + entry_width > right {
            (x, row) = (left, row + 1);
        }
        if row == MAX_ROWS {
            area.draw_text("and more", &text_style(15 * scale).pos(middle), (x, y(row)))?;
            break;
        }
        area.draw(&Rectangle::new(
            [(x, y(row) - 6 * unit), (x + 12 * unit, y(row) + 6 * unit)],
            colour.filled(),
        ))?;
        area.draw_text(label, &text_style(15 * scale).pos(middle), (x + 18 * unit, y(row)))?;
        x += entry_width + 22 * unit;
    }
    if let Some(remark) = &chart.remark {
        row += 1;
        area.draw_text(remark, &text_style(15 * scale).pos(middle), (left, y(row)))?;
    }
    Ok((y(row) + 24 * unit) as u32)
}
