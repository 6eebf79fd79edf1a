//! Reads the starts of trajectories from a list in brackets. Programming languages print lists in
//! this way. The list may span many lines.
//!
//! | form | printed by |
//! |---|---|
//! | `[27, 97]`, `{27, 97}`, `(27, 97)` | JSON, Python, Mathematica |
//! | `[27 97]`, `array([27, 97])` | NumPy |
//! | `starts = [27; 97]`, `c(27, 97)` | source code |
//! | `[1] 27 97`, where each row begins with the position of its first item | R |
//!
//! If the list has commas or semicolons, they separate the items. Otherwise the items are separated
//! by spaces, or by the user's `--delimiter`.

use super::cells::{Delimiter, has_leading_zero};
use super::titles::is_title;
use crate::number::looks_like_number;

/// The brackets that open and close a list. The first pair is that of NumPy's `array([27, 97])`.
const BRACKETS: [(&str, &str); 6] =
    [("([", "])"), ("[", "]"), ("{", "}"), ("(", ")"), ("<", ">"), ("⟨", "⟩")];

/// The form of a list, and the state that is needed to read its next row.
#[derive(Clone, Debug)]
pub enum List {
    Bracketed {
        /// The length of the text before the first item. This is `None` once the first row has been
        /// read.
        opening_length: Option<usize>,
        /// The brackets that end the list.
        closing: &'static str,
        /// What separates the items on a row. If this is `None`, it is guessed for each row
        /// separately.
        delimiter: Option<Delimiter>,
        is_closed: bool,
    },
    /// A list as R prints it. The field is the number of items read so far from the current R
    /// vector.
    Numbered(usize),
}

impl List {
    /// If a list begins at `rows[0]`, returns a reader for that list. `given` is the user's
    /// `--delimiter`, which applies only if the list has no commas or semicolons.
    pub fn detect(rows: &[&str], given: Option<Delimiter>) -> Option<Self> {
        let first = rows.first()?.trim();
        // R prints a number after the `[1]`. A row like `[1] Lagarias` is a title instead.
        if let Some((1, items)) = position_label(first)
            && items.split_whitespace().next().is_some_and(looks_like_number)
        {
            return Some(Self::Numbered(0));
        }
        // A `<` is a bracket only at the beginning of the row. Elsewhere it may be part of an R
        // assignment, as in `starts <- c(27, 97)`.
        let name_length =
            if first.starts_with('<') { 0 } else { first.find(['[', '{', '(', '⟨'])? };
        let (name, bracketed) = first.split_at(name_length);
        let (opening, closing) = BRACKETS.into_iter().find(|it| bracketed.starts_with(it.0))?;
        let rest = &bracketed[opening.len()..];
        let inner = strip_closing(rest, closing);
        let items = inner.unwrap_or(rest);

        // A parenthesis need not open a list. It may belong to an expression, or to a negative
        // number: spreadsheets write -1234 as `(1,234)`.
        let is_one_number = inner.is_some_and(|it| looks_like_number(it) && !it.contains(' '));
        let is_expression = closing == ")"
            && (looks_like_number(first)
                || is_one_number && name.is_empty()
                || closes_early(items));
        let is_list = if name.is_empty() {
            !is_title(first)
        } else {
            // Text before the bracket must look like source code. A title such as `Starts(2024)`
            // also looks like code. So a row with a name and a closed bracket counts as a list only
            // if no other row follows.
            let is_code = name.ends_with(char::is_alphabetic) || name.contains(['=', '<']);
            let first_item = items.trim_start().split([',', ';', ' ', '\t']).next().unwrap_or("");
            is_code
                && name.starts_with(char::is_alphabetic)
                && (inner.is_none() || rows.len() == 1)
                && (items.is_empty() || looks_like_number(first_item))
        };
        let later_items =
            rows[1..].iter().map(|row| strip_closing(row.trim(), closing).unwrap_or(row));
        let occurs = |&c: &char| items.contains(c) || later_items.clone().any(|it| it.contains(c));
        (is_list && !is_expression).then(|| Self::Bracketed {
            opening_length: Some(name.len() + opening.len()),
            closing,
            delimiter: [',', ';'].into_iter().find(occurs).map(|c| Delimiter(Some(c))).or(given),
            is_closed: false,
        })
    }

    /// Returns the items on the next row of the list.
    pub fn starts_in<'a>(&mut self, row: &'a str) -> Result<Vec<&'a str>, String> {
        match self {
            Self::Bracketed { is_closed: true, .. } => {
                Err("there is more after the end of the list".to_owned())
            }
            Self::Bracketed { opening_length, closing, delimiter, is_closed } => {
                let rest = &row.trim()[opening_length.take().unwrap_or(0)..];
                let inner = strip_closing(rest, closing);
                *is_closed = inner.is_some();
                Ok(split_items(inner.unwrap_or(rest), *delimiter))
            }
            Self::Numbered(count) => {
                // A file may hold several R vectors, and each vector begins with `[1]`.
                let (position, rest) = position_label(row.trim())
                    .filter(|&(position, _)| position == 1 || position == *count + 1)
                    .ok_or_else(|| {
                        format!("the next row of the list should begin with `[{}]`", *count + 1)
                    })?;
                let items: Vec<_> = rest.split_whitespace().collect();
                *count = position - 1 + items.len();
                Ok(items)
            }
        }
    }

    /// Checks at the end of the file that the list is complete.
    pub fn finish(&self) -> Result<(), String> {
        match self {
            Self::Bracketed { is_closed: false, closing, .. } => {
                Err(format!("the list is cut short: its closing `{closing}` is missing"))
            }
            _ => Ok(()),
        }
    }
}

/// Splits `[4] 6171` into 4 and the rest of the row.
fn position_label(row: &str) -> Option<(usize, &str)> {
    let (position, rest) = row.strip_prefix('[')?.split_once("] ")?;
    Some((position.parse().ok()?, rest))
}

/// If `text` ends with the closing brackets of the list, returns the text before them.
fn strip_closing<'a>(text: &'a str, closing: &str) -> Option<&'a str> {
    let inner = text.trim_end_matches(';').strip_suffix(closing)?;
    // A row may end in an item such as `(2^5-1)`, whose last parenthesis does not close the list.
    (closing != ")" || closes_early(text)).then_some(inner)
}

/// Whether `text` closes a parenthesis that it did not open.
fn closes_early(text: &str) -> bool {
    let mut depth = 0i64;
    text.bytes().any(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth < 0
    })
}

/// Splits one row into items, at `delimiter` if the list has one.
///
/// `None` means that no delimiter is known. The row is then split at its commas, if it has any.
/// Otherwise it is split at spaces, but only if each word is a number without a leading zero. So
/// `2^5 - 5` and `1 000` are single items. `Some(Delimiter::NONE)` means that the user has given
/// `--delimiter none`. The row is then split at its commas, and never at spaces.
fn split_items(text: &str, delimiter: Option<Delimiter>) -> Vec<&str> {
    let can_be_start = |word: &str| looks_like_number(word) && !has_leading_zero(word);
    let delimiter = match delimiter {
        // Only the first rows of the file were searched for a delimiter, and commas may begin
        // later.
        None | Some(Delimiter::NONE) if text.contains(',') => Delimiter::COMMA,
        None if text.split_whitespace().all(can_be_start) => {
            return text.split_whitespace().collect();
        }
        delimiter => delimiter.unwrap_or(Delimiter::NONE),
    };
    delimiter.split(text).filter(|item| !item.is_empty()).collect()
}
