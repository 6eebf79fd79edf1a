//! Tells the user if a file could be read in another way that gives different starts.
//!
//! The command guesses how to read a file from its first rows, which are called the *sample*. A
//! *rival* is another reading that also finds numbers in every data row of the sample. The user
//! could select a rival with flags. Each row of the file is read both in the chosen way and by each
//! rival. If a rival cannot read a row, the rival is dropped. At the first row where a rival gives
//! different starts, a note shows both results and the rival's flags. A row that is just one plain
//! integer leaves no doubt, so it is not checked at all.
//!
//! For example, a file with the rows `27` and `703 871` is read as 27 and 703871. The rival
//! `--delimiter space` agrees on the first row, but gives 703 and 871 on the second.
//!
//! A single row can be ambiguous even if the file has no rival. So the rows are also checked for
//! two things: a start that may be several numbers, and a start that may be only a part of a longer
//! number.

use itertools::Itertools;

use super::cells::{Delimiter, grouped_numbers, has_leading_zero, is_plain_integer, offset_in};
use super::flags::{Column, ReadFlags};
use super::lines::Row;
use super::pattern::{INTEGER, Pattern};
use super::reader::{Form, Reader};
use super::table::{Layout, Selection, has_row_names, is_continued, show_starts};
use crate::number::{Decimal, looks_like_number, read_cell, shorten};

/// The hyphen, the minus sign and the en dash. Each of them can be a sign or a subtraction.
const DASHES: [char; 3] = ['-', '−', '–'];

/// The characters that can stand both inside a number and between numbers.
const SEPARATORS: [char; 6] = ['-', '−', '–', ',', ' ', '\t'];

/// Another way to read the file, and the flags that choose it.
struct Rival {
    flags: ReadFlags,
    reader: Reader,
}

impl Rival {
    /// Returns the reading that `flags` select, or `None` if it fails to find numbers in some row
    /// of `data`. Rows that `--skip` leaves out are not checked.
    fn new(flags: ReadFlags, sample: &[Row], data: &[&Row]) -> Option<Self> {
        let reader = Reader::choose(sample, &flags).ok()?;
        let mut trial = Self { flags, reader: reader.clone() };
        let skipped = trial.flags.skip.unwrap_or(0);
        let reads_all = data
            .iter()
            .filter(|row| row.line > skipped)
            .all(|row| trial.starts_in(row).is_some_and(|starts| !starts.is_empty()));
        reads_all.then_some(Self { reader, ..trial })
    }

    /// Returns the starts in `row`, or `None` if any of them is not a number. A cell with a leading
    /// zero is rejected, because it is probably only a part of a number, like the `081` in `2,081`.
    fn starts_in<'a>(&mut self, row: &'a Row) -> Option<Vec<&'a str>> {
        let starts = self.reader.starts_in(row).ok()?;
        starts.iter().all(|it| looks_like_number(it) && !has_leading_zero(it)).then_some(starts)
    }

    /// Returns text for a note. The text says that this rival finds `starts` in a row.
    fn describe(&self, starts: &[&str]) -> String {
        match starts {
            [] => format!("`{}` takes it as a header", self.flags),
            _ => format!("`{}` gives {}", self.flags, show_starts(starts)),
        }
    }
}

/// The rivals that are still in use, and what is already known about the file's separators.
pub struct Rivals {
    rivals: Vec<Rival>,
    /// The separators that may occur inside a start without causing a note. A separator is listed
    /// if its meaning is clear from the flags or from the sample. To avoid repeating a note, a
    /// separator is also added after the first row that it makes ambiguous.
    settled_inside: Vec<char>,
    /// The delimiter between cells, if it was guessed and could also be a thousands separator. To
    /// avoid repeating a note, this becomes `None` after the first row that the delimiter makes
    /// ambiguous.
    doubtful_delimiter: Option<char>,
}

