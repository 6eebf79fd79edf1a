//! Rows as text, CSV or JSON. Cells are numbers and fixed words, so nothing needs escaping.

use std::fmt::Display;

use anyhow::Result;
use clap::{Args, ValueEnum};
use collatz_iter::BigInt;
use itertools::Itertools;

use super::stream::{append, line};
use crate::number::Decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// With a header
    Csv,
    /// One object a line, with the keys of the CSV
    Json,
}

#[derive(Args, Clone, Copy, Debug)]
pub struct FormatFlag {
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    /// A start, a term or a peak: a string in JSON, because readers round long numbers.
    Term(&'a BigInt),
    Terms(&'a [BigInt]),
    Count(u128),
    Word(&'static str),
    Flag(bool),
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

#[derive(Debug)]
pub struct Table {
    format: Format,
    columns: &'static [&'static str],
}

impl Table {
    pub fn begin(format: Format, columns: &'static [&'static str]) -> Result<Self> {
        if format == Format::Csv {
            line(columns.iter().format(","))?;
        }
        Ok(Self { format, columns })
    }

    /// Prints `cells`, or `text` for people.
    pub fn row(&self, cells: &[Cell<'_>], text: impl Display) -> Result<()> {
        let is_json: bool = match self.format {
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
