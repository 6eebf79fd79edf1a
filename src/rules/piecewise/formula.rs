//! Exact arithmetic on the formulas that a user writes in a piecewise rule.
//!
//! A [`Formula`] is (a·n + b)/c, where n is the term. Once a rule has been built, it contains only
//! formulas of this kind. But a user may also write `floor(…)`, so the parser builds a
//! [`FloorFormula`], which may contain floors.
//!
//! A `FloorFormula` can be replaced by several `Formula`s, one for each remainder of n modulo some
//! period. This works because the amount that a floor subtracts is periodic in n. For example,
//! floor(3n/2) subtracts 0 from 3n/2 for even n, and 1/2 for odd n. So it equals 3n/2 for even n,
//! and (3n-1)/2 for odd n.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use num_integer::Integer;

use crate::kernels::engine::Branch;

/// The formula (a·n + b)/c, where a, b and c have no common factor and c is not negative. If a = 0,
/// the formula is the constant b/c.
///
/// The methods that return an `Option` return `None` on overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formula {
    pub a: i128,
    pub b: i128,
    pub c: i128,
}

impl Formula {
    /// The formula that is just n.
    pub const VARIABLE: Self = Self { a: 1, b: 0, c: 1 };

    /// Returns (a·n + b)/c with common factors removed. If c is negative, all three numbers are
    /// negated. No argument may be `i128::MIN`.
    pub fn new(a: i128, b: i128, c: i128) -> Self {
        let common = a.gcd(&b).gcd(&c).max(1) * if c < 0 { -1 } else { 1 };
        Self { a: a / common, b: b / common, c: c / common }
    }

    /// Builds a formula from the results of checked arithmetic. It treats `i128::MIN` as an
    /// overflow, because that number cannot be negated.
    fn checked(a: Option<i128>, b: Option<i128>, c: Option<i128>) -> Option<Self> {
        let [a, b, c] = [a, b, c].map(|n| n.filter(|&n| n != i128::MIN));
        Some(Self::new(a?, b?, c?))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let sum = |ours: i128, theirs: i128| {
            ours.checked_mul(other.c)?.checked_add(theirs.checked_mul(self.c)?)
        };
        Self::checked(sum(self.a, other.a), sum(self.b, other.b), self.c.checked_mul(other.c))
    }

    /// Multiplies the formula by `numerator`/`denominator`.
    pub fn times(self, numerator: i128, denominator: i128) -> Option<Self> {
        let Self { a, b, c } = self;
        Self::checked(
            a.checked_mul(numerator),
            b.checked_mul(numerator),
            c.checked_mul(denominator),
        )
    }

    /// Rewrites `self`, which is a formula in k, as a formula in n. `class` gives n as a formula in
    /// k. For example, if `class` says that n = 2k+1, then 3k+2 becomes (3n+1)/2.
    pub fn in_terms_of(self, class: Self) -> Option<Self> {
        // Solving n = (a·k + b)/c for k gives k = (c·n - b)/a.
        let k = Self::checked(Some(class.c), class.b.checked_neg(), Some(class.a))?;
        k.times(self.a, self.c)?.plus(Self::new(0, self.b, self.c))
    }

    /// Returns the value at `n`, as a constant formula.
    fn value_at(self, n: i128) -> Option<Self> {
        Self::checked(Some(0), self.a.checked_mul(n)?.checked_add(self.b), Some(self.c))
    }

    /// Returns the value at `n` rounded down, as a constant formula.
    fn floor_at(self, n: i128) -> Option<Self> {
        let value = self.value_at(n)?;
        Self::checked(Some(0), value.b.checked_div_euclid(value.c), Some(1))
    }
}

impl From<Branch> for Formula {
    fn from(branch: Branch) -> Self {
        Self { a: branch.multiplier.into(), b: branch.addend.into(), c: branch.divisor.into() }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slope = fmt::from_fn(|f| match self.a {
            1 => f.write_str("n"),
            -1 => f.write_str("-n"),
            a => write!(f, "{a}n"),
        });
        match (self.b, self.c) {
            (0, 1) => write!(f, "{slope}"),
            (0, c) => write!(f, "{slope}/{c}"),
            (b, 1) => write!(f, "{slope}{b:+}"),
            (b, c) => write!(f, "({slope}{b:+})/{c}"),
        }
    }
}

