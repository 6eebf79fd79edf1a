use std::collections::VecDeque;
use std::io::BufRead;

use anyhow::Result;
use itertools::Either;

use super::cells::Delimiter;
use super::column::Column;
use super::doubts::Doubts;
use super::layout::{Cells, Layout};
use super::lines::{Lines, Row};
use super::title::{is_rule, is_title};
use crate::failure::bad_input;
use crate::number::{Number, looks_like_number, read_cell, shorten};

/// The rows that are read ahead to see the layout, and the comments that are kept among them.
const SAMPLE_ROWS: usize = 64;
const SAMPLE_COMMENTS: usize = 1000;

/// The starts of a file.
pub struct Starts<R> {
    lines: Lines<R>,
    sample: VecDeque<Row>,
    layout: Layout,
    is_json: bool,
}

/// Something that a file yields.
pub enum Found {
    Start(Number),
    /// What was assumed or left out, for the user to check.
    Note(String),
}

impl<R: BufRead> Starts<R> {
    pub fn new(source: R, column: Option<&Column>, delimiter: Option<Delimiter>) -> Result<Self> {
        let (mut lines, mut sample, mut rows) = (Lines::new(source), Vec::new(), 0);
        while rows < SAMPLE_ROWS
            && let Some(row) = lines.next_row()?
        {
            // A bare number settles the layout, so that a terminal or a slow pipe is answered at once.
            let is_bare = !row.text.trim().contains([' ', '\t', ',', ';', '|'])
                && looks_like_number(&row.text);
            rows += usize::from(!row.is_comment);
            if rows == 0 && sample.len() == SAMPLE_COMMENTS {
                sample.remove(0);
            }
            sample.push(row);
            if is_bare && column.is_none() || sample.len() > SAMPLE_COMMENTS + SAMPLE_ROWS {
                break;
            }
        }
        let first: &Row = sample
            .iter()
            .find(|row| !row.is_comment)
            .ok_or_else(|| bad_input!("there are no starts in it"))?;
        let is_json =
            first.text.trim_start().starts_with('[') && !is_title(&first.text) && column.is_none();
        let layout: Layout = match is_json {
            true => Layout {
                delimiter: Delimiter(Some(',')),
                titles: 0,
                width: usize::MAX,
                cells: Cells::All,
            },
            false => Layout::detect(&sample, column, delimiter)?,
        };
        if sample[layout.titles..].iter().all(|row| row.is_comment) {
            let (line, text) = (first.line, shorten(first.text.trim(), 60));
            return Err(bad_input!(
                "line {line}: `{text}` is not a number, and no start follows it"
            ));
        }
        Ok(Self { lines, sample: sample.into(), layout, is_json })
    }

    /// Gives `take` what it finds, in order, up to the first bad row.
    pub fn read(mut self, mut take: impl FnMut(Found) -> Result<()>) -> Result<()> {
        for row in self
            .sample
            .drain(..self.layout.titles)
            .filter(|row| !row.is_comment && !is_rule(&row.text))
        {
            let text: String = shorten(row.text.trim(), 60);
            take(Found::Note(format!("line {} is taken as a title or header: {text}", row.line)))?;
        }
        let (mut doubts, mut array) = (Doubts::default(), Array::Before);
        while let Some(row) =
            self.sample.pop_front().map(Ok).or_else(|| self.lines.next_row().transpose())
        {
            let row: Row = row?;
            let (line, text): (u64, &str) = (row.line, &row.text);
            if row.is_comment {
                doubts.of_comment(&row, self.layout).map(Found::Note).map_or(Ok(()), &mut take)?;
                continue;
            }
            let text = if self.is_json { array.strip(text) } else { Ok(text) };
            for cell in text
                .and_then(|text| self.layout.starts_in(text))
                .map_err(|cause| bad_input!("line {line}: {cause}"))?
            {
                let start: Number = read_cell(cell).map_err(|cause| {
                    bad_input!("line {line}: cannot read `{}`: {cause}", shorten(cell, 60))
                })?;
                doubts
                    .of_start(&row, cell, &start.value)
                    .map(Found::Note)
                    .map_or(Ok(()), &mut take)?;
                take(Found::Start(start))?;
            }
        }
        if array == Array::Open {
            return Err(bad_input!("the array is cut short: its `[` has no `]`"));
        }
        doubts.at_end().map(Found::Note).map_or(Ok(()), take)
    }
}

/// How far a JSON array has been read.
#[derive(PartialEq, Eq)]
enum Array {
    Before,
    Open,
    Closed,
}

impl Array {
    /// The row without the array's own brackets.
    fn strip<'a>(&mut self, row: &'a str) -> Result<&'a str, String> {
        let row: &str = match self {
            Self::Before => &row.trim()[1..],
            Self::Open => row.trim(),
            Self::Closed => return Err("there is more after the end of the array".to_owned()),
        };
        *self = if row.ends_with(']') { Self::Closed } else { Self::Open };
        Ok(row.strip_suffix(']').unwrap_or(row))
    }
}

impl Layout {
    /// The cells of `row` that are starts.
    pub(super) fn starts_in(self, row: &str) -> Result<impl Iterator<Item = &str>, String> {
        Ok(match self.cells {
            Cells::All => Either::Left(self.delimiter.split(row).filter(|cell| !cell.is_empty())),
            _ => Either::Right(std::iter::once(self.cell(row)?)),
        })
    }

    /// The cell of the column, or the first of a list.
    pub(super) fn cell(self, row: &str) -> Result<&str, String> {
        let (column, is_sole): (usize, bool) = match self.cells {
            Cells::Chosen(column) => (column, false),
            Cells::Sole(column) => (column, true),
            Cells::All | Cells::Unknown => (0, false),
        };
        let (mut chosen, mut filled): (Option<&str>, usize) = (None, 0);
        for (index, cell) in self.delimiter.split(row).enumerate() {
            if index == column {
                chosen = Some(cell);
            } else if is_sole && !cell.is_empty() {
                return Err("it has several columns; choose one with --column".to_owned());
            }
            filled = if cell.is_empty() { filled } else { index + 1 };
        }
        let cell: &str = chosen
            .ok_or_else(|| format!("`{}` has no column {}", shorten(row.trim(), 60), column + 1))?;
        let (width, delimiter) = (self.width, self.delimiter);
        if filled > width || delimiter.0 == Some(' ') && filled < width {
            return Err(format!(
                "it has {filled} columns where the table has {width}; put a cell with a {delimiter} in it in double quotes"
            ));
        }
        Ok(cell)
    }
}
