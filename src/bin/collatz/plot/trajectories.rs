//! Plots the terms of one or more trajectories against the step number.
//!
//! Each trajectory is computed twice. The first pass finds its length and its peak (the term of
//! greatest magnitude). The second pass uses `nth` to skip to the terms that are drawn. No other
//! terms are stored, so a trajectory of millions of steps needs little memory.

use collatz_iter::{End, Hailstone};
use itertools::Itertools;

use super::axis::{Axis, Unit, grouped, sign};
use super::chart::{Chart, Marks, PALETTE, Series};
use crate::guard::is_cut_short;
use crate::number::{Number, log10};
use crate::output::{Progress, note};
use crate::setup::Setup;

/// At most this many evenly spaced terms are drawn for one trajectory. The peak and the last term
/// are drawn in addition.
const MAX_POINTS: u64 = 4000;

/// An approximate limit on the total number of bits in the terms that are drawn for one trajectory.
///
/// Computing each of these terms needs a multiplication, which is slow if the term is long. A
/// trajectory with very long terms therefore gets fewer points. Little is lost, because the line of
/// such a trajectory is nearly straight.
const BITS_OF_ALL_POINTS: u64 = 1 << 26;

/// [`BITS_OF_ALL_POINTS`] never lowers the limit on the number of points below this value.
const MIN_POINTS: u64 = 100;

/// A term that is drawn. The term may be too large for a float, so it is kept as a sign and a
/// logarithm.
struct Sample {
    /// The number of steps from the first term to this term.
    step: u64,
    /// The sign of the term, as -1, 0 or 1.
    sign: f64,
    /// The base-10 logarithm of the magnitude, or 0 if the term is 0.
    log: f64,
}

/// What is drawn of one trajectory.
struct Followed {
    /// The entry in the legend.
    label: String,
    samples: Vec<Sample>,
    end: End,
}

/// Computes the trajectory that begins at `start`.
fn follow(start: &Number, setup: &Setup) -> Followed {
    let _progress = Progress::spinner(format!("following {start}"));
    let summary = setup.trajectory(start.value.clone()).summary();
    let steps = summary.outcome.steps;
    let points = (BITS_OF_ALL_POINTS / summary.peak.bits().max(1)).clamp(MIN_POINTS, MAX_POINTS);
    let spaced = (0..steps).step_by(steps.div_ceil(points).max(1) as usize);
    let mut terms = Hailstone::with_rule(start.value.clone(), &setup.rule);
    // The step number of the term that `terms` will yield next.
    let mut next_step = 0;
    let samples = spaced.merge([summary.peak_step, steps]).dedup().map_while(|step| {
        let term = terms.nth((step - next_step) as usize)?;
        next_step = step + 1;
        Some(Sample { step, sign: sign(&term), log: log10(&term) })
    });
    let end = summary.outcome.end;
    let ending = match end {
        End::Reached => "",
        End::Zero => ", to zero",
        End::Cycle { .. } => ", into a cycle",
        End::Halted => ", to a halt",
        End::Escaped if !setup.is_guarded => ", escaped",
        _ => ", cut short",
    };
    let unit = if steps == 1 { "step" } else { "steps" };
    let label = format!("{start} ({} {unit}{ending})", grouped(steps));
    Followed { label, samples: samples.collect(), end }
}

/// Returns a chart with one line for each trajectory. `starts` holds their first terms.
///
/// `setup` gives the rule, the target and the limits. If `is_log` is true, the vertical axis is
/// logarithmic.
pub fn trajectories(starts: &[Number], setup: &Setup, is_log: bool) -> Chart {
    let followed = starts.iter().map(|start| follow(start, setup)).collect_vec();
    let all = || followed.iter().flat_map(|trajectory| &trajectory.samples);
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

    let series = followed.iter().zip(PALETTE.into_iter().cycle()).map(
        |(Followed { label, samples, .. }, colour)| {
            let points =
                samples.iter().map(|sample| (sample.step as f64, height(sample))).collect();
            let marks = if samples.len() == 1 { Marks::Dots(points) } else { Marks::Line(points) };
            Series { label: label.clone(), colour, marks }
        },
    );
    // A long legend is shortened, so the legend alone might hide that a trajectory is incomplete.
    let cut_short = followed.iter().filter(|trajectory| is_cut_short(trajectory.end)).count();
    Chart {
        remark: (cut_short > 0 && starts.len() > 1)
            .then(|| format!("cut short: {cut_short} of the {} trajectories", starts.len())),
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
