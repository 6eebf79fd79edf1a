//! Splitting one row into cells, lazily, since a row may hold millions.

use std::str::FromStr;
use std::{fmt, iter};

/// What separates the cells of a row, if anything does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(pub Option<char>);

const NAMES: [(&str, Option<char>); 6] = [
    ("none", None),
    ("tab", Some('\t')),
    ("semicolon", Some(';')),
    ("bar", Some('|')),
    ("comma", Some(',')),
    ("space", Some(' ')),
];

impl Delimiter {
    /// The later a character, the likelier it is to stand inside a cell.
    pub fn usual() -> impl Iterator<Item = Self> + Clone {
        NAMES.into_iter().map(|(_, delimiter)| Self(delimiter))
    }

    /// Whether no cell of `row` holds one that comes before it in [`Self::usual`].
    pub fn is_first_in(self, row: &str) -> bool {
        let earlier = Self::usual().take_while(|&it| it != self).filter_map(|it| it.0);
        // A comma may group digits or begin a fraction, and a bar may be part of a label.
        let holds =
            |cell: &str, c| if ",|".contains(c) { cell.ends_with(c) } else { cell.contains(c) };
        self.split(row)
            .all(|cell| cell.starts_with('"') || !earlier.clone().any(|c| holds(cell, c)))
    }

    /// The cells, trimmed but with their quotes. A run of spaces is one delimiter, and the bars at
    /// the ends of a Markdown row are none.
    pub fn split(self, row: &str) -> impl Iterator<Item = &str> + Clone {
        let mut rest: Option<&str> = Some(match self.0 {
            None => row.trim().trim_end_matches([',', ';']),
            Some('|') => {
                row.trim().strip_prefix('|').map_or(row, |row| row.strip_suffix('|').unwrap_or(row))
            }
            Some(' ') => row.trim(),
            Some(_) => row,
        });
        iter::from_fn(move || {
            let text: &str = rest?.trim_start_matches(' ');
            let quoted: usize = quoted_length(text);
            let end: Option<usize> =
                self.0.and_then(|it| text[quoted..].find(it)).map(|at| quoted + at);
            rest = end.map(|end| &text[end + 1..]);
            Some(text[..end.unwrap_or(text.len())].trim())
        })
    }
}

/// The length of the quoted text that `cell` begins with. Inside it a quote is doubled.
pub fn quoted_length(cell: &str) -> usize {
    let mut length: usize = usize::from(cell.starts_with("=\""));
    while let Some(close) = cell[length..].strip_prefix('"').and_then(|inner| inner.find('"')) {
        length += close + 2;
    }
    length
}

impl FromStr for Delimiter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        match (NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)), text.as_bytes()) {
            (Some(&(_, delimiter)), _) => Ok(Self(delimiter)),
            (_, b"\\t") => Ok(Self(Some('\t'))),
            (_, &[byte]) if !byte.is_ascii_alphanumeric() && byte != b'"' => {
                Ok(Self(Some(byte.into())))
            }
            _ => Err("type none, tab, semicolon, bar, comma, space or one punctuation mark"),
        }
    }
}

/// As `--delimiter` takes it.
impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMES.iter().find(|(_, delimiter)| *delimiter == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "'{}'", self.0.unwrap_or_default()),
        }
    }
}
