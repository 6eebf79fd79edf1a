//! Draws a scatter plot with one point for each start of a range.
//!
//! The horizontal position of a point shows the start. The vertical position shows either the peak
//! or the number of steps. A plot of steps leaves out the starts that do not reach the target. A plot
//! of peaks leaves out those that a limit or the guard has cut short.
//!
//! If there are few starts, each point is drawn as a dot. If there are many, the chart is divided
//! into a grid, and only the number of points in each cell is stored. This keeps the file small and
//! needs little memory. The colour of a cell shows how many points it holds.
//!
//! A plot of peaks has a logarithmic vertical axis. A peak is never nearer zero than its start, so
//! only the few starts near zero can have low peaks. If the axis reached down to those peaks, half
//! of the chart would be empty. The axis may therefore begin higher. Points that are then too low
//! for the chart are drawn on its lower edge. They have their own entry in the legend.

use std::collections::HashMap;
use std::ops::Range;

use collatz_iter::BigInt;
use collatz_iter::survey::Ends;
use itertools::{Either, Itertools};
use num_traits::{Signed, ToPrimitive};
use plotters::style::RGBColor;

use super::axis::{Axis, Unit, grouped, sign};
use super::chart::{Chart, Marks, PALETTE, Series};
use super::wording::{StepWords, left_out, unknown_peaks};
use crate::args::Bounds;
use crate::guard::is_cut_short;
use crate::number::log10;
use crate::output::Progress;
use crate::setup::{Setup, UntilTarget};

/// A range of up to this many starts is drawn as dots. A larger range is drawn as a grid.
const MAX_DOTS: f64 = 5000.0;

/// The number of columns in the grid.
const COLUMNS: f64 = 240.0;

/// The lowest point and the highest point are at most this many rows apart in the grid.
const MAX_ROWS: f64 = 200.0;

/// In a plot of peaks, at most one point in this many may be lower than the bottom of the vertical
/// axis.
const STARTS_PER_LOW_START: u64 = 50;

/// The colours of the cells, in order from the fewest points to the most. They come from the colour
/// map "viridis". Cells with few points are the darkest, because they hold the outliers that people
/// look for.
const SHADES: [RGBColor; 6] = [
    RGBColor(68, 1, 84),
    RGBColor(62, 74, 137),
    RGBColor(42, 120, 142),
    RGBColor(34, 168, 132),
    RGBColor(122, 209, 81),
    RGBColor(223, 215, 24),
];

/// What the vertical axis shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The number of steps to the target.
    Steps,
    /// The magnitude of the peak, on a logarithmic scale.
    Peaks,
}

/// Counts the points in each cell of a grid. The vertical range is not known in advance, so the
/// height of the rows is doubled whenever the points would span more than [`MAX_ROWS`].
struct Grid {
    /// The number of points in each cell. A key is a row and a column.
    counts: HashMap<(u64, u64), u64>,
    /// The height of a row. Row r holds the points for which r·`row_height` ≤ y <
    /// (r+1)·`row_height`.
    row_height: f64,
    /// The lower end of the vertical range that the points cover.
    min_y: f64,
    /// The upper end of that range.
    max_y: f64,
}

/// Neighbouring cells that are in the same row and have the same colour.
struct Strip {
    row: u64,
    columns: Range<u64>,
    /// The index of the colour in [`SHADES`].
    shade: u32,
}

impl Grid {
    /// Counts a point that lies in `column` at the height `y`.
    fn add(&mut self, column: u64, y: f64) {
        self.min_y = self.min_y.min(y);
        self.max_y = self.max_y.max(y);
        while self.max_y - self.min_y > MAX_ROWS * self.row_height {
            self.row_height *= 2.0;
            let halved =
                self.counts.drain().map(|((row, column), count)| ((row / 2, column), count));
            self.counts = halved.into_grouping_map().sum();
        }
        *self.counts.entry(((y / self.row_height) as u64, column)).or_default() += 1;
    }

