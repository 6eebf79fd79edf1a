//! Reads one unsigned number from the front of a text, such as `1,000`, `1_000`, `0x1f` or `2.5e3`.
//!
//! A decimal number is read in three parts: the groups of digits before the point, the fraction and
//! the exponent. The result is exact, because it is kept as digits and a power of ten. For example,
//! `2.5e3` becomes 25·10^2.

use dashu_int::UBig;

use super::expression::SUPERSCRIPTS;
use super::shorten;

/// The number `digits`·10^`zeros`. The power is not computed here, because its size must be checked
/// first.
#[derive(Debug)]
pub struct Literal {
    pub digits: UBig,
    pub zeros: i64,
    /// Whether the point may separate thousands, as in `1.000`.
    pub may_be_thousands: bool,
    /// The error to report unless a power of ten follows. It is set if the number is a fraction or
    /// is ambiguous.
    pub error: Option<String>,
}

/// If `c` can separate groups of digits, returns its plain form. All kinds of space count as the
/// same separator, and so do all kinds of apostrophe.
fn separator(c: char) -> Option<char> {
    match c {
        ',' | '_' => Some(c),
        ' ' | '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\'' | '’' | 'ʼ' => Some('\''),
        _ => None,
    }
}

/// Reads the literal at the front of `text`, and returns the rest. Converting many digits is slow,
/// so `digits` is only a placeholder if `wants_value` is false.
pub fn read(text: &str, wants_value: bool) -> Result<(Literal, &str), String> {
    match text.get(..2) {
        Some("0x" | "0X") => read_in_radix(text, 16, "hexadecimal"),
        Some("0b" | "0B") => read_in_radix(text, 2, "binary"),
        _ => read_decimal(text, wants_value),
    }
}

fn read_in_radix<'a>(text: &'a str, radix: u32, name: &str) -> Result<(Literal, &'a str), String> {
    // Unicode counts a superscript as alphanumeric, but here it begins an exponent.
    let is_part = |c: char| c == '_' || c.is_alphanumeric() && !SUPERSCRIPTS.contains(c);
    let end = text.find(|c| !is_part(c)).unwrap_or(text.len());
    let digits = UBig::from_str_radix(&text[2..end].replace('_', ""), radix).map_err(|_| {
        format!(
            "`{}` needs {name} digits, and only those, after `{}`",
            shorten(&text[..end], 40),
            &text[..2]
        )
    })?;
    Ok((Literal { digits, zeros: 0, may_be_thousands: false, error: None }, &text[end..]))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn read_decimal(text: &str, wants_value: bool) -> Result<(Literal, &str), String> {
    let (whole, is_grouped, rest) = read_groups(text)?;
    if rest.starts_with("..") {
        return Err("this takes one number; for many starts use `collatz range LO HI`".to_owned());
    }
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
    if whole.is_empty() && fraction.is_empty() {
        return Err("a point needs digits beside it".to_owned());
    }
    if rest.strip_prefix('.').is_some_and(starts_with_digit) {
        return Err(
            "points cannot separate groups of digits; type a million as 1000000 or 1,000,000"
                .to_owned(),
        );
    }
    let (exponent, rest) = read_exponent(rest);
    let typed = shorten(&text[..text.len() - rest.len()], 40);

    let may_be_thousands = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && !is_grouped
        && fraction.len() == 3
        && exponent.is_none();
    let ambiguity = may_be_thousands.then(|| format!(
        "`{typed}` is ambiguous, since the point may separate thousands or begin a fraction; type {whole}{fraction} or {whole}"
    ));

    // Trailing zeros move into the power of ten, so that `27.0` is an integer.
    let all = whole + fraction;
    let significant = all.trim_end_matches('0');
    let shift = (all.len() - significant.len()) as i64 - fraction.len() as i64;
    let (digits, zeros) = match significant {
        "" => (UBig::ZERO, 0),
        _ if !wants_value => (UBig::ONE, exponent.unwrap_or(0).saturating_add(shift)),
        _ => (
            significant.parse().map_err(|_| format!("`{typed}` is not a number"))?,
            exponent.unwrap_or(0).saturating_add(shift),
        ),
    };
    let not_whole =
        || format!("`{typed}` is not an integer; type a whole number, such as 27 or 2.5e3");
    let error = ambiguity.or((zeros < 0).then(not_whole));
    Ok((Literal { digits, zeros, may_be_thousands, error }, rest))
}

/// Returns the digits before the point, whether they were in groups, and the rest of the text. Groups
/// have three digits, as in `1,000,000`, or follow the Indian style, as in `10,00,000`. Underscores
/// may stand anywhere.
fn read_groups(text: &str) -> Result<(String, bool, &str), String> {
    let (first, mut rest) = split_digits(text);
    let mut digits = first.to_owned();
    let mut first_separator = None;
    let mut is_mixed = false;
    let mut is_in_threes = first.len() <= 3;
    // In the Indian style, every group after the first has two digits, but the last has three.
    let mut may_be_indian = first.len() <= 2;
    let mut last_length = None;
    while let Some(c) = rest.chars().next()
        && let Some(found) = separator(c)
        && starts_with_digit(&rest[c.len_utf8()..])
    {
        let (group, after) = split_digits(&rest[c.len_utf8()..]);
        rest = after;
        digits += group;
        is_mixed |= *first_separator.get_or_insert(found) != found;
        is_in_threes &= group.len() == 3;
        may_be_indian &= found == ',' && last_length.is_none_or(|length| length == 2);
        last_length = Some(group.len());
    }
    let is_indian = may_be_indian && last_length == Some(3);
    let is_regular = !first.starts_with('0') && (is_in_threes || is_indian);
    if is_mixed || !is_regular && first_separator.is_some_and(|found| found != '_') {
        let (typed, joined) = (shorten(&text[..text.len() - rest.len()], 40), shorten(&digits, 40));
        return Err(format!(
            "`{typed}` is ambiguous, since its digits are not in groups of three with one separator; \
             type {joined} for one number, or give several numbers separately"
        ));
    }
    Ok((digits, first_separator.is_some(), rest))
}

/// Reads an exponent such as `e20`, if one comes next. An exponent that does not fit `i64` becomes
/// `i64::MAX`, which the size check refuses later.
fn read_exponent(text: &str) -> (Option<i64>, &str) {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return (None, text) };
    let (digits, rest) = split_digits(signed.strip_prefix(['+', '-', '−']).unwrap_or(signed));
    if digits.is_empty() {
        return (None, text);
    }
    let magnitude = digits.parse().unwrap_or(i64::MAX);
    (Some(if signed.starts_with(['-', '−']) { -magnitude } else { magnitude }), rest)
}
