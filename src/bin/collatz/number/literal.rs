//! One unsigned number: `1,000`, `1_000`, `0x1f`, `2.5e3`, `27.0`.

use dashu_int::UBig;

use super::shorten;

/// `digits` times 10^`zeros`. The power is left for the evaluator, which checks its size first.
#[derive(Debug)]
pub struct Literal {
    pub digits: UBig,
    pub zeros: i64,
    pub may_be_thousands: bool,
    /// Why it is no integer, or not surely one, as it stands.
    pub doubt: Option<String>,
}

/// The one character that stands for each family of group separators.
fn separator(c: char) -> Option<char> {
    match c {
        ',' | '_' => Some(c),
        ' ' | '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\'' | '’' | 'ʼ' => Some('\''),
        _ => None,
    }
}

/// Reads the literal at the front of `text`, and returns the rest. Converting a long one is slow, so
/// its digits are right only for a caller that `wants_value`.
pub fn read(text: &str, wants_value: bool) -> Result<(Literal, &str), String> {
    match text.get(..2) {
        Some("0x" | "0X") => read_in_radix(text, 16, "hexadecimal"),
        Some("0b" | "0B") => read_in_radix(text, 2, "binary"),
        _ => read_decimal(text, wants_value),
    }
}

fn read_in_radix<'a>(text: &'a str, radix: u32, name: &str) -> Result<(Literal, &'a str), String> {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let digits = UBig::from_str_radix(&text[2..end].replace('_', ""), radix).map_err(|_| {
        format!(
            "`{}` needs {name} digits, and only those, after `{}`",
            shorten(&text[..end], 40),
            &text[..2]
        )
    })?;
    Ok((Literal { digits, zeros: 0, may_be_thousands: false, doubt: None }, &text[end..]))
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
            "points do not set off groups of digits; type a million as 1000000 or 1,000,000"
                .to_owned(),
        );
    }
    let (exponent, rest) = read_exponent(rest);
    let typed = shorten(&text[..text.len() - rest.len()], 40);

    let may_be_thousands: bool = (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && !is_grouped
        && fraction.len() == 3
        && exponent.is_none();
    let ambiguity: Option<String> = may_be_thousands.then(|| format!(
        "`{typed}` is ambiguous, since the point may set off thousands or a fraction; type {whole}{fraction} or {whole}"
    ));

    let all: String = whole + fraction;
    let significant: &str = all.trim_end_matches('0');
    let shift: i64 = (all.len() - significant.len()) as i64 - fraction.len() as i64;
    let (digits, zeros): (UBig, i64) = match significant {
        "" => (UBig::ZERO, 0),
        _ if !wants_value => (UBig::ONE, exponent.unwrap_or(0).saturating_add(shift)),
        _ => (
            significant.parse().map_err(|_| format!("`{typed}` is not a number"))?,
            exponent.unwrap_or(0).saturating_add(shift),
        ),
    };
    let not_whole =
        || format!("`{typed}` is not an integer; type a whole number, such as 27 or 2.5e3");
    let doubt: Option<String> = ambiguity.or((zeros < 0).then(not_whole));
    Ok((Literal { digits, zeros, may_be_thousands, doubt }, rest))
}

/// The digits before the point, and whether they were in groups: of three, or in the Indian way of
/// two before a last three.
fn read_groups(text: &str) -> Result<(String, bool, &str), String> {
    let (first, mut rest) = split_digits(text);
    let (mut digits, mut family, mut is_mixed) = (first.to_owned(), None, false);
    let (mut in_threes, mut in_twos, mut last): (bool, bool, Option<usize>) =
        (first.len() <= 3, first.len() <= 2, None);
    while let Some(c) = rest.chars().next()
        && let Some(found) = separator(c)
        && starts_with_digit(&rest[c.len_utf8()..])
    {
        let group: &str;
        (group, rest) = split_digits(&rest[c.len_utf8()..]);
        digits += group;
        is_mixed |= *family.get_or_insert(found) != found;
        in_threes &= group.len() == 3;
        in_twos &= found == ',' && last.replace(group.len()).is_none_or(|before| before == 2);
    }
    let is_regular: bool = !first.starts_with('0') && (in_threes || in_twos && last == Some(3));
    if is_mixed || !is_regular && family.is_some_and(|family| family != '_') {
        let (typed, joined) = (shorten(&text[..text.len() - rest.len()], 40), shorten(&digits, 40));
        return Err(format!(
            "`{typed}` is ambiguous, since its digits are not in groups of three with one separator; \
             type {joined} for one number, or give several numbers separately"
        ));
    }
    Ok((digits, family.is_some(), rest))
}

/// An exponent too large for `i64` comes out as the nearest that fits, and is refused just the
/// same.
fn read_exponent(text: &str) -> (Option<i64>, &str) {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return (None, text) };
    let (digits, rest) = split_digits(signed.strip_prefix(['+', '-', '−']).unwrap_or(signed));
    if digits.is_empty() {
        return (None, text);
    }
    let magnitude = digits.parse().unwrap_or(i64::MAX);
    (Some(if signed.starts_with(['-', '−']) { -magnitude } else { magnitude }), rest)
}
