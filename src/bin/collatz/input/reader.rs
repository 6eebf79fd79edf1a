//! Chooses how to read the starts of trajectories from a file. Each way to read a file is called a
//! *reading*. [`Reader`] is the common interface of all readings.
//!
//! If `--pattern` is given, the pattern finds the starts. Otherwise, if the file looks like a list
//! in brackets and `--column` is not given, it is read as a list. Any other file is read as a
//! table. The caller recognises JSON objects itself, before it calls [`Reader::choose`].
//!
//! If a file is ambiguous, a note suggests other flags to the user. To write that note, the module
//! `rivals` calls [`Reader::choose`] again with those flags. So the note shows exactly what the
//! user would get with them.

use anyhow::Result;
use itertools::Itertools;

use super::flags::ReadFlags;
use super::json::Objects;
use super::lines::Row;
use super::list::List;
use super::pattern::Pattern;
use super::table::{self, Layout};
use super::titles::is_title;
use crate::failure::bad_input;
use crate::number::shorten;

/// One way to read a file.
#[derive(Clone, Debug)]
pub struct Reader {
    pub form: Form,
    /// Rows above this line are ignored, because they are titles or the user asked to skip them.
    /// With `--pattern`, this is the last skipped line itself. That line is still not read, because
    /// the caller discards the skipped lines first.
    pub first_line: u64,
}

/// The kind of file, with the state that is needed to read it.
#[derive(Clone, Debug)]
pub enum Form {
    Table(Layout),
    List(List),
    Json(Objects),
    Pattern(Pattern),
}

impl Reader {
    /// Chooses how to read a file, given the user's `flags`. `sample` holds the first rows of the
    /// file.
    pub fn choose(sample: &[Row], flags: &ReadFlags) -> Result<Self> {
        let skipped = flags.skip.unwrap_or(0);
        if let Some(pattern) = &flags.pattern {
            return Ok(Self { form: Form::Pattern(pattern.clone()), first_line: skipped });
        }
        let sample = &sample[sample.partition_point(|row| row.line <= skipped)..];
        let comments = sample.iter().take_while(|row| row.is_comment);
        let comments = comments.map(|row| row.text.as_str()).collect_vec();
        let rows = sample.iter().filter(|row| !row.is_comment).collect_vec();
        let texts = rows.iter().map(|row| row.text.as_str()).collect_vec();
        let first = rows.first().ok_or_else(|| bad_input!("there are no starts in it"))?;

        let max_titles = texts.iter().take_while(|row| is_title(row)).count();
        let list_below =
            |titles| Some((Form::List(List::detect(&texts[titles..], flags.delimiter)?), titles));
        let list =
            if flags.column.is_none() { (0..=max_titles).find_map(list_below) } else { None };
        let (form, titles) = match list {
            Some(list) => list,
            None => {
                table::detect(&comments, &texts, flags).map(|it| (Form::Table(it), it.titles))?
            }
        };
        let first_data = rows.get(titles).ok_or_else(|| {
            let (line, text) = (first.line, shorten(first.text.trim(), 60));
            bad_input!("line {line}: `{text}` is not a number, and no start follows it")
        })?;
        Ok(Self { form, first_line: first_data.line })
    }

    /// Returns the texts of the starts in `row`, or the reason why the row cannot be read. The
    /// rows must be given in order.
    pub fn starts_in<'a>(&mut self, row: &'a Row) -> Result<Vec<&'a str>, String> {
        match &mut self.form {
            _ if row.line < self.first_line => Ok(Vec::new()),
            Form::Pattern(pattern) => Ok(pattern.starts_in(&row.text)),
            _ if row.is_comment => Ok(Vec::new()),
            Form::Table(layout) => layout.starts_in(&row.text),
            Form::List(list) => list.starts_in(&row.text),
            Form::Json(objects) => objects.starts_in(&row.text),
        }
    }

    /// Checks that the data were not cut short. Call this after the last row of the file.
    pub fn finish(&self) -> Result<(), String> {
        match &self.form {
            Form::List(list) => list.finish(),
            Form::Json(objects) => objects.finish(),
            Form::Table(_) | Form::Pattern(_) => Ok(()),
        }
    }

    /// Whether the reading takes each line exactly as it stands. For the other readings, lines are
    /// first prepared as rows. For example, two lines are joined if a quoted cell of CSV spans
    /// both.
    pub fn takes_raw_lines(&self) -> bool {
        matches!(self.form, Form::Json(_) | Form::Pattern(_))
    }

    /// Returns the rows of `sample` that hold data.
    pub fn data<'a>(&self, sample: &'a [Row]) -> Vec<&'a Row> {
        sample.iter().filter(|row| !row.is_comment && row.line >= self.first_line).collect()
    }
}