impl Rivals {
    /// Finds the rivals of `chosen`, which is the reading that was chosen from `sample` and
    /// `flags`.
    pub fn new(chosen: &Reader, sample: &[Row], flags: &ReadFlags) -> Self {
        let data = chosen.data(sample);
        let rows = sample.iter().filter(|row| !row.is_comment).map(|row| row.text.as_str());
        let rows = rows.collect_vec();
        let is_named = matches!(flags.column, Some(Column::Name(_)));
        let (candidates, guessed_delimiter) = match &chosen.form {
            Form::Table(Layout { selection: Selection::Exceptions, .. }) | Form::Pattern(_) => {
                return Self::none();
            }
            Form::Json(_) => (Vec::new(), None),
            Form::Table(layout) => {
                let is_guessed =
                    flags.delimiter.is_none() && !is_named && !layout.has_matching_header(&rows);
                let mut candidates = other_rows_or_columns(layout, &rows, chosen.first_line, flags);
                if is_guessed {
                    candidates.extend(other_delimiters(layout, &rows, flags));
                }
                (candidates, layout.delimiter.0.filter(|_| is_guessed))
            }
            Form::List(_) => (Vec::new(), Some(',')),
        };

        // `is_proved(c)` says whether the sample shows that the character `c` is used inside
        // numbers. The proof is a leading zero after `c`: in `77,031`, the `031` would not be a
        // number on its own.
        let is_proved = |c: char| {
            data.iter().any(|row| grouped_numbers(&row.text, c).any(|it| it.has_padded_group()))
        };
        let is_given = |c| flags.delimiter.is_some_and(|it| it.0.is_none_or(|given| given == c));
        let is_settled = |&c: &char| is_given(c) || c == ',' && is_named || is_proved(c);
        Self {
            rivals: candidates.into_iter().filter_map(|it| Rival::new(it, sample, &data)).collect(),
            settled_inside: SEPARATORS.into_iter().filter(is_settled).collect(),
            doubtful_delimiter: guessed_delimiter.filter(|c| matches!(c, ',' | ' ')),
        }
    }

    /// Returns a `Rivals` that never gives a note. It is used when the chosen reading involves no
    /// guess.
    fn none() -> Self {
        Self { rivals: Vec::new(), settled_inside: SEPARATORS.into(), doubtful_delimiter: None }
    }

    /// Returns a note if `row` can be read in another way, unless the same doubt arose on an
    /// earlier row. A row that is one plain integer never gets a note. `starts` are the cells that
    /// the chosen reading found in the row.
    pub fn check(&mut self, row: &Row, starts: &[&str]) -> Option<String> {
        if is_plain_integer(row.text.trim()) {
            return None;
        }
        // All three checks run, although only one finding is shown. Each check remembers its
        // finding, so the same doubt causes no second note on a later row.
        let by_rivals = self.find_other_readings(row, starts);
        let by_parts = self.find_joined_start(starts);
        let by_whole = self.find_cut_start(&row.text, starts);
        let other = by_rivals.or(by_parts).or(by_whole)?;
        let (line, text, starts) = (row.line, shorten(row.text.trim(), 60), show_values(starts));
        Some(format!("line {line}: `{text}` is read as {starts}, but {other}"))
    }

    /// Describes each rival whose result for `row` differs from `starts`, and drops that rival.
    /// Rivals that cannot read the row are dropped silently.
    pub fn find_other_readings(&mut self, row: &Row, starts: &[&str]) -> Option<String> {
        let mut others = Vec::new();
        self.rivals.retain_mut(|rival| match rival.starts_in(row) {
            Some(theirs) if theirs == starts => true,
            Some(theirs) => {
                others.push((rival.describe(&theirs), theirs));
                false
            }
            None => false,
        });
        let others = others.iter().unique_by(|it| &it.1).map(|it| &it.0).join(", and ");
        (!others.is_empty()).then_some(others)
    }

    /// Describes a start that may really be several starts. For example, `703 871` is read as one
    /// number and `27 - 111` as a subtraction, but each may be two starts.
    fn find_joined_start(&mut self, starts: &[&str]) -> Option<String> {
        let (start, (separator, parts)) = starts.iter().find_map(|start| {
            Some((start, parts_of(start).filter(|it| !self.settled_inside.contains(&it.0))?))
        })?;
        self.settled_inside.push(separator);
        let (start, parts) = (shorten(start, 60), show_starts(&parts));
        Some(format!(
            "`{start}` may mean {parts}; if so, give each start its own row, or use --pattern"
        ))
    }

