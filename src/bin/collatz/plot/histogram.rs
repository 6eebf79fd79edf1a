use collatz_iter::survey::{Histogram, Job, Report};
use itertools::Itertools;

use super::axis::{Axis, grouped};
use super::figure::{Figure, Marks, PALETTE, Point, Series};
use crate::args::Bounds;
use crate::output::Progress;
use crate::setup::Setup;

/// With more distinct times than this, each bar stands for several.
const MAX_BARS: u64 = 1000;

pub fn histogram(bounds: &Bounds, setup: &Setup) -> Figure {
    let progress = Progress::over(&bounds.starts());
    let (mut job, mut histogram) =
        (Job::histogram(&setup.survey(bounds.starts())), Histogram::default());
    while let Some(report) = job.next() {
        histogram.merge(report);
        progress.reach(&job.remaining().start);
    }
    setup.note_unreached(histogram.ends);

    let counts = &histogram.counts;
    let (least, most) = counts.keys().copied().minmax().into_option().unwrap_or_default();
    let width = (most - least) / MAX_BARS + 1;
    let bins = counts.iter().chunk_by(|&(steps, _)| steps / width);
    let bars = bins.into_iter().map(|(bin, counts)| {
        let (left, starts) =
            ((bin * width) as f64 - 0.5, counts.map(|(_, count)| count).sum::<u64>());
        [(left, starts as f64), (left + width as f64, 0.0)]
    });
    let bars: Vec<[Point; 2]> = bars.collect();

    let x =
        Axis::linear("total stopping time (steps)", bars.iter().flatten().map(|corner| corner.0));
    let name =
        if width == 1 { "starts".to_owned() } else { format!("starts in each {width} steps") };
    let y = Axis::linear(name, bars.iter().flatten().map(|corner| corner.1));
    let (starts, tallest) =
        (counts.values().sum::<u64>(), bars.iter().map(|bar| bar[0].1).fold(0.0, f64::max));
    let label = format!("starts that reach 1: {}", grouped(starts));
    let mut series = vec![Series { label, colour: PALETTE[0], marks: Marks::Boxes(bars) }];
    if starts > 0 {
        let mean = counts.iter().map(|(&steps, &count)| steps as f64 * count as f64).sum::<f64>()
            / starts as f64;
        let marks = Marks::Line(vec![(mean, 0.0), (mean, tallest)]);
        series.push(Series { label: format!("mean: {mean:.1} steps"), colour: PALETTE[1], marks });
    }
    Figure { title: format!("Total stopping times from {bounds} under {setup}"), x, y, series }
}
