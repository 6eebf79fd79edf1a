//! Describes a job, which is a question about every start in a range.
//!
//! A [`JobSpec`] holds the question, the range, the rule, the target, and any limits on the number
//! of steps or the size of a term. The range can be split into parts that run separately, and a
//! [`Shard`] names one such part. A run can save its progress in a checkpoint file. The checkpoint
//! stores the `JobSpec` and the `Shard`, so that a later run can check that it continues the same
//! work.
//!
//! The result of a job is called a *report*. The type of the report depends on the question, and so
//! does the type of the library's `Job`. One function therefore cannot return the `Job` for every
//! question. Instead, [`JobSpec::dispatch`] builds the `Job` and passes it to a [`JobAction`],
//! whose method is generic over the type of report.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::Result;
use collatz_iter::survey::{Job, Report};
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::saved::SavedInteger;
use crate::args::count;
use crate::number::{Decimal, shorten};
use crate::setup::{Setup, UntilTarget, shortcut};

/// What a job finds out. Some questions ask for records. A record is a start that beats every
/// smaller start, for example by taking more steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    /// For each number of steps, how many starts take that many steps.
    Histogram,
    /// The start that takes the most steps.
    Longest,
    /// The start with the highest peak. The peak is the term of greatest magnitude.
    Highest,
    /// The records for the number of steps to 1.
    RecordsTotal,
    /// The records for the number of steps until a term is nearer zero than the start.
    RecordsStopping,
    /// The records for the number of steps to a repeated term.
    RecordsRepeat,
    /// The records for the peak.
    RecordsPeak,
    /// For each number of steps, the least start that takes that many steps.
    RecordsClass,
    /// Whether the trajectory of each start meets the trajectory of some start nearer zero.
    Verify,
    /// The cycles that the starts fall into.
    Cycles,
    /// Like `Cycles`, but the result also shows how many starts fall into each cycle.
    CycleCounts,
}

impl Question {
    /// The target of this question's trajectories, unless the job names another.
    fn usual_target(self) -> UntilTarget {
        match self {
            Self::RecordsStopping => UntilTarget::BelowStart,
            Self::RecordsRepeat | Self::Cycles | Self::CycleCounts => UntilTarget::Repeat,
            _ => UntilTarget::One,
        }
    }
}

/// A rule, in the form that a checkpoint stores.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum RuleSpec {
    General(General),
    /// The rule n/2, (3n+1)/2. It has its own variant, because version 1 of the checkpoint format
    /// can store this rule but no other piecewise rule.
    Shortcut,
    Piecewise(Piecewise),
}

/// All the settings that decide the result of a job. The range includes both `from` and `to`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct JobSpec {
    pub question: Question,
    /// The target, if it is not the question's usual one.
    #[serde(skip_serializing_if = "Option::is_none")]
    until: Option<UntilTarget>,
    from: SavedInteger,
    to: SavedInteger,
    rule: RuleSpec,
    max_steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_value: Option<SavedInteger>,
}

/// An action on a job, such as running it or merging the reports of its shards. The action works
/// with any type of report.
pub trait JobAction {
    /// Performs the action on `job`, which covers the whole range of `spec`.
    fn perform<A: Answer>(self, spec: &JobSpec, job: Job<'static, A>) -> Result<()>;
}

impl JobSpec {
    pub fn new(question: Question, starts: RangeInclusive<BigInt>, setup: &Setup) -> Self {
        let rule = match &setup.rule {
            Either::Left(rule) => RuleSpec::General(rule.clone()),
            Either::Right(rule) if *rule == shortcut() => RuleSpec::Shortcut,
            Either::Right(rule) => RuleSpec::Piecewise(rule.clone()),
        };
        let max_value = setup.max_value.clone().map(SavedInteger);
        let (from, to) = starts.into_inner();
        Self {
            question,
            until: Some(setup.until).filter(|&until| until != question.usual_target()),
            from: SavedInteger(from),
            to: SavedInteger(to),
            rule,
            max_steps: setup.max_steps,
            max_value,
        }
    }

    /// The oldest version of the checkpoint format that can describe this job.
    pub fn oldest_version(&self) -> u64 {
        let is_plain = self.max_steps.is_none() && self.is_standard();
        match self.question {
            _ if self.until.is_some() => 3,
            Question::RecordsRepeat | Question::Cycles | Question::CycleCounts => 3,
            _ if self.max_value.is_some() || matches!(self.rule, RuleSpec::Piecewise(_)) => 2,
            Question::Histogram | Question::Longest | Question::Highest | Question::Verify => 1,
            Question::RecordsTotal | Question::RecordsStopping | Question::RecordsPeak
                if is_plain =>
            {
                1
            }
            _ => 2,
        }
    }

