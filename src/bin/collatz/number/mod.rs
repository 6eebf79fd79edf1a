//! Reads integers in the forms that people type, such as `1,000`, `1e20` or `2^64-1`, and prints
//! integers of any size.
//!
//! | module | job |
//! |---|---|
//! | `expression` | parses a text into a tree of operations |
//! | `literal` | reads each single number in that text |
//! | `evaluate` | checks that no result will be too large, and computes the exact value |
//! | `cell` | reads a number from a file, and refuses it if a spreadsheet may have changed it |
//! | `decimal` | prints an integer, in full or shortened |

mod cell;
mod decimal;
mod evaluate;
mod expression;
mod literal;
#[cfg(test)]
pub mod tests;

use std::fmt;
use std::iter::once;
use std::str::FromStr;

pub use cell::{check_cell, looks_like_number, read_cell};
use collatz_iter::BigInt;
pub use decimal::{Decimal, log10};
use itertools::Either;

/// The greatest number of characters that a shortened text keeps at each end.
const KEPT_CHARACTERS: usize = 20;

/// An integer, together with the text from which it was read.
#[derive(Clone, Debug)]
pub struct Number {
    pub value: BigInt,
    /// The text as the user typed it, shortened if it is long. Messages and titles show this text.
    typed: String,
}

impl Number {
    /// Computes the value of a number or an expression. The error says why that is impossible.
    fn evaluate(text: &str) -> Result<Self, String> {
        // Most texts are plain, small integers, which do not need the expression parser.
        let value = match text.parse::<i128>() {
            Ok(small) => small.into(),
            Err(_) => decimal::to_big(evaluate::evaluate(expression::parse(text, true)?)?),
        };
        Ok(Self { value, typed: shorten(text, decimal::MAX_START_LENGTH) })
    }
}

/// Reads an argument of the command.
impl FromStr for Number {
    /// A message that says why the text cannot be read.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match as_range(text) {
            None => Self::evaluate(text.trim()),
            Some((low, high)) => Err(format!(
                "it looks like a range; for a range of starts, use `collatz range {low} {high}`, \
                 and for the difference, write '({low}-{high})'"
            )),
        }
    }
}

/// Prints the number as it was typed, shortened if it is long.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.typed)
    }
}

/// If `text` is two plain numbers with a dash between them and the smaller first, as in `1-100`,
/// returns both. People mean a range by that, and not a difference.
pub fn as_range(text: &str) -> Option<(Number, Number)> {
    let plain = |part: &str| {
        let unsigned = part.trim().trim_start_matches(['-', '−']);
        let is_literal = literal::read(unsigned, false).is_ok_and(|(_, rest)| rest.is_empty());
        is_literal.then(|| Number::evaluate(part.trim()).ok())?
    };
    let text = text.trim();
    let (at, dash) = text.match_indices(['-', '−', '–']).find(|&(at, _)| at > 0)?;
    let (low, high) = (&text[..at], &text[at + dash.len()..]);
    Some((plain(low)?, plain(high)?)).filter(|(low, high)| low.value < high.value)
}

/// Whether `text` has the syntax of a number or an expression. The value is not computed.
pub fn has_number_syntax(text: &str) -> bool {
    expression::parse(text.trim(), false).is_ok()
}

/// Returns `text` in a form that suits a message.
///
/// Control characters are escaped, as in `\u{1b}`.
///
/// If the text has more than `max_length` characters, its middle is left out. The number of
/// characters is then appended in parentheses, or the number of digits if the text is an integer.
/// For example, with a `max_length` of 9, `123456789012` becomes `123…012 (12 digits)`.
pub fn shorten(text: &str, max_length: usize) -> String {
    let printable = |part: &str| {
        let escape = |c: char| {
            if c.is_control() { Either::Left(c.escape_default()) } else { Either::Right(once(c)) }
        };
        String::from_iter(part.chars().flat_map(escape))
    };
    let length = text.chars().count();
    if length <= max_length {
        return printable(text);
    }
    let kept = (max_length / 3).min(KEPT_CHARACTERS);
    let offset = |index: Option<(usize, char)>| index.map_or(0, |(at, _)| at);
    let head = printable(&text[..offset(text.char_indices().nth(kept))]);
    let tail = printable(&text[offset(text.char_indices().nth_back(kept - 1))..]);
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("{head}…{tail} ({} digits)", digits.len())
    } else {
        format!("{head}…{tail} ({length} characters)")
    }
}
