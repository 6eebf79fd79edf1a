//! Parses the text of an expression into a tree, by recursive descent.
//!
//! The grammar is below, from the loosest binding to the tightest. Typeset signs such as `×` and
//! `−` mean the same as `*` and `-`.
//!
//! ```text
//! sum      = product (("+" | "-") product)*
//! product  = signed (("*" | "/") signed)*
//! signed   = ("+" | "-") signed | operand
//! operand  = fraction "*" "10" exponent? | atom "!"? exponent?
//! exponent = "^" signed | superscript digits
//! atom     = "(" sum ")" | literal
//! ```
//!
//! Every intermediate result must be an integer. The first form of `operand` exists so that
//! `2.95×10^20` can be read although 2.95 is not an integer.

use dashu_int::{IBig, UBig};
use itertools::Itertools;

use super::literal::{self, Literal};
use super::shorten;

/// The limit on the depth of recursion, which protects the stack.
const MAX_NESTING: u32 = 100;

/// The limit on the number of operands. A node of the tree takes far more memory than its text.
const MAX_OPERANDS: u32 = 100_000;

const TIMES: [&str; 5] = ["*", "×", "·", "⋅", "∗"];
pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Debug)]
pub enum Expression {
    Known(IBig),
    Negation(Box<Self>),
    /// One or more terms.
    Sum(Vec<Self>),
    /// One or more factors, from left to right. The flag is true for a divisor, and never for the
    /// first factor.
    Product(Vec<(Self, bool)>),
    Power(Box<Self>, Box<Self>),
    Factorial(Box<Self>),
}

impl Expression {
    fn power(self, exponent: Self) -> Self {
        Self::Power(self.into(), exponent.into())
    }

    /// Returns the expression `digits`·10^`zeros`.
    fn scaled(digits: UBig, zeros: Self) -> Self {
        Self::Product(vec![
            (Self::Known(digits.into()), false),
            (Self::Known(10.into()).power(zeros), false),
        ])
    }
}

