//! Prints the row that `steps` and `range` give for one start.
//!
//! A row has the number of steps, and says how the sequence of terms ended. With `--peak`, the row
//! has three more columns: the number of steps that begin at an odd term, the peak (the term of
//! greatest magnitude), and the step at which the peak appears.

use std::fmt::{self, Display};

use anyhow::Result;
use collatz_iter::{BigInt, End, Outcome, Summary};

use crate::guard::is_cut_short;
use crate::number::Decimal;
use crate::output::{Cell, Format, Table};
use crate::setup::Setup;
use crate::targeted::TargetedTrajectory;

/// The names of the columns in CSV and JSON. The last three appear only with `--peak`.
const COLUMNS: &[&str] =
    &["start", "steps", "end", "cycle_length", "odd_steps", "peak", "peak_step"];

/// The result for one start.
#[derive(Debug)]
pub enum StartResult {
    /// The number of steps, and how the sequence ended.
    Brief(Outcome),
    /// The same, together with the values for `--peak`.
    WithPeak(Summary),
}

impl StartResult {
    pub fn of(start: &BigInt, setup: &Setup, with_peak: bool) -> Self {
        let trajectory = TargetedTrajectory::of(start, setup);
        if with_peak {
            Self::WithPeak(trajectory.summary())
        } else {
            Self::Brief(trajectory.outcome())
        }
    }

    /// Begins a table for these rows, and prints its header if the format has one.
    pub fn table(format: Format, with_peak: bool) -> Result<Table> {
        Table::begin(format, if with_peak { COLUMNS } else { &COLUMNS[..4] })
    }

    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Brief(outcome) | Self::WithPeak(Summary { outcome, .. }) => *outcome,
        }
    }

    /// Prints the row for `start`. The text format shows `name` in place of `start`.
    pub fn print(
        &self,
        table: &Table,
        setup: &Setup,
        start: &BigInt,
        name: impl Display,
    ) -> Result<()> {
        let outcome = self.outcome();
        let (end, length) = match outcome.end {
            End::Reached => ("reached", Cell::Empty),
            End::Zero => ("zero", Cell::Empty),
            End::Cycle { length } => ("cycle", length.into()),
            End::Halted => ("halted", Cell::Empty),
            End::Escaped if !setup.is_guarded => ("escaped", Cell::Empty),
            _ => ("limit", Cell::Empty),
        };
        let brief = [Cell::Term(start), outcome.steps.into(), Cell::Word(end), length];
        let text = format_args!("{name}: {}", describe(outcome, setup));
        let Self::WithPeak(Summary { odd_steps, peak, peak_step, .. }) = self else {
            return table.row(&brief, text);
        };
        let [start, steps, end, length] = brief;
        let cells =
            [start, steps, end, length, (*odd_steps).into(), Cell::Term(peak), (*peak_step).into()];
        let peak = Decimal(peak).as_peak();
        let so_far = if is_cut_short(outcome.end) { " so far" } else { "" };
        let text =
            format_args!("{text} ({odd_steps} odd), peak{so_far} {peak} at step {peak_step}");
        table.row(&cells, text)
    }
}

/// Returns the text for `outcome`. If the sequence reached its target, which is usually 1, the text
/// is just the number of steps. Otherwise it says what happened, as in "halted after 3 steps".
pub fn describe(outcome: Outcome, setup: &Setup) -> impl Display {
    let steps = outcome.steps;
    let unit = if steps == 1 { "step" } else { "steps" };
    fmt::from_fn(move |f| match outcome.end {
        End::Reached => steps.fmt(f),
        End::Zero => write!(f, "reaches zero after {steps} {unit}"),
        End::Cycle { length } => {
            write!(f, "closes a cycle of length {length} after {steps} {unit}")
        }
        End::Halted => write!(f, "halted after {steps} {unit}"),
        _ if setup.is_guarded => write!(f, "cut short with no end in sight after {steps} {unit}"),
        End::Escaped => write!(f, "escaped beyond --max-value after {steps} {unit}"),
        _ => write!(f, "stopped at the limit of {steps} {unit}"),
    })
}
