//! The flags that choose the rule, and the limits on a trajectory.
//!
//! `-p`, `-a` and `-b` give a [`General`] rule. `--shortcut` and `--rule` give a [`Piecewise`] rule.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, General, Piecewise, Rule};
use itertools::Either;
use num_traits::Signed;

use super::count;
use crate::failure::bad_input;
use crate::number::Number;
use crate::output::note;
use crate::setup::{AnyRule, Setup, shortcut};

/// The default step limit for rules other than 3n+1, whose trajectories often grow for ever.
const DEFAULT_LIMIT: u64 = 1000;

#[derive(Args, Debug)]
#[command(next_help_heading = "Rule")]
pub struct RuleFlags {
    /// Divide by P where P divides the term [default: 2]
    #[arg(short, short_alias = 'P')]
    p: Option<Number>,
    /// Multiply any other term by A [default: 3]
    #[arg(short)]
    a: Option<Number>,
    /// Add B after multiplying by A [default: 1]
    #[arg(short)]
    b: Option<Number>,
    /// Count (An+B)/2 as one step; A and B must be odd
    #[arg(long, conflicts_with = "p")]
    shortcut: bool,
    /// A rule with one formula for each residue, such as 'n/2, (5n+1)/2' or '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["p", "a", "b", "shortcut"])]
    rule: Option<Piecewise>,
}

impl RuleFlags {
    /// Returns the chosen rule. Call it only once, because it may print a note.
    pub fn rule(&self) -> Result<AnyRule> {
        if let Some(rule) = &self.rule {
            note_single_formula(rule);
            // The standard rule gets the same defaults and checkpoints, however it is typed.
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

/// Warns about a rule such as `--rule 3n+1`, whose author probably meant even terms to be halved.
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

#[derive(Args, Debug)]
pub struct SetupFlags {
    #[command(flatten)]
    rule: RuleFlags,
    /// Stop after K steps [default: 1000, but no limit for 3n+1 or with --max-value]
    #[arg(long, value_name = "K", value_parser = count(0..=u64::MAX))]
    pub max_steps: Option<u64>,
    /// Stop at a term of greater magnitude than V
    #[arg(long, value_name = "V")]
    max_value: Option<Number>,
}

impl SetupFlags {
    pub fn setup(&self) -> Result<Setup> {
        let rule = self.rule.rule()?;
        let max_value = self.max_value.as_ref().map(|max| max.value.abs());
        let is_collatz =
            [Either::Left(General::default()), Either::Right(shortcut())].contains(&rule);
        let may_diverge = !is_collatz && max_value.is_none();
        Ok(Setup {
            rule,
            max_steps: self.max_steps.or(may_diverge.then_some(DEFAULT_LIMIT)),
            max_value,
        })
    }
}

// `verify` takes no rule. It parses the rule flags only so that it can explain why it refuses them.
#[derive(Args, Debug)]
pub struct NoRuleFlags {
    #[arg(short = 'p', short_aliases = ['P', 'a', 'b'], hide = true)]
    #[arg(long = "max-steps", aliases = ["max-value", "rule"])]
    values: Vec<String>,
    #[arg(long, hide = true)]
    shortcut: bool,
}

impl NoRuleFlags {
    pub fn setup(&self) -> Result<Setup> {
        if self.shortcut || !self.values.is_empty() {
            return Err(bad_input!(
                "`verify` works for 3n+1 alone, so it takes none of -p, -a, -b, --shortcut, --rule, \
                 --max-steps and --max-value; for other rules, try `collatz cycles`"
            ));
        }
        Ok(Setup { rule: Either::Left(General::default()), max_steps: None, max_value: None })
    }
}
