use itertools::Itertools;

use super::cells::Delimiter;
use super::layout::{Cells, Layout};
use super::lines::Row;
use super::title::{is_numeric, is_rule};
use crate::number::looks_like_number;

/// How well a layout suits the rows. An earlier field outweighs all later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    has_header: bool,
    /// In most rows, no cell holds a stronger delimiter.
    is_clean: bool,
    readable_rows: usize,
    /// No cell looks like a part of a number or like several, and the rows are alike.
    is_neat: bool,
}

impl Fit {
    /// It is `None` if the delimiter or the column has too little to do with the rows.
    pub fn of(layout: Layout, rows: &[Row], is_given: bool) -> Option<Self> {
        let Layout { delimiter, cells, .. } = layout;
        let data: Vec<&str> = layout.data(rows).map(|row| row.text.as_str()).collect();
        let count = |holds: &dyn Fn(&str) -> bool| data.iter().filter(|row| holds(row)).count();
        let most = |holds: &dyn Fn(&str) -> bool| 2 * count(holds) > data.len();
        let width = |row: &str| delimiter.split(row).count();
        let is_clean = |row: &str| match delimiter.0 {
            None => true,
            Some(it) if row.trim().starts_with('|') && row.trim().ends_with('|') => it == '|',
            _ => delimiter.split(row).all(|cell| is_single(cell, delimiter)),
        };
        let is_readable = |row: &str| match cells {
            Cells::Unknown => delimiter.split(row).any(looks_like_number),
            _ => layout.cell(row).is_ok_and(looks_like_number),
        };

        let header =
            rows[..layout.titles].iter().rfind(|row| !row.is_comment && !is_rule(&row.text));
        let is_names = |row: &str| is_clean(row) && !layout.cell(row).is_ok_and(is_numeric);
        let header: usize =
            header.filter(|row| is_names(&row.text)).map_or(0, |row| width(&row.text));
        let (alike, is_chosen) =
            (count(&|row| width(row) == header), matches!(cells, Cells::Chosen(_)));
        let enough: usize = if delimiter.0 == Some(' ') {
            data.len()
        } else if is_chosen {
            1
        } else {
            data.len() / 2 + 1
        };
        let is_tabbed: bool = delimiter.0 != Some('\t')
            && most(&|row| row.trim().contains('\t') && !row.contains(",\t"));
        let has_header: bool = header > 1 && alike >= enough && most(&is_readable) && !is_tabbed;

        // Commas and spaces also stand inside numbers.
        let counts: bool = match delimiter.0 {
            None => !matches!(cells, Cells::Chosen(1..)),
            Some(',' | ' ') => has_header || most(&|row| width(row) > 1),
            Some(other) => count(&|row| row.contains(other)) > 0,
        };
        let is_neat: bool = (is_chosen || data.iter().map(|row| width(row)).all_equal())
            && (delimiter.0.is_none() || data.iter().all(|row| is_neat(delimiter.split(row))));
        let (is_clean, readable_rows) = (most(&is_clean), count(&is_readable));
        (is_given || counts || data.is_empty()).then_some(Self {
            has_header,
            is_clean,
            readable_rows,
            is_neat,
        })
    }
}

fn is_single(cell: &str, delimiter: Delimiter) -> bool {
    let mut stronger = Delimiter::usual().take_while(|&it| it != delimiter).filter_map(|it| it.0);
    cell.starts_with('"') || is_numeric(cell) || !stronger.any(|c| cell.contains(c))
}

fn is_neat<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_digits = |text: &str, least: usize| {
        (least..=3).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_digit())
    };
    let is_group = |(before, cell): (&str, &str)| {
        is_digits(before.trim_start_matches('-'), 1) && is_digits(cell, 2) && cell.starts_with('0')
    };
    let is_operator = |cell: &str| !cell.is_empty() && cell.chars().all(|c| "+-−*×·/^".contains(c));
    let is_several = |cell: &str| {
        cell.contains(' ') && cell.split_whitespace().all(is_numeric) && !looks_like_number(cell)
    };
    !cells.clone().tuple_windows().any(is_group)
        && !cells.into_iter().any(|cell| is_operator(cell) || is_several(cell))
}
