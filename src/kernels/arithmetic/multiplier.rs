//! Choosing how to multiply.
//!
//! | factors | method |
//! |---|---|
//! | too long for what the budget allows at once | Karatsuba's method, which makes three shorter products |
//! | long, with the feature `fft` | floating-point transforms, whose result is checked |
//! | short, or that check has failed | integer arithmetic |

use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};

use super::fourier::{self, Operand, Spectrum};
use super::{exact, split_bits};
use crate::kernels::budget::Budget;

/// A product with no more effort than this is never split. It takes about a millisecond, and
/// splitting it would cost more than pausing gains.
const MAX_UNSPLIT_EFFORT: u64 = 1 << 20;

/// A number that may serve in several products. It keeps its Fourier transform from one to the next.
#[derive(Debug)]
pub struct Factor {
    pub value: BigInt,
    spectrum: Option<Spectrum>,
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
    /// A longer factor does not keep its transform, which fills eight times as much memory as the
    /// factor itself.
    pub max_kept_bits: u64,
    plans: fourier::Plans,
}

impl Multiplier {
    pub fn new(budget: Budget) -> Self {
        Self { budget, max_kept_bits: 0, plans: fourier::Plans::default() }
    }

    /// Multiplies `a` by a factor that may be used again.
    pub async fn product(&mut self, a: Factor, b: &mut Factor) -> BigInt {
        let keeps_spectrum = b.value.bits() <= self.max_kept_bits;
        self.multiply(a, b, keeps_spectrum).await
    }

    /// Multiplies two factors that are used only once.
    pub async fn product_of(&mut self, a: BigInt, b: BigInt) -> BigInt {
        if b.bits() <= 64 { a * b } else { self.multiply(a.into(), &mut b.into(), false).await }
    }

    async fn multiply(&mut self, a: Factor, b: &mut Factor, keeps_spectrum: bool) -> BigInt {
        if self.is_too_long(&a.value, &b.value) {
            return Box::pin(self.karatsuba(&a.value, &b.value)).await;
        }
        self.budget.spend_or_pause(effort_of(&a.value, &b.value)).await;
        let (x, y) = (a.value.magnitude(), b.value.magnitude());
        let operand = match keeps_spectrum {
            true => Operand::Kept(y, &mut b.spectrum),
            false => Operand::Once(y),
        };
        let checked = self.by_transforms(x.bits().min(y.bits()), x, a.spectrum, operand);
        BigInt::from_biguint(
            a.value.sign() * b.value.sign(),
            checked.unwrap_or_else(|| exact::product(x, y)),
        )
    }

    pub async fn square(&mut self, n: &BigInt) -> BigInt {
        if self.is_too_long(n, n) {
            return Box::pin(self.karatsuba(n, n)).await;
        }
        self.budget.spend_or_pause(effort_of(n, n)).await;
        let n = n.magnitude();
        let checked = self.by_transforms(n.bits(), n, None, Operand::Same);
        checked.unwrap_or_else(|| exact::product(n, n)).into()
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

    /// The product by transforms, unless the shorter factor is too short or a check fails.
    fn by_transforms(
        &mut self,
        shorter_bits: u64,
        a: &BigUint,
        spectrum: Option<Spectrum>,
        b: Operand<'_>,
    ) -> Option<BigUint> {
        if shorter_bits / 64 < fourier::MIN_LIMBS as u64 {
            return None;
        }
        // Work with a budget belongs to a future or to one piece of a survey, so it stays on its thread.
        fourier::product(&mut self.plans, self.budget.is_endless(), a, spectrum, b)
    }

    /// Whether the product should be split, so that the work can pause between its parts.
    fn is_too_long(&self, a: &BigInt, b: &BigInt) -> bool {
        // Splitting cannot shorten a factor of one or two limbs.
        a.bits().min(b.bits()) > 2 * 64
            && effort_of(a, b) > self.budget.limit().max(MAX_UNSPLIT_EFFORT)
    }

    /// Multiplies by means of three products of half the length.
    async fn karatsuba(&mut self, a: &BigInt, b: &BigInt) -> BigInt {
        let half = a.bits().max(b.bits()) / 2;
        let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|n| split_bits(n.clone(), half));
        let of_sums = self.product_of(&a_high + &a_low, &b_high + &b_low).await;
        let low = self.product_of(a_low, b_low).await;
        let high = self.product_of(a_high, b_high).await;
        let middle = of_sums - &high - &low;
        (((high << half) + middle) << half) + low
    }
}

/// The approximate effort of multiplying `a` by `b`.
fn effort_of(a: &BigInt, b: &BigInt) -> u64 {
    let [a, b] = [a, b].map(|n| n.bits() / 64 + 1);
    a.max(b).saturating_mul(fourier::effort_per_limb(a.min(b)))
}
