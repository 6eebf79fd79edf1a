//! Splits a row into cells, and says what a cell looks like.

use std::fmt;
use std::io::{Cursor, SeekFrom};
use std::str::FromStr;

use csv::{Position, Reader, ReaderBuilder, StringRecord};
use itertools::Itertools;

use crate::number::looks_like_number;

/// The character that separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(u8);

impl Delimiter {
    /// The whole row is one cell, because no row contains the byte 0.
    pub const NONE: Self = Self(0);
    pub const BAR: Self = Self(b'|');
    pub const COMMA: Self = Self(b',');
    /// Any run of spaces and tabs.
    pub const SPACE: Self = Self(b' ');

    pub const USUAL: [(&str, Self); 6] = [
        ("none", Self::NONE),
        ("tab", Self(b'\t')),
        ("semicolon", Self(b';')),
        ("bar", Self::BAR),
        ("comma", Self::COMMA),
        ("space", Self::SPACE),
    ];

    /// Whether the delimiter can also stand inside a number, as in `1,000` and `1 000`.
    pub fn may_group(self) -> bool {
        self == Self::COMMA || self == Self::SPACE
    }
}

impl FromStr for Delimiter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        match (
            Self::USUAL.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)),
            text.as_bytes(),
        ) {
            (Some(&(_, delimiter)), _) => Ok(delimiter),
            (_, b"\\t") => Ok(Self(b'\t')),
            (_, &[byte]) if !byte.is_ascii_alphanumeric() && byte != b'"' => Ok(Self(byte)),
            _ => Err("type none, tab, semicolon, bar, comma, space or one punctuation mark"),
        }
    }
}

/// Writes the delimiter in the form that `--delimiter` accepts.
impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::USUAL.iter().find(|(_, delimiter)| delimiter == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "'{}'", char::from(self.0)),
        }
    }
}

/// Splits one row after another at the same delimiter.
pub struct Splitter {
    delimiter: Delimiter,
    reader: Reader<Cursor<Vec<u8>>>,
    record: StringRecord,
}

impl Splitter {
    pub fn new(delimiter: Delimiter) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter.0).has_headers(false).flexible(true).buffer_capacity(256);
        Self {
            delimiter,
            reader: builder.from_reader(Cursor::default()),
            record: StringRecord::new(),
        }
    }

    /// Returns the cells of `row`, without their quotes and without white space around them.
    ///
    /// The bars at the ends of a Markdown row are ignored. So are a colon or comma before a space
    /// that is the delimiter, and empty cells after a row that has no delimiter.
    pub fn split<'a>(&'a mut self, row: &'a str) -> Vec<&'a str> {
        let separator = char::from(self.delimiter.0);
        let row = match self.delimiter {
            Delimiter::NONE => row.trim().trim_end_matches([',', ';']),
            Delimiter::BAR => {
                row.trim().strip_prefix('|').map_or(row, |it| it.strip_suffix('|').unwrap_or(it))
            }
            Delimiter::SPACE => row.trim(),
            _ => row,
        };
        // The command's own output repeats a start as it was typed, as in `2^64 - 1: 863`.
        if self.delimiter == Delimiter::SPACE
            && let Some((start, rest)) = row.split_once(": ")
            && start.contains(' ')
            && start.contains(['^', '*', '+', '!', '×', '·'])
            && looks_like_number(start)
        {
            return vec![start, rest];
        }
        if !row.contains('"') {
            return match self.delimiter {
                Delimiter::SPACE => row.split_ascii_whitespace().map(|it| self.trim(it)).collect(),
                _ => row.split(separator).map(str::trim).collect(),
            };
        }
        // In CSV, a quote must follow its delimiter directly. People put spaces between them.
        let text = self.reader.get_mut().get_mut();
        text.clear();
        for byte in row.bytes() {
            let byte = if byte == b'\t' && separator == ' ' { b' ' } else { byte };
            if byte != b' ' || text.last().is_some_and(|&last| last != self.delimiter.0) {
                text.push(byte);
            }
        }
        let rewound = self.reader.seek_raw(SeekFrom::Start(0), Position::new());
        rewound
            .and_then(|()| self.reader.read_record(&mut self.record))
            .expect("the row is text in memory");
        self.record.iter().map(|cell| self.trim(cell)).collect()
    }

    fn trim<'a>(&self, cell: &'a str) -> &'a str {
        match self.delimiter {
            Delimiter::SPACE => cell.strip_suffix([':', ',', ';']).unwrap_or(cell).trim(),
            _ => cell.trim(),
        }
    }
}

/// Whether `cell` is meant as a number, even if it cannot be read. That includes `27x`, `$27`, `l27` and
/// `NaN`, but not a formula such as `3n+1`.
pub fn begins_like_number(cell: &str) -> bool {
    let word = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    let digits = word.strip_prefix(['l', 'O']).unwrap_or(word);
    let rest = digits.trim_start_matches(char::is_numeric);
    let is_formula =
        rest.strip_prefix(['n', 'N', 'x', 'k']).is_some_and(|it| it.starts_with(['+', '-']));
    rest.len() < digits.len() && !is_formula || ["NaN", "NA", "N/A"].contains(&word)
}

/// Whether `cell` begins with a zero and another digit, as the groups of `1,000` do.
pub fn has_leading_zero(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Whether the texts before and after a separator may hold parts of one number, as `n= 8` and `400`
/// do in `n= 8,400`.
pub fn may_be_one_number(left: &str, right: &str) -> bool {
    let head = left.trim_end_matches(|c: char| c.is_ascii_digit());
    let next_group = right.bytes().take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&(left.len() - head.len())) && !head.ends_with('.') && next_group == 3
}

/// Whether `row` has a comma outside quotes that may stand inside a number.
pub fn has_grouping_comma(row: &str) -> bool {
    let mut unquoted = row.split('"').step_by(2);
    unquoted.any(|part| part.split(',').tuple_windows().any(|(a, b)| may_be_one_number(a, b)))
}

/// Whether three cells may be one expression that spaces have split, such as `2^64 - 1`.
pub fn is_expression(cells: &[&str]) -> bool {
    !cells[1].contains(char::is_alphanumeric) && looks_like_number(&cells.join(" "))
}
