//! The flags that say how to read a file of starts.
//!
//! Without these flags, the program guesses how the file is laid out. If the file could also be
//! read in a different way, the program suggests the flags for that way. `Display` writes the flags
//! as a user types them, so that the user can paste them into a shell.

use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

use clap::Args;

use super::cells::Delimiter;
use super::pattern::Pattern;

// If `--column`, `--delimiter` or `--skip` is given twice, the later value wins. So the user can
// add a suggested flag to the end of a command.
#[derive(Args, Clone, Debug, Default)]
pub struct ReadFlags {
    /// Which table column or JSON key holds the starts; give its name or its position (the first is
    /// 1)
    #[arg(long, value_name = "C", overrides_with = "column")]
    pub column: Option<Column>,
    /// What separates the cells: none, tab, semicolon, bar, comma, space or one character [default:
    /// found from the rows]
    #[arg(long, value_name = "D", allow_hyphen_values = true, overrides_with = "delimiter")]
    pub delimiter: Option<Delimiter>,
    /// Take every match of a regular expression as a start; if the expression has groups, take the
    /// first group that matched instead
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, conflicts_with_all = ["column", "delimiter"])]
    pub pattern: Option<Pattern>,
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

impl fmt::Display for ReadFlags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [
            self.delimiter.map(|delimiter| format!("--delimiter {delimiter}")),
            self.column.as_ref().map(|column| format!("--column {column}")),
            self.pattern.as_ref().map(|pattern| format!("--pattern '{pattern}'")),
            self.skip.map(|lines| format!("--skip {lines}")),
        ];
        f.write_str(&flags.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}

/// The value of `--column`.
#[derive(Clone, Debug)]
pub enum Column {
    /// The position, counted from 0. On the command line, positions are counted from 1.
    Index(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let Ok(number) = text.trim().parse::<i64>() else {
            return Ok(Self::Name(text.trim().to_owned()));
        };
        let number = usize::try_from(number).ok().and_then(NonZeroUsize::new);
        number.map(|number| Self::Index(number.get() - 1)).ok_or("columns count from 1")
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "{}", index + 1),
            Self::Name(name) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                f.write_str(name)
            }
            Self::Name(name) => write!(f, "'{}'", name.replace('\'', r"'\''")),
        }
    }
}
