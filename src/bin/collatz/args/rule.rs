//! Which rule to follow, and how far.

use anyhow::Result;
use clap::Args;
use collatz_iter::{BigInt, General, Piecewise};
use itertools::Either;
use num_traits::Signed;

use super::count;
use crate::failure::bad_input;
use crate::number::Number;
use crate::setup::{AnyRule, Setup, shortcut};

/// Rules other than 3n+1 often diverge.
const DEFAULT_LIMIT: u64 = 1000;

#[derive(Args, Debug)]
#[command(next_help_heading = "Rule")]
pub struct RuleFlags {
    /// Divide by P where P divides the term [default: 2]
    #[arg(short, short_alias = 'P')]
    p: Option<Number>,
    /// Elsewhere multiply by A [default: 3]
    #[arg(short)]
    a: Option<Number>,
    /// ...and add B [default: 1]
    #[arg(short)]
    b: Option<Number>,
    /// Count (An+B)/2 as one step; A and B must be odd
    #[arg(long, conflicts_with = "p")]
    shortcut: bool,
    /// Any rule by residues, such as 'n/2, (5n+1)/2' or '3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["p", "a", "b", "shortcut"])]
    rule: Option<Piecewise>,
}

impl RuleFlags {
    pub fn rule(&self) -> Result<AnyRule> {
        if let Some(rule) = &self.rule {
            // However 3n+1 is typed, it has the same defaults and checkpoints.
            let is_standard: bool = Piecewise::new([(1, 0, 2), (3, 1, 1)]).as_ref() == Ok(rule);
            return Ok(if is_standard {
                Either::Left(General::default())
            } else {
                Either::Right(rule.clone())
            });
        }
        let or = |flag: &Option<Number>, default: u8| -> BigInt {
            flag.as_ref().map_or(default.into(), |number| number.value.clone())
        };
        let (a, b) = (or(&self.a, 3), or(&self.b, 1));
        if !self.shortcut {
            return General::new(or(&self.p, 2), a, b)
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
        let rule: AnyRule = self.rule.rule()?;
        let max_value: Option<BigInt> = self.max_value.as_ref().map(|max| max.value.abs());
        let is_collatz: bool =
            [Either::Left(General::default()), Either::Right(shortcut())].contains(&rule);
        let may_diverge: bool = !is_collatz && max_value.is_none();
        Ok(Setup {
            rule,
            max_steps: self.max_steps.or(may_diverge.then_some(DEFAULT_LIMIT)),
            max_value,
        })
    }
}

/// The rule flags of `verify`, known only so as to be refused clearly.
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
                "`verify` exists for 3n+1 alone, so it takes none of -p, -a, -b, --shortcut, --rule, \
                 --max-steps and --max-value; for other rules, try `collatz cycles`"
            ));
        }
        Ok(Setup { rule: Either::Left(General::default()), max_steps: None, max_value: None })
    }
}
