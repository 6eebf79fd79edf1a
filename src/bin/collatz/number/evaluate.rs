//! Computes the value of an expression, in two passes.
//!
//! The first pass finds an upper bound on the size of every intermediate result, so that `9^9^9^9`
//! is refused at once instead of filling the memory. The second pass computes the value exactly.
//!
//! In this file, the size of an integer is the base-2 logarithm of its magnitude, which is about
//! its number of bits. For example, 8 has size 3, so `8^100` has size 300. The size of 0 counts as
//! 0. Sizes are floats, and each upper bound is rounded up so that it stays an upper bound.
//!
//! The first pass also computes the parts of the expression that have a small size, because their
//! exact values make the bounds much tighter. For example, `1000-999` is 1, but a bound from the
//! sizes of its operands would be 1999.

use std::f64::consts::LOG2_E;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::expression::Expression;

/// Every intermediate result must have a size below this limit. An integer of 2^32 bits takes 512
/// MiB.
const MAX_BITS: f64 = (1u64 << 32) as f64;

/// The sizes of all intermediate results may add up to at most this value. This limit keeps the
/// running time bounded. It allows eight operations on numbers of the greatest allowed size.
const MAX_WORK: f64 = 8.0 * MAX_BITS;

/// The first pass computes a part of the expression if the part's operands are known and its size
/// is below this limit. In a product, the size of every partial product must be below the limit
/// too. The `+ 1.0` lets the first pass compute 2^65536, whose size is rounded up to slightly more
/// than 65536.
const CHEAP_BITS: f64 = (1 << 16) as f64 + 1.0;

/// A relative safety margin. It exceeds the rounding error of a few float operations, including
/// `log2` and `exp2`.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

const TOO_LARGE: &str = "it is too large: no intermediate or final result may exceed 2^32 bits";

/// Returns the exact value of `expression`, or a message for the user. It fails if any intermediate
/// or final result is too large or is not an integer. It also fails if the computation needs too
/// much work.
pub fn evaluate(mut expression: Expression) -> Result<IBig, String> {
    SizeCheck::default().bound(&mut expression)?;
    compute(expression)
}

/// The state of the first pass, which checks the sizes.
#[derive(Default)]
struct SizeCheck {
    /// An upper bound on the total size of the results so far.
    work: f64,
}

impl SizeCheck {
    /// Returns an upper bound on the size of the value of `expression`. Also replaces the small
    /// parts of `expression` by their values.
    fn bound(&mut self, expression: &mut Expression) -> Result<f64, String> {
        // `is_cheap` says whether the values of all operands are known. For a product, it also
        // requires that every partial product is small.
        let (size, is_cheap) = match expression {
            Expression::Known(value) => return check_limit(size_bounds(value).1),
            Expression::Negation(inner) => (self.bound(inner)?, is_known(inner)),
            Expression::Sum(terms) => {
                let mut size = self.bound(&mut terms[0])?;
                for term in &mut terms[1..] {
                    let other = self.bound(term)?;
                    // Two numbers of sizes a ≥ b have a sum of size at most log2(2^a + 2^b), which
                    // equals a + log2(1 + 2^(b-a)).
                    let carry = (1.0 + (-(size - other).abs()).exp2()).log2();
                    size = self.record(size.max(other) + carry)?;
                }
                (size, terms.iter().all(is_known))
            }
            Expression::Product(factors) => {
                let mut size = self.bound(&mut factors[0].0)?;
                let mut largest = size;
                for (factor, divides) in &mut factors[1..] {
                    let factor_size = self.bound(factor)?;
                    size = self.record(match (divides, factor) {
                        (false, _) => size + factor_size,
                        // An upper bound on a quotient needs a lower bound on the divisor.
                        (true, Expression::Known(divisor)) => size - size_bounds(divisor).0,
                        // A divisor that has not been computed may be as small as 1.
                        (true, _) => size,
                    })?;
                    largest = largest.max(size);
                }
                (size, largest < CHEAP_BITS && factors.iter().all(|(factor, _)| is_known(factor)))
            }
            Expression::Power(base, exponent) => {
                let (base_size, exponent_size) = (self.bound(base)?, self.bound(exponent)?);
                // The size of a power is the exponent times the size of the base. If the base has
                // size 0, it is 0, 1 or -1, and its powers have size 0 too. In that case the
                // multiplication is skipped, because the bound on the exponent may be infinite, and
                // 0 times infinity is NaN.
                let times = if base_size == 0.0 { 0.0 } else { max_value(exponent, exponent_size) };
                (self.record(base_size * times)?, is_known(base) && is_known(exponent))
            }
            Expression::Factorial(inner) => {
                let inner_size = self.bound(inner)?;
                let n = max_value(inner, inner_size).max(1.0);
                // By Stirling's inequality, n! is at most e·√n·(n/e)^n. The formula below is the
                // base-2 logarithm of that bound.
                (self.record((n + 0.5) * n.log2() - (n - 1.0) * LOG2_E)?, is_known(inner))
            }
        };
        if !is_cheap || size >= CHEAP_BITS {
            return Ok(size);
        }
        let value = compute(std::mem::replace(expression, Expression::Known(IBig::ZERO)))?;
        let (_, size) = size_bounds(&value);
        *expression = Expression::Known(value);
        Ok(size)
    }

