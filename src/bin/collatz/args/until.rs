//! The flag `--until` of `sequence`, `steps` and `range`, which takes numbers as well as names.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command, ValueEnum};
use collatz_iter::BigInt;
use itertools::Itertools;

use super::unescape_negative;
use crate::number::Number;
use crate::setup::UntilTarget;

/// The value of `--until`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Until {
    Named(UntilTarget),
    /// Any of these terms.
    Terms(Vec<BigInt>),
    Never,
}

#[derive(Clone, Copy, Debug)]
pub struct UntilParser {
    pub allows_never: bool,
}

impl UntilParser {
    fn parse(self, text: &str) -> Result<Until, String> {
        let text = unescape_negative(text);
        if let Ok(target) = UntilTarget::from_str(text, false) {
            return Ok(Until::Named(target));
        }
        if text == "never" && self.allows_never {
            return Ok(Until::Never);
        }
        if !text.contains(|c: char| c.is_ascii_digit()) {
            let names = self.names().map(|name| name.get_name().to_owned()).join(", ");
            return Err(format!("type {names}, or numbers such as 3 or 1,10"));
        }
        // The commas of `1,000` are in one number, and those of `1,10` are between numbers.
        let terms = match text.parse::<Number>() {
            Ok(one) if !text.contains(',') || text.contains(",0") => vec![one.value],
            Ok(one) => {
                let several = text.replace(',', ", ");
                return Err(format!(
                    "write {} for one number, or '{several}' for several",
                    one.value
                ));
            }
            Err(_) => {
                text.split(',').map(|it| it.parse().map(|it: Number| it.value)).try_collect()?
            }
        };
        Ok(if terms == [BigInt::ONE] {
            Until::Named(UntilTarget::One)
        } else {
            Until::Terms(terms)
        })
    }

    fn names(self) -> impl Iterator<Item = PossibleValue> {
        let never = PossibleValue::new("never").help(
            "No target; only --max-steps or --max-value ends the sequence, and if the rule halts at \
             a term, that term appears again and again",
        );
        let names = UntilTarget::value_variants().iter().filter_map(ValueEnum::to_possible_value);
        names.chain(self.allows_never.then_some(never))
    }
}

impl TypedValueParser for UntilParser {
    type Value = Until;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        text: &OsStr,
    ) -> Result<Until, clap::Error> {
        let parser = *self;
        (move |text: &str| Self::parse(parser, text)).parse_ref(command, arg, text)
    }

    /// Returns the names, for the help and for completions.
    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names()))
    }
}