/// A linear expression in n that may also contain floors, such as n + floor(n/2). Floors may be
/// nested.
///
/// The value is `linear` plus the sum of the `corrections`. `linear` is what the expression would
/// be without rounding. In the example, it is 3n/2. Each correction is the change that one floor
/// makes, and is periodic in n. In the example, the correction is 0 for even n and -1/2 for odd n.
///
/// The arithmetic methods return `None` on overflow.
#[derive(Clone, Debug)]
pub struct FloorFormula {
    linear: Formula,
    corrections: Vec<Correction>,
}

/// The amount that one floor adds to the linear part of an expression. That amount is
/// `factor`·(floor(`argument`) - `argument.linear`).
#[derive(Clone, Debug)]
struct Correction {
    /// The constant by which the floor is multiplied, such as 3 in 3·floor(n/2).
    factor: Formula,
    /// The expression inside the floor.
    argument: FloorFormula,
}

impl From<Formula> for FloorFormula {
    fn from(linear: Formula) -> Self {
        Self { linear, corrections: Vec::new() }
    }
}

impl FloorFormula {
    /// Returns the expression as one formula, if it contains no floor.
    pub fn as_formula(&self) -> Option<Formula> {
        self.corrections.is_empty().then_some(self.linear)
    }

    /// If the expression is a constant, returns its numerator and denominator.
    pub fn as_constant(&self) -> Option<(i128, i128)> {
        self.as_formula().filter(|formula| formula.a == 0).map(|formula| (formula.b, formula.c))
    }

    pub fn plus(mut self, other: Self) -> Option<Self> {
        self.linear = self.linear.plus(other.linear)?;
        self.corrections.extend(other.corrections);
        Some(self)
    }

    /// Multiplies the expression by `numerator`/`denominator`.
    pub fn times(mut self, numerator: i128, denominator: i128) -> Option<Self> {
        self.linear = self.linear.times(numerator, denominator)?;
        for correction in &mut self.corrections {
            correction.factor = correction.factor.times(numerator, denominator)?;
        }
        Some(self)
    }

    /// Rounds toward minus infinity, so floor(-3/2) is -2.
    pub fn floor(self) -> Option<Self> {
        if self.as_constant().is_some() {
            return Some(self.linear.floor_at(0)?.into());
        }
        let linear = self.linear;
        let correction = Correction { factor: Formula::new(0, 1, 1), argument: self };
        Some(Self { linear, corrections: vec![correction] })
    }

    /// Rounds toward plus infinity, using ceil(x) = -floor(-x).
    pub fn ceil(self) -> Option<Self> {
        self.times(-1, 1)?.floor()?.times(-1, 1)
    }

    /// Changes the variable from k to n, as [`Formula::in_terms_of`] does.
    pub fn in_terms_of(self, class: Formula) -> Option<Self> {
        let corrections = self.corrections.into_iter().map(|Correction { factor, argument }| {
            Some(Correction { factor, argument: argument.in_terms_of(class)? })
        });
        let corrections = corrections.collect::<Option<_>>()?;
        Some(Self { linear: self.linear.in_terms_of(class)?, corrections })
    }

    /// Counts the floors, including the nested ones.
    pub fn roundings(&self) -> usize {
        self.corrections.iter().map(|correction| 1 + correction.argument.roundings()).sum()
    }

    /// Returns a number p such that every correction is the same at n and at n + p.
    ///
    /// A floor's correction repeats when the floor's argument has grown by an integer. An argument
    /// with the slope 2/3, for example, grows by an integer when n grows by 3. So take the
    /// denominator of each argument's slope, in nested floors too. Then p is the least common
    /// multiple of those denominators. For example, floor(n/2) + floor(2n/3) has the period 6.
    pub fn period(&self) -> Option<i128> {
        let lcm = |x: i128, y: i128| (x / x.gcd(&y)).checked_mul(y);
        self.corrections.iter().try_fold(1, |period, Correction { argument, .. }| {
            let slope = Formula::new(argument.linear.a, 0, argument.linear.c);
            lcm(period, lcm(slope.c, argument.period()?)?)
        })
    }

    /// Returns a formula that has no floors. The formula and the expression have the same value at
    /// `n`, and at `n` plus any multiple of the period.
    pub fn formula_at(&self, n: i128) -> Option<Formula> {
        self.corrections.iter().try_fold(self.linear, |sum, Correction { factor, argument }| {
            let rounded = argument.formula_at(n)?.floor_at(n)?;
            let difference = rounded.plus(argument.linear.value_at(n)?.times(-1, 1)?)?;
            sum.plus(difference.times(factor.b, factor.c)?)
        })
    }
}
