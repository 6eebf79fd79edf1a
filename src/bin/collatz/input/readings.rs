//! Passes each row to all the readings that still fit, and compares their starts.
//!
//! Starts are released while the readings agree. Otherwise they are held back, because a later row
//! usually settles the matter. If it does not, the file is refused.

use anyhow::Result;
use itertools::Itertools;

use super::brackets::Brackets;
use super::cells::Delimiter;
use super::flags::{Column, ReadFlags};
use super::lines::Row;
use super::reading::Reading;
use crate::failure::bad_input;
use crate::number::shorten;

/// If a file has several cells in a row and no header, at least this many rows must fit before any
/// start is released.
const ROWS_TO_CONFIRM: u64 = 64;

/// The file is refused if the readings still differ after this many rows, or this many bytes.
const MAX_HELD_ROWS: usize = 1000;
const MAX_HELD_BYTES: usize = 1 << 26;

/// What a file yields.
pub enum Found<'a> {
    /// The line and the text of a start.
    Start(u64, &'a str),
    /// A remark for the user.
    Note(String),
}

/// A reading that fits so far, and the starts that it has not released.
struct Candidate {
    reading: Reading,
    /// The line and the starts of each row. [`Reading::take`] describes the text.
    held: Vec<(u64, String)>,
}

/// The readings of one file.
pub struct Readings<'a> {
    flags: &'a ReadFlags,
    candidates: Vec<Candidate>,
    brackets: Option<Brackets>,
    has_released: bool,
    /// The line and the reason to report if no reading fits.
    last_misfit: Option<String>,
}

impl<'a> Readings<'a> {
    pub fn new(flags: &'a ReadFlags) -> Self {
        let candidates = candidates(flags.delimiter, flags.column.as_ref());
        Self { flags, candidates, brackets: None, has_released: false, last_misfit: None }
    }

