//! Reads a number from a cell, which is one field of an input file such as a CSV file.
//!
//! A cell may hold a number in any form that the command line accepts, with or without quotes. But
//! the file may have been saved by a spreadsheet, which rounds long numbers and turns some numbers
//! into dates. So a cell is refused if it looks rounded, or like a date or a pair, even if the same
//! text would be accepted on the command line. So are `(17)`, which may be a spreadsheet's -17, and
//! `- 17`, which may be an item of a list.

use super::{Number, expression};

/// Returns the number in `cell`, or a message that says why the cell cannot be read.
pub fn read_cell(cell: &str) -> Result<Number, String> {
    Number::evaluate(unquote(cell)?)
}

/// Checks that `cell` has the syntax of a number or an expression, and shows no sign that it means
/// something else. The value is not computed.
pub fn check_cell(cell: &str) -> Result<(), String> {
    if is_digits(cell.strip_prefix('-').unwrap_or(cell)) {
        return Ok(());
    }
    expression::parse(unquote(cell)?, false).map(drop)
}

/// Whether [`check_cell`] accepts `cell`.
pub fn looks_like_number(cell: &str) -> bool {
    check_cell(cell).is_ok()
}

/// Returns the text of `cell` without its quotes. Fails with a message if the cell is empty, if it
/// has been shortened with `…`, or if a spreadsheet may have changed it.
fn unquote(cell: &str) -> Result<&str, String> {
    // In a spreadsheet, the forms ="123" and '123 mark a number as text, so that it is not rounded.
    let cell = cell.trim();
    let formula = cell.strip_prefix('=').unwrap_or(cell);
    let quoted = formula.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let single_quoted = cell.strip_prefix('\'').map(|it| it.strip_suffix('\'').unwrap_or(it));
    let text = quoted.or(single_quoted).unwrap_or(cell).trim();

    if is_digits(text) {
        Ok(text)
    } else if text.is_empty() {
        Err("the cell is empty".to_owned())
    } else if text.contains('…') {
        Err("digits have been left out of it; print it in full, as --format csv does".to_owned())
    } else if is_rounded(text) {
        Err("it looks rounded by a spreadsheet or another program, which loses digits; format the column as text and enter the \
             number again, or write an exact number in the form 2.5e15"
            .to_owned())
    } else if is_bracketed(text) {
        Err("spreadsheets write a negative number in parentheses; write it with + or - instead"
            .to_owned())
    } else if is_joined(text) {
        Err("it may be a date, a range or a pair, and so several numbers; write one number"
            .to_owned())
    } else if text
        .strip_prefix(['-', '−', '+'])
        .is_some_and(|rest| rest.starts_with(char::is_whitespace))
    {
        Err("its sign stands apart, and may be a bullet; remove the sign or the space".to_owned())
    } else {
        Ok(text)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` looks like a number that a program has rounded, such as `1.23457E+15`.
///
/// The text must be in scientific notation, and must show fewer digits than its value has. It must
/// also have at least two of these three features: a capital `E`, a `+` in the exponent, and digits
/// after the decimal point. One feature is not enough, because people type `2.5e15`, and the
/// language R writes exactly 100000 as `1e+05`.
///
/// A double of 2^53 or more may be rounded too, even if all its digits are shown.
fn is_rounded(text: &str) -> bool {
    let Some((mantissa, exponent)) =
        text.trim_start_matches(['-', '−', '+']).split_once(['e', 'E'])
    else {
        return false;
    };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let signs_of_a_program = [text.contains('E'), exponent.starts_with('+'), is_digits(fraction)];
    let lacks_digits = signs_of_a_program.into_iter().filter(|&sign| sign).count() >= 2
        && exponent.parse::<usize>().is_ok_and(|exponent| exponent > fraction.len());
    // A program prints a double with 15 to 18 decimal places. If most are 0, the number is exact.
    let is_large_double = (15..=18).contains(&fraction.len())
        && fraction.trim_end_matches('0').len() > 12
        && format!("{whole}.{fraction}e{exponent}").parse().is_ok_and(|double: f64| {
            let printed = format!("{double:.*e}", fraction.len());
            double >= 2f64.powi(53) && printed.starts_with(&format!("{whole}.{fraction}e"))
        });
    is_digits(whole) && (lacks_digits || is_large_double)
}

/// Whether `text` is a plain number in parentheses, such as `(17)` or `(-1,100)`.
fn is_bracketed(text: &str) -> bool {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| is_plain(inner.trim_start_matches(['-', '−'])))
}

/// Whether `text` is plain numbers that are joined only by `-` or `/`, such as `2024-01-15`,
/// `837799 - 525` or `(27 -5)`. The parser would subtract or divide them.
fn is_joined(text: &str) -> bool {
    let parts =
        text.trim_matches(['(', ')']).split(['-', '−', '/']).filter(|it| !it.trim().is_empty());
    parts.clone().all(is_plain) && parts.count() > 1
}

/// Whether `text` has only digits, and what may separate their groups.
fn is_plain(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ",._'’".contains(c))
}
