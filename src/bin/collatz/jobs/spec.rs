//! Describes a job: the question, the range of starts, the rule and the limits.
//!
//! A checkpoint stores a [`JobSpec`] and a [`Shard`], so that a later run can check that it continues
//! the same work. Each question has its own type of report. [`JobSpec::dispatch`] therefore builds the
//! library's `Job` and passes it to a [`Task`], which is generic over that type.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::Result;
use collatz_iter::survey::{Job, Report};
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::saved::Term;
use crate::args::count;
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

/// An action, such as running or merging, that works for a job with any type of report.
pub trait Task {
    fn perform<A: Answer>(self, spec: &JobSpec, job: Job<'static, A>) -> Result<()>;
}

impl JobSpec {
    pub fn new(question: Question, starts: RangeInclusive<BigInt>, setup: &Setup) -> Self {
        let rule = match &setup.rule {
            Either::Left(rule) => RuleSpec::General(rule.clone()),
            Either::Right(rule) if *rule == shortcut() => RuleSpec::Shortcut,
            Either::Right(rule) => RuleSpec::Piecewise(rule.clone()),
        };
        let max_value = setup.max_value.clone().map(Term);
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

    /// Whether version 1 of the checkpoint format can describe this job.
    pub fn fits_version_1(&self) -> bool {
        let is_plain = self.max_steps.is_none() && self.is_standard();
        let question_fits = match self.question {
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
        let starts = self.starts();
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

    /// Returns the arguments that run this job. Nothing is shortened, so the user can copy them.
    pub fn command(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_arguments(f, |n| Decimal(n).to_string(), usize::MAX))
    }

    /// Returns the same arguments with long numbers shortened, to name the job in a message.
    pub fn name(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_arguments(f, |n| Decimal(n).start().to_string(), 1000))
    }

    fn write_arguments(
        &self,
        f: &mut fmt::Formatter<'_>,
        number: fn(&BigInt) -> String,
        max_rule_length: usize,
    ) -> fmt::Result {
        let (from, to) = (number(&self.from.0), number(&self.to.0));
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
                write!(f, " -p {} -a {} -b {}", number(p), number(a), number(b))
            }
            RuleSpec::Shortcut => f.write_str(" --shortcut"),
            RuleSpec::Piecewise(rule) => {
                write!(f, " --rule '{}'", shorten(&rule.to_string(), max_rule_length))
            }
        }?;
        self.max_value.iter().try_for_each(|max| write!(f, " --max-value {}", number(&max.0)))?;
        self.max_steps.map_or(Ok(()), |limit| write!(f, " --max-steps {limit}"))
    }
}

const MAX_SHARDS: u64 = 1_000_000;

/// One of `count` equal parts of a job's range. `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MAX_SHARDS
    }

    /// Returns this shard's part of `job`.
    pub fn of<A: Report>(self, job: Job<'static, A>) -> Job<'static, A> {
        job.shard(self.index - 1, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, total) = text.split_once('/').ok_or("type it as I/N, such as 3/8")?;
        let total = count(1..=MAX_SHARDS)(total).map_err(|cause| format!("N is wrong: {cause}"))?;
        let index = count(1..=total)(index).map_err(|cause| format!("I is wrong: {cause}"))?;
        Ok(Self { index, count: total })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
