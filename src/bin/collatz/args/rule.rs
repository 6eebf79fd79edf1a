//! The flags that choose the rule, and the flags that limit the steps and the size of the terms.
//!
//! `-p`, `-a` and `-b` give a [`General`] rule, which takes n to n/P if P divides n, and otherwise
//! to An+B. `--shortcut` and `--rule` give a [`Piecewise`] rule, which has one formula for each
//! remainder of n by some modulus. (The exception is `--rule 'n/2, 3n+1'`, which gives the default
//! `General` rule.) In the argument of `Piecewise::new`, a triple (a, b, d) is the formula
//! (an+b)/d.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, General, Piecewise, Rule};
use itertools::Either;
use num_traits::Signed;

use super::count;
use crate::failure::bad_input;
use crate::number::Number;
use crate::output::note;
use crate::setup::{AnyRule, Setup, UntilTarget, shortcut};

/// The default limit on the steps. It does not apply to 3n+1 or its `--shortcut` form. Under other
/// rules, the terms often grow for ever, so a command without a limit might never finish.
/// `--max-value` also stops such growth, so the default does not apply with that flag either.
const DEFAULT_LIMIT: u64 = 1000;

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
    /// A rule with one formula for each remainder, such as 'n/2, (5n+1)/2' (for even and odd n) or
    /// '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["p", "a", "b", "shortcut"])]
    rule: Option<Piecewise>,
}

impl RuleFlags {
    /// Returns the chosen rule. Call this method only once, because it may print a note.
    pub fn rule(&self) -> Result<AnyRule> {
        if let Some(rule) = &self.rule {
            note_single_formula(rule);
            // `--rule 'n/2, 3n+1'` is the default rule, so return it as a `General` rule. The
            // command then has the same default limits and accepts the same checkpoint files as it
            // does without `--rule`.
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

/// Prints a note if `rule` has only one formula, as in `--rule 3n+1`. Such a rule treats even and
/// odd terms alike, but the user probably wanted to divide the even terms by 2. A rule that only
/// halts gets no note.
fn note_single_formula(rule: &Piecewise) {
    if rule.modulus() > 1 || rule.halts(&BigInt::ZERO) {
        return;
    }
    // The formula An+B takes 0 to B, and 1 to A+B.
    if let (Ok(b), Ok(sum)) = (rule.step(&BigInt::ZERO), rule.step(&BigInt::ONE)) {
        let a = sum - &b;
        note(format_args!(
            "this rule applies {rule} to every term, and never halves; to halve the even terms, \
             use --rule 'n/2, {rule}' or -a {a} -b {b}"
        ));
    }
}

// The flags for the rule, together with the flags for the limits.
#[derive(Args, Debug)]
pub struct SetupFlags {
    #[command(flatten)]
    rule: RuleFlags,
    /// Stop after K steps [default: 1000, but no limit for 3n+1 or with --max-value]
    #[arg(long, value_name = "K", value_parser = count(0..=u64::MAX))]
    pub max_steps: Option<u64>,
    /// Stop at a term whose absolute value is greater than V
    #[arg(long, value_name = "V")]
    max_value: Option<Number>,
}

impl SetupFlags {
    /// Returns the setup for the target `until`. If the user gave no limit, and the rule is neither
    /// 3n+1 nor its `--shortcut` form, the step limit is [`DEFAULT_LIMIT`].
    pub fn setup(&self, until: UntilTarget) -> Result<Setup> {
        let rule = self.rule.rule()?;
        let max_value = self.max_value.as_ref().map(|max| max.value.abs());
        let is_collatz =
            [Either::Left(General::default()), Either::Right(shortcut())].contains(&rule);
        let may_diverge = !is_collatz && max_value.is_none();
        Ok(Setup {
            rule,
            until,
            max_steps: self.max_steps.or(may_diverge.then_some(DEFAULT_LIMIT)),
            max_value,
        })
    }
}

// The flag for the target, together with the flags for the rule and the limits.
#[derive(Args, Debug)]
pub struct UntilFlags {
    /// Where to stop
    #[arg(long, value_enum, default_value = "one", help_heading = None)]
    until: UntilTarget,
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
        let rule = Either::Left(General::default());
        Ok(Setup { rule, until: UntilTarget::One, max_steps: None, max_value: None })
    }
}
