//! Reading a rule from text.
//!
//! ```text
//! branch  = [sum arrow] (sum | "halt")
//! sum     = product {("+" | "-") product}
//! product = factor {("*" | "/") factor | letter | "(" sum ")"}
//! factor  = ("+" | "-") factor | digits | letter | "(" sum ")"
//! ```

use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use super::Piecewise;
use super::branches::{Action, Class, by_class, by_residue};
use super::error::{PiecewiseError, refusal};
use super::formula::Formula;

const ARROWS: [&str; 4] = ["->", "=>", "→", "−>"];

/// Bounds the recursion, and so the stack.
const MAX_DEPTH: u32 = 32;

const TOO_LARGE: &str = "its numbers do not fit 64 bits";

impl FromStr for Piecewise {
    type Err = PiecewiseError;

    fn from_str(text: &str) -> Result<Self, PiecewiseError> {
        let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let branches = lines.flat_map(|line| line.split_terminator([',', ';'])).map(str::trim);
        if ARROWS.iter().any(|arrow| text.contains(arrow)) {
            by_class(&branches.map(arrow).collect::<Result<Vec<_>, _>>()?)
        } else {
            by_residue(branches.map(|branch| action(branch, &mut None).map_err(unreadable(branch))))
        }
        .map(Self::of)
    }
}

fn unreadable(branch: &str) -> impl Fn(&'static str) -> PiecewiseError {
    move |cause| {
        let mut shown: String = branch.chars().take(60).collect();
        shown.extend((shown.len() < branch.len()).then_some('…'));
        refusal!("cannot read the branch `{shown}`: {cause}")
    }
}

fn arrow(branch: &str) -> Result<(Class, Action), PiecewiseError> {
    let read = || {
        let sides = ARROWS.iter().find_map(|arrow| branch.split_once(arrow));
        let (left, right) = sides.ok_or("it has no arrow; give every branch one, or none")?;
        let mut letter: Option<char> = None;
        let class: Formula = formula(left, &mut letter)?;
        if class.a == 0 || class.c != 1 {
            return Err("the left of an arrow must be a residue class, such as `3k+1`");
        }
        let in_n = |result: Formula| result.in_terms_of(class).ok_or(TOO_LARGE);
        Ok((class, action(right, &mut letter)?.map(in_n).transpose()?))
    };
    let (class, action) = read().map_err(unreadable(branch))?;
    Ok((Class::new(class.b, class.a)?, action))
}

fn action(text: &str, letter: &mut Option<char>) -> Result<Action, &'static str> {
    if text.trim().eq_ignore_ascii_case("halt") {
        Ok(None)
    } else {
        formula(text, letter).map(Some)
    }
}

fn formula(text: &str, letter: &mut Option<char>) -> Result<Formula, &'static str> {
    let mut parser = Parser { rest: text, letter };
    let formula: Formula = parser.sum(0)?;
    match parser.peek() {
        None => Ok(formula),
        Some(')') => Err("a `)` has no `(`"),
        Some(_) => Err("write a linear formula with + - * / and parentheses, such as `(3n+1)/2`"),
    }
}

struct Parser<'a> {
    rest: &'a str,
    /// The branch's variable, once it has been met.
    letter: &'a mut Option<char>,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next().map(|next| match next {
            '−' => '-',
            '·' | '×' => '*',
            other => other,
        })
    }

    fn take_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let next: char = self.peek().filter(|&next| wanted(next))?;
        self.rest = &self.rest[self.rest.ceil_char_boundary(1)..];
        Some(next)
    }

    fn sum(&mut self, depth: u32) -> Result<Formula, &'static str> {
        let mut sum: Formula = self.product(depth)?;
        // The sign is read as that of the next product's first factor.
        while matches!(self.peek(), Some('+' | '-')) {
            sum = sum.plus(self.product(depth)?).ok_or(TOO_LARGE)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: u32) -> Result<Formula, &'static str> {
        let mut product: Formula = self.factor(depth)?;
        loop {
            let operator: Option<char> = self.take_if(|next| "*/".contains(next));
            if operator.is_none() && !self.peek().is_some_and(|it| it == '(' || it.is_alphabetic())
            {
                return Ok(product);
            }
            let factor: Formula = self.factor(depth)?;
            product = match (operator == Some('/'), factor.a, product.a) {
                (true, 0, _) if factor.b == 0 => return Err("it divides by 0"),
                (true, 0, _) => product.times(factor.c, factor.b),
                (false, 0, _) => product.times(factor.b, factor.c),
                (false, _, 0) => factor.times(product.b, product.c),
                _ => return Err("it is not linear; for such a rule, implement `Rule`"),
            }
            .ok_or(TOO_LARGE)?;
        }
    }

    fn factor(&mut self, depth: u32) -> Result<Formula, &'static str> {
        if depth == MAX_DEPTH {
            return Err("it is nested too deeply");
        }
        match self.take_if(|next| "+-(".contains(next) || next.is_alphabetic()) {
            Some('+') => self.factor(depth + 1),
            Some('-') => self.factor(depth + 1)?.times(-1, 1).ok_or(TOO_LARGE),
            Some('(') => {
                let inner: Formula = self.sum(depth + 1)?;
                self.take_if(|next| next == ')').map(|_| inner).ok_or("a `(` has no `)`")
            }
            Some(letter) if *self.letter.get_or_insert(letter) == letter => Ok(Formula::VARIABLE),
            Some(_) => Err("it has two different letters; use one variable, or the word `halt`"),
            None => {
                let after: &str = self.rest.trim_start_matches(|next: char| next.is_ascii_digit());
                let digits: &str = &self.rest[..self.rest.len() - after.len()];
                if digits.is_empty() {
                    return Err("a number or the variable is missing");
                }
                self.rest = after;
                digits.parse().map(|number| Formula::new(0, number, 1)).map_err(|_| TOO_LARGE)
            }
        }
    }
}
