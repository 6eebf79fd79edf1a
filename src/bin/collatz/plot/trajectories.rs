use collatz_iter::{BigInt, End, Hailstone};
use itertools::Itertools;

use super::axis::{Axis, Unit, grouped, sign};
use super::figure::{Figure, Marks, PALETTE, Series};
use crate::number::{Number, log10};
use crate::output::{Progress, note};
use crate::setup::{Setup, Target};

/// A longer trajectory is drawn through evenly spaced terms, its peak and its last term.
const MAX_POINTS: u64 = 4000;

/// Each point costs a product of the whole term. But the longer the terms, the straighter the line
/// between two points, so they get about so many bits in all, and at least so many points.
const BITS_OF_ALL_POINTS: u64 = 1 << 26;
const MIN_POINTS: u64 = 100;

struct Sample {
    step: u64,
    sign: f64,
    log: f64,
}

fn follow(start: &Number, setup: &Setup, target: Target) -> (String, Vec<Sample>) {
    let _progress = Progress::spinner(format!("following {start}"));
    let summary = setup.trajectory(start.value.clone(), target).summary();
    let points: u64 =
        (BITS_OF_ALL_POINTS / summary.peak.bits().max(1)).clamp(MIN_POINTS, MAX_POINTS);
    let mut terms = Hailstone::with_rule(start.value.clone(), &setup.rule);
    let (steps, mut next) = (summary.outcome.steps, 0);
    let spaced = (0..steps).step_by(steps.div_ceil(points).max(1) as usize);
    let samples = spaced.merge([summary.peak_step, steps]).dedup().map_while(|step| {
        let term: BigInt = terms.nth((step - std::mem::replace(&mut next, step + 1)) as usize)?;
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
    (
        format!("{start} ({} step{}{end})", grouped(steps), if steps == 1 { "" } else { "s" }),
        samples.collect(),
    )
}

pub fn trajectories(starts: &[Number], setup: &Setup, target: Target, is_log: bool) -> Figure {
    let followed: Vec<(String, Vec<Sample>)> =
        starts.iter().map(|start| follow(start, setup, target)).collect();
    let all = || followed.iter().flat_map(|(_, samples)| samples);
    let (least, most) = all().map(|sample| sample.log).minmax().into_option().unwrap_or_default();
    if !is_log && most - least > 10.0 {
        note(format_args!(
            "the terms span {:.0} powers of ten; --log would show them all",
            most - least
        ));
    }
    let unit = Unit::for_largest(most);
    let height =
        |sample: &Sample| if is_log { sample.log } else { unit.position(sample.sign, sample.log) };

    let series =
        followed.iter().zip(PALETTE.into_iter().cycle()).map(|((label, samples), colour)| {
            let points =
                samples.iter().map(|sample| (sample.step as f64, height(sample))).collect();
            let marks = if samples.len() == 1 { Marks::Dots(points) } else { Marks::Line(points) };
            Series { label: label.clone(), colour, marks }
        });
    Figure {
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
