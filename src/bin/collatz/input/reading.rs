//! A [`Reading`], which takes the rows of a file with one delimiter for as long as they fit.
//!
//! The first rows may be *titles*, and the last title may be a *header*. The other rows are data.
//! With `--column` they form a table, and otherwise a list.
//!
//! A reading can fit and still have a *doubt*, because the rows could mean something else. A doubt
//! never makes another reading win. If the doubt remains, the file is refused.

use super::cells::{
    Delimiter, Splitter, begins_like_number, has_grouping_comma, has_leading_zero, is_expression,
    may_be_one_number,
};
use super::flags::Column;
use super::lines::Row;
use crate::number::{check_cell, looks_like_number, shorten};

/// A reading that has found no data after this many rows does not fit.
const MAX_TITLES: usize = 1000;

/// The labels of a row that holds the sum of the rows above.
const TOTALS: [&str; 4] = ["total", "totals", "sum", "grand total"];

const SEVERAL_COLUMNS: &str = "it has several columns; choose one with --column";

/// The reason why a row does not fit.
pub type Misfit = String;

/// The last title so far, or the row that names the chosen column.
struct Heading {
    text: String,
    width: usize,
    /// Whether the chosen column is the `exceptions` of `collatz verify`, which holds a list.
    holds_list: bool,
}

/// One way to read a file.
pub struct Reading {
    pub delimiter: Delimiter,
    splitter: Option<Splitter>,
    column: Option<Column>,
    /// Whether the user named the delimiter, so that it cannot be a part of a number.
    is_chosen: bool,
    /// The lines and the shortened texts of the titles.
    pub titles: Vec<(u64, String)>,
    heading: Option<Heading>,
    /// The index of the chosen column. It is `None` in a list, and until a named column is found.
    index: Option<usize>,
    /// What the first data row looked like.
    first: Option<Shape>,
    pub rows: u64,
    pub has_header: bool,
    /// Whether a data row has had several cells.
    pub has_split: bool,
    /// Whether a data row has had several cells that are not empty.
    has_several_values: bool,
    /// Whether the last title has a number in some other column, and so may be a row without a start.
    is_title_unsure: bool,
    /// Whether two data rows have had different numbers of cells.
    is_ragged: bool,
    /// Whether a later data row has had its numbers in the same columns as the first.
    has_repeated_shape: bool,
    /// Whether the chosen cell and its neighbour may have been one number.
    may_have_cut: bool,
    /// Whether that has happened where neither a header nor a row of numbers speaks against it.
    may_have_cut_text: bool,
    /// The sum of the starts, while they are plain integers.
    sum: Option<i128>,
}

/// The layout of a data row.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    width: usize,
    /// The width without any empty cells at the end.
    used_width: usize,
    /// Bit i is set if cell i begins like a number.
    numbers: u64,
    is_markdown: bool,
}

impl Reading {
    pub fn new(delimiter: Delimiter, column: Option<Column>, is_chosen: bool) -> Self {
        let index = if let Some(Column::Index(index)) = column { Some(index) } else { None };
        Self {
            delimiter,
            splitter: Some(Splitter::new(delimiter)),
            column,
            is_chosen,
            titles: Vec::new(),
            heading: None,
            index,
            first: None,
            rows: 0,
            has_header: false,
            has_split: false,
            has_several_values: false,
            is_title_unsure: false,
            is_ragged: false,
            has_repeated_shape: false,
            may_have_cut: false,
            may_have_cut_text: false,
            sum: Some(0),
        }
    }

    /// Takes the next row, and appends its starts to `starts`, each followed by the byte 0.
    /// `may_be_title` is false inside brackets.
    pub fn take(
        &mut self,
        row: &Row,
        may_be_title: bool,
        starts: &mut String,
    ) -> Result<(), Misfit> {
        let mut splitter = self.splitter.take().expect("it is put back after each row");
        let cells = splitter.split(&row.text);
        let result = match self.skips(row, &cells, may_be_title) {
            Ok(false) => self.take_data(&row.text, &cells, starts),
            skipped => skipped.map(drop),
        };
        self.splitter = Some(splitter);
        result
    }

