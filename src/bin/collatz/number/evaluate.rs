//! Evaluating an expression, once it is known to be neither too large nor too much work.

use dashu_int::ops::{BitTest, DivRem, EstimatedLog2};
use dashu_int::{IBig, UBig};

use super::expression::Expression;

const MAX_BITS: f64 = (1u64 << 32) as f64;

/// The bits of all the results on the way: room for a few operations on the largest numbers.
const MAX_WORK: f64 = 8.0 * MAX_BITS;

/// Parts up to this size are computed while sizes are checked, which makes the estimates tight.
const CHEAP_BITS: f64 = (1 << 16) as f64;

pub fn evaluate(mut expression: Expression) -> Result<IBig, String> {
    check_size(&mut expression, &mut 0.0)?;
    compute(expression)
}

/// An upper estimate of log2 of the magnitude, and at least 0. Cheap parts become `Known`.
fn check_size(expression: &mut Expression, work: &mut f64) -> Result<f64, String> {
    let mut check = |part: &mut Expression| check_size(part, work);
    let (log, operations, is_cheap): (f64, usize, bool) = match expression {
        Expression::Known(value) => (log2(value), 0, false),
        Expression::Negation(inner) => (check(inner)?, 0, is_known(inner)),
        Expression::Sum(terms) => {
            let logs = terms.iter_mut().map(check).collect::<Result<Vec<f64>, _>>()?;
            let most: f64 = logs.iter().copied().fold(0.0, f64::max);
            let sum: f64 = logs.iter().map(|log| (log - most).exp2()).sum();
            (most + sum.log2(), terms.len() - 1, terms.iter().all(is_known))
        }
        Expression::Product(factors) => {
            let logs = factors
                .iter_mut()
                .map(|(factor, _)| check(factor))
                .collect::<Result<Vec<f64>, _>>()?;
            // Only a divisor that is known is sure to be as large as its estimate.
            let (mut log, mut most): (f64, f64) = (0.0, 0.0);
            for (size, (factor, divides)) in logs.into_iter().zip(&*factors) {
                log = if *divides {
                    log - if is_known(factor) { size.min(log) } else { 0.0 }
                } else {
                    log + size
                };
                most = most.max(log);
            }
            let is_cheap: bool = most <= CHEAP_BITS && factors.iter().all(|(it, _)| is_known(it));
            (if most < MAX_BITS { log } else { most }, factors.len() - 1, is_cheap)
        }
        Expression::Power(base, exponent) => {
            let (base_log, exponent_log): (f64, f64) = (check(base)?, check(exponent)?);
            let log: f64 =
                if base_log == 0.0 { 0.0 } else { base_log * at_most(exponent, exponent_log) };
            (log, 1, is_known(base) && is_known(exponent))
        }
        Expression::Factorial(inner) => {
            // n! is at most e·√n·(n/e)^n.
            let log: f64 = check(inner)?;
            let n: f64 = at_most(inner, log).max(1.0);
            ((n + 0.5) * n.log2() - (n - 1.0) * std::f64::consts::LOG2_E, 1, is_known(inner))
        }
    };
    *work += log * operations as f64;
    if log >= MAX_BITS || log.is_nan() {
        return Err(
            "it is too large: no number, or part of one, may have more than 2^32 bits".to_owned()
        );
    }
    if *work > MAX_WORK {
        return Err(
            "it is too much work: the results of all its operations may have 2^35 bits together"
                .to_owned(),
        );
    }
    if is_cheap && log <= CHEAP_BITS {
        let value: IBig = compute(std::mem::replace(expression, Expression::Sum(Vec::new())))?;
        let log: f64 = log2(&value);
        *expression = Expression::Known(value);
        return Ok(log);
    }
    Ok(log)
}

fn is_known(expression: &Expression) -> bool {
    matches!(expression, Expression::Known(_))
}

/// A bound that is not negative on the value of an expression, whose magnitude has at most `log`.
fn at_most(expression: &Expression, log: f64) -> f64 {
    if let Expression::Known(value) = expression {
        value.to_f64().value().max(0.0)
    } else {
        log.exp2()
    }
}

fn log2(value: &IBig) -> f64 {
    let precise: f64 = value.to_f64().value().abs().max(1.0).log2();
    if precise.is_finite() { precise } else { value.log2_bounds().1.into() }
}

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

fn quotient(dividend: IBig, divisor: IBig) -> Result<IBig, String> {
    if divisor.is_zero() {
        return Err("it divides by 0, which gives no number".to_owned());
    }
    let (quotient, remainder) = dividend.div_rem(divisor);
    remainder.is_zero().then_some(quotient).ok_or_else(|| {
        "a division leaves a remainder, so its result is not an integer; multiply before you divide".to_owned()
    })
}

fn power(base: IBig, exponent: &IBig) -> Result<IBig, String> {
    if base == IBig::ONE || base == IBig::NEG_ONE {
        return Ok(if exponent.bit(0) { base } else { IBig::ONE });
    }
    if *exponent < IBig::ZERO {
        return Err("it is not an integer: it has a negative power, or more decimal places than its power of ten".to_owned());
    }
    // The size check lets a larger exponent through only for a base of 0.
    Ok(usize::try_from(exponent).map_or(IBig::ZERO, |exponent| base.pow(exponent)))
}

/// The product of `first..end`. Halving the range keeps the factors of each product alike in size.
fn product_of_range(first: u64, end: u64) -> UBig {
    if end - first <= 16 {
        return (first..end).map(UBig::from).product();
    }
    let middle: u64 = first.midpoint(end);
    product_of_range(first, middle) * product_of_range(middle, end)
}
