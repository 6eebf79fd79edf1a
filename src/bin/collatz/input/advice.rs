//! Suggests a value for `--pattern` when a file of starts cannot be read.
//!
//! There are two candidate patterns. The first takes every integer, and suits a list. The other
//! takes the first number of each line, and suits a log. The chosen pattern is tried on the first
//! rows of the file, which are called the *sample*. If the pattern misses a row or takes only a
//! part of a number, the advice mentions the flag but suggests no pattern.

use itertools::Itertools;

use super::cells::{grouped_numbers, is_plain_integer, offset_in};
use super::flags::{Column, ReadFlags};
use super::lines::Row;
use super::pattern::{INTEGER, Pattern};
use super::table::show_starts;

/// The advice that mentions the flag but suggests no pattern.
pub const USE_A_PATTERN: &str = "--pattern REGEX picks the starts out of any text";

const OPENING_BRACKETS: [char; 3] = ['[', '(', '{'];
const CLOSING_BRACKETS: [char; 3] = [']', ')', '}'];

/// Returns the advice for a file that could not be read with `flags`. `sample` holds the first rows
/// of the file.
pub fn pattern_advice(sample: &[Row], flags: &ReadFlags) -> String {
    match example(sample, flags) {
        Some(example) => format!("{USE_A_PATTERN}; {example}"),
        None => USE_A_PATTERN.to_owned(),
    }
}

/// Returns a text that suggests a pattern and lists the first starts that the pattern finds.
/// Returns `None` if neither candidate suits the sample and `flags`.
fn example(sample: &[Row], flags: &ReadFlags) -> Option<String> {
    let has_starts = |row: &Row| !row.is_comment && row.text.contains(|c: char| c.is_ascii_digit());
    let rows = sample.iter().filter(|row| has_starts(row)).map(|row| row.text.as_str());
    let rows = rows.collect_vec();
    let (pattern, meaning) = match flags.column {
        None if may_be_list(&rows) => (INTEGER.parse().ok()?, "every number"),
        None | Some(Column::Index(0)) => (first_number(&rows)?, "the first number of each line"),
        // Neither pattern would give the column that the user has asked for.
        Some(_) => return None,
    };
    let suits = |row: &Row| match &pattern.starts_in(&row.text)[..] {
        [] => !has_starts(row),
        starts => has_starts(row) && are_complete_numbers(&row.text, starts),
    };
    // When NumPy prints a long array, it leaves out the middle. No pattern can find those numbers.
    let is_shortened = rows.iter().any(|row| row.contains("...") || row.contains('…'));
    if is_shortened || !sample.iter().all(suits) {
        return None;
    }
    let starts = rows.iter().flat_map(|row| pattern.starts_in(row)).take(5).collect_vec();
    let flags = ReadFlags { pattern: Some(pattern), skip: flags.skip, ..ReadFlags::default() };
    Some(format!("if {meaning} is a start, `{flags}` gives {}", show_starts(&starts)))
}

/// Whether every number in `rows` may be a start. That is so in these cases:
///
/// - The rows hold nothing but integers.
/// - There is one row, and it begins with a bracket or has no letters.
/// - The rows have no letters, and the first row leaves a bracket open.
fn may_be_list(rows: &[&str]) -> bool {
    let Some(first) = rows.first() else { return false };
    let mut words = rows.iter().flat_map(|row| row.split([',', ';', ' ', '\t']));
    let stays_open =
        first.matches(OPENING_BRACKETS).count() > first.matches(CLOSING_BRACKETS).count();
    let has_letters = rows.iter().any(|row| row.contains(char::is_alphabetic));
    words.all(|word| word.is_empty() || is_plain_integer(word))
        || rows.len() == 1 && first.trim_start().starts_with(OPENING_BRACKETS)
        || !has_letters && (rows.len() == 1 || stays_open)
}

/// Builds a pattern for the first number of each row. The pattern is made from the text before the
/// number in the first row, so it expects similar text in every row.
fn first_number(rows: &[&str]) -> Option<Pattern> {
    let prefix = rows.first()?.split(|c: char| c.is_ascii_digit()).next()?;
    // The pattern allows commas inside a number if the rows seem to have thousands separators, as
    // in `1,412`. But if the first number follows a bracket, as in `[1,412]`, the commas probably
    // separate the items of a list.
    let has_groups = !prefix.ends_with(OPENING_BRACKETS)
        && rows.iter().any(|row| grouped_numbers(row, ',').any(|it| it.stands_out()));
    Pattern::after(prefix, has_groups.then_some(','))
}

/// Whether each of `starts` is a complete number in `row`. For example, the digit 2 is only a part
/// of the number in `2.5`, `2^64` and `n= 2 536`. The same is true in `−2`, whose sign is the
/// Unicode minus. The patterns match only the ASCII sign `-`.
fn are_complete_numbers(row: &str, starts: &[&str]) -> bool {
    let stands_alone = |start: &&str| {
        let (before, rest) = row.split_at(offset_in(row, start));
        let ends_number = |c| " \t,;|:\"".contains(c) || CLOSING_BRACKETS.contains(&c);
        !before.ends_with(['−', '–', '.'])
            && rest[start.len()..].chars().next().is_none_or(ends_number)
    };
    let mut numbers = grouped_numbers(row, ',').chain(grouped_numbers(row, ' '));
    starts.iter().all(stands_alone) && !numbers.any(|it| it.is_cut_by(starts) && it.stands_out())
}
