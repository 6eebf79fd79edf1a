//! The flags that say how to read a file of starts.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use clap::Args;
use regex_lite::Regex;

use super::cells::Delimiter;
use crate::args::{quoted, unescape_negative};

// If `--column`, `--delimiter` or `--skip` is given twice, the later value wins. So the user can
// add a suggested flag to the end of a command.
#[derive(Args, Clone, Debug, Default)]
pub struct ReadFlags {
    /// Which table column or JSON key holds the starts; give its name or its position (the first is
    /// 1)
    #[arg(long, value_name = "C", overrides_with = "column")]
    pub column: Option<Column>,
    /// What separates the cells: none, tab, semicolon, bar, comma, space or one character [default:
    /// any of those names, if the starts are then certain]
    #[arg(long, value_name = "D", allow_hyphen_values = true, overrides_with = "delimiter")]
    pub delimiter: Option<Delimiter>,
    /// Take every match of a regular expression as a start; if the expression has groups, take the
    /// first group that matched instead
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, conflicts_with_all = ["column", "delimiter"])]
    #[arg(value_parser = pattern)]
    pub pattern: Option<Regex>,
    /// Ignore the first K lines of the file
    #[arg(long, value_name = "K", overrides_with = "skip")]
    pub skip: Option<u64>,
}

impl ReadFlags {
    /// Whether none of the flags was given.
    pub fn is_empty(&self) -> bool {
        let Self { column, delimiter, pattern, skip } = self;
        column.is_none() && delimiter.is_none() && pattern.is_none() && skip.is_none()
    }
}

fn pattern(text: &str) -> Result<Regex, String> {
    Regex::new(unescape_negative(text))
        .map_err(|error| format!("it is not a regular expression: {error}"))
}

/// The value of `--column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    /// The position, counted from 0. On the command line, positions are counted from 1.
    Index(usize),
    /// The name, in lower case.
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let Ok(number) = text.trim().parse::<i64>() else {
            return Ok(Self::Name(text.trim().to_lowercase()));
        };
        let number = usize::try_from(number).ok().and_then(NonZeroUsize::new);
        number.map(|number| Self::Index(number.get() - 1)).ok_or("columns count from 1")
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{}", index + 1),
            Self::Name(name) => f.write_str(&quoted(name)),
        }
    }
}
