//! Reads a file from beginning to end. The caller receives the starts that the file holds, together
//! with notes for the user.
//!
//! [`FileStarts::new`] reads the first rows, which are called the *sample*, and uses them to guess
//! how the file is laid out. If the first row of data does not fit that layout, the file is refused
//! before anything is printed. With `--pattern`, there is no sample and no such check.
//!
//! [`FileStarts::read`] then goes through the sample and the rest of the file one row at a time, so
//! memory does not grow with the number of rows.

use std::io::BufRead;

use anyhow::Result;

use super::advice::{USE_A_PATTERN, pattern_advice};
use super::doubts::{Tally, check_comment};
use super::flags::ReadFlags;
use super::json::{self, Objects};
use super::lines::{Lines, Row};
use super::reader::{Form, Reader};
use super::rivals::Rivals;
use super::titles::is_border;
use crate::failure::bad_input;
use crate::number::{Number, looks_like_number, read_cell, shorten};

/// The sample has at most this many rows, not counting comments.
const SAMPLE_ROWS: usize = 64;

/// The sample keeps at most this many of the comments that come before the first row. It also ends
/// once its rows and comments together exceed this number plus [`SAMPLE_ROWS`].
const SAMPLE_COMMENTS: usize = 1000;

/// A reader for the starts that a file holds.
pub struct FileStarts<R> {
    lines: Lines<R>,
    sample: Vec<Row>,
    reader: Reader,
    rivals: Rivals,
}

/// One item that [`FileStarts::read`] passes to its caller.
pub enum Found {
    Start(Number),
    /// A message that tells the user what was assumed or left out.
    Note(String),
}

impl<R: BufRead> FileStarts<R> {
    /// Reads the sample from `source`, and chooses how to read the file.
    pub fn new(source: R, flags: &ReadFlags) -> Result<Self> {
        let mut lines = Lines::new(source);
        lines.skip(flags.skip.unwrap_or(0))?;
        let (sample, reader) = if flags.pattern.is_some() {
            // A pattern involves no guess, so it needs no sample.
            (Vec::new(), Reader::choose(&[], flags)?)
        } else if flags.delimiter.is_none()
            && json::begins_object(&lines.peek_while(json::is_opening)?)
        {
            let form = Form::Json(Objects::new(flags.column.clone()));
            let first_row = lines.next_raw_row()?;
            (Vec::from_iter(first_row), Reader { form, first_line: 0 })
        } else {
            let sample = read_sample(&mut lines, flags)?;
            let reader =
                Reader::choose(&sample, flags).map_err(|it| refusal(it, &sample, flags))?;
            (sample, reader)
        };
        check_shape(reader.clone(), &sample).map_err(|error| match reader.form {
            Form::Json(_) => error,
            _ => refusal(error, &sample, flags),
        })?;
        let rivals = Rivals::new(&reader, &sample, flags);
        Ok(Self { lines, sample, reader, rivals })
    }

    /// Passes each start and note to `take`, in order, and stops at the first bad row.
    pub fn read(self, mut take: impl FnMut(Found) -> Result<()>) -> Result<()> {
        let Self { mut lines, sample, mut reader, mut rivals } = self;
        let (mut sample, mut tally) = (sample.into_iter(), Tally::default());
        while let Some(row) = match sample.next() {
            None if reader.takes_raw_lines() => lines.next_raw_row()?,
            None => next_row(&mut lines)?,
            row => row,
        } {
            let line = row.line;
            let is_comment = row.is_comment && !matches!(reader.form, Form::Pattern(_));
            if is_comment || line < reader.first_line {
                let note =
                    if is_comment { check_comment(&row, &reader) } else { Some(title_note(&row)) };
                note.map_or(Ok(()), |note| take(Found::Note(note)))?;
                continue;
            }
            let texts = reader.starts_in(&row).map_err(|cause| {
                bad_row(&row, &[], format!("{cause}\n{USE_A_PATTERN}"), &mut rivals)
            })?;
            for (index, text) in texts.iter().enumerate() {
                let start = read_cell(text).map_err(|cause| {
                    bad_row(&row, &texts, cannot_read(text, &cause), &mut rivals)
                })?;
                tally.add(&row, text, &start.value);
                if index == 0
                    && let Some(note) = rivals.check(&row, &texts)
                {
                    take(Found::Note(note))?;
                }
                take(Found::Start(start))?;
            }
        }
        reader.finish().map_err(|cause| bad_input!("{cause}"))?;
        match reader.form {
            Form::Pattern(pattern) if tally.starts == 0 => {
                Err(bad_input!("nothing in it matches --pattern '{pattern}'"))
            }
            Form::Pattern(_) => Ok(()),
            Form::Json(objects) => objects.doubt().map_or(Ok(()), |note| take(Found::Note(note))),
            _ => tally.check().map_or(Ok(()), |note| take(Found::Note(note))),
        }
    }
}

