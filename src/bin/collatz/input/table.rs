//! Reads the starts of trajectories from a table. A *layout* says which cells hold the starts. The
//! layout is guessed from the first rows of the file, which are called the *sample*.
//!
//! A file with one start on each line is a table without a delimiter. A list such as `1, 2, 3` is
//! treated as a table in which every cell is a start. The rows above the data are called *titles*.
//! The title that names the columns is the *header*.
//!
//! [`detect`] tries each of the usual delimiters, such as a tab or a comma, and gives each
//! resulting [`Layout`] a [`Score`]. The best layout wins. If several are equally good and give
//! different starts, the file is refused. For example, the row `27,111` may be one start or two.
//!
//! If `--delimiter` is given, only that delimiter is tried. Otherwise, if `--column` is given, a
//! colon is tried as well as the usual delimiters.

use std::cmp::Reverse;

use anyhow::Result;
use itertools::Itertools;

use super::cells::{Delimiter, grouped_numbers, is_plain_integer, offset_in};
use super::flags::{Column, ReadFlags};
use super::titles::{columns_named, count_titles, is_title};
use crate::failure::bad_input;
use crate::number::{looks_like_number, shorten};

/// The header of the CSV that `collatz verify` prints.
const VERIFY_HEADER: &str = "from,to,walked,exceptions";

/// The position of `exceptions` in [`VERIFY_HEADER`].
const EXCEPTIONS_COLUMN: usize = 3;

/// Where the starts of a table are.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub delimiter: Delimiter,
    pub selection: Selection,
    /// The number of rows above the data, not counting comments and borders.
    pub titles: usize,
    /// The expected number of cells in a row. A row with more cells may have a delimiter inside a
    /// cell, which would shift the later columns.
    width: usize,
    /// The column of the last number in an early row of data. If spaces are the delimiter, a row of
    /// unexpected width is accepted only if its last number is in this column too.
    last_number: Option<usize>,
}

/// Which cells of a row are starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The user chose this column.
    Chosen(usize),
    /// The user chose the column `exceptions` in the CSV that `collatz verify` prints. Each cell of
    /// that column is a list, such as `-1 -5 -17`, and it may be empty.
    Exceptions,
    /// The user chose no column, or gave a name that picks none. The starts are in this column, and
    /// all other columns must be empty.
    Only(usize),
    /// The file is a list, and every cell that is not empty is a start.
    All,
}

/// Finds the layout of the sample `rows`. `comments` holds the comment lines above the sample. One
/// of those lines may be the header.
pub fn detect(comments: &[&str], rows: &[&str], flags: &ReadFlags) -> Result<Layout> {
    if let Some(layout) = exceptions_layout(comments, rows, flags) {
        return Ok(layout);
    }
    let layout = |delimiter| Layout::new(delimiter, comments, rows, flags);
    let occurs = |it: &Delimiter| it.0.is_none_or(|c| rows.iter().any(|row| row.contains(c)));
    let best = match flags.delimiter {
        Some(delimiter) => vec![layout(delimiter)],
        None => Delimiter::usual().filter(occurs).map(layout).max_set_by_key(|it| it.score(rows)),
    };
    if flags.delimiter.is_none()
        && flags.column.is_some()
        && let by_colons = layout(Delimiter::COLON)
        && are_colons_better(&by_colons, &best, rows)
    {
        return Ok(by_colons);
    }

    if let Some(Column::Name(name)) = &flags.column
        && !best[0].is_chosen()
    {
        return Err(best[0].no_such_name(name, rows));
    }
    // Layouts that are equally good are acceptable only if they agree on the first starts.
    let starts = |it: &Layout| {
        let cells = rows[it.titles..].iter().flat_map(|row| it.starts_in(row)).flatten();
        cells.filter(|cell| looks_like_number(cell)).take(rows.len() + 2).collect_vec()
    };
    if best.iter().map(starts).all_equal() {
        return Ok(best[0]);
    }
    let describe = |it: &Layout| {
        let flags = ReadFlags { delimiter: Some(it.delimiter), ..flags.clone() };
        match &starts(it)[..] {
            [] => format!("`{flags}` with --column"),
            starts => format!("`{flags}` gives {}", show_starts(starts)),
        }
    };
    let ways = best.iter().map(describe).join(", and ");
    Err(bad_input!("it can be read in several ways, so choose one with flags: {ways}"))
}

