//! Splits a row into cells, and says what a cell looks like.

use std::fmt;
use std::io::{Cursor, SeekFrom};
use std::str::FromStr;

use csv::{Position, Reader, ReaderBuilder, StringRecord};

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
        if !row.contains([separator, '"'])
            && (self.delimiter != Delimiter::SPACE || !row.contains('\t'))
        {
            return vec![self.trim(row)];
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

/// Whether `cell` is meant as a number, even if it cannot be read. That includes `27x`, `l27` and
/// `NaN`, but not a formula such as `3n+1`.
pub fn begins_like_number(cell: &str) -> bool {
    let cell = cell.trim_start_matches(['"', '\'', '=', '(', '+', '-', '−', '.', ' ']);
    let digits = cell.strip_prefix(['l', 'O']).unwrap_or(cell);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_formula =
        rest.strip_prefix(['n', 'N', 'x', 'k']).is_some_and(|it| it.starts_with(['+', '-']));
    rest.len() < digits.len() && !is_formula || ["NaN", "NA", "#N/A"].contains(&cell)
}

/// Whether `cell` begins with a zero and another digit, as the groups of `1,000` do.
pub fn has_leading_zero(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Whether the two neighbouring cells may be parts of one number in `row`, as `n= 8` and `400` are
/// in `n= 8,400`.
pub fn may_be_one_number(row: &str, delimiter: Delimiter, left: &str, right: &str) -> bool {
    let head = left.trim_end_matches(|c: char| c.is_ascii_digit());
    let (last_group, next_group) =
        (&left[head.len()..], right.split(|c: char| !c.is_ascii_digit()).next());
    let is_joined = || row.contains(&format!("{left}{}{right}", char::from(delimiter.0)));
    (1..=3).contains(&last_group.len())
        && !head.ends_with('.')
        && next_group.is_some_and(|group| group.len() == 3)
        && is_joined()
}
