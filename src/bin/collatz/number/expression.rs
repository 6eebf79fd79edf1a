//! Parses the text of an expression into a tree, by recursive descent.
//!
//! The grammar is below, from the lowest precedence to the highest. The symbols `÷`, `−` and `**`
//! mean the same as `/`, `-` and `^`. The symbols in [`TIMES`], such as `×`, all mean `*`. A
//! literal is a single number, such as `27`, `1,000` or `2.5e3`. A fraction is a literal whose
//! decimal point may mean that it is not an integer, such as `2.95` or `1.000`.
//!
//! ```text
//! sum      = product (("+" | "-") product)*
//! product  = signed (("*" | "/") signed)*
//! signed   = ("+" | "-") signed | operand
//! operand  = fraction "*" "10" exponent? | atom "!"? exponent?
//! exponent = "^" signed | "⁻"? superscript digits
//! atom     = "(" sum ")" | literal
//! ```
//!
//! Every intermediate result must be an integer. The first form of `operand` exists so that
//! `2.95×10^20` can be read although 2.95 is not an integer. That form is not allowed as a divisor
//! or an exponent, unless it is in parentheses.

use dashu_int::{IBig, UBig};
use itertools::Itertools;

use super::literal::{self, Literal, SUPERSCRIPTS};
use super::shorten;

/// The greatest depth of recursion. This limit prevents a stack overflow.
const MAX_NESTING: u32 = 100;

/// The limit on the number of operands and signs. Without it, the tree could fill the memory,
/// because a node is far larger than its text.
const MAX_OPERANDS: u32 = 100_000;

/// The symbols that mean multiplication.
const TIMES: [&str; 5] = ["*", "×", "·", "⋅", "∗"];

/// A parsed expression, as a tree of operations.
#[derive(Debug)]
pub enum Expression {
    /// An integer whose value is already known.
    Known(IBig),
    Negation(Box<Self>),
    /// One or more expressions to add. `a - b` is stored as the sum of `a` and the negation of `b`.
    Sum(Vec<Self>),
    /// One or more factors, which are applied from left to right. Each factor has a flag, which is
    /// true if the factor is a divisor. The first factor is never a divisor.
    Product(Vec<(Self, bool)>),
    /// A base and its exponent.
    Power(Box<Self>, Box<Self>),
    Factorial(Box<Self>),
}

impl Expression {
    fn power(self, exponent: Self) -> Self {
        Self::Power(self.into(), exponent.into())
    }

    /// Returns the expression `digits`·10^`power_of_ten`.
    fn scaled(digits: UBig, power_of_ten: Self) -> Self {
        Self::Product(vec![
            (Self::Known(digits.into()), false),
            (Self::Known(10.into()).power(power_of_ten), false),
        ])
    }
}

/// Parses all of `text`, and returns its tree or a message for the user.
///
/// If `wants_value` is false, only the syntax is checked, which is faster for long numbers. The
/// numbers in the tree are then placeholders, so the tree must not be evaluated.
pub fn parse(text: &str, wants_value: bool) -> Result<Expression, String> {
    let mut parser = Parser { rest: text, nesting: 0, operands: 0, wants_value };
    let expression = parser.sum()?;
    if parser.rest.is_empty() { Ok(expression) } else { Err(parser.unexpected("an operator")) }
}

/// The state of the parser. The methods `sum`, `product`, `signed`, `operand` and `exponent` each
/// parse the grammar rule of the same name.
struct Parser<'a> {
    /// The text that has not been parsed yet.
    rest: &'a str,
    /// The number of unfinished calls to `signed`.
    nesting: u32,
    /// The number of operands and signs so far. Each call to `signed` adds 1.
    operands: u32,
    /// False if only the syntax is checked. See [`parse`].
    wants_value: bool,
}

