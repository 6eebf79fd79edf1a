//! Splits one row of a file into cells. This module also finds numbers with grouped digits, such as
//! `1,412`, because splitting may cut such a number in two.
//!
//! Rows are split as in CSV: a delimiter inside double quotes belongs to the cell. Every cell is a
//! slice of its row, so its position in the row can be recovered.

use std::str::FromStr;
use std::{fmt, iter};

/// The character that separates the cells of a row. With `None`, the whole row is one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter(pub Option<char>);

/// The usual delimiters, from the strongest to the weakest. Cells that are separated by tabs often
/// contain spaces, but not the other way round. In that sense, a tab is *stronger* than a space.
/// `none` comes first, because a row that is one cell may contain any of the others.
const NAMES: [(&str, Option<char>); 6] = [
    ("none", None),
    ("tab", Some('\t')),
    ("semicolon", Some(';')),
    ("bar", Some('|')),
    ("comma", Some(',')),
    ("space", Some(' ')),
];

impl Delimiter {
    pub const NONE: Self = Self(None);
    pub const COMMA: Self = Self(Some(','));
    pub const SPACE: Self = Self(Some(' '));
    pub const COLON: Self = Self(Some(':'));

    /// Returns the usual delimiters, with the strongest first.
    pub fn usual() -> impl Iterator<Item = Self> + Clone {
        NAMES.into_iter().map(|(_, delimiter)| Self(delimiter))
    }

    /// Whether `self` is the strongest delimiter in `row`. The result is false if an unquoted cell
    /// contains a stronger delimiter. A comma or a bar counts only if it ends the cell.
    pub fn is_strongest_in(self, row: &str) -> bool {
        let stronger = Self::usual().take_while(|&it| it != self).filter_map(|it| it.0);
        // In the middle of a cell, a comma may separate groups of digits or be a decimal comma, and
        // a bar may be part of a label.
        let holds =
            |cell: &str, c| if ",|".contains(c) { cell.ends_with(c) } else { cell.contains(c) };
        self.split(row)
            .all(|cell| cell.starts_with('"') || !stronger.clone().any(|c| holds(cell, c)))
    }

    /// Counts the cells of `row`.
    pub fn width(self, row: &str) -> usize {
        self.split(row).count()
    }

    /// Returns the cells of `row`, trimmed but still in their quotes.
    ///
    /// If the delimiter is a space, a run of spaces counts as one delimiter. If it is a bar, the
    /// bars at the two ends of a Markdown row are ignored. If there is no delimiter, commas and
    /// semicolons at the end of the row are ignored.
    pub fn split(self, row: &str) -> impl Iterator<Item = &str> + Clone {
        let mut rest = Some(match self.0 {
            None => row.trim().trim_end_matches([',', ';']),
            Some('|') => {
                row.trim().strip_prefix('|').map_or(row, |row| row.strip_suffix('|').unwrap_or(row))
            }
            Some(' ') => row.trim(),
            Some(_) => row,
        });
        iter::from_fn(move || {
            let text = rest?.trim_start_matches(' ');
            let quoted = quoted_length(text);
            let end = self.0.and_then(|it| text[quoted..].find(it)).map(|at| quoted + at);
            rest = end.map(|end| &text[end + 1..]);
            Some(text[..end.unwrap_or(text.len())].trim())
        })
    }
}

/// Returns the length of the quoted text at the front of `cell`, including its quotes, or 0 if
/// there is none. Inside that text, the character `"` is written as `""`. In the spreadsheet form
/// `="123"`, the `=` counts as part of the quoted text.
pub fn quoted_length(cell: &str) -> usize {
    let mut length = usize::from(cell.starts_with("=\""));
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

/// Writes the delimiter in the form that `--delimiter` accepts.
impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match NAMES.iter().find(|(_, delimiter)| *delimiter == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "'{}'", self.0.unwrap_or_default()),
        }
    }
}

/// Returns the position of `part` in `row`. `part` must be a slice of `row`.
pub fn offset_in(row: &str, part: &str) -> usize {
    part.as_ptr().addr() - row.as_ptr().addr()
}

