use super::{layout::Layout, title::header};
use crate::number::looks_like_number;

/// How well a layout suits the rows. An earlier part outweighs all later ones.
pub fn fit(layout: &Layout, rows: &[&str]) -> impl Ord + use<> {
    let &Layout { delimiter, titles, column, is_chosen, .. } = layout;
    let (data, width) = (&rows[titles..], |row: &str| delimiter.split(row).count());
    let count = |holds: &dyn Fn(&str) -> bool| data.iter().filter(|row| holds(row)).count();
    let readable: usize = count(&|row| match column.filter(|_| is_chosen) {
        Some(_) if width(row) > layout.width => layout.cell(row).is_ok_and(looks_like_number),
        Some(column) => delimiter.split(row).nth(column).is_some_and(looks_like_number),
        None => delimiter.split(row).any(looks_like_number),
    });
    // Any title has spaces, and may have a comma before one.
    let is_header = |top: &str| {
        let fits = |row: &str| width(row) == width(top) && row.contains(", ") >= top.contains(", ");
        delimiter.0 != Some(' ') && width(top) > 1 && delimiter.is_first_in(top) && count(&fits) > 0
    };
    let top: Option<&str> = header(&rows[..titles]);
    let has_header: bool = top.is_some_and(is_header) && 2 * readable > data.len();
    let is_clean: bool = 2 * count(&|row| delimiter.is_first_in(row)) >= data.len();
    let full: usize = count(&|row| width(row) == layout.width.max(2));
    let is_table: bool = full == data.len() || is_chosen && 2 * full > data.len();
    let is_neat: bool =
        delimiter.0.is_none() || is_table && count(&|row| delimiter.split(row).any(is_miscut)) == 0;
    let is_even: bool = is_chosen && full == data.len();
    let is_sole: bool = delimiter.0.is_none() && top.is_some_and(|it| !it.trim().contains(' '));
    (is_chosen, has_header, is_clean, readable, is_neat, is_even, is_chosen && is_sole)
}

/// Whether a cell looks like a part of a number, or like several cells.
fn is_miscut(cell: &str) -> bool {
    let words: usize = cell.split([' ', ',']).filter(|word| !word.is_empty()).count();
    match cell.contains(char::is_alphabetic) {
        _ if looks_like_number(cell) => cell.len() == 3 && cell.starts_with('0'),
        _ if cell.starts_with('"') && cell.ends_with('"') => false,
        true => cell.contains(char::is_numeric) && (words > 2 || cell.contains(',')),
        false => words > 2 || cell.contains(' ') || words == 1 && "+-−*×·/^".contains(cell),
    }
}
