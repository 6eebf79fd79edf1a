//! The commands `histogram`, `longest`, `highest`, `cycles`, `verify` and `records`.
//!
//! Each of these surveys can save its progress in a file, and can be split into parts that run
//! separately. A command only turns its arguments into a [`JobSpec`], which the module `jobs` then
//! runs.

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::BigInt;

use crate::args::{Bounds, NoRuleFlags, SetupFlags, UntilFlags};
use crate::failure::bad_input;
use crate::jobs::{JobSpec, Question, RunFlags};
use crate::setup::UntilTarget;

// The arguments of `histogram`, `longest` and `highest`, which work for any rule.
#[derive(Args, Debug)]
pub struct RuleSurvey {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    setup: UntilFlags,
}

impl RuleSurvey {
    pub fn run(self, question: Question) -> Result<()> {
        let spec = JobSpec::new(question, self.bounds.starts(), &self.setup.setup()?);
        self.run.with_chosen_target(self.setup.until.is_some()).run(spec)
    }
}

#[derive(Args, Debug)]
pub struct CyclesCommand {
    #[command(flatten)]
    bounds: Bounds,
    /// Also print how many starts fall into each cycle, and how many odd terms the cycle has; with
    /// this option, the cycles are printed only when the search has finished
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    setup: SetupFlags,
}

impl CyclesCommand {
    pub fn run(self) -> Result<()> {
        let question = if self.count { Question::CycleCounts } else { Question::Cycles };
        let setup = self.setup.setup(Some(UntilTarget::Repeat))?;
        self.run.run(JobSpec::new(question, self.bounds.starts(), &setup))
    }
}

// The arguments of `verify`, which works only for 3n+1.
#[derive(Args, Debug)]
pub struct Verify {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    rule: NoRuleFlags,
}

impl Verify {
    pub fn run(self) -> Result<()> {
        self.run.run(JobSpec::new(Question::Verify, self.bounds.starts(), &self.rule.setup()?))
    }
}

// The values of `records --by`.
#[derive(Clone, Copy, Debug, ValueEnum)]
enum By {
    /// The number of steps to reach 1
    Total,
    /// The number of steps to reach a term below the start
    Stopping,
    /// The term farthest from zero
    Peak,
    /// Instead of records, list the least start that takes exactly K steps, for each K
    Class,
}

// The arguments of `records`. A start is a record if the quantity chosen with `--by` is greater for
// that start than for every smaller positive start.
#[derive(Args, Debug)]
pub struct RecordsCommand {
    #[command(flatten)]
    bounds: Bounds,
    /// The quantity to compare; a record is a start that beats every smaller start [default: the
    /// number of steps to the target of --until]
    #[arg(long, value_enum)]
    by: Option<By>,
    /// Where to stop [default: one, but below-start with --by stopping, and otherwise repeat if the
    /// rule can halt]
    #[arg(long, value_enum)]
    until: Option<UntilTarget>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    setup: SetupFlags,
}

impl RecordsCommand {
    pub fn run(self) -> Result<()> {
        let Bounds { first, last } = self.bounds;
        if last.value < BigInt::ONE {
            return Err(bad_input!(
                "records begin at 1, so the upper bound must be at least 1, not {last}"
            ));
        }
        let target = chosen_target(self.by, self.until)?;
        let setup = self.setup.setup(target)?;
        let question = match (self.by, setup.until) {
            (Some(By::Peak), _) => Question::RecordsPeak,
            (Some(By::Class), _) => Question::RecordsClass,
            (_, UntilTarget::One) => Question::RecordsTotal,
            (_, UntilTarget::BelowStart) => Question::RecordsStopping,
            (_, UntilTarget::Repeat) => Question::RecordsRepeat,
        };
        // A record must beat every smaller start, so the survey always begins at 1. The lower bound
        // only decides which records are printed.
        let run =
            if first.value > BigInt::ONE { self.run.print_from(first.value)? } else { self.run };
        let spec = JobSpec::new(question, BigInt::ONE..=last.value, &setup);
        run.with_chosen_target(target.is_some()).run(spec)
    }
}

/// Returns the target that `--by` or `--until` names, if any. Fails if they name different targets.
fn chosen_target(by: Option<By>, until: Option<UntilTarget>) -> Result<Option<UntilTarget>> {
    let named = match by {
        Some(By::Total) => Some(("total", UntilTarget::One)),
        Some(By::Stopping) => Some(("stopping", UntilTarget::BelowStart)),
        Some(By::Peak | By::Class) | None => None,
    };
    if let (Some((name, target)), Some(until)) = (named, until)
        && target != until
    {
        let (target, until) = (target.flag_value(), until.flag_value());
        return Err(bad_input!(
            "--by {name} means --until {target}, which contradicts --until {until}; leave out one of \
             the two flags"
        ));
    }
    Ok(until.or(named.map(|(_, target)| target)))
}