    /// Whether the rule is plain 3n+1.
    fn is_standard(&self) -> bool {
        self.rule == RuleSpec::General(General::default())
    }

    pub fn starts(&self) -> RangeInclusive<BigInt> {
        self.from.0.clone()..=self.to.0.clone()
    }

    /// Returns the job's rule, target and limits.
    pub fn setup(&self) -> Setup {
        let rule = match self.rule.clone() {
            RuleSpec::General(rule) => Either::Left(rule),
            RuleSpec::Shortcut => Either::Right(shortcut()),
            RuleSpec::Piecewise(rule) => Either::Right(rule),
        };
        Setup {
            rule,
            until: self.until.unwrap_or(self.question.usual_target()),
            max_steps: self.max_steps,
            max_value: self.max_value.clone().map(|max| max.0),
        }
    }

    /// Builds the library's `Job` for this question, and passes it to `action`.
    pub fn dispatch(&self, action: impl JobAction) -> Result<()> {
        let starts = self.starts();
        let survey = self.setup().survey(starts.clone());
        match self.question {
            Question::Histogram => action.perform(self, Job::histogram(&survey)),
            Question::Longest => action.perform(self, Job::longest(&survey)),
            Question::Highest => action.perform(self, Job::highest(&survey)),
            Question::RecordsTotal | Question::RecordsStopping | Question::RecordsRepeat => {
                action.perform(self, Job::records_of(&survey))
            }
            Question::RecordsPeak => action.perform(self, Job::peak_records_of(&survey)),
            Question::RecordsClass => action.perform(self, Job::class_records(&survey)),
            Question::Verify => action.perform(self, Job::verify(starts)),
            Question::Cycles | Question::CycleCounts => action.perform(self, Job::cycles(&survey)),
        }
    }

    /// Returns the command-line arguments for this job. Nothing is shortened, so the user can copy
    /// them.
    pub fn command(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_arguments(f, |n| Decimal(n).to_string(), usize::MAX))
    }

    /// Returns the job's name for use in messages. The name is like [`Self::command`], but long
    /// numbers and a very long rule are shortened.
    pub fn name(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_arguments(f, |n| Decimal(n).as_start().to_string(), 1000))
    }

    /// Writes the command-line arguments for this job. `to_text` formats each number. The text of
    /// `--rule` is shortened if it has more than `max_rule_length` characters.
    fn write_arguments(
        &self,
        f: &mut fmt::Formatter<'_>,
        to_text: fn(&BigInt) -> String,
        max_rule_length: usize,
    ) -> fmt::Result {
        let (from, to) = (to_text(&self.from.0), to_text(&self.to.0));
        match self.question {
            Question::Histogram => write!(f, "histogram {from} {to}"),
            Question::Longest => write!(f, "longest {from} {to}"),
            Question::Highest => write!(f, "highest {from} {to}"),
            Question::RecordsTotal => write!(f, "records {to} --by total"),
            Question::RecordsStopping => write!(f, "records {to} --by stopping"),
            Question::RecordsRepeat => write!(f, "records {to} --until repeat"),
            Question::RecordsPeak => write!(f, "records {to} --by peak"),
            Question::RecordsClass => write!(f, "records {to} --by class"),
            Question::Verify => write!(f, "verify {from} {to}"),
            Question::Cycles => write!(f, "cycles {from} {to}"),
            Question::CycleCounts => write!(f, "cycles {from} {to} --count"),
        }?;
        self.until.iter().try_for_each(|until| write!(f, " --until {}", until.flag_value()))?;
        match &self.rule {
            _ if self.is_standard() => Ok(()),
            RuleSpec::General(rule) => {
                let (p, a, b) = rule.parameters();
                write!(f, " -p {} -a {} -b {}", to_text(p), to_text(a), to_text(b))
            }
            RuleSpec::Shortcut => f.write_str(" --shortcut"),
            RuleSpec::Piecewise(rule) => {
                write!(f, " --rule '{}'", shorten(&rule.to_string(), max_rule_length))
            }
        }?;
        self.max_value.iter().try_for_each(|max| write!(f, " --max-value {}", to_text(&max.0)))?;
        self.max_steps.map_or(Ok(()), |limit| write!(f, " --max-steps {limit}"))
    }
}

/// The greatest number of shards. `collatz merge` checks every index from 1 to the number of
/// shards, so a limit keeps that check quick.
const MAX_SHARDS: u64 = 1_000_000;

/// One part of a job's range. The range is split into `count` nearly equal parts, and the first
/// part has `index` 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    /// The only shard of a job that is not split.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Whether `index` and `count` have allowed values. A shard that is read from a file needs this
    /// check.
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
