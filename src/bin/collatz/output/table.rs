//! Prints rows of results as text, CSV or JSON.
//!
//! A command passes each row in two forms: as cells for CSV and JSON, and as a line of text for
//! people to read. The [`Table`] prints the form that `--format` asks for. Cells contain only
//! numbers and fixed words, so nothing needs to be escaped. The bytes of a cell go straight into
//! the output buffer.

use std::fmt::Display;

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::BigInt;
use itertools::Itertools;

use super::stream::{append, line};
use crate::number::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Plain text for people to read
    Text,
    /// Comma-separated values, with a header line
    Csv,
    /// One JSON object per line; its keys are the CSV column names
    Json,
}

#[derive(Args, Clone, Copy, Debug)]
pub struct FormatFlag {
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

/// One value in a row of CSV or JSON.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// An integer of any size, such as a term of a trajectory. It is a string in JSON, because many
    /// JSON parsers would round a long number.
    Term(&'a BigInt),
    /// Several integers. They are an array of strings in JSON, and are separated by spaces in CSV.
    Terms(&'a [BigInt]),
    /// A count, such as a number of steps. It is a number in JSON.
    Count(u128),
    /// A fixed word. It must not contain any character that CSV or JSON would escape. It is a
    /// string in JSON.
    Word(&'static str),
    /// `true` or `false`.
    Flag(bool),
    /// No value. It is `null` in JSON, and an empty field in CSV.
    Empty,
}

impl From<u64> for Cell<'_> {
    fn from(count: u64) -> Self {
        Self::Count(count.into())
    }
}

#[inline]
fn push_if(text: &mut Vec<u8>, condition: bool, byte: u8) {
    if condition {
        text.push(byte);
    }
}

impl Cell<'_> {
    /// Appends the cell to `text`, as JSON if `is_json` is true and otherwise as CSV.
    #[inline(always)]
    fn append_to(self, text: &mut Vec<u8>, is_json: bool) {
        let quote = |text: &mut Vec<u8>| push_if(text, is_json, b'"');
        match self {
            Self::Term(term) => {
                quote(text);
                Decimal(term).append_to(text);
                quote(text);
            }
            Self::Terms(terms) => {
                push_if(text, is_json, b'[');
                for (index, term) in terms.iter().enumerate() {
                    push_if(text, index > 0, if is_json { b',' } else { b' ' });
                    quote(text);
                    Decimal(term).append_to(text);
                    quote(text);
                }
                push_if(text, is_json, b']');
            }
            Self::Count(count) => match u64::try_from(count) {
                Ok(word) => text.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
                Err(_) => text.extend_from_slice(count.to_string().as_bytes()),
            },
            Self::Word(word) => {
                quote(text);
                text.extend_from_slice(word.as_bytes());
                quote(text);
            }
            Self::Flag(flag) => text.extend_from_slice(if flag { b"true" } else { b"false" }),
            Self::Empty => text.extend_from_slice(if is_json { b"null" } else { b"" }),
        }
    }
}

/// A table that is printed one row at a time.
#[derive(Debug)]
pub struct Table {
    format: Format,
    columns: &'static [&'static str],
}

impl Table {
    /// Begins a table with the given column names, and prints the header if the format is CSV.
    pub fn begin(format: Format, columns: &'static [&'static str]) -> Result<Self> {
        if format == Format::Csv {
            line(columns.iter().format(","))?;
        }
        Ok(Self { format, columns })
    }

    /// Prints one row. If the format is CSV or JSON, the row consists of `cells`, which must be in
    /// the order of the columns. Otherwise the row is `text`.
    pub fn row(&self, cells: &[Cell<'_>], text: impl Display) -> Result<()> {
        let is_json = match self.format {
            Format::Text => return line(text),
            format => format == Format::Json,
        };
        append(|row| {
            push_if(row, is_json, b'{');
            for (index, (column, cell)) in self.columns.iter().zip(cells).enumerate() {
                push_if(row, index > 0, b',');
                if is_json {
                    Cell::Word(column).append_to(row, true);
                    row.push(b':');
                }
                cell.append_to(row, is_json);
            }
            push_if(row, is_json, b'}');
            row.push(b'\n');
            Ok(())
        })
    }
}
