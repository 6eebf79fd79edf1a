//! The grammar of `+ - * / ^ !`, their typeset forms, and parentheses.

use dashu_int::{IBig, UBig};

use super::literal::{self, Literal};
use super::shorten;

/// Parsing and evaluating recurse this deep at most.
const MAX_NESTING: u32 = 100;

/// Each takes far more memory than its text.
const MAX_OPERANDS: u32 = 100_000;

const TIMES: [&str; 5] = ["*", "×", "·", "⋅", "∗"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Debug)]
pub enum Expression {
    Known(IBig),
    Negation(Box<Self>),
    Sum(Vec<Self>),
    /// From the left, each with whether it divides.
    Product(Vec<(Self, bool)>),
    Power(Box<Self>, Box<Self>),
    Factorial(Box<Self>),
}

impl Expression {
    fn power(self, exponent: Self) -> Self {
        Self::Power(self.into(), exponent.into())
    }

    /// `digits`·10^`zeros`.
    fn scaled(digits: UBig, zeros: Self) -> Self {
        Self::Product(vec![
            (Self::Known(digits.into()), false),
            (Self::Known(10.into()).power(zeros), false),
        ])
    }
}

/// Unless the caller `wants_value`, only the form is sure to be right.
pub fn parse(text: &str, wants_value: bool) -> Result<Expression, String> {
    let mut parser = Parser { rest: text, nesting: 0, operands: 0, wants_value };
    let expression: Expression = parser.sum()?;
    if parser.rest.is_empty() { Ok(expression) } else { Err(parser.unexpected("an operator")) }
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a str,
    nesting: u32,
    operands: u32,
    wants_value: bool,
}

impl Parser<'_> {
    fn take(&mut self, symbols: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let rest: Option<&str> = symbols.iter().find_map(|symbol| self.rest.strip_prefix(symbol));
        rest.map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, wanted: &str) -> String {
        let advice: &str =
            "type an integer such as 27, 1e20 or 2^64-1, using only + - * / ^ ! and parentheses";
        match self.rest {
            "" => format!("it ends where {wanted} should be; {advice}"),
            rest => format!("`{}` stands where {wanted} should be; {advice}", shorten(rest, 30)),
        }
    }

    fn sum(&mut self) -> Result<Expression, String> {
        let mut terms: Vec<Expression> = vec![self.product()?];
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
        let mut factors: Vec<(Expression, bool)> = vec![(self.signed(true)?, false)];
        loop {
            let divides: bool = self.take(&["/", "÷"]);
            if !divides && !self.take(&TIMES) {
                return Ok(Expression::Product(factors));
            }
            factors.push((self.signed(!divides)?, divides));
        }
    }

    /// Every recursion passes through here. Only a factor may be a fraction times a power of ten.
    fn signed(&mut self, is_factor: bool) -> Result<Expression, String> {
        (self.nesting, self.operands) = (self.nesting + 1, self.operands + 1);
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
        let expression: Expression = if self.take(&["+"]) {
            self.signed(is_factor)?
        } else if self.take(&["-", "−"]) {
            Expression::Negation(self.signed(is_factor)?.into())
        } else {
            let mut base: Expression = self.atom(is_factor)?;
            if self.take(&["!"]) {
                base = Expression::Factorial(base.into());
            }
            if self.take(&["!"]) {
                return Err(
                    "`!!` is ambiguous; for the factorial of a factorial, write (n!)!".to_owned()
                );
            }
            match self.exponent()? {
                Some(exponent) => base.power(exponent),
                None => base,
            }
        };
        self.nesting -= 1;
        Ok(expression)
    }

    fn exponent(&mut self) -> Result<Option<Expression>, String> {
        if self.take(&["^", "**"]) {
            return self.signed(false).map(Some);
        }
        let is_negative: bool = self.take(&["⁻"]);
        let value = |raised: char| SUPERSCRIPTS.chars().position(|digit| digit == raised);
        let digits: String = self.rest.chars().map_while(value).map(|it| it.to_string()).collect();
        self.rest = self.rest.trim_start_matches(|raised| SUPERSCRIPTS.contains(raised));
        match digits.parse::<IBig>() {
            Ok(exponent) => {
                Ok(Some(Expression::Known(if is_negative { -exponent } else { exponent })))
            }
            Err(_) if is_negative => Err(self.unexpected("a raised digit")),
            Err(_) => Ok(None),
        }
    }

    fn atom(&mut self, is_factor: bool) -> Result<Expression, String> {
        if self.take(&["("]) {
            let inner: Expression = self.sum()?;
            return if self.take(&[")"]) { Ok(inner) } else { Err(self.unexpected("`)`")) };
        }
        if !self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(self.unexpected("a number"));
        }
        let literal: Literal;
        (literal, self.rest) = literal::read(self.rest, self.wants_value)?;
        // As in 2.95×10^20. A power of ten settles what the point means.
        if literal.doubt.is_some()
            && is_factor
            && let Some((exponent, after)) = self.power_of_ten(!literal.may_be_thousands)
        {
            *self = after;
            let zeros = Expression::Sum(vec![exponent, Expression::Known(literal.zeros.into())]);
            return Ok(Expression::scaled(literal.digits, zeros));
        }
        match literal {
            Literal { doubt: Some(doubt), .. } => Err(doubt),
            Literal { digits, zeros: 0, .. } => Ok(Expression::Known(digits.into())),
            Literal { digits, zeros, .. } => {
                Ok(Expression::scaled(digits, Expression::Known(zeros.into())))
            }
        }
    }

    /// The exponent of a factor that is a power of ten, if one comes next, and the parser after it.
    fn power_of_ten(mut self, is_fraction: bool) -> Option<(Expression, Self)> {
        if !(self.take(&TIMES) && self.take(&["10"])) {
            return None;
        }
        // A plain 10 must not be the beginning of another number, and settles no doubt.
        let exponent: Option<Expression> = self.exponent().ok()?;
        let is_plain: bool = is_fraction
            && !self.rest.starts_with(|c: char| c.is_alphanumeric() || ".,_'’!".contains(c));
        exponent
            .or(is_plain.then_some(Expression::Known(IBig::ONE)))
            .map(|exponent| (exponent, self))
    }
}
