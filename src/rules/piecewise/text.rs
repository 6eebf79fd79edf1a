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
//! of times. The modules `expression` and `condition` define `sum` and `condition`.
//!
//! ```text
//! branch   = action | case | result if condition | else [arrow | ":"] result | result else
//! result   = action | case
//! case     = (sum | call) arrow (action | call) | call ("=" | ":=") action
//! call     = name "(" sum ")"
//! action   = sum | "halt"
//! if       = "if" | "when" | "for"
//! else     = "else" | "otherwise"
//! ```
//!
//! In a `case`, the trajectory's term is the whole `sum` on the left, and not just the variable in
//! it. In `2k+1 -> 3k+2` the term is n = 2k+1, so the parser substitutes (n-1)/2 for k and gets
//! (3n+1)/2. In a branch that is not a `case`, the variable stands for the term itself. A `case`
//! that is a `result` must have just the variable on its left, as in `else f(n) = 5n+1`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use itertools::Itertools;

use super::Piecewise;
use super::branches::{Action, BranchTable, Condition, Congruence, by_condition, by_residue};
use super::condition::parse_condition;
use super::error::{PiecewiseError, piecewise_error};
use super::expression::{Parsed, ROUNDINGS, TOO_LARGE, parse_expression, quoted, strip_keyword};
use super::formula::{FloorFormula, Formula};

/// The accepted ways to write an arrow. The last begins with the Unicode minus sign, U+2212.
const ARROWS: [&str; 5] = ["-->", "->", "=>", "→", "−>"];

const IF: [&str; 3] = ["if", "when", "for"];
const ELSE: [&str; 2] = ["else", "otherwise"];

impl FromStr for Piecewise {
    type Err = PiecewiseError;

    fn from_str(text: &str) -> Result<Self, PiecewiseError> {
        let branches = split_branches(text);
        let table = if branches.iter().any(|branch| has_condition(branch)) {
            conditional_branches(&branches).and_then(|branches| by_condition(&branches))
        } else {
            listed_branches(&branches)
        };
        table.map(Self::from_table).map_err(|error| {
            piecewise_error!(
                "{error}; an example of a rule is `n/2 if n is even, 3n+1 if n is odd`"
            )
        })
    }
}

/// Builds the table of a rule whose branches have no conditions. If two branches make a rule only in
/// the other order, as in `5n+1, n/2`, the error says so.
fn listed_branches(branches: &[String]) -> Result<BranchTable, PiecewiseError> {
    let read = |branch: &String| action(branch, &mut None).map_err(unreadable(branch));
    by_residue(branches.iter().map(read)).map_err(|error| match branches {
        [first, second] if by_residue([second, first].into_iter().map(read)).is_ok() => {
            piecewise_error!(
                "the branches seem to be in the wrong order, since the first is for even terms \
                 and the second for odd terms; write {}",
                quoted(&format!("{second}, {first}"))
            )
        }
        _ => error,
    })
}

/// Splits a rule into its branches. A full stop at the end of the rule is dropped.
fn split_branches(text: &str) -> Vec<String> {
    let text = text.trim_end().strip_suffix('.').unwrap_or(text);
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let parts = lines.flat_map(split_line).flat_map(split_before_else);
    let parts = parts.map(|part| String::from(strip_keyword(part, "and ").unwrap_or(part)));
    // A comma may also stand inside a branch, as in `n/2, if n is even` and `otherwise, 3n+1`.
    let is_else = |part: &str| ELSE.iter().any(|word| part.eq_ignore_ascii_case(word));
    let join = |first: String, second: String| {
        let continues = split_at_word(&second, &IF).is_some_and(|(before, _)| before.is_empty())
            || is_else(&second) && !has_condition(&first)
            || is_else(&first);
        if continues { Ok(first + " " + &second) } else { Err((first, second)) }
    };
    parts.coalesce(join).collect()
}

/// Splits a line at its commas and semicolons. If the line's parentheses match, it is not split
/// inside them, so that the error for `A(n, m)` can name the true cause.
fn split_line(line: &str) -> impl Iterator<Item = &str> {
    let (is_matched, mut depth) = (has_matching_parentheses(line), 0);
    line.split_terminator(move |next| {
        depth += i64::from(next == '(') - i64::from(next == ')');
        ",;".contains(next) && (depth == 0 || !is_matched)
    })
}

