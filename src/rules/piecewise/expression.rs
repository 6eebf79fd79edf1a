//! Parses one formula of a piecewise rule, such as `floor(3n/2) + 1`.
//!
//! This is the grammar, in the notation of the module `text`:
//!
//! ```text
//! sum      = product {("+" | "-") product}
//! product  = factor {("*" | "/") factor | letter | group}
//! factor   = ("+" | "-") factor | digits | letter | group
//! group    = ["floor" | "ceil" | "ceiling"] "(" sum ")" | "⌊" sum "⌋" | "⌈" sum "⌉"
//! ```

use alloc::format;
use alloc::string::String;

use super::formula::{FloorFormula, Formula};

/// The functions that round.
pub const ROUNDINGS: [&str; 3] = ["floor", "ceiling", "ceil"];

/// The maximum nesting of signs and brackets. It keeps the recursion from overflowing the stack.
const MAX_DEPTH: u32 = 32;

/// The error text for any overflow in the arithmetic on a branch's formula.
pub const TOO_LARGE: &str = "its numbers do not fit 64 bits";

/// The error text for a branch such as `A(4n, m) -> A(9n+11, m-3)`.
const SEVERAL_VARIABLES: &str = "a `,` stands inside its parentheses, but a rule has one variable; \
    for a second variable, see \"A map with a counter\" in the recipes";

/// A result whose error says what is wrong with a branch. The branch's text is added later.
pub type Parsed<T> = Result<T, String>;

/// Puts `text` in backticks for a message. At most 60 characters are kept.
pub fn quoted(text: &str) -> String {
    let shown = String::from_iter(text.chars().take(60));
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// Returns the word, the number or the single other character with which `text` begins, after any
/// spaces. A number may have a decimal point.
pub fn first_token(text: &str) -> &str {
    let text = text.trim_start();
    let rest = match text.chars().next() {
        Some('0'..='9' | '.') => {
            text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.')
        }
        Some(first) if first.is_alphabetic() => text.trim_start_matches(char::is_alphabetic),
        _ => &text[text.ceil_char_boundary(1)..],
    };
    &text[..text.len() - rest.len()]
}

/// If `text` begins with `keyword`, in upper or lower case, returns the rest of `text`.
pub fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (first, rest) = text.split_at_checked(keyword.len())?;
    first.eq_ignore_ascii_case(keyword).then_some(rest)
}

/// Stores `letter` as the branch's `variable`. It is an error if the branch has another variable.
pub fn use_variable(variable: &mut Option<char>, letter: char) -> Parsed<()> {
    match *variable.get_or_insert(letter) {
        first if first == letter => Ok(()),
        first => Err(format!("it has two different letters, `{first}` and `{letter}`; use one")),
    }
}

/// Parses the whole of `text` as one formula. `variable` is the letter that the branch uses, if it
/// has used one.
pub fn parse_expression(text: &str, variable: &mut Option<char>) -> Parsed<FloorFormula> {
    let mut parser = FormulaParser { rest: text, variable };
    let expression = parser.sum(0)?;
    match parser.peek() {
        None => Ok(expression),
        Some(')') => Err("a `)` has no `(`".into()),
        Some('⌋') => Err("a `⌋` has no `⌊`".into()),
        Some('⌉') => Err("a `⌉` has no `⌈`".into()),
        Some(_) => Err(unexpected(first_token(parser.rest))),
    }
}

/// Returns the error text for a token that has no place in a formula.
fn unexpected(token: &str) -> String {
    let advice = match token.to_lowercase().as_str() {
        "," => return SEVERAL_VARIABLES.into(),
        "%" | "mod" => "give each remainder a branch of its own, as in `3k+1 -> 4k+1`",
        "else" | "otherwise" => "it must begin a branch, so put a comma before it",
        "even" | "odd" | "is" | "divisible" | "≡" => {
            "put `if` before a condition, as in `3n+1 if n is odd`"
        }
        "halt" => "it must stand alone, as in `3k+2 -> halt`",
        _ => "a linear formula has one letter, + - * /, parentheses, `floor` and `ceil`",
    };
    format!("{} is not expected in a formula; {advice}", quoted(token))
}

/// A recursive-descent parser for one expression.
///
/// The methods `sum`, `product`, `factor` and `group` each read the part of the grammar
/// that has the same name. The parameter `depth` counts the enclosing signs and brackets.
struct FormulaParser<'a> {
    /// The text that has not been read yet.
    rest: &'a str,
    /// The letter of the branch's variable, once the parser has seen it.
    variable: &'a mut Option<char>,
}

