//! Removes the brackets that programming languages print around a list. The list may span many
//! lines.
//!
//! | form | printed by |
//! |---|---|
//! | `[27, 97]`, `{27, 97}`, `(27, 97)`, `<27, 97>` | JSON, Python, Mathematica and others |
//! | `[27 97]`, `array([27, 97])` | NumPy |
//! | `starts = [27; 97]`, `starts <- c(27, 97)` | source code |
//! | `[1] 27 97`, where each row begins with the position of its first item | R |

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::number::{has_number_syntax, looks_like_number};

/// Matches what may come before a list's first item. The group holds the opening brackets.
static OPENING: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:[a-zA-Z_][\w.]*\s*(?::?=|<-)\s*)?(?:[a-zA-Z][\w.]*)?(\(\[|[\[{(<⟨])")
        .expect("it is valid")
});

/// How far a list has been read.
#[derive(Clone, Copy, Debug)]
pub enum Brackets {
    /// The list ends with these brackets.
    Open(&'static str),
    Closed,
    /// Each row begins with a position, as in R.
    Numbered,
}

impl Brackets {
    /// If `row` begins a list, returns its brackets, and the row without its opening.
    pub fn open(row: &str) -> Option<(Self, &str)> {
        let row = row.trim();
        if after_position(row).is_some() {
            return Some((Self::Numbered, row));
        }
        let opening = OPENING.captures(&row[..row.floor_char_boundary(200)])?.get(1)?;
        let pairs = [("([", "])"), ("[", "]"), ("{", "}"), ("(", ")"), ("<", ">"), ("⟨", "⟩")];
        let (_, closing) = pairs.into_iter().find(|pair| pair.0 == opening.as_str())?;
        let rest = row[opening.end()..].trim_start();
        let items = strip_closing(rest, closing);
        let first_item = items.unwrap_or(rest).split([',', ';', ' ', '\t']).next()?;
        // Parentheses may also belong to a number, as in `(2^5-1)`, or a title, as in `Starts(2024)`.
        let is_other = closing == ")"
            && (has_number_syntax(row)
                || items.is_some_and(|it| !it.contains([',', ';', ' ', '\t'])));
        let closes_early = items.is_none() && rest.contains(closing) && closing != ")";
        let is_list =
            (first_item.is_empty() || looks_like_number(first_item)) && !is_other && !closes_early;
        is_list.then_some((Self::Open(closing), rest))
    }

    /// Returns the part of `row` that holds items.
    pub fn items<'a>(&mut self, row: &'a str) -> Result<&'a str, &'static str> {
        let row = row.trim();
        match *self {
            Self::Closed => Err("there is more after the end of the list"),
            Self::Numbered => after_position(row).ok_or("it lacks a position such as `[1]`"),
            Self::Open(closing) => {
                Ok(strip_closing(row, closing).inspect(|_| *self = Self::Closed).unwrap_or(row))
            }
        }
    }
}

/// Returns the items of a row such as `[4] 6171 77031`.
fn after_position(row: &str) -> Option<&str> {
    let (position, items) = row.strip_prefix('[')?.split_once("] ")?;
    position.parse::<u64>().ok()?;
    items.split_whitespace().next().is_some_and(looks_like_number).then_some(items)
}

/// If `text` ends with the closing brackets of the list, returns the text before them. The last
/// parenthesis of an item such as `(2^5-1)` closes no list.
fn strip_closing<'a>(text: &'a str, closing: &str) -> Option<&'a str> {
    let items = text.trim_end_matches(';').strip_suffix(closing)?;
    (closing != ")" || items.matches('(').count() == items.matches(')').count()).then_some(items)
}
