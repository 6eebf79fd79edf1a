//! Working out from a file's first rows where its starts are.

use anyhow::Result;
use itertools::Itertools;

use super::title::{count_titles, find_name, header, no_such_name};
use super::{Column, Delimiter, fit::fit, lines::Sample};
use crate::failure::bad_input;
use crate::number::{looks_like_number, shorten};

/// One way to read a file.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub delimiter: Delimiter,
    /// The rows above the data, not counting comments.
    pub titles: usize,
    /// The cells that a row has. More would mean that a delimiter inside a cell has shifted them.
    pub width: usize,
    /// The column of the starts, or `None` if the file is one list.
    pub column: Option<usize>,
    /// Unless the user chose the column, the others must be empty.
    pub is_chosen: bool,
}

/// Tries every delimiter. Those that [`fit`] best must agree on the starts.
pub fn detect(sample: Sample, column: Option<&Column>, given: Option<Delimiter>) -> Result<Layout> {
    let rows: &[&str] = sample.rows;
    let occurs = |it: &Delimiter| it.0.is_none_or(|c| rows.iter().any(|row| row.contains(c)));
    let tried = given.map_or_else(|| Delimiter::usual().filter(occurs).collect(), |it| vec![it]);
    let layouts = tried.into_iter().map(|it| split_by(it, sample, column));
    let best: Vec<Layout> = layouts.max_set_by_key(|it| fit(it, rows));
    let starts = |it: &Layout| {
        let cells = rows[it.titles..].iter().flat_map(|row| it.starts_in(row)).flatten();
        cells.filter(|cell| looks_like_number(cell)).take(rows.len() + 2).collect_vec()
    };
    let way = |it: &Layout| match starts(it).iter().take(3).map(|it| shorten(it, 30)).join(" | ") {
        none if none.is_empty() => format!("--delimiter {} with --column", it.delimiter),
        first => format!("--delimiter {} gives {first}", it.delimiter),
    };
    match column {
        Some(Column::Name(name)) if !best[0].is_chosen => Err(no_such_name(name, rows, best[0])),
        _ if best.iter().map(starts).all_equal() => Ok(best[0]),
        _ => Err(bad_input!(
            "it can be read in several ways; say which: {}",
            best.iter().map(way).join("; ")
        )),
    }
}

fn split_by(delimiter: Delimiter, sample: Sample, column: Option<&Column>) -> Layout {
    let (rows, width) = (sample.rows, |row: &str| delimiter.split(row).count());
    let widths = rows.iter().copied().map(width).counts().into_iter();
    let usual: usize = widths.max_by_key(|&(width, rows)| (rows, width)).map_or(1, |it| it.0);
    let chosen: Option<usize> = match column {
        Some(Column::Name(name))
            if let Some(layout) = find_name(name, sample, delimiter, usual) =>
        {
            return layout;
        }
        Some(Column::Number(number)) => Some(number.get() - 1),
        _ => None,
    };
    let number = |row: &&str| delimiter.split(row).position(looks_like_number);
    let index: usize = chosen.or_else(|| rows.iter().rev().find_map(number)).unwrap_or(0);
    let titles: usize = count_titles(rows, delimiter, index, usual);
    let [above, first] =
        [header(&rows[..titles]), rows.get(titles).copied()].map(|it| it.map(width));
    let is_list: bool = matches!(rows[titles..], [row] if column.is_none() && above != first
        && delimiter.split(row).all(|cell| cell.is_empty() || looks_like_number(cell)));
    let above: usize = if delimiter.0 == Some(' ') { 0 } else { above.unwrap_or(usual) };
    let (column, is_chosen) = ((!is_list).then_some(index), chosen.is_some());
    Layout { delimiter, titles, width: above.max(first.unwrap_or(0)), column, is_chosen }
}
