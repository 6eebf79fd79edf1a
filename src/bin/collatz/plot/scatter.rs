//! Steps or peaks against the start. Many starts are binned, so the file and the memory stay small.

use std::collections::HashMap;

use collatz_iter::BigInt;
use collatz_iter::survey::Ends;
use itertools::{Either, Itertools};
use num_traits::{Signed, ToPrimitive};
use plotters::style::RGBColor;

use super::axis::{Axis, Unit, grouped, sign};
use super::figure::{Figure, Marks, PALETTE, Point, Series};
use crate::args::Bounds;
use crate::number::log10;
use crate::output::Progress;
use crate::setup::Setup;

/// Up to this many starts are drawn as dots.
const MAX_DOTS: f64 = 5000.0;

const COLUMNS: f64 = 240.0;
const MAX_ROWS: f64 = 200.0;

/// From sparse to dense.
const SHADES: [RGBColor; 6] = [
    RGBColor(158, 202, 225),
    RGBColor(107, 174, 214),
    RGBColor(66, 146, 198),
    RGBColor(33, 113, 181),
    RGBColor(8, 81, 156),
    RGBColor(8, 48, 107),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Steps,
    Peaks,
}

/// Counts points in cells whose height doubles whenever there would be too many rows.
struct Grid {
    /// By row, then column.
    counts: HashMap<(u64, u64), u64>,
    row_height: f64,
    lowest: f64,
    highest: f64,
}

impl Grid {
    fn add(&mut self, column: u64, y: f64) {
        (self.lowest, self.highest) = (self.lowest.min(y), self.highest.max(y));
        while self.highest - self.lowest > MAX_ROWS * self.row_height {
            self.row_height *= 2.0;
            let halved =
                self.counts.drain().map(|((row, column), count)| ((row / 2, column), count));
            self.counts = halved.into_grouping_map().sum();
        }
        *self.counts.entry(((y / self.row_height) as u64, column)).or_default() += 1;
    }

    /// One series for each shade, with neighbouring cells of a row joined.
    fn into_series(self, x_of_column: impl Fn(u64) -> f64) -> Vec<Series> {
        let densest = self.counts.values().copied().max().unwrap_or(1);
        let base =
            (2u64..).find(|base| base.saturating_pow(SHADES.len() as u32) > densest).unwrap_or(2);
        let cells = self
            .counts
            .iter()
            .sorted()
            .map(|(&(row, column), count)| (row, count.ilog(base), column..column + 1));
        let runs = cells.coalesce(|left, right| {
            match (left.0, left.1, left.2.end) == (right.0, right.1, right.2.start) {
                true => Ok((left.0, left.1, left.2.start..right.2.end)),
                false => Err((left, right)),
            }
        });
        let y = |row: u64| row as f64 * self.row_height;
        let boxes = runs.map(|(row, shade, run)| {
            (shade, [(x_of_column(run.start), y(row + 1)), (x_of_column(run.end), y(row))])
        });
        let shades = boxes.into_group_map().into_iter().sorted_by_key(|&(shade, _)| shade);
        let series = shades.map(|(shade, boxes)| {
            let label = match (base.pow(shade), base.saturating_pow(shade + 1) - 1) {
                (1, 1) => "1 start in a cell".to_owned(),
                (1, most) => format!("1–{most} starts in a cell"),
                (least, most) => format!("{}–{}", grouped(least), grouped(most)),
            };
            Series { label, colour: SHADES[shade as usize], marks: Marks::Boxes(boxes) }
        });
        series.collect()
    }
}

/// The horizontal axis, and the positions of the first and the last start on it.
fn start_axis(bounds: &Bounds) -> (Axis, f64, f64) {
    let (first, last) = bounds.starts().into_inner();
    let largest = log10(&first).max(log10(&last));
    // Ticks could not tell apart the starts of a narrow range far from zero.
    let (name, origin) = if largest >= 10.0 && largest - log10(&(&last - &first)) > 1.0 {
        (format!("start, counted from {}", bounds.ordered().0), first.clone())
    } else {
        ("start".to_owned(), BigInt::ZERO)
    };
    let ends = [first - &origin, last - &origin];
    let unit = Unit::for_largest(log10(&ends[0]).max(log10(&ends[1])));
    let [left, right] = ends.map(|end| unit.position(sign(&end), log10(&end)));
    (Axis::linear(unit.name(&name), [left, right]), left, right)
}

pub fn scatter(quantity: Quantity, bounds: &Bounds, setup: &Setup) -> Figure {
    let starts = bounds.starts();
    let count = (starts.end() - starts.start() + 1u8).to_f64().unwrap_or(f64::MAX);
    let (progress, has_negatives) = (Progress::over(&starts), starts.start().is_negative());
    let heights = match quantity {
        Quantity::Steps => Either::Left(setup.survey(starts).map(|(_, outcome)| {
            (outcome.end, outcome.steps_if_reached().map(|steps| steps as f64))
        })),
        Quantity::Peaks => Either::Right(
            setup
                .survey(starts)
                .summaries()
                .map(|(_, summary)| (summary.outcome.end, Some(log10(&summary.peak)))),
        ),
    };

    let (x, left, right) = start_axis(bounds);
    let row_height = if quantity == Quantity::Steps { 1.0 } else { 1.0 / 128.0 };
    let mut grid = Grid { counts: HashMap::new(), row_height, lowest: f64::MAX, highest: 0.0 };
    let (mut dots, mut ends): (Vec<Point>, Ends) = (Vec::new(), Ends::default());
    for (index, (end, height)) in (0u64..).zip(progress.track(heights)) {
        ends.count(end);
        let Some(y) = height else { continue };
        grid.add((index as f64 / count * COLUMNS) as u64, y);
        if count <= MAX_DOTS {
            dots.push((left + (right - left) * index as f64 / (count - 1.0).max(1.0), y));
        }
    }
    setup.note_unreached(ends);

    let heights = [grid.lowest.min(grid.highest), grid.highest];
    let (title, y) = match quantity {
        Quantity::Steps => ("Total stopping times", Axis::linear("steps to 1", heights)),
        Quantity::Peaks => (
            "Peaks",
            Axis::log(if has_negatives { "magnitude of the peak" } else { "peak" }, heights),
        ),
    };
    let series = if count <= MAX_DOTS {
        vec![Series { label: "one start".to_owned(), colour: PALETTE[0], marks: Marks::Dots(dots) }]
    } else {
        grid.into_series(|column| left + (right - left) * column as f64 / COLUMNS)
    };
    Figure { title: format!("{title} from {bounds} under {setup}"), x, y, series }
}
