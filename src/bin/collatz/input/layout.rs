//! Working out from a file's first rows where its starts are.
//!
//! Every delimiter is tried. The readings that [fit](Fit) best must agree on the starts.

use anyhow::Result;
use itertools::Itertools;

use super::cells::Delimiter;
use super::column::Column;
use super::fit::Fit;
use super::lines::Row;
use super::title::{count_titles, find_header};
use crate::failure::bad_input;
use crate::number::{looks_like_number, shorten};

/// One way to read a file.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub delimiter: Delimiter,
    /// The rows above the data.
    pub titles: usize,
    /// The cells that a row has. More would mean that a delimiter inside a cell has shifted them.
    pub width: usize,
    pub cells: Cells,
}

/// Which cells of a row are starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    Chosen(usize),
    /// No column was chosen, so the others must be empty.
    Sole(usize),
    /// The file is one list.
    All,
    /// A column must be chosen.
    Unknown,
}

impl Layout {
    /// `rows` has one that is no comment.
    pub fn detect(rows: &[Row], column: Option<&Column>, given: Option<Delimiter>) -> Result<Self> {
        let occurs =
            |it: &Delimiter| it.0.is_none_or(|c| rows.iter().any(|row| row.text.contains(c)));
        let delimiters =
            given.map_or_else(|| Delimiter::usual().filter(occurs).collect(), |it| vec![it]);
        let (layouts, mut errors): (Vec<Self>, Vec<(usize, anyhow::Error)>) =
            delimiters.into_iter().map(|it| Self::of(rows, column, it)).partition_result();
        let fitted =
            layouts.iter().filter_map(|it| Some((Fit::of(*it, rows, given.is_some())?, *it)));
        let best: Vec<Self> =
            fitted.max_set_by(|a, b| a.0.cmp(&b.0)).into_iter().map(|it| it.1).collect();
        let starts =
            |it: &Self| it.data(rows).filter_map(|row| it.cell(&row.text).ok()).collect_vec();
        if let Some(table) = best.iter().find(|it| it.cells == Cells::Unknown) {
            let (Row { line, text, .. }, delimiter) =
                (table.data(rows).next().unwrap_or(&rows[0]), table.delimiter);
            let or = if best.iter().any(|it| it.delimiter.0.is_none()) {
                "; or if each row is one number, add --delimiter none"
            } else {
                ""
            };
            return Err(bad_input!(
                "line {line}: `{}` has several columns, separated by {delimiter}s; if the starts are all in one, \
                 choose it with --column, by its number or its name{or}",
                shorten(text.trim(), 60)
            ));
        }
        if best.iter().map(|it| (it.cells == Cells::All, starts(it))).all_equal() {
            errors.sort_by_key(|(relevance, _)| *relevance);
            let only_one =
                || bad_input!("there is only one column; for an unusual table, add --delimiter");
            return best
                .first()
                .copied()
                .ok_or_else(|| errors.pop().map_or_else(only_one, |it| it.1));
        }
        let readings = best.iter().map(|it| {
            let all = it.data(rows).flat_map(|row| it.starts_in(&row.text).into_iter().flatten());
            format!(
                "--delimiter {} gives {}",
                it.delimiter,
                all.take(3).map(|it| shorten(it, 30)).join(" | ")
            )
        });
        Err(bad_input!("it can be read in several ways; say which: {}", readings.format("; ")))
    }

    /// The error comes with a measure of how likely the delimiter was to be the right one.
    fn of(
        rows: &[Row],
        column: Option<&Column>,
        delimiter: Delimiter,
    ) -> Result<Self, (usize, anyhow::Error)> {
        let width = |row: &Row| delimiter.split(&row.text).count();
        let plain = || rows.iter().filter(|row| !row.is_comment);
        let usual: usize = plain()
            .map(width)
            .counts()
            .into_iter()
            .max_by_key(|&(it, n)| (n, it))
            .map_or(1, |it| it.0);
        let filled = |row: &Row| {
            delimiter.split(&row.text).positions(|it| !it.is_empty()).take(2).collect_vec()
        };
        let (titles, cells, header): (usize, Cells, usize) = match column {
            Some(Column::Name(name)) => {
                let (titles, index, width) =
                    find_header(rows, name, delimiter, usual).map_err(|it| (usual, it))?;
                return Ok(Self { delimiter, titles, width, cells: Cells::Chosen(index) });
            }
            Some(Column::Number(number)) => {
                let (titles, header) = count_titles(rows, delimiter, Some(number.get() - 1), usual);
                (titles, Cells::Chosen(number.get() - 1), header)
            }
            None => {
                let data = || {
                    rows[count_titles(rows, delimiter, None, usual).0..]
                        .iter()
                        .filter(|it| !it.is_comment)
                };
                let cells =
                    match (data().flat_map(filled).unique().at_most_one(), data().exactly_one()) {
                        (Ok(index), _) => Cells::Sole(index.unwrap_or(0)),
                        (_, Ok(row))
                            if delimiter
                                .split(&row.text)
                                .all(|it| it.is_empty() || looks_like_number(it)) =>
                        {
                            Cells::All
                        }
                        _ => Cells::Unknown,
                    };
                let index = if let Cells::Sole(index) = cells { Some(index) } else { None };
                let (titles, header) = count_titles(rows, delimiter, index, usual);
                (
                    titles,
                    if cells == Cells::All && header == usual { Cells::Unknown } else { cells },
                    header,
                )
            }
        };
        let first: usize = rows[titles..].iter().find(|row| !row.is_comment).map_or(0, width);
        let width: usize = if delimiter.0 == Some(' ') { first } else { first.max(header) };
        Ok(Self { delimiter, titles, width, cells })
    }

    pub(super) fn data(self, rows: &[Row]) -> impl Iterator<Item = &Row> + Clone {
        rows[self.titles..].iter().filter(|row| !row.is_comment)
    }
}
