//! Stops a run whose result would depend on a limit or a target that the user did not choose.
//!
//! An *obstacle* is a start of one of two kinds:
//!
//! - Its trajectory passes the guard, so its true end is unknown.
//! - It falls into a cycle that avoids 1, and would be left out of a survey of steps, although the
//!   user gave no target.
//!
//! The report of a piece only counts such starts. If there are any, the piece is surveyed again, so
//! that the message can name the first.

use anyhow::{Result, anyhow};
use collatz_iter::{BigInt, End};

use super::answer::Answer;
use super::spec::{JobSpec, Shard};
use crate::failure::bad_input;
use crate::guard::{Guard, is_cut_short};
use crate::number::Decimal;
use crate::setup::{Setup, UntilTarget};

/// After a cycle that avoids 1, this many more starts are tried against the guard. Under a rule
/// such as 5n+1, the advice can then name a limit as well as a target.
const STARTS_AFTER_CYCLE: u8 = 100;

/// Recognises the obstacles of one run.
pub struct Obstacles<'a> {
    spec: &'a JobSpec,
    setup: Setup,
    shard: Shard,
    /// Whether a cycle that avoids 1 is an obstacle.
    needs_target: bool,
    has_checkpoint: bool,
}

impl<'a> Obstacles<'a> {
    pub fn new(
        spec: &'a JobSpec,
        shard: Shard,
        is_target_chosen: bool,
        has_checkpoint: bool,
    ) -> Self {
        let setup = spec.setup();
        let needs_target =
            !is_target_chosen && setup.until == UntilTarget::One && spec.question.counts_steps();
        Self { spec, setup, shard, needs_target, has_checkpoint }
    }

    /// Whether `report` has, or may have, a start that only a chosen target can leave out.
    pub fn lacks_target(&self, report: &impl Answer) -> bool {
        let ends = report.ends();
        self.needs_target && (ends.cycled > 0 || report.unreached() > ends.total())
    }

    /// Fails if a piece has an obstacle. `report` is the piece's report, and `first` its first start.
    pub fn check(&self, report: &impl Answer, first: &BigInt) -> Result<()> {
        let ends = report.ends();
        let has_passed_guard = self.setup.is_guarded && ends.limited + ends.escaped > 0;
        if !has_passed_guard && !self.lacks_target(report) {
            return Ok(());
        }
        let rest = first.clone()..=self.spec.starts().into_inner().1;
        let first_of_shard = self.spec.first_start(self.shard);
        let survey = self.setup.survey_from(&first_of_shard, rest);
        let mut ends = survey.map(|(start, outcome)| (start, outcome.end));
        let guard = self.setup.guard(&first_of_shard);
        let passes_guard = |end: End| guard.is_some() && is_cut_short(end);
        let avoids_one = |end: End| self.needs_target && matches!(end, End::Cycle { .. });

        let (start, end) = ends
            .find(|&(_, end)| passes_guard(end) || avoids_one(end))
            .ok_or_else(|| anyhow!("a report counts a start that its survey does not have"))?;
        let endless = match passes_guard(end) {
            true => Some((start.clone(), end)),
            false => ends.take(STARTS_AFTER_CYCLE.into()).find(|&(_, end)| passes_guard(end)),
        };
        let cycling = avoids_one(end).then_some(start);
        Err(self.refusal(cycling, endless.zip(guard)))
    }

    /// Returns the error for a start that avoids 1, for a start that passes the guard, or for both.
    fn refusal(
        &self,
        cycling: Option<BigInt>,
        endless: Option<((BigInt, End), Guard)>,
    ) -> anyhow::Error {
        let mut causes = Vec::new();
        if let Some(start) = cycling {
            causes.push(format!("{} falls into a cycle that avoids 1", Decimal(&start).as_start()));
        }
        let mut limit = "";
        if let Some(((start, end), guard)) = endless {
            causes.push(guard.describe(&Decimal(&start).as_start(), end));
            limit = "--max-steps 1000";
        }
        let flags = |target: &str, limit: &str| format!("`{}`", format!("{target} {limit}").trim());
        let mut advice = match self.needs_target {
            false => format!("add {} to cut such trajectories short", flags("", limit)),
            true => format!(
                "add {} to count the steps until a term repeats, or {} to leave out the starts \
                 that do not reach 1",
                flags("--until repeat", limit),
                flags("--until one", limit)
            ),
        };
        if self.has_checkpoint {
            let target = if self.needs_target { "--until one" } else { "" };
            let limit = if limit.is_empty() { String::new() } else { self.limits_of_guard() };
            advice = format!(
                "to go on from the checkpoint, add {}; with a new checkpoint, {advice}",
                flags(target, &limit)
            );
        }
        bad_input!("{}, so the result would not cover every start; {advice}", causes.join(", and "))
    }

    /// Returns flags for the lowest limits that would have changed nothing in any shard so far.
    fn limits_of_guard(&self) -> String {
        let count = self.shard.count;
        let firsts = [1, count].map(|index| self.spec.first_start(Shard { index, count }));
        let guards = firsts.iter().filter_map(|first| self.setup.guard(first));
        let widest = guards.max_by_key(|guard| guard.max_bits);
        let flags =
            |it: Guard| format!("--max-steps {} --max-value 2^{}", it.max_steps, it.max_bits);
        widest.map(flags).unwrap_or_default()
    }
}