/// Parses all of `text`. If `wants_value` is false, only the syntax is checked, which is faster for
/// long numbers, and the numbers in the tree are placeholders.
pub fn parse(text: &str, wants_value: bool) -> Result<Expression, String> {
    let mut parser = Parser { rest: text, nesting: 0, operands: 0, wants_value };
    let expression = parser.sum()?;
    if parser.rest.is_empty() { Ok(expression) } else { Err(parser.unexpected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
    nesting: u32,
    operands: u32,
    wants_value: bool,
}

impl Parser<'_> {
    /// Skips white space, and then consumes one of `symbols` if it comes next.
    fn take(&mut self, symbols: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let rest = symbols.iter().find_map(|symbol| self.rest.strip_prefix(symbol));
        rest.map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, wanted: &str) -> String {
        let advice =
            "type an integer such as 27, 1e20 or 2^64-1, using only + - * / ^ ! and parentheses";
        match self.rest {
            "" => format!("it ends where {wanted} should be; {advice}"),
            rest => format!("`{}` stands where {wanted} should be; {advice}", shorten(rest, 30)),
        }
    }

    fn sum(&mut self) -> Result<Expression, String> {
        let mut terms = vec![self.product()?];
        loop {
            if self.take(&["+"]) {
                terms.push(self.product()?);
            } else if self.take(&["-", "−"]) {
                terms.push(Expression::Negation(self.product()?.into()));
            } else {
                return Ok(Expression::Sum(terms));
            }
        }
    }

    fn product(&mut self) -> Result<Expression, String> {
        let mut factors = vec![(self.signed(true)?, false)];
        loop {
            let divides = self.take(&["/", "÷"]);
            if !divides && !self.take(&TIMES) {
                return Ok(Expression::Product(factors));
            }
            factors.push((self.signed(!divides)?, divides));
        }
    }

    /// Every recursion passes through this function, so it checks the limits. `is_factor` is false
    /// for a divisor or an exponent: `50/2.5*10` does not mean `50/(2.5*10)`.
    fn signed(&mut self, is_factor: bool) -> Result<Expression, String> {
        self.nesting += 1;
        self.operands += 1;
        if self.nesting > MAX_NESTING + 1 {
            return Err(format!(
                "it is nested more than {MAX_NESTING} deep; use fewer parentheses, signs or powers"
            ));
        }
        if self.operands > MAX_OPERANDS {
            return Err(format!(
                "it is too much work: it has more than {MAX_OPERANDS} numbers and signs"
            ));
        }
        let expression = if self.take(&["+"]) {
            self.signed(is_factor)?
        } else if self.take(&["-", "−"]) {
            Expression::Negation(self.signed(is_factor)?.into())
        } else {
            self.operand(is_factor)?
        };
        self.nesting -= 1;
        Ok(expression)
    }

    fn exponent(&mut self) -> Result<Option<Expression>, String> {
        if self.take(&["^", "**"]) {
            return self.signed(false).map(Some);
        }
        let is_negative = self.take(&["⁻"]);
        let value = |raised: char| SUPERSCRIPTS.chars().position(|digit| digit == raised);
        let digits = self.rest.chars().map_while(value).join("");
        self.rest = self.rest.trim_start_matches(|raised| SUPERSCRIPTS.contains(raised));
        if !digits.is_empty() && self.rest.trim_start().starts_with(['^', '!']) {
            return Err(
                "a `^` or `!` after a raised exponent is ambiguous; add parentheses, as in \
                        (10²)^3 or 10^(2^3)"
                    .to_owned(),
            );
        }
        match digits.parse::<IBig>() {
            Ok(exponent) => {
                Ok(Some(Expression::Known(if is_negative { -exponent } else { exponent })))
            }
            Err(_) if is_negative => Err(self.unexpected("a raised digit")),
            Err(_) => Ok(None),
        }
    }

    fn operand(&mut self, is_factor: bool) -> Result<Expression, String> {
        if self.take(&["("]) {
            let inner = self.sum()?;
            if !self.take(&[")"]) {
                return Err(self.unexpected("`)`"));
            }
            return self.factorial_and_power(inner);
        }
        if !self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(self.unexpected("a number"));
        }
        let (literal, rest) = literal::read(self.rest, self.wants_value)?;
        self.rest = rest;
        let Literal { digits, zeros, may_be_thousands, error } = literal;
        let Some(error) = error else {
            return self.factorial_and_power(match zeros {
                0 => Expression::Known(digits.into()),
                _ => Expression::scaled(digits, Expression::Known(zeros.into())),
            });
        };
        if is_factor && let Some(exponent) = self.power_of_ten(!may_be_thousands)? {
            // This is already a product, so a following `!` or `^` must not apply to it.
            let zeros = Expression::Sum(vec![exponent, Expression::Known(zeros.into())]);
            return Ok(Expression::scaled(digits, zeros));
        }
        Err(error)
    }

    /// Applies to `base` the `!` and the exponent that follow it, if there are any.
    fn factorial_and_power(&mut self, mut base: Expression) -> Result<Expression, String> {
        if self.take(&["!"]) {
            base = Expression::Factorial(base.into());
        }
        if self.take(&["!"]) {
            return Err(
                "`!!` is ambiguous; for the factorial of a factorial, write (n!)!".to_owned()
            );
        }
        Ok(match self.exponent()? {
            Some(exponent) => base.power(exponent),
            None => base,
        })
    }

    /// Consumes a factor such as `×10^20`, and returns its exponent. A plain `×10` counts only if
    /// `allows_plain_ten`, because it does not show whether `1.000` means one or a thousand.
    fn power_of_ten(&mut self, allows_plain_ten: bool) -> Result<Option<Expression>, String> {
        if !(self.take(&TIMES) && self.take(&["10"])) {
            return Ok(None);
        }
        let exponent = self.exponent()?;
        // The 10 may be the beginning of something else, such as 100 or 10!.
        let is_plain_ten =
            !self.rest.starts_with(|c: char| c.is_alphanumeric() || ".,_'’!".contains(c));
        Ok(exponent.or((allows_plain_ten && is_plain_ten).then_some(Expression::Known(IBig::ONE))))
    }
}
