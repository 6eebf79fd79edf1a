//! The commands `histogram`, `longest`, `highest`, `verify` and `records`.
//!
//! Each of these commands is a survey: it asks a question about every start in a range. A start is
//! the first term of a trajectory. Each survey can save its progress in a file, and can be split
//! into parts that run separately. Each command only turns its arguments into a [`JobSpec`], which
//! the module `jobs` then runs.

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::BigInt;

use crate::args::{Bounds, NoRuleFlags, SetupFlags};
use crate::failure::bad_input;
use crate::jobs::{JobSpec, Question, RunFlags};

// The arguments of `histogram`, `longest` and `highest`, which work for any rule.
#[derive(Args, Debug)]
pub struct RuleSurvey {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    setup: SetupFlags,
}

impl RuleSurvey {
    pub fn run(self, question: Question) -> Result<()> {
        self.run.run(JobSpec::new(question, self.bounds.starts(), &self.setup.setup()?))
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
    /// Instead of records, list the least start that reaches 1 in exactly K steps, for each K
    Class,
}

// The arguments of `records`. A start is a record if the quantity chosen with `--by` is greater for
// that start than for every smaller positive start.
#[derive(Args, Debug)]
pub struct RecordsCommand {
    #[command(flatten)]
    bounds: Bounds,
    /// The quantity to compare; a record is a start that beats every smaller start
    #[arg(long, value_enum, default_value = "total")]
    by: By,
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
        let question = match self.by {
            By::Total => Question::RecordsTotal,
            By::Stopping => Question::RecordsStopping,
            By::Class => Question::RecordsClass,
            By::Peak => Question::RecordsPeak,
        };
        // A record must beat every smaller start, so the survey always begins at 1. The lower bound
        // only decides which records are printed.
        let run =
            if first.value > BigInt::ONE { self.run.print_from(first.value)? } else { self.run };
        run.run(JobSpec::new(question, BigInt::ONE..=last.value, &self.setup.setup()?))
    }
}