/// Splits `n/2 if n is even else 3n+1` before each `else` that follows a condition.
fn split_before_else(part: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(part);
    core::iter::from_fn(move || {
        let text = rest.take()?;
        let condition = split_at_word(text, &IF).map_or("", |(_, condition)| condition);
        let Some((before, _)) = split_at_word(condition, &ELSE) else { return Some(text.trim()) };
        let (branch, later) = text.split_at(offset_in(text, before) + before.len());
        rest = Some(later);
        Some(branch.trim())
    })
}

/// The position of `part`, which must be a slice of `text`.
fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

fn has_matching_parentheses(text: &str) -> bool {
    let nest =
        |depth: u64, next: char| (depth + u64::from(next == '(')).checked_sub((next == ')').into());
    text.chars().try_fold(0, nest) == Some(0)
}

/// Returns the texts before and after the first whole word of `text` that is one of `words`. A word
/// inside parentheses counts only if it comes first in them, as in `n/2 (if n is even)`.
fn split_at_word<'a>(text: &'a str, words: &[&str]) -> Option<(&'a str, &'a str)> {
    let all = text.split(|it: char| !it.is_alphabetic() && it != '_');
    let found = all.filter(|it| words.iter().any(|word| it.eq_ignore_ascii_case(word)));
    let mut sides = found.map(|word| {
        let (before, rest) = text.split_at(offset_in(text, word));
        (before, &rest[word.len()..])
    });
    sides.find_map(|(before, after)| match (before.strip_suffix('('), after.strip_suffix(')')) {
        (Some(before), Some(after)) => Some((before, after)),
        _ => has_matching_parentheses(before).then_some((before, after)),
    })
}

/// Returns a function that turns the description of a problem into a [`PiecewiseError`].
fn unreadable(branch: &str) -> impl Fn(String) -> PiecewiseError {
    move |cause| piecewise_error!("cannot read the branch {}: {cause}", quoted(branch))
}

fn has_arrow_or_equals(text: &str) -> bool {
    text.contains('=') || ARROWS.iter().any(|arrow| text.contains(arrow))
}

fn has_condition(branch: &str) -> bool {
    has_arrow_or_equals(branch)
        || strip_else(branch).is_some()
        || split_at_word(branch, &IF).is_some()
}

/// If `branch` begins or ends with `else` or `otherwise`, returns the rest of the branch.
fn strip_else(branch: &str) -> Option<&str> {
    let Some(rest) = ELSE.iter().find_map(|word| strip_keyword(branch, word)) else {
        let (before, after) = split_at_word(branch, &ELSE)?;
        return after.is_empty().then_some(before);
    };
    let rest = rest.trim_start();
    ARROWS.iter().chain(&[":"]).find_map(|it| rest.strip_prefix(it)).or(Some(rest))
}

/// Parses the branches of a rule. Every branch must have a condition.
fn conditional_branches(branches: &[String]) -> Result<Vec<(Condition, Action)>, PiecewiseError> {
    let (mut function_name, mut parsed) = (None, Vec::new());
    for (index, branch) in branches.iter().enumerate() {
        let (error, variable) = (unreadable(branch), &mut None);
        let after_else = strip_else(branch);
        let (member, modulus, action) =
            match (split_at_word(after_else.unwrap_or(branch), &IF), after_else) {
                (Some(("", _)), _) => {
                    return Err(error("the condition must follow its formula".into()));
                }
                (Some((formula, condition)), _) => {
                    let action = result(formula, &mut function_name, variable).map_err(&error)?;
                    let (member, modulus) = parse_condition(condition, variable).map_err(error)?;
                    (member, modulus, action)
                }
                (None, Some(_)) if index + 1 < branches.len() => {
                    return Err(error("`else` or `otherwise` must be the last branch".into()));
                }
                (None, Some(formula)) => {
                    let action = result(formula, &mut function_name, variable).map_err(error)?;
                    parsed.push((Condition::Else, action));
                    continue;
                }
                (None, None) => {
                    let (class, action) =
                        case(branch, &mut function_name, variable).map_err(error)?;
                    (class.b, class.a, action)
                }
            };
        parsed.push((Condition::Class(Congruence::new(member, modulus)?), action));
    }
    Ok(parsed)
}