    /// Removes the lowest rows, so that the vertical axis can begin higher. Returns a map from each
    /// affected column to the number of points that were removed from it.
    ///
    /// The removed rows hold at most 1/[`STARTS_PER_LOW_START`] of all the points. The rows are
    /// removed only if the axis becomes shorter by more than a tenth.
    fn remove_low_rows(&mut self) -> HashMap<u64, u64> {
        let allowed = self.counts.values().sum::<u64>() / STARTS_PER_LOW_START;
        let mut seen = 0;
        let first_kept = self.counts.iter().sorted().find(|&(_, count)| {
            seen += count;
            seen > allowed
        });
        let first_row = first_kept.map_or(0, |(&(row, _), _)| row);
        let new_min = first_row as f64 * self.row_height;
        if first_row == 0 || new_min - self.min_y <= (self.max_y - self.min_y) / 10.0 {
            return HashMap::new();
        }
        self.min_y = new_min;
        let removed = self.counts.extract_if(|&(row, _), _| row < first_row);
        removed.map(|((_, column), count)| (column, count)).into_grouping_map().sum()
    }

    /// Returns the cells as rectangles, in one series for each colour. Neighbouring cells of the
    /// same colour are joined into a [`Strip`], which keeps an SVG small.
    ///
    /// `x_of_column` gives the horizontal position of a column's left edge.
    fn to_series(&self, x_of_column: impl Fn(u64) -> f64) -> Vec<Series> {
        // The shades follow the powers of a base: a cell gets shade k if its count is at least
        // base^k and below base^(k+1). Choose the smallest base that gives every cell a shade. For
        // example, if the greatest count is 100, the base is 3, because there are six shades and
        // 2^6 ≤ 100 < 3^6.
        let max_count = self.counts.values().copied().max().unwrap_or(1);
        let covers_all = |base: &u64| base.saturating_pow(SHADES.len() as u32) > max_count;
        let base = (2..).find(covers_all).unwrap_or(2);

        let cells = self.counts.iter().sorted().map(|(&(row, column), count)| Strip {
            row,
            columns: column..column + 1,
            shade: count.ilog(base),
        });
        let strips = cells.coalesce(|left, right| {
            let is_alike = left.row == right.row && left.shade == right.shade;
            if is_alike && left.columns.end == right.columns.start {
                Ok(Strip { columns: left.columns.start..right.columns.end, ..left })
            } else {
                Err((left, right))
            }
        });
        let corner = |column, row| (x_of_column(column), row as f64 * self.row_height);
        let boxes = strips.map(|Strip { row, columns, shade }| {
            (shade, [corner(columns.start, row + 1), corner(columns.end, row)])
        });
        let shades = boxes.into_group_map().into_iter().sorted_by_key(|&(shade, _)| shade);
        let series = shades.map(|(shade, boxes)| {
            let label = match (base.pow(shade), base.saturating_pow(shade + 1) - 1) {
                (1, 1) => "1 start in a cell".to_owned(),
                (1, max) => format!("1–{max} starts in a cell"),
                (min, max) => format!("{}–{}", grouped(min), grouped(max)),
            };
            Series { label, colour: SHADES[shade as usize], marks: Marks::Boxes(boxes) }
        });
        series.collect()
    }
}

/// Returns the horizontal axis, the position of the first start, and the position of the last
/// start.
fn start_axis(bounds: &Bounds) -> (Axis, f64, f64) {
    let (first, last) = bounds.starts().into_inner();
    let max_log = log10(&first).max(log10(&last));
    // If the range is narrow and far from zero, the labels of the ticks would all look the same.
    // The axis then shows the distance from the first start. Here "far" means at least 10^10, and
    // "narrow" means less than a tenth of the distance from zero.
    let (name, origin) = if max_log >= 10.0 && max_log - log10(&(&last - &first)) > 1.0 {
        (format!("start, counted from {}", bounds.first), first.clone())
    } else {
        ("start".to_owned(), BigInt::ZERO)
    };
    let ends = [first - &origin, last - &origin];
    let unit = Unit::for_largest(log10(&ends[0]).max(log10(&ends[1])));
    let [left, right] = ends.map(|end| unit.position(sign(&end), log10(&end)));
    (Axis::linear(unit.name(&name), [left, right]), left, right)
}