/// Whether `text` is an integer, written as a program would print it. `27` and `-5` have this form,
/// but `081` does not.
pub fn is_plain_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit()) && !has_leading_zero(digits)
}

/// Whether `text` begins with a zero and then another digit.
pub fn has_leading_zero(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// Text that looks like a number with its digits in groups of three, such as `1,412,987`. The text
/// is a part of a row.
pub struct GroupedNumber<'a> {
    row: &'a str,
    pub text: &'a str,
    separator: char,
}

/// Finds the numbers in `row` that have `separator` between their groups of digits.
pub fn grouped_numbers(row: &str, separator: char) -> impl Iterator<Item = GroupedNumber<'_>> {
    // The `8,277` of `13.8,277` must not count as a number. So the row is cut into runs that may
    // hold decimal points as well as digits and separators. `is_grouped` then rejects each run with
    // a decimal point inside it.
    let runs = row.split(move |c: char| !c.is_ascii_digit() && c != separator && c != '.');
    let runs = runs.flat_map(move |run| split_at_gaps(run.trim_matches([separator, '.'])));
    let is_grouped = move |run: &&str| {
        let Some((first, rest)) = run.split_once(separator) else { return false };
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && !run.contains('.')
            && rest.split(separator).all(|group| group.len() == 3)
    };
    runs.filter(is_grouped).map(move |text| GroupedNumber { row, text, separator })
}

/// Splits `run` at each space that cannot be inside a number. So `1 000 27 111` gives `1 000` and
/// `27 111`.
fn split_at_gaps(run: &str) -> Vec<&str> {
    let words: Vec<_> = run.split(' ').collect();
    let is_group = |word: &str| (1..=3).contains(&word.len()) && !word.contains('.');
    let numbers =
        words.chunk_by(|left, right| is_group(left) && is_group(right) && right.len() == 3);
    let text = |words: &[&str]| {
        let (first, last) = (words[0], words[words.len() - 1]);
        &run[offset_in(run, first)..offset_in(run, last) + last.len()]
    };
    numbers.map(text).collect()
}

impl<'a> GroupedNumber<'a> {
    /// Counts the groups of digits.
    pub fn groups(&self) -> usize {
        self.text.split(self.separator).count()
    }

    /// Whether any group begins with a zero. Such a group is unlikely to be a separate number.
    pub fn has_padded_group(&self) -> bool {
        self.text.split(self.separator).any(has_leading_zero)
    }

    /// Returns the text that comes before the number in its row.
    pub fn prefix(&self) -> &'a str {
        &self.row[..offset_in(self.row, self.text)]
    }

    /// Whether one of `cells` holds only a part of the number. The cells must be slices of the row,
    /// in order.
    pub fn is_cut_by(&self, cells: &[&str]) -> bool {
        let (begin, end) = (self.prefix().len(), self.prefix().len() + self.text.len());
        let cell_end = |cell: &str| offset_in(self.row, cell) + cell.len();
        let first = cells.get(cells.partition_point(|cell| cell_end(cell) <= begin));
        first.is_some_and(|cell| offset_in(self.row, cell) < end && !cell.contains(self.text))
    }

    /// Whether the text around the number suggests that it really is one number, and not several
    /// cells.
    ///
    /// The result is true for `n= 1,412` and for `1,234, 27`. It is false for `27,111,reached`,
    /// where all commas look alike. It is also false for `100 125`, which is an ordinary row of two
    /// columns. If a group begins with a zero, as in `27,011`, the result is true whatever
    /// surrounds the number.
    pub fn stands_out(&self) -> bool {
        let before = self.prefix().trim_start().trim_end_matches('-');
        let after = self.row[self.prefix().len() + self.text.len()..].trim_end();
        let is_apart = match self.separator {
            ' ' => self.groups() > 2 || !before.is_empty() || !after.is_empty(),
            _ => {
                !(before.is_empty() || before.ends_with([',', '[', '{', '(']))
                    || after.starts_with(", ")
                    || !(after.is_empty() || after.starts_with([',', ']', '}', ')']))
            }
        };
        is_apart || self.has_padded_group()
    }
}
