//! Parses a [`Piecewise`] rule from text.
//!
//! The text is split into branches at commas, semicolons and line breaks. Either no branch has a
//! condition, as in `n/2, 3n+1`, or every branch has one, as in `2k -> k, else 3n+1`. Without
//! conditions, the order of the branches matters. If there are m branches, the first applies when
//! the term n is 0 mod m, the second when n is 1 mod m, and so on. This module turns each branch
//! into an expression in n. The module `branches` then checks that the branches together make a
//! rule.
//!
//! The grammar of a branch is given below. In it, `[…]` is optional and `{…}` may occur any number
//! of times:
//!
//! ```text
//! branch   = action | case | "else" [arrow | ":"] (action | case)
//! case     = sum arrow action | name "(" sum ")" ("=" | ":=") action
//! action   = sum | "halt"
//! sum      = product {("+" | "-") product}
//! product  = factor {("*" | "/") factor | letter | group}
//! factor   = ("+" | "-") factor | digits | letter | group
//! group    = ["floor" | "ceil"] "(" sum ")" | "⌊" sum "⌋" | "⌈" sum "⌉"
//! ```
//!
//! In a `case`, the trajectory's term is the whole `sum` on the left, and not just the variable in
//! it. In `2k+1 -> 3k+2` the term is n = 2k+1, so the parser substitutes (n-1)/2 for k and gets
//! (3n+1)/2. In a branch that is not a `case`, the variable stands for the term itself. A `case`
//! after `else` must have just the variable as its left `sum`, as in `else f(n) = 5n+1`.

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use super::Piecewise;
use super::branches::{Action, Condition, Congruence, by_condition, by_residue};
use super::error::{PiecewiseError, piecewise_error};
use super::formula::{FloorFormula, Formula};

/// The accepted ways to write an arrow. The last begins with the Unicode minus sign, U+2212.
const ARROWS: [&str; 4] = ["->", "=>", "→", "−>"];

/// The maximum nesting of signs and brackets. It keeps the recursion from overflowing the stack.
const MAX_DEPTH: u32 = 32;

/// The error text for any overflow in the arithmetic on a branch's formula.
const TOO_LARGE: &str = "its numbers do not fit 64 bits";

/// A result whose error says what is wrong with a branch. [`unreadable`] later adds the branch's
/// text to that error.
type Parsed<T> = Result<T, &'static str>;

impl FromStr for Piecewise {
    type Err = PiecewiseError;

    fn from_str(text: &str) -> Result<Self, PiecewiseError> {
        let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let branches = lines.flat_map(|line| line.split_terminator([',', ';'])).map(str::trim);
        let table = if branches.clone().any(has_condition) {
            by_condition(&conditional_branches(&branches.collect::<Vec<_>>())?)
        } else {
            by_residue(branches.map(|branch| action(branch, &mut None).map_err(unreadable(branch))))
        };
        table.map(Self::from_table)
    }
}

/// Returns a function that turns the description of a problem into a [`PiecewiseError`]. The error
/// quotes at most 60 characters of `branch`, so that the message stays short.
fn unreadable(branch: &str) -> impl Fn(&'static str) -> PiecewiseError {
    move |cause| {
        let mut shown: String = branch.chars().take(60).collect();
        shown.extend((shown.len() < branch.len()).then_some('…'));
        piecewise_error!("cannot read the branch `{shown}`: {cause}")
    }
}

/// If `text` begins with `keyword`, in upper or lower case, returns the rest of `text`.
fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (first, rest) = text.split_at_checked(keyword.len())?;
    first.eq_ignore_ascii_case(keyword).then_some(rest)
}

/// Whether `branch` is written with an arrow, an `=` or `else`.
fn has_condition(branch: &str) -> bool {
    branch.contains('=')
        || ARROWS.iter().any(|arrow| branch.contains(arrow))
        || strip_keyword(branch, "else").is_some()
}

