//! Plots how many starts of a range have each total stopping time.
//!
//! A start is the first term of a trajectory, and its total stopping time is the number of steps
//! until the trajectory reaches 1. The library's [`Histogram`] gives the counts. They are grouped
//! into bins, and each bin is drawn as a bar. A vertical line marks the mean.

use collatz_iter::survey::{Histogram, Job, Report};
use itertools::Itertools;

use super::axis::{Axis, grouped};
use super::chart::{Chart, Marks, PALETTE, Series};
use crate::args::Bounds;
use crate::output::Progress;
use crate::setup::Setup;

/// The approximate limit on the number of bins. Each total stopping time has its own bin, unless
/// that would need more bins than this.
const MAX_BINS: u64 = 1000;

/// Returns the histogram of the starts within `bounds`, under the rule and the limits in `setup`.
/// Starts that do not reach 1 are left out, and a note on standard error counts them.
pub fn histogram(bounds: &Bounds, setup: &Setup) -> Chart {
    let progress = Progress::over(&bounds.starts());
    let mut job = Job::histogram(&setup.survey(bounds.starts()));
    let mut histogram = Histogram::default();
    // Each report holds the counts for the next part of the range.
    while let Some(report) = job.next() {
        histogram.merge(report);
        progress.reach(&job.remaining().start);
    }
    setup.note_unreached(histogram.ends);

    let counts = &histogram.counts;
    let (min_steps, max_steps) = counts.keys().copied().minmax().into_option().unwrap_or_default();
    // The width of a bin, in steps.
    let width = (max_steps - min_steps) / MAX_BINS + 1;
    let bins = counts.iter().chunk_by(|&(steps, _)| steps / width);
    let boxes = Vec::from_iter(bins.into_iter().map(|(bin, counts)| {
        // Subtracting 0.5 centres a bar of width 1 on its number of steps.
        let left = (bin * width) as f64 - 0.5;
        let starts = counts.map(|(_, count)| count).sum::<u64>();
        [(left, starts as f64), (left + width as f64, 0.0)]
    }));

    let corners = || boxes.iter().flatten().copied();
    let x = Axis::linear("total stopping time (steps)", corners().map(|(x, _)| x));
    let name =
        if width == 1 { "starts".to_owned() } else { format!("starts in each {width} steps") };
    let y = Axis::linear(name, corners().map(|(_, y)| y));
    let max_height = corners().map(|(_, y)| y).fold(0.0, f64::max);

    let starts = counts.values().sum::<u64>();
    let label = format!("starts that reach 1: {}", grouped(starts));
    let mut series = vec![Series { label, colour: PALETTE[0], marks: Marks::Boxes(boxes) }];
    if starts > 0 {
        let total = counts.iter().map(|(&steps, &count)| steps as f64 * count as f64).sum::<f64>();
        let mean = total / starts as f64;
        let marks = Marks::Line(vec![(mean, 0.0), (mean, max_height)]);
        series.push(Series { label: format!("mean: {mean:.1} steps"), colour: PALETTE[1], marks });
    }
    Chart { title: format!("Total stopping times from {bounds} under {setup}"), x, y, series }
}
