//! Integers as people type them. Everything is exact; a float only ever estimates a size.

mod cell;
mod decimal;
mod evaluate;
mod expression;
mod literal;
#[cfg(test)]
pub mod tests;

use std::fmt;
use std::str::FromStr;

pub use cell::{looks_like_number, read_cell};
use collatz_iter::BigInt;
pub use decimal::{Decimal, log10};

/// Of a text that is shortened, at each end.
const KEPT_CHARACTERS: usize = 20;

/// An integer, and how it was written.
#[derive(Clone, Debug)]
pub struct Number {
    pub value: BigInt,
    typed: String,
}

impl FromStr for Number {
    /// The cause, and what to type instead.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let value = match text.parse::<i128>() {
            Ok(small) => small.into(),
            Err(_) => decimal::to_big(evaluate::evaluate(expression::parse(text, true)?)?),
        };
        Ok(Self { value, typed: shorten(text, decimal::LONGEST_START) })
    }
}

/// The number as it was typed, shortened if long.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.typed)
    }
}

/// `text` fit to be shown: without control characters, and without its middle if it has more than
/// `most` characters.
pub fn shorten(text: &str, most: usize) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let length = text.chars().count();
    if length <= most {
        return text.chars().map(printable).collect();
    }
    let kept = (most / 3).min(KEPT_CHARACTERS);
    let head: String = text.chars().take(kept).map(printable).collect();
    let tail: String = text.chars().skip(length - kept).map(printable).collect();
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("{head}…{tail} ({} digits)", digits.len())
    } else {
        format!("{head}…{tail} ({length} characters)")
    }
}