/// Parses the branches of a rule. Every branch must have a condition.
fn conditional_branches(branches: &[&str]) -> Result<Vec<(Condition, Action)>, PiecewiseError> {
    let mut function_name = None;
    let mut parsed = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        let error = unreadable(branch);
        parsed.push(match strip_keyword(branch, "else") {
            Some(_) if index + 1 < branches.len() => {
                return Err(error("`else` must be the last branch"));
            }
            Some(rest) => (Condition::Else, else_action(rest, &mut function_name).map_err(error)?),
            None => {
                let (class, action) = case(branch, &mut function_name).map_err(error)?;
                (Condition::Class(Congruence::new(class.b, class.a)?), action)
            }
        });
    }
    Ok(parsed)
}

/// Parses the text after `else`, such as `5n+1`, `-> 5n+1` or `f(n) = 5n+1`.
fn else_action<'a>(text: &'a str, function_name: &mut Option<&'a str>) -> Parsed<Action> {
    let text = text.trim_start();
    let text = ARROWS.iter().chain(&[":"]).find_map(|it| text.strip_prefix(it)).unwrap_or(text);
    if !has_condition(text) {
        return action(text, &mut None);
    }
    match case(text, function_name) {
        Ok((class, _)) if class != Formula::VARIABLE => {
            Err("`else` takes no residue class; write only a formula, as in `else 5n+1`")
        }
        result => result.map(|(_, action)| action),
    }
}

/// Parses `2k+1 -> 3k+2` or `f(2k+1) = 3k+2`. Returns the left side as a formula in k, and the
/// right side as a function of the term n. In the example, they are 2k+1 and (3n+1)/2.
///
/// `function_name` holds the name, such as `f`, that earlier branches gave to the function. It is
/// `None` if no branch has used a name yet.
fn case<'a>(branch: &'a str, function_name: &mut Option<&'a str>) -> Parsed<(Formula, Action)> {
    let (left, right) = match ARROWS.iter().find_map(|arrow| branch.split_once(arrow)) {
        Some(sides) => sides,
        None => {
            let (call, right) = branch.split_once(":=").or(branch.split_once('=')).ok_or(
                "it has no arrow or `=`; give every branch a condition, as in `2k -> k`, \
                 or remove all conditions",
            )?;
            (function_argument(call, function_name)?, right)
        }
    };
    let mut variable = None;
    let class = expression(left, &mut variable)?
        .as_formula()
        .filter(|class| class.a != 0 && class.c == 1)
        .ok_or("its left side must give a residue class, such as `3k+1`")?;
    let in_terms_of_n = |result: FloorFormula| result.in_terms_of(class).ok_or(TOO_LARGE);
    Ok((class, action(right, &mut variable)?.map(in_terms_of_n).transpose()?))
}

/// Returns the argument of `call`, such as `2k+1` for `f(2k+1)`. If `function_name` is `None`, the
/// name `f` is stored there. If a different name is already stored, the result is an error.
fn function_argument<'a>(call: &'a str, function_name: &mut Option<&'a str>) -> Parsed<&'a str> {
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|it| it.is_alphanumeric() || "_'".contains(it))
            && !["floor", "ceil"].iter().any(|keyword| name.eq_ignore_ascii_case(keyword))
    };
    let (name, argument) = (call.trim().strip_suffix(')'))
        .and_then(|call| call.split_once('('))
        .map(|(name, argument)| (name.trim_end(), argument))
        .filter(|(name, _)| is_name(name))
        .ok_or("before `=`, write a function of a residue class, such as `f(2n+1)`")?;
    if *function_name.get_or_insert(name) != name {
        return Err("an earlier branch gives the function another name; use one name");
    }
    Ok(argument)
}

/// Parses an expression, or returns `None` for the word `halt`.
fn action(text: &str, variable: &mut Option<char>) -> Parsed<Action> {
    if text.trim().eq_ignore_ascii_case("halt") {
        Ok(None)
    } else {
        expression(text, variable).map(Some)
    }
}

