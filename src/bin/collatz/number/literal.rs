//! Reads a literal from the front of a text. A literal is one number without a sign, such as
//! `1,000`, `1_000`, `0x1f` or `2.5e3`.
//!
//! A decimal number is read in three parts: the digits before the decimal point, the digits after
//! it, and the exponent. The result is exact, because it is kept as an integer times a power of
//! ten. For example, `2.5e3` becomes 25·10^2.

use dashu_int::UBig;

use super::shorten;

/// The superscript digits, in order from 0 to 9.
pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The number `digits`·10^`power_of_ten`. The power of ten is not computed here, because the module
/// `evaluate` must first check that it is not too large.
#[derive(Debug)]
pub struct Literal {
    pub digits: UBig,
    /// The exponent of the power of ten. It is negative if the number is not an integer: `2.95` is
    /// 295·10^-2.
    pub power_of_ten: i64,
    /// Whether the literal is ambiguous, because its point may be a thousands separator. For
    /// example, `1.000` means one in some countries and a thousand in others.
    pub may_be_thousands: bool,
    /// A message for the user, if the literal is ambiguous or is not an integer. The caller may
    /// ignore the message if the text goes on as in `2.950×10^20`. In that notation, the point
    /// clearly begins a fraction.
    pub error: Option<String>,
}

/// If `c` can separate groups of digits, returns the ASCII form of that separator. The various
/// spaces become `' '`, and the various apostrophes become `'\''`.
fn separator(c: char) -> Option<char> {
    match c {
        ',' | '_' => Some(c),
        ' ' | '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\'' | '’' | 'ʼ' => Some('\''),
        _ => None,
    }
}

/// Returns the literal at the front of `text`, and the text that follows it.
///
/// Converting many decimal digits is slow. To check only the syntax, pass false for `wants_value`.
/// [`Literal::digits`] may then be a placeholder.
pub fn read(text: &str, wants_value: bool) -> Result<(Literal, &str), String> {
    match text.get(..2) {
        Some("0x" | "0X") => read_in_radix(text, 16, "hexadecimal"),
        Some("0b" | "0B") => read_in_radix(text, 2, "binary"),
        _ => read_decimal(text, wants_value),
    }
}

/// Reads a literal that begins with `0x` or `0b`. `radix_name` is used in the error message.
fn read_in_radix<'a>(
    text: &'a str,
    radix: u32,
    radix_name: &str,
) -> Result<(Literal, &'a str), String> {
    // Unicode counts a superscript as alphanumeric, but here it begins an exponent.
    let is_part = |c: char| c == '_' || c.is_alphanumeric() && !SUPERSCRIPTS.contains(c);
    let end = text.find(|c| !is_part(c)).unwrap_or(text.len());
    let digits = UBig::from_str_radix(&text[2..end].replace('_', ""), radix).map_err(|_| {
        format!(
            "`{}` must have only {radix_name} digits after `{}`",
            shorten(&text[..end], 40),
            &text[..2]
        )
    })?;
    Ok((Literal { digits, power_of_ten: 0, may_be_thousands: false, error: None }, &text[end..]))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Splits `text` into the ASCII digits at its front, and the rest.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Reads a decimal literal. The arguments and the result are those of [`read`].
fn read_decimal(text: &str, wants_value: bool) -> Result<(Literal, &str), String> {
    let (whole, is_grouped, rest) = read_groups(text)?;
    if rest.starts_with("..") {
        return Err("give one number; for many starts, use `collatz range LO HI`".to_owned());
    }
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
    if whole.is_empty() && fraction.is_empty() {
        return Err("a decimal point needs a digit before or after it".to_owned());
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
    let ambiguity = may_be_thousands.then(|| {
        let advice = match fraction {
            "000" => format!("type {whole}{fraction} or {whole}"),
            _ => format!("only integers are accepted, so type {whole}{fraction} if you mean that"),
        };
        format!(
            "`{typed}` is ambiguous, since the point may separate thousands or begin a fraction; \
             {advice}"
        )
    });

    // Trailing zeros move into the power of ten. For example, `27.0` is read as 270·10^-1 and
    // becomes 27·10^0. The exponent is then negative only if the number is not an integer.
    let all = whole + fraction;
    let significant = all.trim_end_matches('0');
    let shift = (all.len() - significant.len()) as i64 - fraction.len() as i64;
    let (digits, power_of_ten) = match significant {
        "" => (UBig::ZERO, 0),
        _ if !wants_value => (UBig::ONE, exponent.unwrap_or(0).saturating_add(shift)),
        _ => (
            significant.parse().map_err(|_| format!("`{typed}` is not a number"))?,
            exponent.unwrap_or(0).saturating_add(shift),
        ),
    };
    let not_whole =
        || format!("`{typed}` is not an integer; type a whole number, such as 27 or 2.5e3");
    let error = ambiguity.or((power_of_ten < 0).then(not_whole));
    Ok((Literal { digits, power_of_ten, may_be_thousands, error }, rest))
}

/// Reads the digits before the decimal point. Returns three things: the digits with their
/// separators removed, a flag that says whether there were separators, and the rest of the text.
///
/// Separators divide the digits into groups. The first group has at most three digits, and does not
/// begin with 0. The later groups must have three digits, as in `1,000,000`, or follow the Indian
/// style, as in `10,00,000`. But if the separator is an underscore, none of these limits applies. A
/// number must use only one kind of separator.
fn read_groups(text: &str) -> Result<(String, bool, &str), String> {
    let (first, mut rest) = split_digits(text);
    let mut digits = first.to_owned();
    let mut first_separator = None;
    let mut is_mixed = false;
    let mut is_in_threes = first.len() <= 3;
    // In the Indian style, the first group has one or two digits and the last group has three. Each
    // group between them has two.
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
        let cause = match first.starts_with('0') && !is_mixed {
            true => "its first group of digits begins with 0",
            false => "its digits are not in groups of three with one separator",
        };
        return Err(format!(
            "`{typed}` is ambiguous, since {cause}; \
             type {joined} for one number, or give several numbers separately"
        ));
    }
    Ok((digits, first_separator.is_some(), rest))
}

/// Reads an exponent such as `e20`, if one comes next. Returns its value and the rest of the text.
///
/// If the exponent does not fit `i64`, its magnitude is replaced by `i64::MAX`. A non-zero number
/// with such an exponent is refused later, because the number is too large or is not an integer.
fn read_exponent(text: &str) -> (Option<i64>, &str) {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return (None, text) };
    let (digits, rest) = split_digits(signed.strip_prefix(['+', '-', '−']).unwrap_or(signed));
    if digits.is_empty() {
        return (None, text);
    }
    let magnitude = digits.parse().unwrap_or(i64::MAX);
    (Some(if signed.starts_with(['-', '−']) { -magnitude } else { magnitude }), rest)
}
