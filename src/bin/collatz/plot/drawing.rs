//! A picture without axes: smooth strokes and labels, in pixels from the top left.

use std::io::Write;

use anyhow::{Context, Result};
use itertools::Itertools;
use plotters::prelude::{BitMapBackend, IntoDrawingArea, IntoFont, RGBColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use tiny_skia::{LineCap, LineJoin, Paint, PathBuilder, Pixmap, StrokeDash, Transform};

use super::figure::Point;
use super::output::{FONT, Picture};

/// The pixels of a PNG for each of ours, in each direction.
const SCALE: f64 = 1.5;

const DASH: [f32; 2] = [7.0, 6.0];

/// plotters measures a font by its line, and SVG by its letter M.
const LINE_HEIGHT: f64 = 1.164;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: RGBColor,
    pub width: f64,
    pub opacity: f64,
    pub is_dashed: bool,
}

impl Pen {
    pub const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, opacity: 1.0, is_dashed: false }
    }
}

pub struct Label {
    pub text: String,
    /// The middle of the text, or of its left end.
    pub at: Point,
    pub is_centred: bool,
    pub size: f64,
    pub colour: RGBColor,
}

impl Label {
    /// At least its width: DejaVu's digits take 0.64 of the size.
    pub fn width(&self) -> f64 {
        0.64 * self.size * self.text.chars().count() as f64
    }
}

pub struct Drawing {
    pub size: (u32, u32),
    pub paper: RGBColor,
    /// Later ones cover earlier ones.
    pub strokes: Vec<(Pen, Vec<Point>)>,
    pub labels: Vec<Label>,
}

impl Drawing {
    /// With a title, which shrinks until it fits.
    pub fn new(size: (u32, u32), paper: RGBColor, title: String, ink: RGBColor) -> Self {
        let mut title =
            Label { text: title, at: (28.0, 32.0), is_centred: false, size: 20.0, colour: ink };
        title.size *= ((f64::from(size.0) - 56.0) / title.width()).min(1.0);
        Self { size, paper, strokes: Vec::new(), labels: vec![title] }
    }
}

fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Picture for Drawing {
    fn to_svg(&self) -> Result<Vec<u8>> {
        let ((width, height), mut svg) = (self.size, Vec::new());
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(svg, r#"<rect width="{width}" height="{height}" fill="{}"/>"#, hex(self.paper))?;
        writeln!(svg, r#"<g fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
        for group in self.strokes.chunk_by(|a, b| a.0 == b.0) {
            let Pen { colour, width, opacity, is_dashed } = group[0].0;
            let dash: String = if is_dashed {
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
            let (anchor, y): (&str, f64) =
                (if *is_centred { "middle" } else { "start" }, y + 0.36 * size);
            let text: String = text.replace('&', "&amp;").replace('<', "&lt;");
            let style: String =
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
        let [width, height]: [u32; 2] =
            [self.size.0, self.size.1].map(|side| (f64::from(side) * SCALE) as u32);
        let mut pixmap: Pixmap = Pixmap::new(width, height).context("the picture has no area")?;
        let RGBColor(red, green, blue) = self.paper;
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
            let dash: Option<StrokeDash> = StrokeDash::new(DASH.into(), 0.0).filter(|_| *is_dashed);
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

        let mut pixels: Vec<u8> =
            pixmap.pixels().iter().flat_map(|it| [it.red(), it.green(), it.blue()]).collect();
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