/// Returns the next row, skipping table borders such as `+---+`.
fn next_row(lines: &mut Lines<impl BufRead>) -> Result<Option<Row>> {
    while let Some(mut row) = lines.next_row()? {
        if !row.text.is_ascii() {
            row.text = row.text.chars().map(box_to_ascii).collect();
        }
        if !is_border(&row.text) {
            return Ok(Some(row));
        }
    }
    Ok(None)
}

/// Replaces a box-drawing character by `|` or `-`, as in a Markdown table.
fn box_to_ascii(c: char) -> char {
    match c {
        '│' | '┃' | '┆' | '┊' | '║' => '|',
        '\u{2500}'..='\u{257f}' => '-',
        _ => c,
    }
}

/// Reads the first rows of the file, together with the comments among them. If more than
/// [`SAMPLE_COMMENTS`] comments come before the first row, the earliest are dropped.
fn read_sample(lines: &mut Lines<impl BufRead>, flags: &ReadFlags) -> Result<Vec<Row>> {
    let (mut sample, mut rows) = (Vec::new(), 0);
    while rows < SAMPLE_ROWS
        && let Some(row) = next_row(lines)?
    {
        // A row with just one number suggests that the file has one start on each line. Unless
        // `--column` was given, the sample then ends, so that the command can answer at once when
        // it reads from a terminal or a slow pipe.
        let is_lone_number =
            !row.text.trim().contains([' ', '\t', ',', ';', '|']) && looks_like_number(&row.text);
        rows += usize::from(!row.is_comment);
        if rows == 0 && sample.len() == SAMPLE_COMMENTS {
            sample.remove(0);
        }
        sample.push(row);
        if is_lone_number && flags.column.is_none() || sample.len() > SAMPLE_COMMENTS + SAMPLE_ROWS
        {
            break;
        }
    }
    Ok(sample)
}

/// Fails if the first row of data cannot be split into starts, or if its first start is unreadable.
/// A start that looks like a number is accepted here without computing its value. For a list in
/// brackets, this function also fails if the sample has more rows after the closing bracket.
fn check_shape(mut reader: Reader, sample: &[Row]) -> Result<()> {
    let rows = if matches!(reader.form, Form::List(_)) { SAMPLE_ROWS } else { 1 };
    for (index, row) in reader.data(sample).into_iter().take(rows).enumerate() {
        let line = row.line;
        let starts = reader.starts_in(row).map_err(|cause| bad_input!("line {line}: {cause}"))?;
        if let (0, Some(text)) = (index, starts.first())
            && !looks_like_number(text)
            && let Err(cause) = read_cell(text)
        {
            return Err(bad_input!("line {line}: {}", cannot_read(text, &cause)));
        }
    }
    Ok(())
}

/// Returns the error for a refused file. If the sample has any digits, advice about `--pattern` is
/// added to `error`.
fn refusal(error: anyhow::Error, sample: &[Row], flags: &ReadFlags) -> anyhow::Error {
    match sample.iter().any(|row| row.text.contains(|c: char| c.is_ascii_digit())) {
        true => bad_input!("{error}\n{}", pattern_advice(sample, flags)),
        false => error,
    }
}

/// Makes the error for a bad row. `starts` are the cells that were found in the row. If different
/// flags would make this row and all earlier rows readable, the error names those flags.
fn bad_row(row: &Row, starts: &[&str], cause: String, rivals: &mut Rivals) -> anyhow::Error {
    match rivals.find_other_readings(row, starts) {
        Some(other) => bad_input!("line {}: {cause}\nfor this row, {other}", row.line),
        None => bad_input!("line {}: {cause}", row.line),
    }
}

fn cannot_read(text: &str, cause: &str) -> String {
    format!("cannot read `{}`: {cause}", shorten(text, 60))
}

fn title_note(row: &Row) -> String {
    format!("line {} is taken as a title or header: {}", row.line, shorten(row.text.trim(), 60))
}