    /// Adds the `size` of one intermediate result to the total work, and returns the size rounded
    /// up. Fails if the size or the total exceeds its limit.
    fn record(&mut self, size: f64) -> Result<f64, String> {
        let size = check_limit(size * (1.0 + ROUNDING))?;
        self.work += size;
        if self.work > MAX_WORK {
            return Err(
                "computing it is too much work; the results of all its operations may have \
                        at most 2^35 bits together"
                    .to_owned(),
            );
        }
        // A size below 1 means a magnitude below 2. The integer is then 0, 1 or -1, and has size 0.
        Ok(if size < 1.0 { 0.0 } else { size })
    }
}

/// Returns `size` if it is below [`MAX_BITS`], and fails otherwise.
fn check_limit(size: f64) -> Result<f64, String> {
    // Arithmetic on an infinite bound can give NaN. The comparison is false for NaN, so that size
    // is refused too.
    if size < MAX_BITS { Ok(size) } else { Err(TOO_LARGE.to_owned()) }
}

fn is_known(expression: &Expression) -> bool {
    matches!(expression, Expression::Known(_))
}

/// Returns an upper bound on the value of `expression`. `size` must be an upper bound on the size
/// of that value. The bound is never negative.
fn max_value(expression: &Expression, size: f64) -> f64 {
    let value = match expression {
        Expression::Known(value) => value.to_f64().value().max(0.0),
        _ => size.exp2(),
    };
    value * (1.0 + ROUNDING)
}

/// Returns a lower and an upper bound on the size of `value`.
fn size_bounds(value: &IBig) -> (f64, f64) {
    let magnitude = value.unsigned_abs();
    // Only the highest 64 bits are used. The other bits change the logarithm by much less than
    // `ROUNDING`.
    let dropped = magnitude.bit_len().saturating_sub(64);
    let size = (magnitude >> dropped).to_f64().value().max(1.0).log2() + dropped as f64;
    (size * (1.0 - ROUNDING), size * (1.0 + ROUNDING))
}

/// Returns the exact value of `expression`. This is the second pass. It does not check sizes, so
/// the first pass must have accepted the expression.
fn compute(expression: Expression) -> Result<IBig, String> {
    match expression {
        Expression::Known(value) => Ok(value),
        Expression::Negation(inner) => Ok(-compute(*inner)?),
        Expression::Sum(terms) => terms.into_iter().map(compute).sum(),
        Expression::Product(factors) => {
            factors.into_iter().try_fold(IBig::ONE, |all, (factor, divides)| {
                if divides { quotient(all, compute(factor)?) } else { Ok(all * compute(factor)?) }
            })
        }
        Expression::Power(base, exponent) => power(compute(*base)?, &compute(*exponent)?),
        Expression::Factorial(inner) => match u64::try_from(compute(*inner)?) {
            Ok(last) => Ok(product_of_range(1, last + 1).into()),
            Err(_) => Err("a negative number has no factorial; for -(n!), write -n!".to_owned()),
        },
    }
}

/// Divides exactly. Fails if the divisor is 0 or if there is a remainder.
fn quotient(dividend: IBig, divisor: IBig) -> Result<IBig, String> {
    if divisor.is_zero() {
        return Err("it divides by 0, which gives no number".to_owned());
    }
    let (quotient, remainder) = dividend.div_rem(divisor);
    remainder.is_zero().then_some(quotient).ok_or_else(|| {
        "a division leaves a remainder, so its result is not an integer; multiply before you divide".to_owned()
    })
}

/// Returns `base` to the power `exponent`. A negative exponent is an error, unless the base is 1 or
/// -1. The bases 0, 1 and -1 are handled separately, because their exponent need not fit `usize`.
fn power(base: IBig, exponent: &IBig) -> Result<IBig, String> {
    if base == IBig::ONE || base == IBig::NEG_ONE {
        return Ok(if exponent.bit(0) { base } else { IBig::ONE });
    }
    if *exponent < IBig::ZERO {
        return Err("it is not an integer: an exponent is negative, or is too small to cancel the decimal places".to_owned());
    }
    if base.is_zero() && !exponent.is_zero() {
        return Ok(base);
    }
    Ok(base.pow(usize::try_from(exponent).map_err(|_| TOO_LARGE)?))
}

/// Returns the product of the integers in `first..end`.
///
/// A long range is split in half, so that each multiplication has two factors of similar size. That
/// is much faster than multiplying by one integer at a time.
fn product_of_range(first: u64, end: u64) -> UBig {
    if end - first <= 16 {
        return (first..end).map(UBig::from).product();
    }
    let middle = first.midpoint(end);
    product_of_range(first, middle) * product_of_range(middle, end)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::super::expression::parse;
    use super::*;

    #[test]
    fn the_bound_is_never_below_the_true_size() {
        // Each quotient Q equals base^rest. The first pass computes the divisors, but not the
        // dividend, which is too large. So the first pass has only a bound on Q.
        for (base, divisions, rest) in iproduct!([2, 3, 7], [4, 9], [1, 2, 50]) {
            let divisors = format!("/{base}^20000").repeat(divisions);
            let quotient = format!("({base}^(20000*{divisions}+{rest}){divisors})");
            for form in ["Q", "Q^1000", "Q+Q+Q", "-Q*Q", "(Q-Q+9)!"] {
                let text = form.replace('Q', &quotient);
                let mut expression = parse(&text, true).unwrap();
                // The first pass does not compute Q-Q, so its bound is 2Q and not 0. For a large Q,
                // it therefore refuses the factorial as too large.
                if form.contains('!') && rest == 50 {
                    continue;
                }
                let bound = SizeCheck::default().bound(&mut expression).unwrap();
                let value = compute(expression).unwrap();
                assert!(bound >= size_bounds(&value).0, "{text}");
                assert!(bound >= (value.unsigned_abs().bit_len() - 1) as f64, "{text}");
            }
        }
    }
}
