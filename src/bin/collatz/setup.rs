//! The rule and the limits that the user chose, which together are called the setup.
//!
//! Commands get their trajectories and surveys from a [`Setup`], so they all apply the limits in the
//! same way. The setup also prints the note about starts that did not reach their target.

use std::fmt;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use collatz_iter::survey::{Ends, Survey};
use collatz_iter::{BigInt, General, Hailstone, Int, Piecewise, Trajectory};
use itertools::{Either, Itertools};

use crate::number::shorten;
use crate::output::note;

pub type AnyRule = Either<General, Piecewise>;

/// Returns the shortcut rule, which takes n to n/2 or to (3n+1)/2.
pub fn shortcut() -> Piecewise {
    Piecewise::new([(1, 0, 2), (3, 1, 2)]).expect("both results are integers")
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Target {
    /// The term 1
    One,
    /// A term that has the same sign as the start and is nearer zero
    BelowStart,
    /// A term that has appeared before; neither 1 nor 0 stops it
    Repeat,
}

#[derive(Clone, Debug)]
pub struct Setup {
    pub rule: AnyRule,
    pub max_steps: Option<u64>,
    pub max_value: Option<BigInt>,
}

impl Setup {
    pub fn trajectory(&self, start: BigInt, target: Target) -> Trajectory<BigInt, &AnyRule> {
        let terms = Hailstone::with_rule(start, &self.rule);
        let trajectory = match target {
            Target::One => terms.until_one(),
            Target::BelowStart => terms.until_below_start(),
            Target::Repeat => terms.until_repeat(),
        };
        let limited = trajectory.max_steps(self.max_steps.unwrap_or(u64::MAX));
        self.max_value.iter().cloned().fold(limited, Trajectory::max_value)
    }

    pub fn survey<T: Int>(&self, starts: RangeInclusive<T>) -> Survey<T, AnyRule> {
        let survey = Survey::with_rule(starts, self.rule.clone());
        let limited = survey.max_steps(self.max_steps.unwrap_or(u64::MAX));
        self.max_value.iter().cloned().fold(limited, Survey::max_value)
    }

    pub fn note_unreached(&self, ends: Ends) {
        self.note_ends(ends.total(), ends, "did not reach 1");
    }

    /// Prints a note such as "4 starts did not reach 1: 3 fell into a cycle, 1 reached zero", unless
    /// `starts` is 0. In this example, `did` is "did not reach 1".
    pub fn note_ends(&self, starts: u64, ends: Ends, did: &str) {
        let limit = self.max_steps.unwrap_or(u64::MAX);
        let causes = [
            (ends.cycled, "fell into a cycle".to_owned()),
            (ends.zero, "reached zero".to_owned()),
            (ends.halted, "halted".to_owned()),
            (ends.escaped, "escaped beyond --max-value".to_owned()),
            (
                starts.saturating_sub(ends.total()),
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
        if starts > 0 {
            note(format_args!(
                "{starts} start{} {did}: {causes}",
                if starts == 1 { "" } else { "s" }
            ));
        }
    }
}

/// Returns the rule's name for a title.
///
/// A rule that halves even terms is named by its formula for odd terms, such as `5n+1`. A rule that
/// has only one formula says so, because it would otherwise get the same name.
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
