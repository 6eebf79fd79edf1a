//! The commands `histogram`, `longest`, `highest`, `verify` and `records`.
//!
//! These surveys can be checkpointed and sharded. Each command only turns its arguments into a
//! [`JobSpec`], and the module `jobs` runs it.

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::BigInt;

use crate::args::{Bounds, NoRuleFlags, SetupFlags};
use crate::failure::bad_input;
use crate::jobs::{JobSpec, Question, RunFlags};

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

#[derive(Clone, Copy, Debug, ValueEnum)]
enum By {
    /// The steps to 1
    Total,
    /// The steps to a term below the start
    Stopping,
    /// The greatest term
    Peak,
    /// List the least start with each number of steps to 1
    Class,
}

#[derive(Args, Debug)]
pub struct Records {
    #[command(flatten)]
    bounds: Bounds,
    /// What to compare starts by
    #[arg(long, value_enum, default_value = "total")]
    by: By,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Records {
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
        // A record must beat every smaller start, so the survey begins at 1 whatever LO is.
        let run =
            if first.value > BigInt::ONE { self.run.print_from(first.value)? } else { self.run };
        run.run(JobSpec::new(question, BigInt::ONE..=last.value, &self.setup.setup()?))
    }
}
