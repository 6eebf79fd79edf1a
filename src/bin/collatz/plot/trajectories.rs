//! Plots the terms of one or more trajectories against the step.
//!
//! Each trajectory is followed twice. The first pass finds its length and its peak. The second pass
//! jumps to the terms that are drawn, so a trajectory of millions of steps needs little memory.

use collatz_iter::{End, Hailstone};
use itertools::Itertools;

use super::axis::{Axis, Unit, grouped, sign};
use super::chart::{Chart, Marks, PALETTE, Series};
use crate::number::{Number, log10};
use crate::output::{Progress, note};
use crate::setup::{Setup, Target};

/// A longer trajectory is drawn through evenly spaced terms, its peak and its last term.
const MAX_POINTS: u64 = 4000;

/// Each point costs a multiplication of a whole term, so huge terms get fewer points: all points
/// together have about this many bits. Little is lost, because the line of a huge term is nearly
/// straight.
const BITS_OF_ALL_POINTS: u64 = 1 << 26;
const MIN_POINTS: u64 = 100;

/// A term that is drawn, as its sign and the base-10 logarithm of its magnitude.
struct Sample {
    step: u64,
    sign: f64,
    log: f64,
}

/// Returns the trajectory's label for the legend, and the terms to draw.
fn follow(start: &Number, setup: &Setup, target: Target) -> (String, Vec<Sample>) {
    let _progress = Progress::spinner(format!("following {start}"));
    let summary = setup.trajectory(start.value.clone(), target).summary();
    let steps = summary.outcome.steps;
    let points = (BITS_OF_ALL_POINTS / summary.peak.bits().max(1)).clamp(MIN_POINTS, MAX_POINTS);
    let spaced = (0..steps).step_by(steps.div_ceil(points).max(1) as usize);
    let mut terms = Hailstone::with_rule(start.value.clone(), &setup.rule);
    let mut next_step = 0;
    let samples = spaced.merge([summary.peak_step, steps]).dedup().map_while(|step| {
        let term = terms.nth((step - next_step) as usize)?;
        next_step = step + 1;
        Some(Sample { step, sign: sign(&term), log: log10(&term) })
    });
    let end = match summary.outcome.end {
        End::Reached => "",
        End::Zero => ", to zero",
        End::Cycle { .. } => ", into a cycle",
        End::Halted => ", to a halt",
        End::Escaped => ", escaped",
        _ => ", cut off",
    };
    let unit = if steps == 1 { "step" } else { "steps" };
    (format!("{start} ({} {unit}{end})", grouped(steps)), samples.collect())
}

pub fn trajectories(starts: &[Number], setup: &Setup, target: Target, is_log: bool) -> Chart {
    let followed = starts.iter().map(|start| follow(start, setup, target)).collect_vec();
    let all = || followed.iter().flat_map(|(_, samples)| samples);
    let (min_log, max_log) =
        all().map(|sample| sample.log).minmax().into_option().unwrap_or_default();
    if !is_log && max_log - min_log > 10.0 {
        note(format_args!(
            "the terms span {:.0} powers of ten; --log would show them all",
            max_log - min_log
        ));
    }
    let unit = Unit::for_largest(max_log);
    let height =
        |sample: &Sample| if is_log { sample.log } else { unit.position(sample.sign, sample.log) };

    let series =
        followed.iter().zip(PALETTE.into_iter().cycle()).map(|((label, samples), colour)| {
            let points =
                samples.iter().map(|sample| (sample.step as f64, height(sample))).collect();
            let marks = if samples.len() == 1 { Marks::Dots(points) } else { Marks::Line(points) };
            Series { label: label.clone(), colour, marks }
        });
    Chart {
        title: match starts {
            [start] => format!("The trajectory of {start} under {setup}"),
            _ => format!("Trajectories under {setup}"),
        },
        x: Axis::linear("step", all().map(|sample| sample.step as f64)),
        y: match is_log {
            true if all().any(|sample| sample.sign < 0.0) => {
                Axis::log("magnitude of the term", all().map(height))
            }
            true => Axis::log("term", all().map(height)),
            false => Axis::linear(unit.name("term"), all().map(height).chain([0.0])),
        },
        series: series.collect(),
    }
}
