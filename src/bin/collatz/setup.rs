//! Holds the rule, the target and the limits that the user chose. Together they are called the
//! *setup*.
//!
//! Commands get their trajectories and surveys from a [`Setup`], so they all apply the limits and
//! the [`Guard`] in the same way.

use std::fmt;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use collatz_iter::survey::{Ends, Survey};
use collatz_iter::{BigInt, End, Hailstone, Trajectory};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::guard::Guard;
use crate::output::note;
use crate::rule::{AnyRule, can_halt, is_collatz, name_of};

// The term at which a trajectory should stop. The doc comments are the help for `--until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum UntilTarget {
    /// The term 1
    One,
    /// A term that has the same sign as the start and is nearer zero
    BelowStart,
    /// A term that has appeared before; the sequence goes on past 1 and 0
    Repeat,
}

impl UntilTarget {
    /// The target if the user gives none. A rule that can halt runs until it halts or repeats.
    pub fn default_for(rule: &AnyRule) -> Self {
        if can_halt(rule) { Self::Repeat } else { Self::One }
    }

    /// The value of `--until` that selects this target.
    pub fn flag_value(self) -> String {
        self.to_possible_value().expect("no target is hidden").get_name().to_owned()
    }

    /// Whether a trajectory that ends in this way has reached the target. A survey to a repeat
    /// also counts a trajectory that halts.
    pub fn is_reached(self, end: End) -> bool {
        end == End::Reached
            || self == Self::Repeat && matches!(end, End::Cycle { .. } | End::Halted)
    }
}

/// A rule, a target, and the limits on each trajectory.
#[derive(Clone, Debug)]
pub struct Setup {
    pub rule: AnyRule,
    pub until: UntilTarget,
    /// The terms that take the place of 1 as the target, if the user gave any. A trajectory from this
    /// setup goes on past them. The module `targeted` ends it there.
    pub target_terms: Vec<BigInt>,
    /// The value of `--max-steps`.
    pub max_steps: Option<u64>,
    /// The magnitude of `--max-value`.
    pub max_value: Option<BigInt>,
    /// Whether a [`Guard`] takes the place of the limits.
    pub is_guarded: bool,
}

impl Setup {
    pub fn new(
        rule: AnyRule,
        until: UntilTarget,
        max_steps: Option<u64>,
        max_value: Option<BigInt>,
    ) -> Self {
        let is_guarded = max_steps.is_none() && max_value.is_none() && !is_collatz(&rule);
        Self { rule, until, target_terms: Vec::new(), max_steps, max_value, is_guarded }
    }

    /// Returns the guard for `start`, or for a range that begins there, if there is a guard.
    pub fn guard(&self, start: &BigInt) -> Option<Guard> {
        // The numbers of a piecewise rule fit 64 bits, which any guard allows for.
        let rule_bits = self.rule.as_ref().left().map_or(0, |rule| {
            let (p, a, b) = rule.parameters();
            p.bits().max(a.bits()).max(b.bits())
        });
        self.is_guarded.then(|| Guard::new(start, rule_bits))
    }

    /// Returns the limits on the steps and on the terms, from the user or from the guard of `start`.
    fn limits(&self, start: &BigInt) -> (u64, Option<BigInt>) {
        match self.guard(start) {
            Some(guard) => (guard.max_steps, Some(guard.max_value())),
            None => (self.max_steps.unwrap_or(u64::MAX), self.max_value.clone()),
        }
    }

    /// Returns the trajectory from `start`.
    pub fn trajectory(&self, start: BigInt) -> Trajectory<BigInt, &AnyRule> {
        let (max_steps, max_value) = self.limits(&start);
        let terms = Hailstone::with_rule(start, &self.rule);
        let trajectory = match self.until {
            _ if !self.target_terms.is_empty() => terms.until_repeat(),
            UntilTarget::One => terms.until_one(),
            UntilTarget::BelowStart => terms.until_below_start(),
            UntilTarget::Repeat => terms.until_repeat(),
        };
        max_value.into_iter().fold(trajectory.max_steps(max_steps), Trajectory::max_value)
    }

    /// Returns a survey of `starts`.
    pub fn survey(&self, starts: RangeInclusive<BigInt>) -> Survey<BigInt, AnyRule> {
        self.survey_from(&starts.start().clone(), starts)
    }

    /// Returns a survey of `starts`, for a caller that will examine them from `first` on.
    pub fn survey_from(
        &self,
        first: &BigInt,
        starts: RangeInclusive<BigInt>,
    ) -> Survey<BigInt, AnyRule> {
        let (max_steps, max_value) = self.limits(first);
        let survey = Survey::with_rule(starts, self.rule.clone());
        let survey = match self.until {
            UntilTarget::One => survey.until_one(),
            UntilTarget::BelowStart => survey.until_below_start(),
            UntilTarget::Repeat => survey.until_repeat(),
        };
        max_value.into_iter().fold(survey.max_steps(max_steps), Survey::max_value)
    }

    /// Says what a start has done if it has not reached the target, as in "did not reach 1".
    pub fn failure(&self) -> &'static str {
        match self.until {
            _ if !self.target_terms.is_empty() => "did not reach the target",
            UntilTarget::One => "did not reach 1",
            UntilTarget::BelowStart => "did not fall below the start",
            UntilTarget::Repeat => "repeated no term",
        }
    }

    /// Adds a trajectory to `ends`, unless it has reached the target.
    pub fn count_unreached(&self, ends: &mut Ends, end: End) {
        if !self.until.is_reached(end) {
            ends.count(end);
        }
    }

    /// Prints a note about the starts that did not reach the target, if there are any. `ends` says
    /// how many of their trajectories ended in each way.
    pub fn note_unreached(&self, ends: Ends) {
        self.note_ends("", ends.total(), ends);
    }

    /// Prints a note such as "4 starts did not reach 1: 3 fell into a cycle, 1 reached zero", unless
    /// `total` is 0. Here `total` is 4, and `ends` gives the 3 and the 1. The note begins with
    /// `prefix`.
    ///
    /// The counts in `ends` may add up to less than `total`, because a checkpoint of version 1 does
    /// not record how the trajectories ended.
    pub fn note_ends(&self, prefix: &str, total: u64, ends: Ends) {
        let cut_short = ends.escaped + ends.limited;
        let [escaped, limited, guarded] =
            if self.is_guarded { [0, 0, cut_short] } else { [ends.escaped, ends.limited, 0] };
        let limit = self.max_steps.unwrap_or(u64::MAX);
        let causes = [
            (ends.cycled, "fell into a cycle"),
            (ends.zero, "reached zero"),
            (ends.halted, "halted"),
            (escaped, "escaped beyond --max-value"),
            (limited, &format!("stopped at the limit of {limit} steps")),
            (guarded, "had no end in sight (--max-steps sets how far to look)"),
            (total.saturating_sub(ends.total()), "came from a checkpoint that does not say why"),
        ];
        let causes = causes.iter().filter(|(count, _)| *count > 0);
        let causes = causes
            .format_with(", ", |(count, cause), write| write(&format_args!("{count} {cause}")));
        let plural = if total == 1 { "" } else { "s" };
        if total > 0 {
            note(format_args!("{prefix}{total} start{plural} {}: {causes}", self.failure()));
        }
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_of(&self.rule))
    }
}