/// If `rows` are CSV from `collatz verify`, and `--column` picks the column `exceptions`, returns
/// the layout for that column.
fn exceptions_layout(comments: &[&str], rows: &[&str], flags: &ReadFlags) -> Option<Layout> {
    // A row can be very long, so it is compared without making a copy of it.
    let is_verify_header =
        |row: &&str| row.trim().chars().filter(|&c| c != '"').eq(VERIFY_HEADER.chars());
    if !rows.iter().any(is_verify_header) {
        return None;
    }
    let layout = Layout::new(Delimiter::COMMA, comments, rows, flags);
    let picks_exceptions = rows[..layout.titles].last().is_some_and(is_verify_header)
        && layout.selection == Selection::Chosen(EXCEPTIONS_COLUMN);
    picks_exceptions.then_some(Layout { selection: Selection::Exceptions, ..layout })
}

/// Whether the layout `by_colons` suits `rows` better than each of the `others`. It can do so only
/// if every row of data contains `: `, and the column that `--column` picks has a number in some
/// row.
///
/// This program itself prints rows such as `27: 111`, so a colon can be a delimiter. But colons
/// also occur in times and labels, so in a tie the usual delimiter wins.
fn are_colons_better(by_colons: &Layout, others: &[Layout], rows: &[&str]) -> bool {
    let rank = |it: &Layout| {
        let readable_rows = it.score(rows).readable_rows;
        let bad_rows = rows.len() - it.titles - readable_rows;
        (readable_rows > 0, Reverse(bad_rows), !it.cuts_a_number(rows, 2))
    };
    rows[by_colons.titles..].iter().all(|row| row.contains(": "))
        && others.iter().all(|it| rank(by_colons) > rank(it))
        && by_colons.score(rows).readable_rows > 0
        && by_colons.is_chosen()
        && !by_colons.cuts_a_word(rows)
}

/// Formats the first few of `starts` for a message. They are separated by `|`, since a start may
/// hold commas.
pub fn show_starts(starts: &[&str]) -> String {
    let shown = starts.iter().take(4).map(|start| shorten(start, 30)).join(" | ");
    if starts.len() > 4 { shown + " | …" } else { shown }
}

impl Layout {
    /// Works out the layout that `rows` have if `delimiter` separates their cells.
    fn new(delimiter: Delimiter, comments: &[&str], rows: &[&str], flags: &ReadFlags) -> Self {
        let widths = rows.iter().map(|row| delimiter.width(row)).counts().into_iter();
        let usual_width = widths.max_by_key(|&(width, rows)| (rows, width)).map_or(1, |it| it.0);
        if let Some(Column::Name(name)) = &flags.column
            && let Some(layout) = Self::named(name, delimiter, comments, rows, usual_width)
        {
            return layout;
        }
        let chosen = match &flags.column {
            Some(Column::Index(index)) => Some(*index),
            _ => None,
        };
        let first_number = |row: &&str| delimiter.split(row).position(looks_like_number);
        let column = chosen.or_else(|| rows.iter().rev().find_map(first_number)).unwrap_or(0);
        let titles = count_titles(rows, delimiter, column, usual_width);
        let (header, data) = (rows[..titles].last(), &rows[titles..]);
        let header_width = header.map(|row| delimiter.width(row));
        let selection = match chosen {
            Some(_) => Selection::Chosen(column),
            None if flags.column.is_none() && is_list(data, delimiter, header_width, flags) => {
                Selection::All
            }
            None => Selection::Only(column),
        };
        // If spaces are the delimiter, the last title may be a sentence. Its number of words would
        // say nothing about the width of the table.
        let min_width =
            if delimiter == Delimiter::SPACE { 0 } else { header_width.unwrap_or(usual_width) };
        let width = min_width.max(data.first().map_or(0, |row| delimiter.width(row)));
        let last_number = data.first().and_then(|row| last_number(row, delimiter));
        Self { delimiter, selection, titles, width, last_number }
    }