/// Parses what a branch with `if` or `else` does to the term, such as `5n+1` or `f(n) = 5n+1`.
fn result<'a>(
    text: &'a str,
    function_name: &mut Option<&'a str>,
    variable: &mut Option<char>,
) -> Parsed<Action> {
    if !has_arrow_or_equals(text) {
        let call = split_call(text).filter(|call| Some(call.0) == *function_name && is_call(text));
        return action(call.map_or(text, |(_, argument)| argument), variable);
    }
    match case(text, function_name, variable)? {
        (Formula::VARIABLE, action) => Ok(action),
        _ => Err("a branch with `if` or `else` takes no residue class on its left; write only a \
                  formula, as in `else 5n+1`"
            .into()),
    }
}

/// Parses `2k+1 -> 3k+2`, `C(2k+1) -> C(3k+2)` or `f(2k+1) = 3k+2`. Returns the left side as a
/// formula in k, and the right side as a function of the term n. In the examples, they are 2k+1 and
/// (3n+1)/2.
///
/// `function_name` holds the name, such as `f`, that earlier branches gave to the function. It is
/// `None` if no branch has used a name yet.
fn case<'a>(
    branch: &'a str,
    function_name: &mut Option<&'a str>,
    variable: &mut Option<char>,
) -> Parsed<(Formula, Action)> {
    let mut argument_of =
        |(name, argument): (&'a str, &'a str)| match *function_name.get_or_insert(name) {
            first if first == name => Ok(argument),
            first => Err(format!(
                "the function {} has another name, {}; use one name",
                quoted(first),
                quoted(name)
            )),
        };
    let (left, right) = if let Some(sides) = ARROWS.iter().find_map(|it| branch.split_once(it)) {
        match (split_call(sides.0).filter(|_| is_call(sides.0)), split_call(sides.1)) {
            (Some(left), Some(right)) if right.0 == left.0 || is_call(sides.1) => {
                (argument_of(left)?, argument_of(right)?)
            }
            (Some(left), _) => (argument_of(left)?, sides.1),
            (None, _) => sides,
        }
    } else if let Some((left, right)) = branch.split_once(":=").or(branch.split_once('=')) {
        let Some(call) = split_call(left) else {
            parse_expression(left, variable)?;
            return Err("before `=`, write a function of a residue class, such as `f(2n+1)`".into());
        };
        (argument_of(call)?, right)
    } else {
        action(branch, variable)?;
        return Err(
            "it has no arrow or `=` or `if`; give every branch a condition, as in `2k -> k`, \
                    or remove all conditions"
                .into(),
        );
    };
    let class = parse_expression(left, variable)?
        .as_formula()
        .filter(|class| class.a != 0 && class.c == 1)
        .ok_or("its left side must give a residue class, such as `3k+1`")?;
    let in_terms_of_n = |result: FloorFormula| result.in_terms_of(class).ok_or(TOO_LARGE);
    Ok((class, action(right, variable)?.map(in_terms_of_n).transpose()?))
}

/// Whether `text` is a call such as `C(2k)`, and cannot be a product such as `k(2)`.
fn is_call(text: &str) -> bool {
    split_call(text).is_some() && parse_expression(text, &mut None).is_err()
}

/// Splits `f(2k+1)` into its name and its argument.
fn split_call(text: &str) -> Option<(&str, &str)> {
    let (name, argument) = text.trim().strip_suffix(')')?.split_once('(')?;
    let name = name.trim_end();
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|it| it.is_alphanumeric() || "_'".contains(it))
        && !ROUNDINGS.iter().chain(&["halt"]).any(|word| name.eq_ignore_ascii_case(word));
    (is_name && has_matching_parentheses(argument)).then_some((name, argument))
}

/// Parses a formula, or returns `None` for the word `halt`.
fn action(text: &str, variable: &mut Option<char>) -> Parsed<Action> {
    if text.trim().eq_ignore_ascii_case("halt") {
        Ok(None)
    } else {
        parse_expression(text, variable).map(Some)
    }
}