/// Returns a chart of `quantity` for each start within `bounds`. A note on standard error says how
/// many starts did not reach the target.
pub fn scatter(quantity: Quantity, bounds: &Bounds, setup: &Setup) -> Chart {
    let starts = bounds.starts();
    let count = (starts.end() - starts.start() + 1u8).to_f64().unwrap_or(f64::MAX);
    let progress = Progress::over(&starts);
    let has_negatives = starts.start().is_negative();
    let survey = setup.survey(starts);
    // For each start, this iterator yields a pair: the reason why the trajectory ended, and the
    // height of the point. The height is `None` if no point is drawn.
    let heights = match quantity {
        Quantity::Steps => Either::Left(survey.map(|(_, outcome)| {
            (outcome.end, setup.until.is_reached(outcome.end).then_some(outcome.steps as f64))
        })),
        Quantity::Peaks => Either::Right(survey.summaries().map(|(_, summary)| {
            let end = summary.outcome.end;
            (end, (!is_cut_short(end)).then(|| log10(&summary.peak)))
        })),
    };

    let (x, left, right) = start_axis(bounds);
    let x_of_column = |column| left + (right - left) * column as f64 / COLUMNS;
    // The initial height of a row is 1 in a plot of steps. In a plot of peaks, it is 1/128 of the
    // distance between two consecutive powers of ten.
    let row_height = if quantity == Quantity::Steps { 1.0 } else { 1.0 / 128.0 };
    let mut grid = Grid { counts: HashMap::new(), row_height, min_y: f64::MAX, max_y: 0.0 };
    let mut dots = Vec::new();
    let mut ends = Ends::default();
    for (index, (end, height)) in (0u64..).zip(progress.track(heights)) {
        setup.count_unreached(&mut ends, end);
        let Some(y) = height else { continue };
        grid.add((index as f64 / count * COLUMNS) as u64, y);
        if count <= MAX_DOTS {
            dots.push((left + (right - left) * index as f64 / (count - 1.0).max(1.0), y));
        }
    }
    let remark = match quantity {
        Quantity::Steps => left_out(ends, setup),
        Quantity::Peaks => unknown_peaks(ends),
    };
    setup.note_unreached(ends);

    let low_starts =
        if quantity == Quantity::Peaks { grid.remove_low_rows() } else { HashMap::new() };
    // If there are no points, `min_y` is still `f64::MAX`. Taking the minimum makes both ends 0.
    let heights = [grid.min_y.min(grid.max_y), grid.max_y];
    let peak = if has_negatives { "magnitude of the peak" } else { "peak" };
    let words = StepWords::of(setup.until);
    let (title, y) = match (quantity, setup.until) {
        (Quantity::Steps, _) => (words.title, Axis::linear(words.scatter_axis, heights)),
        (Quantity::Peaks, UntilTarget::BelowStart) => {
            ("Peaks before a term below the start", Axis::log(peak, heights))
        }
        (Quantity::Peaks, _) => ("Peaks", Axis::log(peak, heights)),
    };
    let mut series = if count <= MAX_DOTS {
        dots.retain(|&(_, y)| y >= grid.min_y);
        vec![Series { label: "one start".to_owned(), colour: PALETTE[0], marks: Marks::Dots(dots) }]
    } else {
        grid.to_series(x_of_column)
    };
    if !low_starts.is_empty() {
        let label = format!("below the axis: {}", grouped(low_starts.values().sum::<u64>()));
        let dots = low_starts.into_keys().sorted().map(|column| (x_of_column(column), y.min()));
        series.push(Series { label, colour: PALETTE[1], marks: Marks::Dots(dots.collect()) });
    }
    Chart { title: format!("{title} from {bounds} under {setup}"), x, y, series, remark }
}