impl Parser<'_> {
    /// Skips white space, and then consumes one of `symbols` if it comes next. Returns whether a
    /// symbol was consumed.
    fn take(&mut self, symbols: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let rest = symbols.iter().find_map(|symbol| self.rest.strip_prefix(symbol));
        rest.map(|rest| self.rest = rest).is_some()
    }

    /// Returns the message for a syntax error. `wanted` describes what should have come next.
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

    /// Parses an operand with any signs before it. [`MAX_NESTING`] and [`MAX_OPERANDS`] are checked
    /// here, because every recursion passes through this function.
    ///
    /// `allows_fraction` says whether the operand may be a fraction times a power of ten, such as
    /// `2.5*10^3`. It is false for a divisor or an exponent, because `50/2.5*10` does not mean
    /// `50/(2.5*10)`.
    fn signed(&mut self, allows_fraction: bool) -> Result<Expression, String> {
        self.nesting += 1;
        self.operands += 1;
        // `nesting` also counts the outermost call, which is not nested. That is the reason for the
        // `+ 1`.
        if self.nesting > MAX_NESTING + 1 {
            return Err(format!(
                "it is nested more than {MAX_NESTING} deep; use fewer parentheses, signs or powers"
            ));
        }
        if self.operands > MAX_OPERANDS {
            return Err(format!(
                "computing it is too much work, since it has more than {MAX_OPERANDS} numbers and signs"
            ));
        }
        let expression = if self.take(&["+"]) {
            self.signed(allows_fraction)?
        } else if self.take(&["-", "−"]) {
            Expression::Negation(self.signed(allows_fraction)?.into())
        } else {
            self.operand(allows_fraction)?
        };
        self.nesting -= 1;
        Ok(expression)
    }

    /// Parses an exponent such as `^20` or `²⁰`. Returns `None` if no exponent comes next.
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

    /// Parses a literal or an expression in parentheses, with any `!` and exponent after it.
    /// [`Self::signed`] explains `allows_fraction`.
    fn operand(&mut self, allows_fraction: bool) -> Result<Expression, String> {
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
        let Literal { digits, power_of_ten, may_be_thousands, error } = literal;
        let Some(error) = error else {
            return self.factorial_and_power(match power_of_ten {
                0 => Expression::Known(digits.into()),
                _ => Expression::scaled(digits, Expression::Known(power_of_ten.into())),
            });
        };
        // The literal is a fraction, such as `2.95`, or is ambiguous, such as `1.000`. It is
        // accepted only if it is multiplied by a power of ten.
        if allows_fraction && let Some(exponent) = self.power_of_ten(!may_be_thousands)? {
            // The result is a product, so `factorial_and_power` must not be called. It would apply
            // a `!` or `^` to the whole product, and not only to the last factor.
            let power_of_ten =
                Expression::Sum(vec![exponent, Expression::Known(power_of_ten.into())]);
            return Ok(Expression::scaled(digits, power_of_ten));
        }
        Err(error)
    }

    /// Parses an optional `!` and then an optional exponent, and returns `base` with both applied.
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

    /// Parses a factor such as `×10^20`, and returns its exponent. Returns `None` if no such factor
    /// comes next. After `None`, the caller must stop parsing, because some text may have been
    /// consumed.
    ///
    /// `×10` without an exponent is accepted only if `allows_plain_ten` is true. The caller passes
    /// false after an ambiguous number: in `1.000×10`, the `1.000` could still mean one or a
    /// thousand. `1.000×10^3` is scientific notation, where the point always begins a fraction.
    fn power_of_ten(&mut self, allows_plain_ten: bool) -> Result<Option<Expression>, String> {
        if !(self.take(&TIMES) && self.take(&["10"])) {
            return Ok(None);
        }
        let exponent = self.exponent()?;
        // The 10 may be the beginning of something else, such as `100` or `10!`.
        let is_plain_ten =
            !self.rest.starts_with(|c: char| c.is_alphanumeric() || ".,_'’!".contains(c));
        Ok(exponent.or((allows_plain_ten && is_plain_ten).then_some(Expression::Known(IBig::ONE))))
    }
}
