//! Holds the rule, the target and the limits that the user chose. Together they are called the
//! *setup*.
//!
//! Commands get their trajectories and surveys from a [`Setup`], so they all apply the limits in
//! the same way. The setup also prints a note if some trajectories did not reach their target.

use std::fmt;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use collatz_iter::survey::{Ends, Survey};
use collatz_iter::{BigInt, End, General, Hailstone, Int, Piecewise, Trajectory};
use itertools::{Either, Itertools};
use serde::{Deserialize, Serialize};

use crate::number::shorten;
use crate::output::note;

/// Any rule that the user can choose. A [`General`] rule takes n to n/P if P divides n, and
/// otherwise to An+B. A [`Piecewise`] rule has one formula for each remainder of n modulo a fixed
/// number.
pub type AnyRule = Either<General, Piecewise>;

/// Returns the shortcut rule, which takes even n to n/2 and odd n to (3n+1)/2.
pub fn shortcut() -> Piecewise {
    // A triple (a, b, d) means (an+b)/d. The first is for even n, and the second for odd n.
    Piecewise::new([(1, 0, 2), (3, 1, 2)]).expect("both results are integers")
}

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

/// A rule, a target, and the limits on each trajectory. A limit of `None` means that there is no
/// limit.
#[derive(Clone, Debug)]
pub struct Setup {
    pub rule: AnyRule,
    pub until: UntilTarget,
    /// A trajectory takes at most this many steps.
    pub max_steps: Option<u64>,
    /// A trajectory stops at a term whose magnitude is greater than this value.
    pub max_value: Option<BigInt>,
}

impl Setup {
    /// Returns the trajectory from `start`.
    pub fn trajectory(&self, start: BigInt) -> Trajectory<BigInt, &AnyRule> {
        let terms = Hailstone::with_rule(start, &self.rule);
        let trajectory = match self.until {
            UntilTarget::One => terms.until_one(),
            UntilTarget::BelowStart => terms.until_below_start(),
            UntilTarget::Repeat => terms.until_repeat(),
        };
        let limited = trajectory.max_steps(self.max_steps.unwrap_or(u64::MAX));
        self.max_value.iter().cloned().fold(limited, Trajectory::max_value)
    }

    /// Returns a survey of `starts`.
    pub fn survey<T: Int>(&self, starts: RangeInclusive<T>) -> Survey<T, AnyRule> {
        let survey = Survey::with_rule(starts, self.rule.clone());
        let survey = match self.until {
            UntilTarget::One => survey.until_one(),
            UntilTarget::BelowStart => survey.until_below_start(),
            UntilTarget::Repeat => survey.until_repeat(),
        };
        let limited = survey.max_steps(self.max_steps.unwrap_or(u64::MAX));
        self.max_value.iter().cloned().fold(limited, Survey::max_value)
    }

    /// Says what a start has done if it has not reached the target, as in "did not reach 1".
    pub fn failure(&self) -> &'static str {
        match self.until {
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
    pub fn note_unreached(&self, ends: Ends, in_result: Unreached) {
        self.note_ends(ends.total(), ends, self.failure(), in_result);
    }

    /// Prints a note that says how many starts did not reach their target, and why. `total` is the
    /// number of such starts. If it is 0, nothing is printed.
    ///
    /// An example is "4 starts did not reach 1: 3 fell into a cycle, 1 reached zero". Here `total`
    /// is 4, `failure` is "did not reach 1", and `ends` gives the 3 and the 1.
    ///
    /// The counts in `ends` may add up to less than `total`. This happens when a survey resumes
    /// from a checkpoint file in an old format, which does not record how the trajectories ended.
    pub fn note_ends(&self, total: u64, ends: Ends, failure: &str, in_result: Unreached) {
        let limit = self.max_steps.unwrap_or(u64::MAX);
        let causes = [
            (ends.cycled, "fell into a cycle".to_owned()),
            (ends.zero, "reached zero".to_owned()),
            (ends.halted, "halted".to_owned()),
            (ends.escaped, "escaped beyond --max-value".to_owned()),
            (
                total.saturating_sub(ends.total()),
                "came from a checkpoint that does not say why".to_owned(),
            ),
            (
                ends.limited,
                format!("stopped at the limit of {limit} steps, which --max-steps sets"),
            ),
        ];
        let causes = causes.iter().filter(|(count, _)| *count > 0);
        let causes = causes
            .format_with(", ", |(count, cause), write| write(&format_args!("{count} {cause}")));
        let advice = match in_result {
            Unreached::LeftOut if ends.cycled > 0 => {
                "; with --until repeat, the starts that fall into a cycle count too"
            }
            _ => "",
        };
        if total > 0 {
            note(format_args!(
                "{total} start{} {failure}: {causes}{advice}",
                if total == 1 { "" } else { "s" }
            ));
        }
    }
}

/// What a command's result does with the starts that do not reach the target.
#[derive(Clone, Copy, Debug)]
pub enum Unreached {
    Included,
    LeftOut,
}

/// Returns the rule's name for a title.
///
/// If a rule takes even n to n/2 and has one formula for odd n, its name is the formula for odd n,
/// such as `5n+1`. Other rules are named by their full text. A long name is shortened.
///
/// The exception is a rule that applies one formula to every term. Its text, such as `5n+1`, would
/// look like the name of a rule that halves. So its name is the unshortened text, followed by "at
/// every step, with no halving".
pub fn name_of(rule: &AnyRule) -> String {
    let text = rule.to_string();
    if rule.as_ref().right().is_some_and(|rule| rule.modulus() == 1) {
        return format!("{text} at every step, with no halving");
    }
    let odd = text.strip_prefix("n/2, ").filter(|&odd| !odd.contains(',') && odd != "halt");
    shorten(odd.unwrap_or(&text), 90)
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_of(&self.rule))
    }
}
