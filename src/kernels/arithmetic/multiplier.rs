//! Choosing how to multiply. The *effort* of a product is an estimate of its time, and the *budget*
//! limits the effort between two pauses.
//!
//! | factors | method |
//! |---|---|
//! | too long for what the budget allows at once | Karatsuba's method, which makes three shorter products |
//! | too long for the memory that the caller allows | two products, one for each half of the longer factor |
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

/// [`Multiplier::limit_memory`] treats every term as if it had at least this many bits, which is 8
/// MiB.
const MIN_LIMITED_BITS: u64 = 1 << 26;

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
    /// A factor keeps its transform only if it has at most this many bits.
    max_kept_bits: u64,
    /// A product with more bits than this is computed in two halves.
    max_product_bits: u64,
    plans: fourier::Plans,
}

impl Multiplier {
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            max_kept_bits: 0,
            max_product_bits: u64::MAX,
            plans: fourier::Plans::default(),
        }
    }

    /// Keeps the memory of the following products in proportion to a term of `term_bits` bits.
    ///
    /// A transform fills eight times as much memory as its number. So a long factor does not keep
    /// its transform, and the longest products are computed in two halves. Such products are few,
    /// and this costs little time. The fractions below were tuned with the part `memory` of the
    /// benchmark `huge`.
    pub fn limit_memory(&mut self, term_bits: u64) {
        let bits = term_bits.max(MIN_LIMITED_BITS);
        (self.max_kept_bits, self.max_product_bits) = (bits / 16, bits / 8 * 7);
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
        if a.value.bits() + b.value.bits() > self.max_product_bits {
            return Box::pin(self.in_two_halves(a.value, &b.value)).await;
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
        // A limited budget means that the caller is a future or a piece of a survey. Those stay on
        // one thread.
        fourier::product(&mut self.plans, self.budget.is_endless(), a, spectrum, b)
    }

    /// Whether the product should be split, so that the work can pause between its parts.
    fn is_too_long(&self, a: &BigInt, b: &BigInt) -> bool {
        // Splitting cannot shorten a factor of one or two limbs.
        a.bits().min(b.bits()) > 2 * 64
            && effort_of(a, b) > self.budget.limit().max(MAX_UNSPLIT_EFFORT)
    }

    /// Multiplies each half of the longer factor by the shorter factor.
    async fn in_two_halves(&mut self, a: BigInt, b: &BigInt) -> BigInt {
        let (long, short) = if a.bits() >= b.bits() { (a, b.clone()) } else { (b.clone(), a) };
        let (half, mut short) = (long.bits() / 2, Factor::from(short));
        let (high, low) = split_bits(long, half);
        let low = self.multiply(low.into(), &mut short, false).await;
        (self.multiply(high.into(), &mut short, false).await << half) + low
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::budget::complete;

    #[test]
    fn a_product_that_is_divided_to_save_memory_is_right() {
        let mut multiplier = Multiplier::new(Budget::ENDLESS);
        multiplier.max_product_bits = 20_000;
        for (a, b) in [(40_000, 100), (100, 40_000), (20_001, 20_003)] {
            let (a, b) = (BigInt::from(-3).pow(a), BigInt::from(-5).pow(b));
            assert!(complete(multiplier.product_of(a.clone(), b.clone())) == a * b);
        }
    }
}
