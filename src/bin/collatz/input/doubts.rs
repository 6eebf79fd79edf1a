//! Writes notes that warn the user about doubtful rows in a file of starts.
//!
//! There are three kinds of doubt: a comment that looks like data, a last row that may be a total,
//! and a long number that may be wrapped over several lines.
//!
//! The module `rivals` has a similar purpose. It tries flags that the user did not give, such as
//! `--delimiter space`, and warns if they would give different starts. It cannot find these three
//! doubts, because no flag changes how such rows are read.

use collatz_iter::BigInt;

use super::cells::Delimiter;
use super::lines::Row;
use super::reader::{Form, Reader};
use crate::number::{looks_like_number, shorten};

/// Returns a note if the comment in `row` looks like data. That is, the row would give a start if
/// its `#` were removed. Only a file that is read as a table is checked.
///
/// If the table has no delimiter, a space after the `#` marks a true comment. So `#27` gets a note,
/// but `# 27` does not.
pub fn check_comment(row: &Row, reader: &Reader) -> Option<String> {
    let Form::Table(layout) = &reader.form else { return None };
    let text = row.text.trim();
    let is_data = match layout.delimiter {
        Delimiter::NONE => {
            text.strip_prefix('#').is_some_and(|it| !it.starts_with(' ') && looks_like_number(it))
        }
        _ => layout.starts_in(text).is_ok_and(|starts| {
            starts.first().is_some_and(|it| looks_like_number(it.trim_start_matches('#')))
        }),
    };
    let (line, text) = (row.line, shorten(text, 60));
    is_data
        .then(|| format!("line {line} is skipped as a comment, though it looks like data: {text}"))
}

/// A line may be the beginning of a wrapped number only if it has at least this many digits.
const MIN_WRAPPED_DIGITS: usize = 50;

/// Facts about the starts that have been read so far. At the end of the file, `check` uses them to
/// decide whether the file may hold a total or a wrapped number.
#[derive(Default)]
pub struct Tally {
    /// The number of starts.
    pub starts: u64,
    sum: BigInt,
    /// If the latest start may be a total, this is its line number. A start may be a total if it is
    /// the sum of all earlier starts (at least two), and its row contains a letter.
    total_line: Option<u64>,
    /// The length of the first start, or 0 if it is not written in plain digits.
    first_digits: usize,
    /// The length of the latest start, or 0 if it is not written in plain digits.
    last_digits: usize,
    /// The number of consecutive starts, from the first one onwards, that have the same length.
    equally_long: u64,
}

impl Tally {
    /// Adds a start from `row` to the tally. `text` is the start as it is written in the row.
    pub fn add(&mut self, row: &Row, text: &str, value: &BigInt) {
        let is_total =
            self.starts > 1 && *value == self.sum && row.text.contains(char::is_alphabetic);
        self.total_line = is_total.then_some(row.line);
        self.sum += value;

        self.last_digits = if text.bytes().all(|it| it.is_ascii_digit()) { text.len() } else { 0 };
        if self.starts == 0 {
            self.first_digits = self.last_digits;
        }
        if self.equally_long == self.starts && self.last_digits == self.first_digits {
            self.equally_long += 1;
        }
        self.starts += 1;
    }

    /// Returns a note if the starts may be one wrapped number, or if the last start may be a total.
    pub fn check(&self) -> Option<String> {
        let starts = self.starts;
        if self.first_digits >= MIN_WRAPPED_DIGITS
            && starts > 2
            && self.equally_long == starts - 1
            && (1..self.first_digits).contains(&self.last_digits)
        {
            return Some(format!(
                "its {starts} lines are read as {starts} starts; if they are one number wrapped \
                 over several lines, end all but the last with a backslash"
            ));
        }
        let line = self.total_line?;
        Some(format!(
            "line {line} is read as a start, though it is the sum of the others and may be a total"
        ))
    }
}
