//! Choosing how to multiply.
//!
//! | factors | method |
//! |---|---|
//! | too long for what the budget allows at once | Karatsuba's method, which makes three shorter products |
//! | long, with the feature `fft` | floating-point transforms, whose result is checked |
//! | short, or that check has failed | integer arithmetic |

use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};

use super::{exact, fourier, split_bits};
use crate::kernels::budget::Budget;

/// A product with no more effort than this is never split. It takes about a millisecond, and
/// splitting it would cost more than pausing gains.
const MAX_UNSPLIT_EFFORT: u64 = 1 << 20;

/// A number that may serve in several products, and keeps what they can share.
#[derive(Debug)]
pub struct Factor {
    pub value: BigInt,
    spectrum: Option<fourier::Spectrum>,
}

impl Factor {
    /// Frees what is kept besides the value.
    pub fn shrink(&mut self) {
        self.spectrum = None;
    }
}

impl From<BigInt> for Factor {
    fn from(value: BigInt) -> Self {
        Self { value, spectrum: None }
    }
}

/// Multiplies by the quickest method for each size.
#[derive(Debug)]
pub struct Multiplier {
    pub budget: Budget,
    plans: fourier::Plans,
}

impl Multiplier {
    pub fn new(budget: Budget) -> Self {
        Self { budget, plans: fourier::Plans::default() }
    }

    pub async fn product(&mut self, a: &mut Factor, b: &mut Factor) -> BigInt {
        let (x, y): (&BigInt, &BigInt) = (&a.value, &b.value);
        if self.is_too_long(x, y) {
            return Box::pin(self.karatsuba(x, y)).await;
        }
        self.budget.spend_or_pause(effort_of(x, y)).await;
        let other: fourier::Operand<'_> = (y.magnitude(), &mut b.spectrum);
        BigInt::from_biguint(
            x.sign() * y.sign(),
            self.multiply((x.magnitude(), &mut a.spectrum), Some(other)),
        )
    }

    /// The product of factors that serve only once.
    pub async fn product_of(&mut self, a: BigInt, b: BigInt) -> BigInt {
        if b.bits() <= 64 { a * b } else { self.product(&mut a.into(), &mut b.into()).await }
    }

    pub async fn square(&mut self, n: &BigInt) -> BigInt {
        if self.is_too_long(n, n) {
            return Box::pin(self.karatsuba(n, n)).await;
        }
        self.budget.spend_or_pause(effort_of(n, n)).await;
        self.multiply((n.magnitude(), &mut None), None).into()
    }

    pub async fn power(&mut self, base: &BigInt, exponent: u64) -> BigInt {
        let mut power = BigInt::ONE;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.square(&power).await;
            if exponent >> bit & 1 == 1 {
                power *= base;
            }
        }
        power
    }

    fn multiply(&mut self, a: fourier::Operand<'_>, b: Option<fourier::Operand<'_>>) -> BigUint {
        let (x, y): (&BigUint, &BigUint) = (a.0, b.as_ref().map_or(a.0, |b| b.0));
        let is_long: bool = x.bits().min(y.bits()) / 64 >= fourier::MIN_LIMBS as u64;
        let checked: Option<BigUint> =
            if is_long { fourier::product(&mut self.plans, a, b) } else { None };
        checked.unwrap_or_else(|| exact::product(x, y))
    }

    /// Whether the product should be split, so that the work can pause between its parts.
    fn is_too_long(&self, a: &BigInt, b: &BigInt) -> bool {
        // Splitting cannot shorten a factor of one or two limbs.
        a.bits().min(b.bits()) > 2 * 64
            && effort_of(a, b) > self.budget.limit().max(MAX_UNSPLIT_EFFORT)
    }

    /// Multiplies by means of three products of half the length.
    async fn karatsuba(&mut self, a: &BigInt, b: &BigInt) -> BigInt {
        let half: u64 = a.bits().max(b.bits()) / 2;
        let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|n| split_bits(n.clone(), half));
        let both: BigInt = self.product_of(&a_high + &a_low, &b_high + &b_low).await;
        let (low, high) =
            (self.product_of(a_low, b_low).await, self.product_of(a_high, b_high).await);
        let middle: BigInt = both - &high - &low;
        (((high << half) + middle) << half) + low
    }
}

/// The approximate effort of multiplying `a` by `b`.
fn effort_of(a: &BigInt, b: &BigInt) -> u64 {
    let [a, b] = [a, b].map(|n| n.bits() / 64 + 1);
    a.max(b).saturating_mul(fourier::effort_per_limb(a.min(b)))
}
