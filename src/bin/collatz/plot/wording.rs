//! The words with which a picture of a range names its target, and the starts that it leaves out.

use collatz_iter::survey::Ends;
use itertools::Itertools;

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
    let cut_short = ends.limited + ends.escaped;
    let groups = [(ends.total() - cut_short, setup.failure()), (cut_short, "got cut short")];
    let mut groups = groups.into_iter().filter(|&(count, _)| count > 0).peekable();
    groups.peek()?;
    let groups = groups.map(|(count, fate)| format!("{} that {fate}", starts(count)));
    Some(format!("not shown: {}", groups.format(", and ")))
}

/// Like [`left_out`], for a picture of peaks. It lacks only the starts that were cut short.
pub fn unknown_peaks(ends: Ends) -> Option<String> {
    let count = ends.limited + ends.escaped;
    (count > 0).then(|| format!("not shown: {} cut short, with no known peak", starts(count)))
}

fn starts(count: u64) -> String {
    format!("{} start{}", grouped(count), if count == 1 { "" } else { "s" })
}
