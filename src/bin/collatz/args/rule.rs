//! The flags that choose the rule, and the flags that limit the steps and the size of the terms.
//!
//! `-p`, `-a` and `-b` give a [`General`] rule, which takes n to n/P if P divides n, and otherwise
//! to An+B. `--shortcut` and `--rule` give a [`Piecewise`] rule, which has one formula for each
//! remainder of n by some modulus. (The exception is `--rule 'n/2, 3n+1'`, which gives the default
//! `General` rule.) In the argument of `Piecewise::new`, a triple (a, b, d) is the formula
//! (an+b)/d.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use num_traits::Signed;

use super::{Until, count};
use crate::failure::bad_input;
use crate::number::Number;
use crate::rule::{self, AnyRule};
use crate::setup::{Setup, UntilTarget};

#[derive(Args, Debug)]
#[command(next_help_heading = "Rule")]
pub struct RuleFlags {
    /// Divide a term by P if it is a multiple of P [default: 2]
    #[arg(short, short_alias = 'P')]
    p: Option<Number>,
    /// Multiply any other term by A [default: 3]
    #[arg(short)]
    a: Option<Number>,
    /// Add B after multiplying by A [default: 1]
    #[arg(short)]
    b: Option<Number>,
    /// Take an odd term n to (An+B)/2 in one step; A and B must be odd
    #[arg(long, conflicts_with = "p")]
    shortcut: bool,
    /// A rule such as 5n+1 (which halves the even terms), 'n/2, 7n+1, n/2, 7n-1' (a formula for each
    /// remainder), '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt' or 'k -> 5k+1' (for every term)
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = rule::parse)]
    #[arg(conflicts_with_all = ["p", "a", "b", "shortcut"])]
    rule: Option<Piecewise>,
}

impl RuleFlags {
    /// Returns the chosen rule.
    pub fn rule(&self) -> Result<AnyRule> {
        if let Some(rule) = &self.rule {
            // `--rule 'n/2, 3n+1'` is the default rule, so return it as a `General` rule. The
            // command then accepts the same checkpoint files as it does without `--rule`.
            let is_standard = Piecewise::new([(1, 0, 2), (3, 1, 1)]).as_ref() == Ok(rule);
            return Ok(if is_standard {
                Either::Left(General::default())
            } else {
                Either::Right(rule.clone())
            });
        }
        let value_or = |flag: &Option<Number>, default: u8| -> BigInt {
            flag.as_ref().map_or(default.into(), |number| number.value.clone())
        };
        let (a, b) = (value_or(&self.a, 3), value_or(&self.b, 1));
        if !self.shortcut {
            return General::new(value_or(&self.p, 2), a, b)
                .map(Either::Left)
                .map_err(|error| bad_input!("{error}"));
        }
        if !(a.bit(0) && b.bit(0)) {
            return Err(bad_input!(
                "--shortcut halves An+B for odd n, so -a and -b must both be odd; for other rules use --rule"
            ));
        }
        let (Ok(a), Ok(b)) = (a.try_into(), b.try_into()) else {
            return Err(bad_input!("with --shortcut, -a and -b must fit 64 bits"));
        };
        Ok(Either::Right(Piecewise::new([(1, 0, 2), (a, b, 2)])?))
    }
}

// The flags for the rule, together with the flags for the limits.
#[derive(Args, Debug)]
pub struct SetupFlags {
    #[command(flatten)]
    rule: RuleFlags,
    /// Stop after K steps [default: no limit, but a trajectory that seems endless is cut short]
    #[arg(long, value_name = "K", value_parser = count(0..=u64::MAX))]
    max_steps: Option<u64>,
    /// Stop at a term whose absolute value is greater than V
    #[arg(long, value_name = "V")]
    max_value: Option<Number>,
}

impl SetupFlags {
    /// Returns the setup for the target `until`, or for the rule's default target.
    pub fn setup(&self, until: Option<UntilTarget>) -> Result<Setup> {
        let rule = self.rule.rule()?;
        let until = until.unwrap_or_else(|| UntilTarget::default_for(&rule));
        let max_value = self.max_value.as_ref().map(|max| max.value.abs());
        Ok(Setup::new(rule, until, self.max_steps, max_value))
    }

    /// Like [`Self::setup`], for a target that may be numbers. The caller handles `never`.
    pub fn setup_until(&self, until: Option<&Until>) -> Result<Setup> {
        match until {
            None | Some(Until::Never) => self.setup(None),
            Some(&Until::Named(target)) => self.setup(Some(target)),
            Some(Until::Terms(terms)) => {
                Ok(Setup { target_terms: terms.clone(), ..self.setup(Some(UntilTarget::One))? })
            }
        }
    }
}

// The flag for the target, together with the flags for the rule and the limits.
#[derive(Args, Debug)]
pub struct UntilFlags {
    /// Where to stop [default: one, but repeat if the rule can halt]
    #[arg(long, value_enum, help_heading = None)]
    pub until: Option<UntilTarget>,
    #[command(flatten)]
    setup: SetupFlags,
}

impl UntilFlags {
    pub fn setup(&self) -> Result<Setup> {
        self.setup.setup(self.until)
    }
}

// Hidden copies of the flags for the rule and the limits. `collatz verify` works only for 3n+1. It
// parses these flags only in order to refuse them with a clear message.
#[derive(Args, Debug)]
pub struct NoRuleFlags {
    // One argument with aliases stands for all the flags that take a value.
    #[arg(short = 'p', short_aliases = ['P', 'a', 'b'], hide = true)]
    #[arg(long = "max-steps", aliases = ["max-value", "rule"])]
    values: Vec<String>,
    #[arg(long, hide = true)]
    shortcut: bool,
}

impl NoRuleFlags {
    /// Returns the rule 3n+1 with no limits, or an error if the user gave any of these flags.
    pub fn setup(&self) -> Result<Setup> {
        if self.shortcut || !self.values.is_empty() {
            return Err(bad_input!(
                "`verify` works for 3n+1 alone, so it takes none of -p, -a, -b, --shortcut, --rule, \
                 --max-steps and --max-value; for other rules, try `collatz cycles`"
            ));
        }
        Ok(Setup::new(Either::Left(General::default()), UntilTarget::One, None, None))
    }
}
