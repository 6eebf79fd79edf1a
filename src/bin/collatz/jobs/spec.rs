//! Describes a job, which is a question about every start in a range.
//!
//! A [`JobSpec`] holds the question, the range, the rule, the target, and any limits on the number
//! of steps or the size of a term. The range can be split into parts that run separately, and a
//! [`Shard`] names one such part. A run can save its progress in a checkpoint file. The checkpoint
//! stores the `JobSpec` and the `Shard`, so that a later run can check that it continues the same
//! work.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use collatz_iter::survey::{Job, Report};
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use serde::{Deserialize, Serialize};

use super::saved::SavedInteger;
use crate::args::count;
use crate::guard::Guard;
use crate::number::{Decimal, shorten};
use crate::rule::{is_collatz, shortcut, spell};
use crate::setup::{Setup, UntilTarget};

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

    /// Whether the answer compares numbers of steps. It then leaves out any start that does not
    /// reach the target.
    pub fn counts_steps(self) -> bool {
        use Question::*;
        matches!(
            self,
            Histogram | Longest | RecordsTotal | RecordsStopping | RecordsRepeat | RecordsClass
        )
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

    /// Whether the rule is plain 3n+1.
    fn is_standard(&self) -> bool {
        self.rule == RuleSpec::General(General::default())
    }

    pub fn starts(&self) -> RangeInclusive<BigInt> {
        self.from.0.clone()..=self.to.0.clone()
    }

    /// The first start of `shard`, as [`Job::shard`] defines it.
    pub fn first_start(&self, shard: Shard) -> BigInt {
        &self.from.0 + (&self.to.0 - &self.from.0 + 1) * (shard.index - 1) / shard.count
    }

    /// Whether this job can take over the progress that `stored` has made in `shard`.
    ///
    /// The two jobs must be equal, with one exception. A job that has a guard saves only
    /// trajectories that end within it. So limits that are at least as high as the guard may be
    /// added, because they would have changed nothing.
    pub fn continues(&self, stored: &Self, shard: Shard) -> bool {
        let without_limits = Self { max_steps: None, max_value: None, ..self.clone() };
        let allows = |guard: Guard| {
            self.max_steps.is_none_or(|steps| steps >= guard.max_steps)
                && self.max_value.as_ref().is_none_or(|max| max.0 >= guard.max_value())
        };
        self == stored
            || without_limits == *stored
                && stored.setup().guard(&self.first_start(shard)).is_some_and(allows)
    }

    /// Returns the job's rule, target and limits.
    pub fn setup(&self) -> Setup {
        let rule = match self.rule.clone() {
            RuleSpec::General(rule) => Either::Left(rule),
            RuleSpec::Shortcut => Either::Right(shortcut()),
            RuleSpec::Piecewise(rule) => Either::Right(rule),
        };
        let until = self.until.unwrap_or(self.question.usual_target());
        Setup::new(rule, until, self.max_steps, self.max_value.clone().map(|max| max.0))
    }

    /// Returns the job whose command prints only the records from `min_start` on, if that is given.
    pub fn printed_from(&self, min_start: Option<&BigInt>) -> Self {
        use Question::*;
        let from = min_start.filter(|&start| *start <= self.to.0);
        match (self.question, from) {
            (
                RecordsTotal | RecordsStopping | RecordsRepeat | RecordsPeak | RecordsClass,
                Some(from),
            ) => Self { from: SavedInteger(from.clone()), ..self.clone() },
            _ => self.clone(),
        }
    }

    /// Returns the command-line arguments for this job. Nothing is shortened, so the user can copy
    /// them. If `is_target_chosen` is true, they name the target 1 wherever that makes a difference.
    pub fn command(&self, is_target_chosen: bool) -> impl fmt::Display {
        let to_text = |n: &BigInt| Decimal(n).to_string();
        fmt::from_fn(move |f| self.write_arguments(f, is_target_chosen, to_text, usize::MAX))
    }

    /// Returns the job's name for use in messages. The name is like [`Self::command`], but very long
    /// numbers and rules are shortened.
    pub fn name(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_arguments(f, true, |n| Decimal(n).as_peak().to_string(), 1000))
    }

    /// Whether the command line for this job behaves differently if it does not name the target 1.
    fn depends_on_target(&self) -> bool {
        let setup = self.setup();
        let may_miss_one = !is_collatz(&setup.rule) || self.from.0 < BigInt::ONE;
        let may_stop = self.question.counts_steps() && may_miss_one;
        setup.until == UntilTarget::One
            && (may_stop || UntilTarget::default_for(&setup.rule) != UntilTarget::One)
    }

    /// Writes the command-line arguments for this job. `to_text` formats each number. The text of
    /// `--rule` is shortened if it has more than `max_rule_length` characters.
    fn write_arguments(
        &self,
        f: &mut fmt::Formatter<'_>,
        is_target_chosen: bool,
        to_text: fn(&BigInt) -> String,
        max_rule_length: usize,
    ) -> fmt::Result {
        let (from, to) = (to_text(&self.from.0), to_text(&self.to.0));
        let records = if self.from.0 == BigInt::ONE { to.clone() } else { format!("{from} {to}") };
        match self.question {
            Question::Histogram => write!(f, "histogram {from} {to}"),
            Question::Longest => write!(f, "longest {from} {to}"),
            Question::Highest => write!(f, "highest {from} {to}"),
            Question::RecordsTotal if !is_target_chosen && self.depends_on_target() => {
                write!(f, "records {records}")
            }
            Question::RecordsTotal => write!(f, "records {records} --by total"),
            Question::RecordsStopping => write!(f, "records {records} --by stopping"),
            Question::RecordsRepeat => write!(f, "records {records} --until repeat"),
            Question::RecordsPeak => write!(f, "records {records} --by peak"),
            Question::RecordsClass => write!(f, "records {records} --by class"),
            Question::Verify => write!(f, "verify {from} {to}"),
            Question::Cycles => write!(f, "cycles {from} {to}"),
            Question::CycleCounts => write!(f, "cycles {from} {to} --count"),
        }?;
        let lacks_target = self.question != Question::RecordsTotal && self.depends_on_target();
        let one = (is_target_chosen && lacks_target).then_some(UntilTarget::One);
        if let Some(until) = self.until.or(one) {
            write!(f, " --until {}", until.flag_value())?;
        }
        match &self.rule {
            _ if self.is_standard() => Ok(()),
            RuleSpec::General(rule) => {
                let (p, a, b) = rule.parameters();
                write!(f, " -p {} -a {} -b {}", to_text(p), to_text(a), to_text(b))
            }
            RuleSpec::Shortcut => f.write_str(" --shortcut"),
            RuleSpec::Piecewise(rule) => {
                write!(f, " --rule '{}'", shorten(&spell(rule), max_rule_length))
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