    /// Says why the starts of this reading are not certain, if they are not.
    pub fn doubt(&self, is_in_brackets: bool) -> Option<&'static str> {
        let is_bare = self.has_split && !self.has_header;
        if self.column.is_none() {
            let first_width = self.first.map(|it| it.width);
            let fits_heading = self.heading.as_ref().map(|it| it.width) == first_width;
            let has_rows = self.rows > 1 || fits_heading && !self.is_chosen;
            let is_table =
                self.has_header || self.has_several_values && has_rows && !self.is_ragged;
            (is_table && !is_in_brackets).then_some(SEVERAL_COLUMNS)
        } else if self.may_have_cut_text || self.may_have_cut && self.is_ragged {
            Some("a space may stand inside a number; if none does, add `--delimiter space`")
        } else if is_bare && self.rows > 1 && !self.has_repeated_shape && !self.is_chosen {
            Some(
                "the first row may be a title; skip it with --skip, or name the --delimiter to keep it",
            )
        } else {
            None
        }
    }

    /// Whether `row` is a title, a header, a comment, or prose around a Markdown table.
    fn skips(&mut self, row: &Row, cells: &[&str], may_be_title: bool) -> Result<bool, Misfit> {
        let text = row.text.trim();
        if row.is_comment && self.may_be_data(text, cells) {
            return Err(
                "it may be data or a comment; put its first cell in quotes, or a space after the `#`".into(),
            );
        }
        if let Some(first) = self.first {
            let is_header = self.heading.as_ref().is_some_and(|it| it.text.trim() == text);
            let is_prose =
                first.is_markdown && !text.contains('|') && text.contains(char::is_alphabetic);
            return Ok(row.is_comment || is_header || is_prose);
        }
        self.take_title(row, cells, may_be_title)
    }

    /// Takes a row that comes before all data, if it is a title, a header or a comment. Returns
    /// whether it is.
    fn take_title(
        &mut self,
        row: &Row,
        cells: &[&str],
        may_be_title: bool,
    ) -> Result<bool, Misfit> {
        let mut names = cells;
        if let Some(Column::Name(name)) = &self.column {
            names = if self.delimiter == Delimiter::SPACE {
                cells.strip_prefix(&["#"]).unwrap_or(cells)
            } else {
                cells
            };
            let is_named = |cell: &&str| {
                [cell, cell.trim_matches(['#', '*', ' '])]
                    .iter()
                    .any(|it| it.to_lowercase() == *name)
            };
            match (names.iter().position(is_named), names.iter().rposition(is_named)) {
                (first, last) if first != last && !row.is_comment => {
                    return Err(format!("several columns are named `{name}`"));
                }
                (Some(index), _) => (self.index, self.has_header) = (Some(index), true),
                // A comment that has the name may be a mere title.
                (None, _) if self.has_header && !row.is_comment => return Ok(false),
                (None, _) => names = &[],
            }
        } else if row.is_comment {
            return Ok(true);
        } else if !may_be_title {
            return Ok(false);
        } else {
            let is_number =
                |index: usize| cells.get(index).is_some_and(|it| begins_like_number(it));
            let first_filled = cells.iter().position(|cell| !cell.is_empty());
            if first_filled.is_some_and(is_number) || self.index.is_some_and(is_number) {
                return Ok(false);
            }
            self.is_title_unsure = (0..cells.len()).any(is_number);
        }
        if !names.is_empty() {
            let holds_list = self.index.and_then(|index| names.get(index)) == Some(&"exceptions");
            self.heading = Some(Heading { text: row.text.clone(), width: names.len(), holds_list });
        }
        if !row.is_comment {
            self.titles.push((row.line, shorten(row.text.trim(), 60)));
        }
        if self.titles.len() > MAX_TITLES { Err(self.lack_of_data()) } else { Ok(true) }
    }

    /// Whether a comment fits the table, as `#1,27` may.
    fn may_be_data(&self, comment: &str, cells: &[&str]) -> bool {
        let chosen = self.index.filter(|&index| index > 0).and_then(|index| cells.get(index));
        !comment.trim_start_matches(['#', '/', '"']).starts_with(' ')
            && chosen.is_some_and(|cell| looks_like_number(cell))
            && self.first.map_or(self.delimiter != Delimiter::SPACE, |it| it.width == cells.len())
    }

    /// Says why a reading that has found no data does not fit.
    pub fn lack_of_data(&self) -> Misfit {
        match (&self.column, self.titles.first()) {
            (Some(Column::Name(name)), Some((_, title))) if !self.has_header => {
                format!("no row has a cell `{name}`; the first row is `{title}`")
            }
            (_, Some((_, title))) => format!("there are no starts; the first row is `{title}`"),
            (_, None) => "there are no starts".to_owned(),
        }
    }

    fn take_data(&mut self, row: &str, cells: &[&str], starts: &mut String) -> Result<(), Misfit> {
        let (shape, first) = self.record_shape(row, cells);
        if self.is_title_unsure {
            return Err("the row above it has a number, but no start; skip it with --skip".into());
        }
        if first.is_markdown && !row.contains('|') {
            return Err("it has a number, but is outside the table".into());
        }
        if self.may_cut_at_comma(row, cells) {
            return Err("a comma may stand inside a number".into());
        }
        let Some(index) = self.index else { return take_list(row, cells, starts) };
        let has_row_names = self.has_row_names(row, cells, first);
        let index = index + usize::from(has_row_names);
        self.check_width(shape, first, has_row_names)?;
        let cell = *cells.get(index).ok_or_else(|| format!("it has no column {}", index + 1))?;
        if !self.has_header || has_row_names && !row.starts_with('"') {
            self.record_cut_at_space(row, cells, index);
        }
        if self.heading.as_ref().is_some_and(|it| it.holds_list) {
            return cell.split_whitespace().try_for_each(|item| push_start(item, starts));
        }
        if self.is_total(cell, cells)? { Ok(()) } else { push_start(cell, starts) }
    }

    /// Counts a data row, and compares it with the header and the first data row. Returns the shapes
    /// of this row and of the first.
    fn record_shape(&mut self, row: &str, cells: &[&str]) -> (Shape, Shape) {
        let used_width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let numbers =
            (0..64).zip(cells).map(|(bit, cell)| u64::from(begins_like_number(cell)) << bit).sum();
        let is_markdown = self.delimiter == Delimiter::BAR && row.trim_start().starts_with('|');
        let shape = Shape { width: cells.len(), used_width, numbers, is_markdown };
        let first = *self.first.get_or_insert(shape);
        self.rows += 1;
        self.has_split |= cells.len() > 1 || is_markdown;
        self.is_ragged |= (shape.width, used_width) != (first.width, first.used_width);
        // A row such as `27: …` is certainly data, whatever follows the colon.
        self.has_repeated_shape |= self.rows > 1
            && (numbers, cells.len() > 1) == (first.numbers, first.width > 1)
            || self.index == Some(0)
                && row.trim_start().strip_prefix(cells[0]).is_some_and(|it| it.starts_with(':'));
        self.has_several_values |= cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
        self.has_header |= self.delimiter != Delimiter::SPACE
            && self.heading.as_ref().is_some_and(|it| it.width == cells.len())
            && if self.column.is_some() { cells.len() > 1 } else { self.has_several_values };
        (shape, first)
    }

    /// Whether the comma is the delimiter, but may belong to a number in a row such as `n= 8,400 t= 5`.
    fn may_cut_at_comma(&self, row: &str, cells: &[&str]) -> bool {
        // The only comma of a row, as in `run 5,127`, separates two columns as often as not.
        let is_plain_pair = || {
            cells.len() == 2
                && row.trim().ends_with(|c: char| c.is_ascii_digit())
                && !cells[1].contains(' ')
        };
        self.delimiter == Delimiter::COMMA
            && !self.has_header
            && !self.is_chosen
            && row.trim().contains(' ')
            && !is_plain_pair()
            && has_grouping_comma(row)
    }

    /// If spaces are the delimiter, records whether the cell at `index` may be only part of a number.
    fn record_cut_at_space(&mut self, row: &str, cells: &[&str], index: usize) {
        if self.delimiter != Delimiter::SPACE || self.is_chosen {
            return;
        }
        let within =
            |reach| &cells[index.saturating_sub(reach)..cells.len().min(index + reach + 1)];
        let is_cut = within(1)
            .windows(2)
            .any(|pair| may_be_one_number(pair[0], pair[1]) && row.contains(&pair.join(" ")));
        let is_regular = || {
            let fits_heading = self.heading.as_ref().is_some_and(|it| it.width == cells.len());
            let is_numeric =
                cells.iter().all(|cell| looks_like_number(cell)) && !row.contains([':', ',']);
            (fits_heading || is_numeric) && !within(1).iter().any(|cell| has_leading_zero(cell))
        };
        self.may_have_cut_text |=
            is_cut && !is_regular() || within(2).windows(3).any(is_expression);
        self.may_have_cut |= is_cut;
    }

    /// Whether the row holds the sum of the starts above it. Otherwise its start joins that sum.
    fn is_total(&mut self, start: &str, cells: &[&str]) -> Result<bool, Misfit> {
        let value = start.parse::<i128>().or_else(|_| start.replace(',', "").parse()).ok();
        let mut labels = cells.iter().map(|cell| cell.trim_matches([':', '*']));
        if !labels.any(|label| TOTALS.iter().any(|it| label.eq_ignore_ascii_case(it))) {
            self.sum = self.sum.zip(value).and_then(|(sum, value)| sum.checked_add(value));
            return Ok(false);
        }
        if value.is_none() || value != self.sum {
            return Err("it is labelled as a total, but does not hold the sum of the starts".into());
        }
        Ok(true)
    }

    /// Whether the row begins with a name, for which the header has no cell. R and pandas write such
    /// tables. The extra cell might also be at the end, so the name must be in quotes, stand left of
    /// the header, or count the rows of a table of numbers.
    fn has_row_names(&self, row: &str, cells: &[&str], first: Shape) -> bool {
        let indent = |text: &str| text.len() - text.trim_start_matches(' ').len();
        let Some(header) = self.heading.as_ref().filter(|it| first.used_width == it.width + 1)
        else {
            return false;
        };
        let is_count = || {
            cells[0].parse().is_ok_and(|name: u64| name == self.rows || name == self.rows - 1)
                && cells.iter().all(|cell| looks_like_number(cell))
                // In `1,544`, and in `1 544` under one name, the count may be a group of digits.
                && self.delimiter != Delimiter::COMMA
                && (self.delimiter != Delimiter::SPACE || header.width > 1)
        };
        matches!(self.column, Some(Column::Name(_)))
            && (row.starts_with('"')
                || indent(&header.text) >= indent(row) + cells[0].chars().count()
                || is_count())
    }

    /// Checks that a row of a table has the right number of cells.
    fn check_width(&self, shape: Shape, first: Shape, has_row_names: bool) -> Result<(), Misfit> {
        let is_spaces = self.delimiter == Delimiter::SPACE;
        let header = self
            .heading
            .as_ref()
            .filter(|it| self.has_header || !is_spaces && it.width >= first.width.max(2));
        let width = header.map_or(first.width, |it| it.width + usize::from(has_row_names));
        let is_free = self.index == Some(0)
            && !has_row_names
            && match header {
                Some(header) => is_spaces && header.width > 1 && shape.width < width,
                None => self.delimiter != Delimiter::COMMA,
            };
        let may_be_short = header.is_some() && !is_spaces && !has_row_names;
        if is_free || shape.width == width || may_be_short && shape.used_width <= width {
            return Ok(());
        }
        Err(format!("its number of cells is {}, but the table has {width}", shape.width))
    }
}

/// Takes every cell of a row of a list.
fn take_list(row: &str, cells: &[&str], starts: &mut String) -> Result<(), Misfit> {
    if cells.len() > 1 && row.contains(':') {
        return Err(SEVERAL_COLUMNS.into());
    }
    cells.iter().filter(|cell| !cell.is_empty()).try_for_each(|cell| {
        if has_leading_zero(cell) && cells.len() > 1 {
            return Err(format!("`{}` has a leading zero", shorten(cell, 60)));
        }
        push_start(cell, starts)
    })
}

fn push_start(cell: &str, starts: &mut String) -> Result<(), Misfit> {
    check_cell(cell).map_err(|cause| format!("cannot read `{}`: {cause}", shorten(cell, 60)))?;
    starts.extend([cell, "\0"]);
    Ok(())
}