    /// Returns the layout that picks the column called `name`. Exactly one cell of the header must
    /// have that name. The header is sought among the titles first, and then among the comments. A
    /// comment can be the header only if it has `usual_width` cells, which is the commonest width
    /// of a row.
    fn named(
        name: &str,
        delimiter: Delimiter,
        comments: &[&str],
        rows: &[&str],
        usual_width: usize,
    ) -> Option<Self> {
        let below = |header: &str, titles: usize| {
            let &[column] = &columns_named(name, header, delimiter)[..] else { return None };
            let data = &rows[titles..];
            let shift = usize::from(titles > 0 && has_row_names(header, data, delimiter));
            let width = delimiter.width(header) + shift;
            let full_row = data.iter().find(|row| delimiter.width(row) == width);
            let last_number = full_row.and_then(|row| last_number(row, delimiter));
            let selection = Selection::Chosen(column + shift);
            Some(Self { delimiter, selection, titles, width, last_number })
        };
        let titles = rows.iter().take_while_inclusive(|row| is_title(row)).zip(1..);
        let comments =
            comments.iter().rev().flat_map(|row| [row.trim_start_matches(['#', ' ']), row]);
        let below_comments =
            comments.filter_map(|row| below(row, 0)).filter(|it| it.width == usual_width);
        titles.filter_map(|(row, titles)| below(row, titles)).chain(below_comments).next()
    }

    /// Whether `--column` has picked a column of this layout.
    fn is_chosen(&self) -> bool {
        matches!(self.selection, Selection::Chosen(_) | Selection::Exceptions)
    }

