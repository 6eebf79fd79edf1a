//! Reads a number from a cell, which is one field of an input file such as a CSV file.
//!
//! A cell may hold a number in any form that the command line accepts, with or without quotes. But
//! the file may have been saved by a spreadsheet, which rounds long numbers and turns some numbers
//! into dates. A cell that looks rounded or looks like a date is therefore refused, even if the
//! same text would be accepted on the command line. The cell `(17)` is refused too, because a
//! spreadsheet may write -17 that way.

use super::{Number, expression};

/// Returns the number in `cell`, or a message that says why the cell cannot be read.
pub fn read_cell(cell: &str) -> Result<Number, String> {
    Number::evaluate(unquote(cell)?)
}

/// Whether `cell` has the syntax of a number or an expression, and shows no sign that a spreadsheet
/// changed it. The value is not computed.
pub fn looks_like_number(cell: &str) -> bool {
    is_digits(cell) || unquote(cell).is_ok_and(|text| expression::parse(text, false).is_ok())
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

    if text.is_empty() {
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
    } else if is_date(text) {
        Err("it looks like a date; for a subtraction or a division, put it in parentheses"
            .to_owned())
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

/// Whether `text` is a single number in parentheses, such as `(17)`. In a spreadsheet, that may
/// mean -17.
fn is_bracketed(text: &str) -> bool {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| !inner.contains(['+', '-', '−', '*', '^', '/', '!', '×', '·']))
        && expression::parse(text, false).is_ok()
}

/// Whether `text` looks like a date, such as `2024-01-15`, `2024-11` or `12/4/3`. The parser would
/// read those as subtractions and divisions.
fn is_date(text: &str) -> bool {
    // Splits the text at `separator`. Returns `None` unless every part has one to four digits.
    let parts = |separator: char| -> Option<Vec<u32>> {
        let part = |part: &str| part.parse().ok().filter(|_| is_digits(part) && part.len() <= 4);
        text.splitn(4, separator).map(part).collect()
    };
    let is_month =
        |year: u32, month: u32| (1900..2200).contains(&year) && (1..=12).contains(&month);
    // Three parts always count as a date. Two parts joined by a dash are a date if they are a year
    // and a month, in either order. They are also a date if the second part begins with 0.
    let by_dashes = match parts('-').as_deref() {
        Some(&[a, b]) => text.contains("-0") || is_month(a, b) || is_month(b, a),
        parts => parts.is_some_and(|parts| parts.len() == 3),
    };
    // Two parts joined by a slash are a date if they could be a day and a month, or a year and a
    // month.
    let by_slashes = match parts('/').as_deref() {
        Some(&[a, b]) => a.min(b) <= 12 && a.max(b) <= 31 || is_month(a, b) || is_month(b, a),
        parts => parts.is_some_and(|parts| parts.len() == 3),
    };
    by_dashes || by_slashes
}
