//! Decides which rows at the top of a file are titles, and where the data begin.
//!
//! The data are the starts of trajectories. A *title* is any row of words, or any border of a
//! table, above the first start, and the *header* is the last title. Titles are skipped, so a
//! mistyped number such as `27x` must not be mistaken for a title. A doubtful row counts as data,
//! because an error is better than a lost row.

use itertools::Itertools;

use super::cells::Delimiter;
use crate::number::looks_like_number;

/// The words that programs write in place of a missing number.
const MISSING: [&str; 7] = ["nan", "na", "n/a", "inf", "-inf", "null", "none"];

/// The characters that end a word, whatever the delimiter of the table is.
const WORD_ENDS: [char; 6] = [' ', '\t', ',', ';', '|', '"'];

/// Whether `text` looks like a title, which may be words or a border. The result is false for a
/// number, a mistyped number, a `#` comment, and a word of [`MISSING`] on its own.
pub fn is_title(text: &str) -> bool {
    let mut words = text.split(WORD_ENDS).filter(|word| !word.is_empty()).peekable();
    let Some(&first) = words.peek() else { return false };
    let is_shortened_number = first.contains('…') && first.ends_with(|c: char| c.is_ascii_digit());
    if first.starts_with('#')
        || is_shortened_number
        || looks_like_number(first)
        || MISSING.contains(&text.trim().to_lowercase().as_str())
    {
        return false;
    }
    if !text.contains(char::is_numeric) {
        return text.contains(char::is_alphabetic) || is_border(text);
    }
    // A row of several names, such as `V1,V2`, is a header. A single name is not enough, because
    // `l27`, with the letter l, may be a mistyped 127.
    let is_row_of_names = text.trim() != first && words.clone().all(is_name);
    is_row_of_names || words.any(is_word)
}

/// Whether `word` begins with three letters, or is an identifier such as `A006877` from the On-Line
/// Encyclopedia of Integer Sequences.
fn is_word(word: &str) -> bool {
    word.chars().take_while(|c| c.is_alphabetic()).count() >= 3
        || word.len() == 7
            && word.strip_prefix('A').is_some_and(|id| id.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether `word` can name a column. It may be an identifier, or a formula such as `5x+1`.
fn is_name(word: &str) -> bool {
    let has_only = |marks: &str| word.chars().all(|c| c.is_alphanumeric() || marks.contains(c));
    let is_formula = word.contains(char::is_alphabetic) && !has_only("_") && has_only("_+-*/^()");
    word.starts_with(char::is_alphabetic) && has_only("_") || is_formula && !looks_like_number(word)
}

/// Whether `text` is a horizontal line of a table, such as `+----+----+` or `|---:|`.
pub fn is_border(text: &str) -> bool {
    text.len() >= 3
        && text.contains(['-', '=', '_'])
        && text.chars().all(|c| "-=+|_: \t".contains(c))
}

/// Counts the titles, which are the rows above the first start in `column`. `width` is the most
/// common number of cells in a row.
pub fn count_titles(rows: &[&str], delimiter: Delimiter, column: usize, width: usize) -> usize {
    let cell = |row| delimiter.split(row).nth(column);
    let later_rows = &rows[rows.iter().take_while(|row| is_title(row)).count()..];

    // If spaces are the delimiter, the title `Table 1` has the same form as the data `alpha 27`: a
    // label and then a number. A row of that form is data only if it has `width` cells, and if the
    // data seem to have labels too. There are two signs of such labels:
    //
    // The first sign is that every row looks like a title, so `later_rows` is empty. This counts
    // only if spaces really separate the cells: some row in the second half must have no stronger
    // delimiter, such as a tab.
    //
    // The second sign is a similar label in one of `later_rows`. Two labels are similar if both
    // begin with a capital letter or both with a small one.
    let case = |row: &str| row.chars().find(|c| c.is_alphabetic()).map(char::is_uppercase);
    let all_have_labels = later_rows.is_empty()
        && rows[rows.len() / 2..].iter().any(|row| delimiter.is_strongest_in(row));
    let has_label = |row| all_have_labels || later_rows.iter().any(|it| case(it) == case(row));
    // A line of a log may have another width because of a remark. It then still begins with the
    // same word as most rows do.
    let first_word = |row| Delimiter::SPACE.split(row).next();
    let is_like_most = |row| {
        let alike = rows.iter().filter(|it| first_word(it) == first_word(row)).count();
        alike > 1 && 2 * alike > rows.len()
    };
    let is_prose = |row| {
        let has_other_width = delimiter.width(row) != width && !is_like_most(row);
        delimiter == Delimiter::SPACE && (!has_label(row) || has_other_width)
    };

    let is_header =
        |row| rows.last().is_some_and(|data| names_other_numbers(row, data, delimiter, column));
    let may_hold_start = |row| cell(row).is_some_and(|it| !it.is_empty() && !is_title(it));
    let is_data = |row| may_hold_start(row) && !is_prose(row) && !is_header(row);
    let titles = rows.iter().take_while(|row| is_title(row) && !is_data(row)).count();

    // The last few of these titles may really be bad rows of data. In such a row, the cell in
    // `column` is blank or says something like `about 27`. Skipping them would hide the mistake. If
    // the row above them names every column, it is almost certainly the header, and no title comes
    // after the header. In that case they count as data.
    let is_bad =
        |row| cell(row).is_some_and(|it| it.is_empty() || it.split(' ').any(looks_like_number));
    let certain = titles - rows[..titles].iter().rev().take_while(|row| is_bad(row)).count();
    let is_complete =
        |row: &&str| delimiter.split(row).filter(|it| !it.is_empty()).count() >= width;
    if rows[..certain].last().is_some_and(is_complete) { certain } else { titles }
}

/// Recognises a header whose name for the starts could be a mistyped number. `column` is the
/// position of the starts, and `data` is a row of data. Returns true if `row` consists of names,
/// and `data` has a number in one of the other positions that `row` covers.
///
/// For example, `V1,V2` above `27,111` is a header. `V1` alone could be a mistyped start, but two
/// mistyped numbers in one row are unlikely.
fn names_other_numbers(row: &str, data: &str, delimiter: Delimiter, column: usize) -> bool {
    let names = delimiter.split(row).map(|cell| cell.trim_matches('"'));
    let mut cells_below = delimiter.split(data).take(delimiter.width(row)).enumerate();
    names.filter(|name| !name.is_empty()).all(is_name)
        && cells_below.any(|(index, cell)| index != column && looks_like_number(cell))
}

/// Returns the columns in which `header` has the text `name`. Letter case is ignored.
pub fn columns_named(name: &str, header: &str, delimiter: Delimiter) -> Vec<usize> {
    let name = name.to_lowercase();
    let says_name = |cell: &str| {
        [cell, cell.trim_matches(['"', '#', ' '])].iter().any(|it| it.to_lowercase() == name)
    };
    delimiter.split(header).positions(says_name).collect()
}
