//! Finding the titles and the header above the data, and telling them from mistyped numbers.

use itertools::Itertools;

use super::{Delimiter, layout::Layout, lines::Sample};
use crate::failure::bad_input;
use crate::number::{looks_like_number, shorten};

/// What programs write for a missing number.
const MISSING: [&str; 7] = ["nan", "na", "n/a", "inf", "-inf", "null", "none"];

/// Whether `text` is words rather than an attempt at a number. In doubt it is not, since an error
/// is better than a lost row.
pub fn is_title(text: &str) -> bool {
    let mut words =
        text.split([' ', '\t', ',', ';', '|', '"']).filter(|word| !word.is_empty()).peekable();
    let Some(&first) = words.peek() else { return false };
    if first.starts_with('#') || MISSING.contains(&text.trim().to_lowercase().as_str()) {
        return false;
    }
    if !text.contains(|c: char| c.is_numeric()) {
        return text.contains(char::is_alphabetic) || is_rule(text);
    }
    words.any(is_word) && !looks_like_number(first)
}

/// Three letters begin a word, and `A006877` names a sequence of the OEIS.
fn is_word(word: &str) -> bool {
    word.chars().take_while(|c| c.is_alphabetic()).count() >= 3
        || word.len() == 7
            && word.strip_prefix('A').is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A line under a header, as in Markdown.
pub fn is_rule(text: &str) -> bool {
    text.len() >= 3
        && text.contains(['-', '=', '_'])
        && text.chars().all(|c| "-=+|_: \t".contains(c))
}

pub fn header<'a>(titles: &[&'a str]) -> Option<&'a str> {
    titles.iter().copied().rfind(|row| !is_rule(row))
}

/// The rows above the data in `column`. Most rows have `width` cells.
pub fn count_titles(rows: &[&str], delimiter: Delimiter, column: usize, width: usize) -> usize {
    let cell = |row| delimiter.split(row).nth(column).filter(|_| !is_rule(row));
    // Spaces split a title into cells too: `Table 1` is data only above rows with labels like it.
    let later: &[&str] = &rows[rows.iter().take_while(|row| is_title(row)).count()..];
    let case = |row: &str| row.chars().find(|c| c.is_alphabetic()).map(char::is_uppercase);
    let all_labelled: bool =
        later.is_empty() && rows[rows.len() / 2..].iter().any(|row| delimiter.is_first_in(row));
    let is_label = |row| all_labelled || later.iter().any(|it| case(it) == case(row));
    let is_prose =
        |row| delimiter.0 == Some(' ') && (!is_label(row) || delimiter.split(row).count() != width);
    let is_data =
        |row| !is_prose(row) && cell(row).is_some_and(|it| !it.is_empty() && !is_title(it));
    let titles: usize = rows.iter().take_while(|row| is_title(row) && !is_data(row)).count();
    // Under a header, a blank cell or `about 27` is a bad row rather than one more title.
    let is_bad =
        |row| cell(row).is_some_and(|it| it.is_empty() || it.split(' ').any(looks_like_number));
    let sure: usize = titles - rows[..titles].iter().rev().take_while(|row| is_bad(row)).count();
    let is_full = |row: &str| delimiter.split(row).filter(|it| !it.is_empty()).count() >= width;
    if header(&rows[..sure]).is_some_and(is_full) { sure } else { titles }
}

/// The layout in which a title or a comment above it has a cell `name`.
pub fn find_name(name: &str, sample: Sample, delimiter: Delimiter, width: usize) -> Option<Layout> {
    let Sample { comments, rows } = sample;
    let layout = |row: &str, titles: usize| {
        let column: usize =
            delimiter.split(row).positions(|it| is_name(it, name)).exactly_one().ok()?;
        let titles: usize = titles + rows[titles..].iter().take_while(|it| is_rule(it)).count();
        let width: usize = delimiter.split(row).count();
        Some(Layout { delimiter, titles, width, column: Some(column), is_chosen: true })
    };
    let titles = rows.iter().take_while_inclusive(|row| is_title(row)).zip(1..);
    let comments = comments.iter().rev().flat_map(|row| [row.trim_start_matches(['#', ' ']), row]);
    let comments = comments.filter_map(|row| layout(row, 0)).filter(|it| it.width == width);
    titles.filter_map(|(row, titles)| layout(row, titles)).chain(comments).next()
}

fn is_name(cell: &str, name: &str) -> bool {
    [cell, cell.trim_matches(['"', '#', ' '])]
        .iter()
        .any(|it| it.to_lowercase() == name.to_lowercase())
}

pub fn no_such_name(name: &str, rows: &[&str], layout: Layout) -> anyhow::Error {
    let (cells, advice) = (header(&rows[..layout.titles]), "choose one by its number");
    match cells.map(|row| layout.delimiter.split(row).take(200).collect_vec()) {
        None => bad_input!("there is no header, so no column is named `{name}`; {advice}"),
        Some(cells) if cells.iter().any(|it| is_name(it, name)) => {
            bad_input!("several columns are named `{name}`; {advice}")
        }
        Some(cells) => bad_input!(
            "no column is named `{name}`; the header has: {}",
            shorten(&cells.join(", "), 200)
        ),
    }
}