    /// Returns the cells of `row` that are starts, or the reason why the row does not fit.
    pub fn starts_in<'a>(&self, row: &'a str) -> Result<Vec<&'a str>, String> {
        match self.selection {
            Selection::All => Ok(self.delimiter.split(row).filter(|it| !it.is_empty()).collect()),
            Selection::Only(column) | Selection::Chosen(column) => {
                Ok(vec![self.cell(row, column)?])
            }
            Selection::Exceptions => Ok(self
                .cell(row, EXCEPTIONS_COLUMN)?
                .trim_matches('"')
                .split_whitespace()
                .collect()),
        }
    }

    /// Checks that `row` has the table's shape, and returns the cell in the given column.
    fn cell<'a>(&self, row: &'a str, column: usize) -> Result<&'a str, String> {
        let Self { delimiter, width, .. } = *self;
        let quoted = || format!("`{}`", shorten(row.trim(), 60));
        let (mut found, mut filled) = (None, 0);
        for (index, cell) in delimiter.split(row).enumerate() {
            if index == column {
                found = Some(cell);
            } else if !self.is_chosen() && !cell.is_empty() {
                return Err(match delimiter.split(row).any(looks_like_number) {
                    true => format!(
                        "{} has several columns, separated by {delimiter}s; if the starts are all \
                         in one column, give its number or its name with --column",
                        quoted()
                    ),
                    false => format!("{} is not a number", quoted()),
                });
            }
            filled = if cell.is_empty() { filled } else { index + 1 };
        }
        let cell = found.ok_or_else(|| match delimiter.0 {
            None => "there is only one column; for an unusual table, add --delimiter".to_owned(),
            Some(_) => format!("{} has no column {}", quoted(), column + 1),
        })?;
        // If spaces are the delimiter, an empty cell leaves no trace. So the columns may be shifted
        // in a row with too few cells, as well as in a row with too many. But if the row's last
        // number is in the usual column, any width is accepted. The difference is then probably a
        // remark at the end of the row.
        let is_shifted = match delimiter {
            Delimiter::SPACE => {
                filled != width
                    && last_number(row, delimiter).is_none_or(|it| Some(it) != self.last_number)
            }
            _ => filled > width,
        };
        if is_shifted {
            return Err(format!(
                "it has {filled} columns where the table has {width}; if a cell contains a \
                 {delimiter}, put that cell in double quotes"
            ));
        }
        Ok(cell)
    }

    /// Whether the header has as many cells as some row of data. Such a match confirms the
    /// delimiter.
    pub fn has_matching_header(&self, rows: &[&str]) -> bool {
        let (delimiter, (titles, data)) = (self.delimiter, rows.split_at(self.titles));
        // The last title may be a sentence instead of a header, so more conditions apply. The
        // delimiter must not be a space. The title must have several cells, and none of them may
        // hold a stronger delimiter (see `Score`). And if the title contains `, `, the row of data
        // must contain `, ` too.
        titles.last().is_some_and(|header| {
            let width = delimiter.width(header);
            let matches = |row: &&str| {
                delimiter.width(row) == width && (row.contains(", ") || !header.contains(", "))
            };
            delimiter != Delimiter::SPACE
                && width > 1
                && delimiter.is_strongest_in(header)
                && data.iter().any(matches)
        })
    }

    /// Whether a chosen cell is only a part of a longer number, like the 412 in `n= 1,412,987`. The
    /// longer number must have at least `min_groups` groups of digits.
    fn cuts_a_number(&self, rows: &[&str], min_groups: usize) -> bool {
        let (Selection::Chosen(column), Some(c @ (',' | ' '))) = (self.selection, self.delimiter.0)
        else {
            return false;
        };
        rows[self.titles..].iter().any(|row| {
            let cell = self.delimiter.split(row).nth(column);
            grouped_numbers(row, c)
                .any(|it| it.groups() >= min_groups && it.is_cut_by(cell.as_slice()))
        })
    }

    /// Whether the delimiter cuts a word, in rows whose words are separated by spaces. The cut is
    /// at a mark with digits on both sides, as in `best: 0:27` or `n: 8,400,511 t: 685`.
    fn cuts_a_word(&self, rows: &[&str]) -> bool {
        let Selection::Chosen(column) = self.selection else { return false };
        let data = &rows[self.titles..];
        let touches_colon_between_digits = |row: &&str| {
            let Some(cell) = self.delimiter.split(row).nth(column) else { return false };
            let (begin, end) = (offset_in(row, cell), offset_in(row, cell) + cell.len());
            let around = &row.as_bytes()[begin.saturating_sub(2)..row.len().min(end + 2)];
            around.windows(3).any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'9']))
        };
        // A cell of CSV may hold a space too, as in `run 5,127`. So commas count as cutting only if
        // the chosen word is a number in every row, and some row looks like a sentence.
        let word =
            |row| Some(Delimiter::SPACE.split(row).nth(column)?.trim_end_matches([',', ':']));
        let is_sentence = |row: &str| {
            let has_label = row.contains(": ") || row.contains("= ");
            row.contains(char::is_alphabetic) && (has_label || Delimiter::SPACE.width(row) > 2)
        };
        match self.delimiter {
            Delimiter::COLON => data.iter().any(touches_colon_between_digits),
            Delimiter::COMMA => {
                data.iter()
                    .any(|row| is_sentence(row) && word(row).is_some_and(|it| it.contains(',')))
                    && data.iter().all(|row| word(row).is_some_and(looks_like_number))
            }
            _ => false,
        }
    }

    /// Measures how well this layout suits `rows`.
    fn score(&self, rows: &[&str]) -> Score {
        let (delimiter, is_chosen, data) = (self.delimiter, self.is_chosen(), &rows[self.titles..]);
        let count = |holds: &dyn Fn(&str) -> bool| data.iter().filter(|row| holds(row)).count();
        let readable_rows = count(&|row| match self.selection {
            Selection::Chosen(column) if delimiter.width(row) > self.width => {
                self.cell(row, column).is_ok_and(looks_like_number)
            }
            Selection::Chosen(column) => {
                delimiter.split(row).nth(column).is_some_and(looks_like_number)
            }
            _ => delimiter.split(row).any(looks_like_number),
        });
        let full_rows = count(&|row| delimiter.width(row) == self.width.max(2));
        let is_table = full_rows == data.len() || is_chosen && 2 * full_rows > data.len();
        let has_whole_cells = delimiter == Delimiter::NONE
            || is_table && count(&|row| delimiter.split(row).any(is_badly_split)) == 0;
        let header = rows[..self.titles].last();
        Score {
            has_chosen_column: match self.selection {
                Selection::Chosen(column) => rows.iter().any(|row| delimiter.width(row) > column),
                _ => is_chosen,
            },
            has_matching_header: self.has_matching_header(rows) && 2 * readable_rows > data.len(),
            has_whole_words: !self.cuts_a_word(rows),
            has_strongest_delimiter: 2 * count(&|row| delimiter.is_strongest_in(row)) >= data.len(),
            readable_rows,
            has_whole_cells,
            has_whole_numbers: has_whole_cells || !self.cuts_a_number(rows, 3),
            has_equal_widths: is_chosen && full_rows == data.len(),
            is_one_named_column: is_chosen
                && delimiter == Delimiter::NONE
                && header.is_some_and(|it| !it.trim().contains(' ')),
        }
    }

    /// Makes the error for a `--column` name that matches no column, or several columns.
    fn no_such_name(&self, name: &str, rows: &[&str]) -> anyhow::Error {
        let advice = "choose one by its number";
        match rows[..self.titles].last() {
            None => bad_input!("there is no header, so no column is named `{name}`; {advice}"),
            Some(header) if columns_named(name, header, self.delimiter).len() > 1 => {
                bad_input!("several columns are named `{name}`; {advice}")
            }
            Some(header) => {
                let names = self.delimiter.split(header).take(200).join(", ");
                bad_input!("no column is named `{name}`; the header has: {}", shorten(&names, 200))
            }
        }
    }
}

