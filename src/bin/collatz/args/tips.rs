//! Adds a tip to the usage errors that new users often get. The tip shows what to type instead.
//!
//! An error from the crate `clap` says which argument it refused. This module recognises some
//! common mistakes, such as the missing subcommand in `collatz 27`, or `--json` instead of
//! `--format json`. For these mistakes, it replaces clap's own suggestions by a tip.

use std::ffi::OsString;

use clap::Command;
use clap::error::{ContextKind, ContextValue, Error, ErrorKind};
use collatz_iter::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::number::has_number_syntax;

/// Adds a tip to `error` if the mistake is a known one. `root` is clap's description of `collatz`
/// and its subcommands, and `arguments` is the command line that was refused.
pub fn add_tip(error: &mut Error, root: &Command, arguments: &[OsString]) {
    let command = arguments.iter().skip(1).find_map(|word| root.find_subcommand(word));
    let context = |kind| Some(error.get(kind)?.to_string().trim().to_owned());
    let tip = match error.kind() {
        ErrorKind::InvalidSubcommand if command.is_none() => {
            context(ContextKind::InvalidSubcommand).and_then(|word| number_tip(&word))
        }
        ErrorKind::UnknownArgument => context(ContextKind::InvalidArg).and_then(|word| {
            match (word.strip_prefix("--"), command?.get_name()) {
                (Some(format), _) => format_tip(format, command?),
                (None, "step") => step_tip(&word),
                (None, _) => None,
            }
        }),
        // In `sequence`, `steps` and `plot trajectory`, the argument `N` is a start.
        ErrorKind::ValueValidation => context(ContextKind::InvalidArg)
            .filter(|name| name.starts_with("<N>") || name.starts_with("[N]"))
            .and_then(|_| fraction_tip(&context(ContextKind::InvalidValue)?)),
        _ => None,
    };
    if let Some(tip) = tip {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    } else if let Some(ContextValue::StyledStrs(mut tips)) = error.remove(ContextKind::Suggested) {
        // clap advises to pass an unknown flag after `--`. That never helps, because a negative
        // number needs no `--`, and any other value would be refused.
        tips.retain(|tip| !tip.to_string().contains("as a value"));
        if !tips.is_empty() {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
        }
    }
}

/// Returns `word` with any quotes that a shell needs. For example, `27` stays as it is, and `52!`
/// becomes `'52!'`.
pub fn quoted(word: &str) -> String {
    let is_safe = word.chars().all(|c| c.is_alphanumeric() || "+-^,._/".contains(c));
    if is_safe { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// If `word` looks like a number or an expression, returns it [`quoted`].
pub fn quoted_number(word: &str) -> Option<String> {
    has_number_syntax(word).then(|| quoted(word))
}

/// Returns the tip for a user who typed a number instead of a subcommand, as in `collatz 27`.
fn number_tip(word: &str) -> Option<String> {
    let start = quoted_number(word)?;
    Some(format!(
        "`collatz steps {start}` counts the steps, and `collatz sequence {start}` prints the terms"
    ))
}

/// Returns the tip for `collatz step 27`, where the user probably meant `steps`.
fn step_tip(word: &str) -> Option<String> {
    let start = quoted_number(word)?;
    Some(format!(
        "`collatz steps {start}` counts the steps, and `collatz step --state FILE --init {start}` \
         begins a run that is kept in a file"
    ))
}

/// Returns the tip for a user who typed a format as a flag, as in `--json`. If `command` has no
/// such format, there is no tip.
fn format_tip(format: &str, command: &Command) -> Option<String> {
    let flag = command.get_arguments().find(|flag| flag.get_long() == Some("format"))?;
    let formats = flag.get_possible_values();
    let format = formats.iter().find(|value| value.matches(format, true))?.get_name();
    Some(format!("write `--format {format}` after `collatz {}`", command.get_name()))
}

/// Returns the tip for a start that is a fraction, such as `-1/7`.
///
/// A fraction with an odd denominator has a trajectory too: the fraction counts as odd if its
/// numerator is odd. The command accepts only integers, but it can compute the numerators in that
/// trajectory. For example, if n is odd, the rule 3n+1 takes n/7 to (3n+7)/7. So the numerators
/// follow the rule 3n+7, which `-b 7` selects. This works for any odd denominator. If the reduced
/// fraction has an even denominator, there is no tip.
fn fraction_tip(word: &str) -> Option<String> {
    let integer = |text: &str| text.trim().replace('−', "-").parse::<BigInt>().ok();
    let (numerator, denominator) = word.split_once(['/', '÷'])?;
    let numerator = integer(numerator)?;
    let denominator = integer(denominator).filter(|denominator| *denominator != BigInt::ZERO)?;
    // Reduce the fraction, and make its denominator positive.
    let common = numerator.gcd(&denominator) * denominator.signum();
    let (numerator, denominator) = (numerator / &common, denominator / &common);
    denominator.is_odd().then(|| {
        format!(
            "`collatz sequence {numerator} -b {denominator}` prints the numerators in the 3n+1 \
             trajectory of {numerator}/{denominator}; add `--until repeat` to continue after a \
             numerator of 1"
        )
    })
}