impl FormulaParser<'_> {
    /// Skips spaces and returns the next character, with Unicode operators changed to ASCII.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next().map(|next| match next {
            '−' => '-',
            '·' | '×' => '*',
            other => other,
        })
    }

    /// Consumes and returns the next character, if `wanted` returns true for it.
    fn take_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let next = self.peek().filter(|&next| wanted(next))?;
        self.rest = &self.rest[self.rest.ceil_char_boundary(1)..];
        Some(next)
    }

    /// If one of the [`ROUNDINGS`] comes next, consumes it and the following `(`, and returns its
    /// name. A missing `(` is an error.
    fn take_rounding(&mut self) -> Parsed<Option<&'static str>> {
        let text = self.rest.trim_start();
        let with_rest = |name| Some((name, strip_keyword(text, name)?));
        let Some((name, rest)) = ROUNDINGS.into_iter().find_map(with_rest) else { return Ok(None) };
        self.rest = match rest.trim_start().strip_prefix('(') {
            Some(rest) => rest,
            None if first_token(text).len() > name.len() => {
                return Err(unexpected(first_token(text)));
            }
            None => return Err("`floor` and `ceil` need parentheses, as in `floor(3n/2)`".into()),
        };
        Ok(Some(name))
    }

    fn sum(&mut self, depth: u32) -> Parsed<FloorFormula> {
        let mut sum = self.product(depth)?;
        // The `+` or `-` is not consumed here. It is read later, as the sign of the next factor.
        while matches!(self.peek(), Some('+' | '-')) {
            sum = sum.plus(self.product(depth)?).ok_or(TOO_LARGE)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: u32) -> Parsed<FloorFormula> {
        // Before these characters, a `*` may be left out, as in `3n` and `2(n+1)`.
        let implies_product = |next: char| "(⌊⌈".contains(next) || next.is_alphabetic();
        let mut product = self.factor(depth)?;
        loop {
            let operator = self.take_if(|next| "*/".contains(next));
            if operator.is_none() && !self.peek().is_some_and(implies_product) {
                return Ok(product);
            }
            let factor = self.factor(depth)?;
            let divides = operator == Some('/');
            // The result is linear only if the divisor, or one of the two factors, is a constant.
            // Each constant is a fraction, `top`/`bottom`.
            product = match (product.as_constant(), factor.as_constant()) {
                (_, Some((0, _))) if divides => return Err("it divides by 0".into()),
                (_, Some((top, bottom))) if divides => product.times(bottom, top),
                (_, Some((top, bottom))) => product.times(top, bottom),
                (Some((top, bottom)), None) if !divides => factor.times(top, bottom),
                _ => return Err("it is not linear; for such a rule, implement `Rule`".into()),
            }
            .ok_or(TOO_LARGE)?;
        }
    }

    fn factor(&mut self, depth: u32) -> Parsed<FloorFormula> {
        if depth == MAX_DEPTH {
            return Err("it is nested too deeply".into());
        }
        let factor = match self.take_rounding()? {
            Some("floor") => self.group(depth, ['(', ')'])?.floor(),
            Some(_) => self.group(depth, ['(', ')'])?.ceil(),
            None => match self.take_if(|next| "+-(⌊⌈".contains(next)) {
                Some('+') => Some(self.factor(depth + 1)?),
                Some('-') => self.factor(depth + 1)?.times(-1, 1),
                Some('(') => Some(self.group(depth, ['(', ')'])?),
                Some('⌊') => self.group(depth, ['⌊', '⌋'])?.floor(),
                Some(_) => self.group(depth, ['⌈', '⌉'])?.ceil(),
                None => return self.letter_or_digits(),
            },
        };
        Ok(factor.ok_or(TOO_LARGE)?)
    }

    /// Reads the rest of a group whose opening bracket has been consumed.
    fn group(&mut self, depth: u32, [opening, closing]: [char; 2]) -> Parsed<FloorFormula> {
        let inner = self.sum(depth + 1)?;
        if self.take_if(|next| next == closing).is_some() {
            return Ok(inner);
        }
        let is_at_end = self.peek().is_none_or(|next| ")⌋⌉".contains(next));
        Err(match is_at_end && !self.rest.contains(closing) {
            true => format!("a `{opening}` has no `{closing}`"),
            false => unexpected(first_token(self.rest)),
        })
    }

    /// Reads the variable, or an unsigned decimal integer.
    fn letter_or_digits(&mut self) -> Parsed<FloorFormula> {
        let token = first_token(self.rest);
        if let Some(letter) = self.take_if(char::is_alphabetic) {
            // Letters in a row are a word, unless they are a product such as `nfloor(5/2)`.
            let later = token.trim_start_matches(letter);
            if !later.is_empty() && !ROUNDINGS.iter().any(|it| later.eq_ignore_ascii_case(it)) {
                return Err(unexpected(token));
            }
            use_variable(self.variable, letter)?;
            return Ok(Formula::VARIABLE.into());
        }
        if token.is_empty() {
            return Err("a number or the variable is missing at its end".into());
        }
        if token == "/" {
            return Err(
                "a number or the variable is missing before `/`; to round down, use `floor`".into(),
            );
        }
        if ")⌋⌉*".contains(token) {
            return Err(format!("a number or the variable is missing before `{token}`"));
        }
        if !token.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(fraction_advice(token).unwrap_or_else(|| unexpected(token)));
        }
        self.rest = &self.rest[token.len()..];
        Ok(Formula::new(0, token.parse().map_err(|_| TOO_LARGE)?, 1).into())
    }
}

/// If `token` is a number with a decimal point, returns the error text for it.
fn fraction_advice(token: &str) -> Option<String> {
    let (whole, decimals) = token.split_once('.')?;
    let numerator = format!("{whole}{decimals}").parse().ok()?;
    let fraction = Formula::new(numerator, 0, 10i128.checked_pow(decimals.len().try_into().ok()?)?);
    Some(format!("`{token}` has a decimal point; write `{fraction}` for `{token}n`, for example"))
}