/// How well a layout suits the sample. Scores are compared field by field, so an earlier field
/// outweighs all later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// `--column` gave the number of a column that some row has, or a name in the header.
    has_chosen_column: bool,
    /// The header has as many cells as some row of data, and most rows have a number where a start
    /// should be.
    has_matching_header: bool,
    /// No start is cut out of a word. See [`Layout::cuts_a_word`].
    has_whole_words: bool,
    /// In at least half of the rows, no cell holds a stronger delimiter than the one that the
    /// layout uses. A delimiter is *stronger* if it comes earlier in [`Delimiter::usual`]. For
    /// example, a tab is stronger than a space.
    has_strongest_delimiter: bool,
    /// The number of rows that have a number where a start should be.
    readable_rows: usize,
    /// Either there is no delimiter, or the rows form a table in which no cell looks badly split.
    has_whole_cells: bool,
    /// No start seems to be only a part of a longer number.
    has_whole_numbers: bool,
    /// A column was chosen, and every row of data has the expected number of cells. A row with a
    /// single cell never qualifies.
    has_equal_widths: bool,
    /// A column was chosen, there is no delimiter, and the header is a single word.
    is_one_named_column: bool,
}

/// Whether `cell` suggests that its row was split at the wrong delimiter. Such a cell looks like a
/// part of a number (`081`), or like several cells together.
fn is_badly_split(cell: &str) -> bool {
    let words = cell.split([' ', ',']).filter(|word| !word.is_empty()).count();
    if looks_like_number(cell) {
        cell.len() == 3 && cell.starts_with('0')
    } else if cell.starts_with('"') && cell.ends_with('"') {
        false
    } else if cell.contains(char::is_alphabetic) {
        cell.contains(char::is_numeric) && (words > 2 || cell.contains(','))
    } else {
        words > 2 || cell.contains(' ') || words == 1 && "+-−*×·/^".contains(cell)
    }
}

