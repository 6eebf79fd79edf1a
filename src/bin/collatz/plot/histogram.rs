//! Draws a histogram of the steps that the starts of a range take.
//!
//! The library's [`Histogram`] says how often each number of steps occurs. The numbers are grouped
//! into bins, and each bin is drawn as a bar. A vertical line marks the mean.

use collatz_iter::survey::{Histogram, Job, Report};
use itertools::Itertools;

use super::axis::{Axis, grouped};
use super::chart::{Chart, Marks, PALETTE, Series};
use super::wording::{StepWords, left_out};
use crate::args::Bounds;
use crate::output::Progress;
use crate::setup::Setup;

/// The approximate limit on the number of bins. Each number of steps has its own bin, unless
/// the limit would then be exceeded.
const MAX_BINS: u64 = 1000;

/// Returns the histogram for the starts within `bounds`. A start that does not reach the target is
/// left out. The chart and a note on standard error both say how many such starts there are.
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
    let words = StepWords::of(setup.until);

    let counts = &histogram.counts;
    let (min_steps, max_steps) = counts.keys().copied().minmax().into_option().unwrap_or_default();
    // The width of a bin, in steps.
    let width = (max_steps - min_steps) / MAX_BINS + 1;
    let bins = counts.iter().chunk_by(|&(steps, _)| steps / width);
    let boxes = Vec::from_iter(bins.into_iter().map(|(bin, counts)| {
        // Subtract 0.5, so that a bar of width 1 is centred on its number of steps.
        let left = (bin * width) as f64 - 0.5;
        let starts = counts.map(|(_, count)| count).sum::<u64>();
        [(left, starts as f64), (left + width as f64, 0.0)]
    }));

    let corners = || boxes.iter().flatten().copied();
    let x = Axis::linear(words.histogram_axis, corners().map(|(x, _)| x));
    let name =
        if width == 1 { "starts".to_owned() } else { format!("starts per bin of {width} steps") };
    let y = Axis::linear(name, corners().map(|(_, y)| y));
    let max_height = corners().map(|(_, y)| y).fold(0.0, f64::max);

    let starts = counts.values().sum::<u64>();
    let label = format!("starts that {}: {}", words.success, grouped(starts));
    let mut series = vec![Series { label, colour: PALETTE[0], marks: Marks::Boxes(boxes) }];
    if starts > 0 {
        let total = counts.iter().map(|(&steps, &count)| steps as f64 * count as f64).sum::<f64>();
        let mean = total / starts as f64;
        let marks = Marks::Line(vec![(mean, 0.0), (mean, max_height)]);
        series.push(Series { label: format!("mean: {mean:.1} steps"), colour: PALETTE[1], marks });
    }
    let remark = left_out(histogram.ends, setup);
    Chart { title: format!("{} from {bounds} under {setup}", words.title), x, y, series, remark }
}
