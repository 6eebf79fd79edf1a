//! What a job is, in the form in which a checkpoint names it.

use std::fmt;
use std::ops::RangeInclusive;

use anyhow::Result;
use collatz_iter::survey::Job;
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::saved::Term;
use crate::number::{Decimal, shorten};
use crate::setup::{Setup, shortcut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    Histogram,
    Longest,
    Highest,
    RecordsTotal,
    RecordsStopping,
    RecordsPeak,
    RecordsClass,
    Verify,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum RuleSpec {
    General(General),
    Shortcut,
    Piecewise(Piecewise),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct JobSpec {
    question: Question,
    from: Term,
    to: Term,
    rule: RuleSpec,
    max_steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_value: Option<Term>,
}

/// Something to do with a job, whatever its kind of answer.
pub trait Task {
    fn perform<A: Answer>(self, spec: &JobSpec, job: Job<'static, A>) -> Result<()>;
}

impl JobSpec {
    pub fn new(question: Question, starts: RangeInclusive<BigInt>, setup: &Setup) -> Self {
        let rule: RuleSpec = match &setup.rule {
            Either::Left(rule) => RuleSpec::General(rule.clone()),
            Either::Right(rule) if *rule == shortcut() => RuleSpec::Shortcut,
            Either::Right(rule) => RuleSpec::Piecewise(rule.clone()),
        };
        let max_value: Option<Term> = setup.max_value.clone().map(Term);
        let (from, to) = starts.into_inner();
        Self {
            question,
            from: Term(from),
            to: Term(to),
            rule,
            max_steps: setup.max_steps,
            max_value,
        }
    }

    /// Whether version 1 of the format could name this job.
    pub fn fits_version_1(&self) -> bool {
        let is_plain: bool = self.max_steps.is_none() && self.is_standard();
        let question_fits: bool = match self.question {
            Question::Histogram | Question::Longest | Question::Highest | Question::Verify => true,
            Question::RecordsTotal | Question::RecordsStopping | Question::RecordsPeak => is_plain,
            Question::RecordsClass => false,
        };
        question_fits && self.max_value.is_none() && !matches!(self.rule, RuleSpec::Piecewise(_))
    }

    fn is_standard(&self) -> bool {
        self.rule == RuleSpec::General(General::default())
    }

    pub fn starts(&self) -> RangeInclusive<BigInt> {
        self.from.0.clone()..=self.to.0.clone()
    }

    pub fn setup(&self) -> Setup {
        let rule = match self.rule.clone() {
            RuleSpec::General(rule) => Either::Left(rule),
            RuleSpec::Shortcut => Either::Right(shortcut()),
            RuleSpec::Piecewise(rule) => Either::Right(rule),
        };
        Setup {
            rule,
            max_steps: self.max_steps,
            max_value: self.max_value.clone().map(|max| max.0),
        }
    }

    pub fn dispatch(&self, task: impl Task) -> Result<()> {
        let starts: RangeInclusive<BigInt> = self.starts();
        let survey = self.setup().survey(starts.clone());
        match self.question {
            Question::Histogram => task.perform(self, Job::histogram(&survey)),
            Question::Longest => task.perform(self, Job::longest(&survey)),
            Question::Highest => task.perform(self, Job::highest(&survey)),
            Question::RecordsTotal => {
                task.perform(self, Job::total_stopping_time_records_of(&survey))
            }
            Question::RecordsStopping => task.perform(self, Job::stopping_time_records_of(&survey)),
            Question::RecordsPeak => task.perform(self, Job::peak_records_of(&survey)),
            Question::RecordsClass => task.perform(self, Job::class_records(&survey)),
            Question::Verify => task.perform(self, Job::verify(starts)),
        }
    }
}

/// The command that runs the job.
impl fmt::Display for JobSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |n: &BigInt| Decimal(n).start().to_string();
        let (from, to) = (short(&self.from.0), short(&self.to.0));
        match self.question {
            Question::Histogram => write!(f, "histogram {from} {to}"),
            Question::Longest => write!(f, "longest {from} {to}"),
            Question::Highest => write!(f, "highest {from} {to}"),
            Question::RecordsTotal => write!(f, "records {to} --by total"),
            Question::RecordsStopping => write!(f, "records {to} --by stopping"),
            Question::RecordsPeak => write!(f, "records {to} --by peak"),
            Question::RecordsClass => write!(f, "records {to} --by class"),
            Question::Verify => write!(f, "verify {from} {to}"),
        }?;
        match &self.rule {
            _ if self.is_standard() => Ok(()),
            RuleSpec::General(rule) => {
                let (p, a, b) = rule.parameters();
                write!(f, " -p {} -a {} -b {}", short(p), short(a), short(b))
            }
            RuleSpec::Shortcut => f.write_str(" --shortcut"),
            RuleSpec::Piecewise(rule) => {
                write!(f, " --rule '{}'", shorten(&rule.to_string(), 1000))
            }
        }?;
        self.max_value.iter().try_for_each(|max| write!(f, " --max-value {}", short(&max.0)))?;
        self.max_steps.map_or(Ok(()), |limit| write!(f, " --max-steps {limit}"))
    }
}