/// Whether `data` is a list, in which every cell is a start.
///
/// A list holds only numbers and empty cells. But so may a table with several columns, so the shape
/// must decide. Several rows of equal width suggest a table, and so does a header that is as wide
/// as the first row. If neither sign is present, a single row is a list. Several rows are then a
/// list if no cell is empty, other than the last of a row.
///
/// Two shapes count as a list despite those signs. One is described at [`is_continued`]. In the
/// other, `--delimiter` was given and every row has one cell.
fn is_list(
    data: &[&str],
    delimiter: Delimiter,
    header_width: Option<usize>,
    flags: &ReadFlags,
) -> bool {
    let Some(first) = data.first() else { return false };
    let is_numeric =
        |row: &&str| delimiter.split(row).all(|it| it.is_empty() || looks_like_number(it));
    let has_gap = |row: &&str| delimiter.split(row).tuple_windows().any(|(it, _)| it.is_empty());
    let widths = || data.iter().map(|row| delimiter.width(row));
    let has_header = header_width == Some(delimiter.width(first));
    let is_one_line = data.len() == 1 && !has_header;
    let is_wrapped = !widths().all_equal() && !has_header && !data.iter().any(has_gap);
    // The sample may lack the user's delimiter, although later rows contain it.
    let awaits_delimiter = flags.delimiter.is_some() && widths().all(|width| width == 1);
    (is_one_line || is_wrapped || awaits_delimiter || is_continued(data, delimiter))
        && data.iter().all(is_numeric)
}

/// Whether the rows are one list that continues from row to row, such as `1, 2, 3,` above `4, 5`.
///
/// Each row except the last must end in a comma. A table with an empty last column has such rows
/// too, but CSV seldom has spaces after its commas. So each of these rows must also contain `, `.
/// If the last row ends in a comma as well, it must hold at least four items.
pub fn is_continued(data: &[&str], delimiter: Delimiter) -> bool {
    let is_open = |row: &&str| row.trim_end().ends_with(',');
    let [above @ .., last] = data else { return false };
    delimiter == Delimiter::COMMA
        && !above.is_empty()
        && above.iter().all(|row| is_open(row) && row.contains(", "))
        && (!is_open(last) || delimiter.width(last) > 4)
}

/// Whether each row of `data` begins with an extra cell that holds the row's name. The header has
/// no cell above these names. R and pandas print tables in this way.
pub fn has_row_names(header: &str, data: &[&str], delimiter: Delimiter) -> bool {
    let has_name = |row: &&str| {
        let cells = delimiter.split(row).collect_vec();
        // In CSV, an extra number at the front is probably not a name, but a group of digits like
        // the 1 in `1,234`.
        cells.len() == delimiter.width(header) + 1
            && cells.last().is_some_and(|it| !it.is_empty())
            && !(delimiter == Delimiter::COMMA && is_plain_integer(cells[0]))
    };
    // If the header has one cell, the row `1 127` is more likely to be the number 1127 than a name
    // and a number.
    let is_one_column =
        delimiter.width(header) == 1 && data.iter().all(|row| looks_like_number(row));
    !is_one_column && !data.is_empty() && data.iter().all(has_name)
}

/// Returns the column of the last number in `row`. A remark in parentheses is ignored, and so is
/// everything after it.
fn last_number(row: &str, delimiter: Delimiter) -> Option<usize> {
    let cells = delimiter.split(row).take_while(|it| !it.starts_with('(') || looks_like_number(it));
    cells.positions(looks_like_number).last()
}
