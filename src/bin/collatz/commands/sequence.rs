//! The command `sequence`, which prints the sequence from one start. The terms are printed as they
//! are computed.
//!
//! `--until` chooses the target at which the sequence stops. If the sequence ends in another way,
//! such as in a cycle or at a limit, a note says how it ended. It is an error if the guard ends the
//! sequence. With `--until never` there is no target, no guard and no such note.

use anyhow::Result;
use clap::Args;
use collatz_iter::prelude::*;
use collatz_iter::{BigInt, End};

use super::start_result::describe;
use crate::args::{SetupFlags, Until, UntilParser, count};
use crate::failure::bad_input;
use crate::guard::is_cut_short;
use crate::number::{Decimal, Number};
use crate::output::{Cell, Format, FormatFlag, Table, note};
use crate::targeted::{TargetedTrajectory, end_at};

#[derive(Args, Debug)]
pub struct Sequence {
    /// The first term
    #[arg(value_name = "N")]
    start: Number,
    /// Where to stop: one of the names below, or numbers such as 3 or 1,10 [default: one, but repeat
    /// if the rule can halt]
    #[arg(long, value_parser = UntilParser { allows_never: true })]
    until: Option<Until>,
    /// Print only the odd terms; the step numbers in CSV and JSON still count all terms
    #[arg(long)]
    odd: bool,
    /// Print the terms in base B, from 2 to 36; only for text output
    #[arg(long, value_name = "B", value_parser = count(2..=36))]
    base: Option<u64>,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Sequence {
    pub fn run(self) -> Result<()> {
        let setup = self.setup.setup_until(self.until.as_ref())?;
        let start = self.start.value.clone();
        if self.base.is_some_and(|base| base != 10) && self.output.format != Format::Text {
            return Err(bad_input!("--base is for text; CSV and JSON hold decimal numbers only"));
        }
        let table = Table::begin(self.output.format, &["step", "value"])?;
        let print = |(step, term): (u64, BigInt)| {
            if self.odd && !term.bit(0) {
                return Ok(());
            }
            table.row(
                &[step.into(), Cell::Term(&term)],
                Decimal(&term).in_base(self.base.unwrap_or(10)),
            )
        };
        if matches!(self.until, Some(Until::Never)) {
            let steps = 0..=setup.max_steps.unwrap_or(u64::MAX);
            let escapes = |term: &BigInt| {
                setup.max_value.as_ref().is_some_and(|max| term.magnitude() > max.magnitude())
            };
            let terms = Hailstone::with_rule(start, &setup.rule).take_until(escapes);
            return steps.zip(terms).try_for_each(print);
        }
        let terms = setup.trajectory(start).take_until(|term| end_at(term, &setup).is_some());
        (0..).zip(terms).try_for_each(print)?;
        let outcome = TargetedTrajectory::of(&self.start.value, &setup).outcome();
        if let Some(guard) = setup.guard(&self.start.value).filter(|_| is_cut_short(outcome.end)) {
            return Err(bad_input!(
                "{}; to choose where it ends, add a limit such as `--max-steps 1000`",
                guard.describe(&self.start, outcome.end)
            ));
        }
        if outcome.end != End::Reached {
            note(format_args!("{}", describe(outcome, &setup)));
        }
        Ok(())
    }
}