/// Parses the whole of `text` as one expression.
///
/// `variable` holds the letter that the branch uses as its variable. If `variable` is `None`, the
/// first variable in the expression is stored there. A second, different letter is an error.
fn expression(text: &str, variable: &mut Option<char>) -> Parsed<FloorFormula> {
    if text.split_whitespace().any(|word| word.eq_ignore_ascii_case("else")) {
        return Err("`else` must begin a branch; put a comma before it");
    }
    let mut parser = FormulaParser { rest: text, variable };
    let expression = parser.sum(0)?;
    match parser.peek() {
        None => Ok(expression),
        Some(')') => Err("a `)` has no `(`"),
        Some('⌋') => Err("a `⌋` has no `⌊`"),
        Some('⌉') => Err("a `⌉` has no `⌈`"),
        Some(_) => {
            Err("write a linear formula with + - * /, parentheses and `floor`, such as `(3n+1)/2`")
        }
    }
}

/// A recursive-descent parser for one expression.
///
/// The methods `sum`, `product`, `factor`, `group` and `digits` each read the part of the grammar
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

    /// If `name` comes next, consumes it and the following `(`, and returns true. A missing `(` is
    /// an error. If `name` does not come next, returns false.
    fn take_function(&mut self, name: &str) -> Parsed<bool> {
        let Some(rest) = strip_keyword(self.rest.trim_start(), name) else { return Ok(false) };
        self.rest = (rest.trim_start().strip_prefix('('))
            .ok_or("`floor` and `ceil` need parentheses, as in `floor(3n/2)`")?;
        Ok(true)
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
                (_, Some((0, _))) if divides => return Err("it divides by 0"),
                (_, Some((top, bottom))) if divides => product.times(bottom, top),
                (_, Some((top, bottom))) => product.times(top, bottom),
                (Some((top, bottom)), None) if !divides => factor.times(top, bottom),
                _ => return Err("it is not linear; for such a rule, implement `Rule`"),
            }
            .ok_or(TOO_LARGE)?;
        }
    }

    fn factor(&mut self, depth: u32) -> Parsed<FloorFormula> {
        const UNCLOSED: &str = "a `(` has no `)`";
        if depth == MAX_DEPTH {
            return Err("it is nested too deeply");
        }
        if self.take_function("floor")? {
            return self.group(depth, ')', UNCLOSED)?.floor().ok_or(TOO_LARGE);
        }
        if self.take_function("ceil")? {
            return self.group(depth, ')', UNCLOSED)?.ceil().ok_or(TOO_LARGE);
        }
        match self.take_if(|next| "+-(⌊⌈".contains(next) || next.is_alphabetic()) {
            Some('+') => self.factor(depth + 1),
            Some('-') => self.factor(depth + 1)?.times(-1, 1).ok_or(TOO_LARGE),
            Some('(') => self.group(depth, ')', UNCLOSED),
            Some('⌊') => self.group(depth, '⌋', "a `⌊` has no `⌋`")?.floor().ok_or(TOO_LARGE),
            Some('⌈') => self.group(depth, '⌉', "a `⌈` has no `⌉`")?.ceil().ok_or(TOO_LARGE),
            Some(letter) if *self.variable.get_or_insert(letter) == letter => {
                Ok(Formula::VARIABLE.into())
            }
            Some(_) => Err("it has two different letters; use one variable, \
                            and no words except `floor`, `ceil`, `halt` and `else`"),
            None => self.digits(),
        }
    }

    /// Reads the rest of a group whose opening bracket has been consumed. `unclosed` is the error
    /// to return if the bracket `closing` is missing.
    fn group(&mut self, depth: u32, closing: char, unclosed: &'static str) -> Parsed<FloorFormula> {
        let inner = self.sum(depth + 1)?;
        self.take_if(|next| next == closing).map(|_| inner).ok_or(unclosed)
    }

    /// Reads an unsigned decimal integer, and returns it as a constant formula.
    fn digits(&mut self) -> Parsed<FloorFormula> {
        let after = self.rest.trim_start_matches(|next: char| next.is_ascii_digit());
        let digits = &self.rest[..self.rest.len() - after.len()];
        if digits.is_empty() {
            return Err("a number or the variable is missing");
        }
        self.rest = after;
        digits.parse().map(|number| Formula::new(0, number, 1).into()).map_err(|_| TOO_LARGE)
    }
}
