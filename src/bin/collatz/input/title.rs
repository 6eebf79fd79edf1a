//! Finding the titles and the header above the data, and telling them from mistyped numbers.

use anyhow::Result;
use itertools::Itertools;

use super::cells::Delimiter;
use super::lines::Row;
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

/// An integer, or one with a fraction after a point or a comma.
pub fn is_numeric(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let has_fraction =
        |(whole, fraction): (&str, &str)| is_digits(fraction) && looks_like_number(whole);
    looks_like_number(text) || text.rsplit_once(['.', ',']).is_some_and(has_fraction)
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

/// The rows above the data in `column`, and the cells of the last of them that has words. Most rows
/// have `width` cells.
pub fn count_titles(
    rows: &[Row],
    delimiter: Delimiter,
    column: Option<usize>,
    width: usize,
) -> (usize, usize) {
    let cells = |row| delimiter.split(row);
    let has_number = |text: &str| text.split([' ', '\t']).any(looks_like_number);
    // Spaces split a title into cells too, and one of them may be a number.
    let by_spaces: bool = delimiter.0 == Some(' ');
    let plain = || rows.iter().enumerate().filter(|(_, row)| !row.is_comment);
    let later = plain().map(|(_, row)| &row.text).skip_while(|text| is_title(text));
    let has_no_labels: bool =
        later.map(|text| cells(text).all(is_numeric)).all_equal_value() == Ok(true);
    let (mut titles, mut header, mut doubtful): (usize, usize, Option<(usize, usize)>) =
        (0, 0, None);
    for (index, row) in plain().take_while(|(_, row)| is_title(&row.text)) {
        let count: usize = cells(&row.text).count();
        let cell: Option<&str> = match column {
            _ if is_rule(&row.text)
                || by_spaces && (has_no_labels && header < width || count != width) =>
            {
                None
            }
            Some(column) => cells(&row.text).nth(column),
            None => cells(&row.text).find(|cell| looks_like_number(cell)),
        };
        match cell {
            Some(cell) if !cell.is_empty() && !is_title(cell) => break,
            // Under a header, a blank cell or `about 27` is a bad row, unless another header follows.
            Some(cell) if header >= width && (cell.is_empty() || has_number(cell)) => {
                _ = doubtful.get_or_insert((index, header))
            }
            Some(_) => doubtful = None,
            None => {}
        }
        let filled: usize = cells(&row.text).filter(|cell| !cell.is_empty()).count();
        if !is_rule(&row.text) && doubtful.is_none() {
            header = if filled + 1 >= count { count } else { filled };
        }
        titles = index + 1;
    }
    doubtful.unwrap_or((titles, header))
}

/// The rows above the data, and the place of `name` among the header's cells and their number. The
/// header may be a comment. Most rows have `width` cells.
pub fn find_header(
    rows: &[Row],
    name: &str,
    delimiter: Delimiter,
    width: usize,
) -> Result<(usize, usize, usize)> {
    let is_name = |cell: &str| {
        [cell, cell.trim_matches(['"', '#', ' '])]
            .iter()
            .any(|it| it.to_lowercase() == name.to_lowercase())
    };
    let (mut header, mut found): (Option<&str>, Option<(usize, usize, usize)>) = (None, None);
    for (index, row) in rows.iter().enumerate() {
        let is_too_wide: bool = delimiter.split(&row.text).count() > width;
        let text: &str = if row.is_comment && is_too_wide {
            row.text.trim_start_matches(['#', ' '])
        } else {
            &row.text
        };
        let cells = delimiter.split(text);
        match cells.clone().positions(is_name).at_most_one() {
            Ok(Some(column)) if !row.is_comment || cells.clone().count() == width => {
                let rules: usize =
                    rows[index + 1..].iter().take_while(|row| is_rule(&row.text)).count();
                found = Some((index + 1 + rules, column, cells.count()));
                if !row.is_comment {
                    break;
                }
            }
            _ if row.is_comment || is_rule(text) => {}
            Err(_) => {
                return Err(bad_input!(
                    "line {}: several columns are named `{name}`; choose one by its number",
                    row.line
                ));
            }
            _ if !is_title(text) => break,
            _ if header.is_none() || !cells.clone().any(looks_like_number) => header = Some(text),
            _ => {}
        }
    }
    found.ok_or_else(|| match header {
        None => bad_input!(
            "there is no header, so no column is named `{name}`; choose one by its number"
        ),
        Some(header) => bad_input!(
            "no column is named `{name}`; the header has: {}",
            shorten(&delimiter.split(header).take(200).join(", "), 200)
        ),
    })
}
