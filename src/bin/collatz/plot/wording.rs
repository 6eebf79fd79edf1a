//! The words with which a picture of a range names its target, and the starts that it leaves out.

use collatz_iter::survey::Ends;

use super::axis::grouped;
use crate::setup::{Setup, UntilTarget};

/// The names for the number of steps to one target.
pub struct StepWords {
    pub title: &'static str,
    /// The name of the vertical axis in a scatter plot.
    pub scatter_axis: &'static str,
    /// The name of the horizontal axis in a histogram.
    pub histogram_axis: &'static str,
    /// What the starts in the picture do, as in "reach 1".
    pub success: &'static str,
}

impl StepWords {
    pub fn of(until: UntilTarget) -> Self {
        match until {
            UntilTarget::One => Self {
                title: "Total stopping times",
                scatter_axis: "steps to 1",
                histogram_axis: "total stopping time (steps)",
                success: "reach 1",
            },
            UntilTarget::BelowStart => Self {
                title: "Stopping times",
                scatter_axis: "steps to a term below the start",
                histogram_axis: "stopping time (steps)",
                success: "fall below the start",
            },
            UntilTarget::Repeat => Self {
                title: "Steps to a repeat",
                scatter_axis: "steps to a repeated term",
                histogram_axis: "steps to a repeated term",
                success: "repeat a term or halt",
            },
        }
    }
}

/// Returns the line that tells the viewer how many starts are left out, if any are.
pub fn left_out(ends: Ends, setup: &Setup) -> Option<String> {
    let (count, failure) = (ends.total(), setup.failure());
    let plural = if count == 1 { "" } else { "s" };
    (count > 0).then(|| format!("not shown: {} start{plural} that {failure}", grouped(count)))
}
