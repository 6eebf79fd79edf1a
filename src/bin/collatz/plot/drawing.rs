//! A picture that consists of strokes and text labels, and has no axes. A stroke is a line through
//! a list of points.
//!
//! Positions and lengths are in pixels, and positions are measured from the top left corner. An SVG
//! is written directly as text. For a PNG, the crate `tiny-skia` draws the strokes with smooth
//! edges, and then the crate `plotters` adds the labels.

use std::io::Write;

use anyhow::{Context, Result};
use itertools::Itertools;
use plotters::prelude::{BitMapBackend, IntoDrawingArea, IntoFont, RGBColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use tiny_skia::{LineCap, LineJoin, Paint, PathBuilder, Pixmap, StrokeDash, Transform};

use super::file::{FONT, Picture, Point};

/// The factor by which a drawing is enlarged when it is written as a PNG.
const SCALE: f64 = 1.5;

/// The length of a dash, and the length of the gap after it.
const DASH: [f32; 2] = [7.0, 6.0];

/// The ratio of the line height to the font size. SVG measures text by its font size, but
/// `plotters` measures text by its line height. So a font size is multiplied by this ratio before
/// it is passed to `plotters`.
const LINE_HEIGHT: f64 = 1.164;

/// The style in which a stroke is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: RGBColor,
    pub width: f64,
    /// From 0 for invisible to 1 for opaque.
    pub opacity: f64,
    pub is_dashed: bool,
}

impl Pen {
    /// Returns a pen that is opaque and not dashed.
    pub const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, opacity: 1.0, is_dashed: false }
    }
}

/// One line of text in a drawing.
pub struct Label {
    pub text: String,
    /// The position of the text. If `is_centred` is true, this point is the centre of the text.
    /// Otherwise it is the middle of the text's left edge.
    pub at: Point,
    pub is_centred: bool,
    /// The font size.
    pub size: f64,
    pub colour: RGBColor,
}

impl Label {
    /// Returns a line of small text that stands below the title.
    pub fn remark(text: String, colour: RGBColor) -> Self {
        Self { text, at: (28.0, 55.0), is_centred: false, size: 14.0, colour }
    }

    /// Estimates the width of the text, as if every character were a digit. In the built-in font,
    /// DejaVu Sans, the width of a digit is 0.64 times the font size.
    pub fn width(&self) -> f64 {
        0.64 * self.size * self.text.chars().count() as f64
    }
}

/// Strokes and labels on a plain background.
pub struct Drawing {
    /// The width and the height.
    pub size: (u32, u32),
    pub background: RGBColor,
    /// The pen and the points of each stroke. Later strokes cover earlier strokes, and labels cover
    /// all strokes.
    pub strokes: Vec<(Pen, Vec<Point>)>,
    pub labels: Vec<Label>,
}

impl Drawing {
    /// Returns a drawing that has only a title, in the given `colour`. A long title gets a smaller
    /// font, so that it fits.
    pub fn new(size: (u32, u32), background: RGBColor, title: String, colour: RGBColor) -> Self {
        let mut title =
            Label { text: title, at: (28.0, 32.0), is_centred: false, size: 20.0, colour };
        // The title has a margin of 28 pixels on each side.
        title.size *= ((f64::from(size.0) - 56.0) / title.width()).min(1.0);
        Self { size, background, strokes: Vec::new(), labels: vec![title] }
    }
}

/// Returns a colour as SVG writes it, such as `#ff8000`.
fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Picture for Drawing {
    fn to_svg(&self) -> Result<Vec<u8>> {
        let (width, height) = self.size;
        let mut svg = Vec::new();
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(
            svg,
            r#"<rect width="{width}" height="{height}" fill="{}"/>"#,
            hex(self.background)
        )?;
        writeln!(svg, r#"<g fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
        // Consecutive strokes with the same pen share one `<g>` element, which keeps the file
        // small.
        for group in self.strokes.chunk_by(|a, b| a.0 == b.0) {
            let Pen { colour, width, opacity, is_dashed } = group[0].0;
            let dash = if is_dashed {
                format!(r#" stroke-dasharray="{} {}""#, DASH[0], DASH[1])
            } else {
                String::new()
            };
            writeln!(
                svg,
                r#"<g stroke="{}" stroke-width="{width:.2}" stroke-opacity="{opacity:.2}"{dash}>"#,
                hex(colour)
            )?;
            for (_, points) in group {
                let path = points
                    .iter()
                    .format_with(" ", |(x, y), write| write(&format_args!("{x:.1} {y:.1}")));
                writeln!(svg, r#"<path d="M{path}"/>"#)?;
            }
            writeln!(svg, "</g>")?;
        }
        writeln!(svg, "</g>")?;
        for Label { text, at: (x, y), is_centred, size, colour } in &self.labels {
            let anchor = if *is_centred { "middle" } else { "start" };
            // SVG places text by its baseline, which lies about 0.36 times the font size below the
            // middle of the text.
            let y = y + 0.36 * size;
            let text = text.replace('&', "&amp;").replace('<', "&lt;");
            let style =
                format!(r#"font-family="{FONT}" font-size="{size:.1}" fill="{}""#, hex(*colour));
            writeln!(
                svg,
                r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{text}</text>"#
            )?;
        }
        writeln!(svg, "</svg>")?;
        Ok(svg)
    }

    fn to_pixels(&self) -> Result<((u32, u32), Vec<u8>)> {
        let [width, height] =
            [self.size.0, self.size.1].map(|side| (f64::from(side) * SCALE) as u32);
        let mut pixmap = Pixmap::new(width, height).context("the picture has no area")?;
        let RGBColor(red, green, blue) = self.background;
        pixmap.fill(tiny_skia::Color::from_rgba8(red, green, blue, u8::MAX));
        for (Pen { colour: RGBColor(red, green, blue), width, opacity, is_dashed }, points) in
            &self.strokes
        {
            let (mut paint, mut path) = (Paint::default(), PathBuilder::new());
            paint.set_color_rgba8(*red, *green, *blue, (opacity * 255.0) as u8);
            for &(x, y) in points {
                let draw =
                    if path.is_empty() { PathBuilder::move_to } else { PathBuilder::line_to };
                draw(&mut path, x as f32, y as f32);
            }
            let dash = StrokeDash::new(DASH.into(), 0.0).filter(|_| *is_dashed);
            let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
            let stroke = tiny_skia::Stroke {
                width: *width as f32,
                line_cap,
                line_join,
                dash,
                ..Default::default()
            };
            if let Some(path) = path.finish() {
                pixmap.stroke_path(
                    &path,
                    &paint,
                    &stroke,
                    Transform::from_scale(SCALE as f32, SCALE as f32),
                    None,
                );
            }
        }

        // `tiny-skia` stores red, green, blue and alpha, but `plotters` does not expect alpha.
        let colours =
            pixmap.pixels().iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
        let mut pixels = colours.collect_vec();
        let area = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
        for Label { text, at: (x, y), is_centred, size, colour } in &self.labels {
            let anchor =
                Pos::new(if *is_centred { HPos::Center } else { HPos::Left }, VPos::Center);
            let style = (FONT, size * LINE_HEIGHT * SCALE).into_font().color(colour).pos(anchor);
            area.draw_text(text, &style, ((x * SCALE) as i32, (y * SCALE) as i32))?;
        }
        area.present()?;
        drop(area);
        Ok(((width, height), pixels))
    }
}
