use std::io::BufRead;

use anyhow::Result;
use itertools::Either;

use super::cells::Delimiter;
use super::column::Column;
use super::doubts::Doubts;
use super::layout::{Layout, detect};
use super::lines::{Lines, Row, Sample};
use super::title::{is_rule, is_title};
use crate::failure::bad_input;
use crate::number::{Number, looks_like_number, read_cell, shorten};

/// The rows that are read ahead to see the layout, and the comments that are kept among them.
const SAMPLE_ROWS: usize = 64;
const SAMPLE_COMMENTS: usize = 1000;

/// The starts of a file.
pub struct Starts<R> {
    lines: Lines<R>,
    sample: std::vec::IntoIter<Row>,
    layout: Layout,
    is_json: bool,
    doubt: Option<String>,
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
        let comments = sample.iter().take_while(|row| row.is_comment);
        let comments: Vec<&str> = comments.map(|row| row.text.as_str()).collect();
        let rows: Vec<&str> =
            sample.iter().filter(|row| !row.is_comment).map(|row| row.text.as_str()).collect();
        let layout: Layout = match is_json {
            true => Layout {
                delimiter: Delimiter(Some(',')),
                titles: 0,
                width: usize::MAX,
                column: None,
                is_chosen: false,
            },
            false => detect(Sample { comments: &comments, rows: &rows }, column, delimiter)?,
        };
        let Some(data) = sample.iter().filter(|row| !row.is_comment).nth(layout.titles) else {
            let (line, text) = (first.line, shorten(first.text.trim(), 60));
            return Err(bad_input!(
                "line {line}: `{text}` is not a number, and no start follows it"
            ));
        };
        // A missing or wrong `--column` is refused before anything is printed.
        if let Err(cause) = layout.starts_in(&data.text) {
            return Err(bad_input!("line {}: {cause}", data.line));
        }
        let doubt = Doubts::of_layout(layout, &rows).filter(|_| delimiter.is_none());
        Ok(Self { lines, sample: sample.into_iter(), layout, is_json, doubt })
    }

    /// Gives `take` what it finds, in order, up to the first bad row.
    pub fn read(mut self, mut take: impl FnMut(Found) -> Result<()>) -> Result<()> {
        self.doubt.map(Found::Note).map_or(Ok(()), &mut take)?;
        let mut titles: usize = self.layout.titles;
        let (mut doubts, mut array) = (Doubts::default(), Array::Before);
        while let Some(row) =
            self.sample.next().map(Ok).or_else(|| self.lines.next_row().transpose())
        {
            let row: Row = row?;
            let (line, text): (u64, &str) = (row.line, &row.text);
            if row.is_comment {
                doubts.of_comment(&row, self.layout).map(Found::Note).map_or(Ok(()), &mut take)?;
                continue;
            } else if titles > 0 {
                titles -= 1;
                if !is_rule(text) {
                    let text: String = shorten(text.trim(), 60);
                    take(Found::Note(format!(
                        "line {line} is taken as a title or header: {text}"
                    )))?;
                }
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
        Ok(match self.column {
            None => Either::Left(self.delimiter.split(row).filter(|cell| !cell.is_empty())),
            Some(_) => Either::Right(std::iter::once(self.cell(row)?)),
        })
    }

    /// The cell of the column, or the first of a list.
    pub(super) fn cell(self, row: &str) -> Result<&str, String> {
        let (Self { delimiter, width, .. }, column) = (self, self.column.unwrap_or(0));
        let (mut chosen, mut filled): (Option<&str>, usize) = (None, 0);
        let quoted = || format!("`{}`", shorten(row.trim(), 60));
        for (index, cell) in delimiter.split(row).enumerate() {
            if index == column {
                chosen = Some(cell);
            } else if !self.is_chosen && !cell.is_empty() {
                return Err(format!(
                    "{} has several columns, separated by {delimiter}s; if the starts are all in \
                     one, choose it with --column, by its number or its name",
                    quoted()
                ));
            }
            filled = if cell.is_empty() { filled } else { index + 1 };
        }
        let cell: &str = chosen.ok_or_else(|| match delimiter.0 {
            None => "there is only one column; for an unusual table, add --delimiter".to_owned(),
            Some(_) => format!("{} has no column {}", quoted(), column + 1),
        })?;
        if filled > width || delimiter.0 == Some(' ') && filled < width {
            return Err(format!(
                "it has {filled} columns where the table has {width}; put a cell with a {delimiter} in it in double quotes"
            ));
        }
        Ok(cell)
    }
}
