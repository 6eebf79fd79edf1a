//! Implements `--pattern`, which uses a regular expression to find starts in any file. With this
//! flag, the command does not try to guess the layout of the file.
//!
//! The regular expression is applied to the raw text of each line, even if the line is a title or a
//! comment.
//!
//! Some messages suggest a pattern to the user, and this module builds those patterns too. A
//! suggested pattern recognises a number by the text before the number. For example, the pattern
//! for the 27 in `run 5: n=27` is `^\s*run\s*[\d.,]+:\s*n=(-?\d+)`.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use regex_lite::Regex;

/// Matches an integer that has no separators between its digits.
pub const INTEGER: &str = r"-?\d+";

/// No pattern is suggested if the text before the number is longer than this. Such a pattern would
/// be too long to read.
const MAX_PREFIX_BYTES: usize = 80;

#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl Pattern {
    /// Returns the text of each match in `line`, unless that text is empty.
    ///
    /// If the pattern has groups, the text is that of the first group that matched. For example,
    /// `a(\d+)|b(\d+)` gives 27 for `b27`.
    pub fn starts_in<'a>(&self, line: &'a str) -> Vec<&'a str> {
        let first_group = usize::from(self.0.captures_len() > 1);
        let matches = self.0.captures_iter(line);
        let texts = matches.filter_map(|groups| groups.iter().skip(first_group).flatten().next());
        texts.map(|text| text.as_str()).filter(|text| !text.is_empty()).collect()
    }

    /// Builds a pattern for the number that follows `prefix` at the beginning of a line. If
    /// `separator` is given, the pattern allows that character between groups of three digits.
    pub fn after(prefix: &str, separator: Option<char>) -> Option<Self> {
        if prefix.len() > MAX_PREFIX_BYTES {
            return None;
        }
        let pieces = prefix.trim_start().trim_end_matches('-').chars().map(|c| match c {
            ' ' | '\t' => r"\s*".to_owned(),
            '0'..='9' | '.' | ',' => r"[\d.,]+".to_owned(),
            // A message shows the pattern in single quotes, so the pattern must not contain one.
            '\'' => ".".to_owned(),
            _ => regex_lite::escape(&c.to_string()),
        });
        let prefix = pieces.dedup_by(|a, b| a == b && a.ends_with(['*', '+'])).join("");
        let groups = separator.map_or(String::new(), |c| format!(r"(?:{c}\d\d\d)*"));
        format!(r"^\s*{prefix}({INTEGER}{groups})").parse().ok()
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // The command puts a space before each argument that looks like a negative number, so that
        // the argument is not mistaken for a flag. That space is removed here.
        let text = match text.as_bytes() {
            [b' ', b'-', b'0'..=b'9' | b'(' | b'.' | b' ', ..] => &text[1..],
            _ => text,
        };
        Regex::new(text)
            .map(Self)
            .map_err(|error| format!("it is not a regular expression: {error}"))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str())
    }
}