    /// If one of `starts` may be only a part of a longer number, describes that number. For
    /// example, 412 may have been cut from `1,412`.
    fn find_cut_start(&mut self, row: &str, starts: &[&str]) -> Option<String> {
        // Starts with only spaces between them may be one number. `127 255` may be 127255, and
        // `-1 -5` may be a subtraction.
        if let [first, .., last] = starts
            && let whole = &row[offset_in(row, first)..offset_in(row, last) + last.len()]
            && !self.settled_inside.contains(&' ')
            && whole.contains(' ')
            && looks_like_number(whole)
        {
            self.settled_inside.push(' ');
            let whole = shorten(whole, 60);
            return Some(format!("`{whole}` may be one number; if so, write it without spaces"));
        }

        let separator = self.doubtful_delimiter?;
        let whole =
            grouped_numbers(row, separator).find(|it| it.is_cut_by(starts) && it.stands_out())?;
        self.doubtful_delimiter = None;
        let pattern = match starts {
            [_] => Pattern::after(whole.prefix(), Some(separator)),
            _ => format!(r"{INTEGER}(?:{separator}\d\d\d)*").parse().ok(),
        };
        let advice = pattern.map_or("--pattern".to_owned(), |it| format!("`--pattern '{it}'`"));
        Some(format!("`{}` may be one number; if so, use {advice}", shorten(whole.text, 60)))
    }
}

/// Lists the sets of flags that read the table with another delimiter.
fn other_delimiters(layout: &Layout, rows: &[&str], flags: &ReadFlags) -> Vec<ReadFlags> {
    let with =
        |delimiter, column| ReadFlags { delimiter: Some(delimiter), column, ..flags.clone() };
    let others = Delimiter::usual().chain([Delimiter::COLON]).filter(|&it| it != layout.delimiter);
    let mut candidates = others.map(|it| with(it, flags.column.clone())).collect_vec();
    // The dash in `27 - 111` may separate columns, and the dash in `- 27` may be a bullet.
    let mut starts = rows.iter().flat_map(|row| layout.starts_in(row)).flatten();
    if starts.any(|start| parts_of(start).is_some_and(|(separator, _)| separator == '-')) {
        let column = Column::Index(usize::from(rows.iter().all(|it| it.trim().starts_with("- "))));
        candidates.push(with(Delimiter(Some('-')), flags.column.clone().or(Some(column))));
    }
    candidates
}

/// Lists the sets of flags that keep the delimiter of a table, but select other rows or other
/// columns.
fn other_rows_or_columns(
    layout: &Layout,
    rows: &[&str],
    first_line: u64,
    flags: &ReadFlags,
) -> Vec<ReadFlags> {
    let (delimiter, (titles, data)) = (layout.delimiter, rows.split_at(layout.titles));
    let with_column = |index| ReadFlags { column: Some(Column::Index(index)), ..flags.clone() };
    let is_named = matches!(flags.column, Some(Column::Name(_)));
    match (layout.selection, titles.last()) {
        // The header has one cell fewer than the rows. Either the first or the last column may be
        // the one without a name, and the rival assumes the opposite of the chosen reading. If
        // `--column` gave a name, the chosen reading took the first column to be unnamed, so the
        // rival reads one cell to the left. If `--column` gave a number, the chosen reading counted
        // from the first cell. The rival counts only the named columns, and so reads one cell to
        // the right.
        (Selection::Chosen(column), Some(header)) if has_row_names(header, data, delimiter) => {
            vec![with_column(if is_named { column.saturating_sub(1) } else { column + 1 })]
        }
        (Selection::Chosen(_), _)
            if !is_named
                && !layout.has_matching_header(rows)
                && may_begin_with_header(data, delimiter) =>
        {
            // The first row may be a header, so one rival skips it. Without that row, a different
            // delimiter might be guessed. So a second rival skips the row and also keeps the
            // current delimiter, by giving it as a flag.
            let skip = Some(first_line);
            let with_delimiter = |delimiter| ReadFlags { delimiter, skip, ..flags.clone() };
            vec![with_delimiter(flags.delimiter), with_delimiter(Some(delimiter))]
        }
        // The file was read as a list. But it has several rows, so it may be a table in which only
        // the first column holds starts.
        (Selection::All, _)
            if data.len() > 1 && delimiter.width(data[0]) > 1 && !is_continued(data, delimiter) =>
        {
            let pattern = Pattern::after("", None);
            vec![ReadFlags { pattern, skip: flags.skip, ..ReadFlags::default() }]
        }
        _ => Vec::new(),
    }
}