    /// Takes the next row, and passes on any starts that have become certain.
    pub fn take(
        &mut self,
        mut row: Row,
        found: &mut dyn FnMut(Found<'_>) -> Result<()>,
    ) -> Result<()> {
        // Most files have one plain number on each line, and all readings agree about such a row.
        if self.has_released
            && self.brackets.is_none()
            && row.text.bytes().all(|byte| byte.is_ascii_digit())
            && self.candidates.iter().all(|it| !it.reading.has_split && it.held.is_empty())
        {
            return found(Found::Start(row.line, &row.text));
        }
        if row.text.contains(['│', '┃', '║', '┆']) {
            row.text = row.text.replace(['│', '┃', '║', '┆'], "|");
        }
        if !row.is_comment {
            self.remove_brackets(&mut row)?;
        }
        if !row.text.trim().is_empty() {
            self.offer(&row)?;
        }
        self.release(false, found)
    }

    /// Passes on the remaining starts at the end of the file.
    pub fn finish(mut self, found: &mut dyn FnMut(Found<'_>) -> Result<()>) -> Result<()> {
        if let Some(Brackets::Open(closing)) = self.brackets {
            return Err(bad_input!("the list is cut short: its closing `{closing}` is missing"));
        }
        let readings = || self.candidates.iter().map(|it| &it.reading);
        if readings().any(|it| it.rows > 0) {
            return self.release(true, found);
        }
        let likeliest = readings().rev().max_by_key(|it| it.has_header).expect("one still fits");
        Err(refusal(self.last_misfit.take().unwrap_or_else(|| likeliest.lack_of_data())))
    }

    /// Opens a list if `row` is the first data row and begins one. Removes any brackets from `row`.
    fn remove_brackets(&mut self, row: &mut Row) -> Result<()> {
        let may_open = self.brackets.is_none()
            && self.flags.column.as_ref().is_none_or(|column| *column == Column::Index(0))
            && self.last_misfit.is_none()
            && self.candidates.iter().all(|it| it.reading.rows == 0);
        let mut text = row.text.as_str();
        if may_open && let Some((brackets, rest)) = Brackets::open(text) {
            (self.brackets, text) = (Some(brackets), rest);
            self.candidates = candidates(self.flags.delimiter, None);
        }
        if let Some(brackets) = &mut self.brackets {
            let items = brackets
                .items(text)
                .map_err(|cause| refusal(format!("line {}: {cause}", row.line)))?;
            row.text = items.to_owned();
        }
        Ok(())
    }

    /// Drops the readings that do not fit `row`, or that another reading rules out.
    fn offer(&mut self, row: &Row) -> Result<()> {
        let is_strong = |it: &Reading| it.has_split && !it.delimiter.may_group();
        let wants_cells = self.flags.column.as_ref().is_some_and(|it| *it != Column::Index(0))
            || self.brackets.is_some();
        let mut misfits = Vec::new();
        self.candidates.retain_mut(|Candidate { reading, held }| {
            let mut starts = String::new();
            let result = reading.take(row, self.brackets.is_none(), &mut starts);
            held.extend((!starts.is_empty()).then_some((row.line, starts)));
            let Err(misfit) = result else { return true };
            // These signs of the intended reading only choose the message.
            let signs = [
                reading.has_header,
                is_strong(reading),
                wants_cells && reading.has_split,
                reading.rows > 1,
            ];
            misfits.push((signs, misfit));
            false
        });
        if let Some((signs, misfit)) = misfits.into_iter().rev().max_by_key(|it| it.0)
            && (signs.contains(&true) || self.last_misfit.is_none())
        {
            self.last_misfit = Some(format!("line {}: {misfit}", row.line));
        }
        if self.candidates.is_empty() {
            return Err(refusal(self.last_misfit.take().expect("a reading did not fit")));
        }
        let has_header = |it: &Reading| it.has_header && it.rows > 0;
        let splits_list = |it: &Reading| it.has_split && self.brackets.is_some();
        for rules_out_others in [&has_header as &dyn Fn(&Reading) -> bool, &is_strong, &splits_list]
        {
            if self.candidates.iter().any(|it| rules_out_others(&it.reading)) {
                self.candidates.retain(|it| rules_out_others(&it.reading));
            }
        }
        Ok(())
    }

    /// Passes on the held starts if they are certain. Fails if they are not, and no more rows can
    /// help.
    fn release(
        &mut self,
        is_at_end: bool,
        found: &mut dyn FnMut(Found<'_>) -> Result<()>,
    ) -> Result<()> {
        let is_in_brackets = self.brackets.is_some();
        let with_data = || self.candidates.iter().filter(|it| it.reading.rows > 0);
        let Some(first) = with_data().next() else { return Ok(()) };
        let is_full = |it: &Candidate| {
            it.held.len() > MAX_HELD_ROWS
                || it.held.iter().rev().skip(1).map(|it| it.1.len()).sum::<usize>() > MAX_HELD_BYTES
        };
        let is_unconfirmed = |it: &Reading| {
            (it.has_split && !it.has_header || is_in_brackets) && it.rows < ROWS_TO_CONFIRM
        };
        let doubt = with_data().find_map(|it| it.reading.doubt(is_in_brackets));
        if doubt.is_some() || !with_data().all(|it| it.held == first.held) {
            let is_final = is_at_end
                || with_data().any(is_full)
                || doubt.is_some() && first.reading.has_header;
            return if is_final { Err(refusal(self.describe_choice(doubt))) } else { Ok(()) };
        }
        if !is_at_end && with_data().any(|it| is_unconfirmed(&it.reading) && !is_full(it)) {
            return Ok(());
        }
        if !self.has_released {
            self.has_released = true;
            self.candidates.retain(|it| it.reading.rows > 0);
            let Reading { titles, has_header, .. } = &self.candidates[0].reading;
            let titles = &titles[..titles.len().saturating_sub(usize::from(*has_header))];
            for (line, text) in
                titles.iter().filter(|(_, text)| text.contains(|c: char| c.is_ascii_digit()))
            {
                found(Found::Note(format!("line {line} is skipped as a title: {text}")))?;
            }
        }
        for (line, starts) in &self.candidates[0].held {
            starts
                .split_terminator('\0')
                .try_for_each(|start| found(Found::Start(*line, start)))?;
        }
        self.candidates.iter_mut().for_each(|it| it.held.clear());
        Ok(())
    }

    /// Describes the first row on which the readings differ, with the flag that chooses each of
    /// them, and any doubt.
    fn describe_choice(&self, doubt: Option<&str>) -> String {
        let with_data = self.candidates.iter().filter(|it| it.reading.rows > 0);
        let distinct = with_data.clone().unique_by(|it| &it.held).collect_vec();
        let row = (0..MAX_HELD_ROWS)
            .find(|&row| !distinct.iter().map(|it| it.held.get(row)).all_equal())
            .unwrap_or(0);
        let line = distinct.iter().filter_map(|it| Some(it.held.get(row)?.0)).min().unwrap_or(1);
        let choices = distinct.iter().map(|Candidate { reading, held }| {
            let starts = held.get(row).filter(|it| it.0 == line).map_or("no start\0", |it| &it.1);
            let starts = shorten(&starts.split_terminator('\0').take(9).join(" | "), 80);
            let needs_column =
                self.flags.column.is_none() && reading.doubt(self.brackets.is_some()).is_some();
            match needs_column {
                true => {
                    format!("`--delimiter {} --column N` gives one of {starts}", reading.delimiter)
                }
                false => format!("`--delimiter {}` gives {starts}", reading.delimiter),
            }
        });
        match (doubt, distinct.len()) {
            (Some(doubt), 1) => format!("line {line}: {doubt}"),
            _ => {
                format!("line {line}: it can be read in several ways: {}", choices.format(", and "))
            }
        }
    }
}

/// Returns a reading for the chosen delimiter, or else for each usual one.
fn candidates(chosen: Option<Delimiter>, column: Option<&Column>) -> Vec<Candidate> {
    let delimiters = chosen.map_or(Delimiter::USUAL.map(|(_, it)| it).to_vec(), |it| vec![it]);
    let reading = |delimiter| Reading::new(delimiter, column.cloned(), chosen.is_some());
    delimiters.into_iter().map(|it| Candidate { reading: reading(it), held: Vec::new() }).collect()
}

fn refusal(cause: String) -> anyhow::Error {
    bad_input!(
        "{cause}\n--column, --delimiter and --skip describe a table. --pattern finds starts in any \
         text; for example, `--pattern '-?\\d+'` takes every run of digits."
    )
}