/// Whether the first row of `data` may be a header whose names are numbers.
///
/// Two things suggest such a header. The row may count up from 0, as `0,1,2` does. Or the row may
/// have no number in a column where all other rows have numbers. For example, the row `,0` has an
/// empty first cell, but the next row is `0,27`.
fn may_begin_with_header(data: &[&str], delimiter: Delimiter) -> bool {
    let [first, others @ ..] = data else { return false };
    let cells = || delimiter.split(first).enumerate();
    let is_numeric = |column| {
        others.iter().all(|row| delimiter.split(row).nth(column).is_some_and(looks_like_number))
    };
    // Two kinds of file are excluded from the test for counting up, because their first row of data
    // can look like column numbers. A b-file may begin with `0 1`. (That is the file format of the
    // On-Line Encyclopedia of Integer Sequences.) The output of `collatz histogram` may begin with
    // `0: 1`.
    let is_b_file = delimiter == Delimiter::SPACE
        && cells().count() == 2
        && others.first().is_some_and(|row| delimiter.split(row).next() == Some("1"));
    let counts_columns = !is_b_file
        && delimiter != Delimiter::COLON
        && cells().count() > 1
        && cells().all(|(column, cell)| cell.parse() == Ok(column));
    // R and pandas begin each row of data with a label, which is often the row's number. In the
    // header, the cell above the labels is empty or holds a word. The labels are in the first few
    // columns, so only those columns are checked.
    let has_text_above_numbers =
        cells().take(8).any(|(column, cell)| !looks_like_number(cell) && is_numeric(column));
    !others.is_empty() && (counts_columns || has_text_above_numbers)
}

/// Splits a start such as `703 871`, `27 - 111` or `- 27` into plain integers, and returns them
/// with their separator. Returns `None` if the start cannot be split in this way. If the separator
/// is a comma, a quoted start such as `"1,234"` is one number, and gives `None` too. Other
/// separators split even a quoted start.
fn parts_of(start: &str) -> Option<(char, Vec<&str>)> {
    // `(27 -5)` and `(-1,100)` may be lists, so their parentheses are removed. But `(27-5)` is how
    // a user asks for a subtraction, so it keeps its parentheses. Its parts `(27` and `5)` are then
    // not plain integers, and the result is `None`.
    let may_be_list = start.contains([' ', '\t', ',']);
    let start = if may_be_list { start.trim_matches(['(', ')']) } else { start };
    let unquoted = start.trim_matches('"');
    let unsigned =
        unquoted.strip_prefix(DASHES).filter(|it| !it.starts_with(' ')).unwrap_or(unquoted);
    let separator = SEPARATORS.into_iter().find(|&c| unsigned.contains(c))?;
    let parts = unsigned.split(SEPARATORS).filter(|part| !part.is_empty()).collect_vec();
    let is_ambiguous =
        parts.iter().all(|part| is_plain_integer(part)) && (separator != ',' || unquoted == start);
    is_ambiguous.then_some((separator, parts))
}

/// Formats `starts` for a note, and shows each ambiguous start as its value. For example,
/// `27 - 111` is shown as -84.
fn show_values(starts: &[&str]) -> String {
    let value = |start: &&str| match parts_of(start).and_then(|_| read_cell(start).ok()) {
        Some(number) => Decimal(&number.value).as_start().to_string(),
        None => (*start).to_owned(),
    };
    let values = starts.iter().take(5).map(value).collect_vec();
    show_starts(&values.iter().map(String::as_str).collect_vec())
}
