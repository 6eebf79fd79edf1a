//! Multiplies very long integers, and chooses the method for each product.
//!
//! One product can take a long time, but async code must not block its thread for long. So a
//! [`Multiplier`] estimates the *effort* of each product, in operations on machine words. The
//! multiplier's *budget* is the effort that it may spend before it pauses. Lengths are measured in
//! bits or in *limbs*, which are the 64-bit pieces of a number.
//!
//! The first of these cases that applies decides the method:
//!
//! 1. The product needs more effort than the whole budget. Karatsuba's method splits it into three
//!    shorter products, and the work can pause between them. A product is never split in this way
//!    if its effort is at most [`MAX_UNSPLIT_EFFORT`], or if a factor has at most two limbs.
//! 2. The product needs more memory than the caller allows. Each half of the longer factor is
//!    multiplied separately. [`Multiplier::square`] skips this case.
//! 3. Both factors are long, and the feature `fft` is on. Floating-point Fourier transforms compute
//!    the product, and the result is checked.
//! 4. In every other case, and also if that check fails, integer arithmetic computes the product.

use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};

use super::fourier::{self, Operand, Spectrum};
use super::{exact, split_bits};
use crate::kernels::budget::Budget;

/// If a product needs at most this much effort, it is computed without a pause, however small the
/// budget is. Such a product takes at most about a millisecond, so a pause inside it is not worth
/// the extra work of splitting. Benchmark: `latency`.
const MAX_UNSPLIT_EFFORT: u64 = 1 << 20;

/// [`Multiplier::limit_memory`] sets limits in proportion to the length of the caller's term. It
/// treats a term with fewer bits than this (8 MiB) as if it had this many. So small products are
/// not split to save memory, which would slow them down. Benchmark: `huge -- memory`.
const MIN_LIMITED_BITS: u64 = 1 << 26;

/// A number that may be used in several products. It can keep its Fourier transform, so that a
/// later product need not compute the transform again.
#[derive(Debug)]
pub struct Factor {
    pub value: BigInt,
    /// The Fourier transform of `value`, if an earlier product has kept it.
    spectrum: Option<Spectrum>,
}

impl From<BigInt> for Factor {
    fn from(value: BigInt) -> Self {
        Self { value, spectrum: None }
    }
}

/// Computes products, and chooses the quickest method for the size of each product.
#[derive(Debug)]
pub struct Multiplier {
    /// The effort that may be spent between two pauses.
    pub budget: Budget,
    /// A factor keeps its transform only if the factor has at most this many bits.
    max_kept_bits: u64,
    /// A product with more bits than this is computed in two halves, except by [`Self::square`].
    max_product_bits: u64,
    /// Precomputed tables for the Fourier transforms, with one set for each length of transform.
    plans: fourier::Plans,
}

impl Multiplier {
    /// Makes a multiplier. At first, products are not split to save memory, and factors do not keep
    /// their transforms. [`Self::limit_memory`] changes both settings.
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            max_kept_bits: 0,
            max_product_bits: u64::MAX,
            plans: fourier::Plans::default(),
        }
    }

    /// Limits the memory of later products to a fixed multiple of `term_bits`. The caller is
    /// working on one term of a sequence, and `term_bits` is that term's length.
    ///
    /// The transform of a number takes eight times as much memory as the number. So a factor keeps
    /// its transform only if the factor has at most 1/16 of the term's length. A product with more
    /// than 7/8 of the term's length is computed in two halves. Few products are long enough to
    /// reach these limits, so the limits cost little time. Benchmark: `huge -- memory`.
    pub fn limit_memory(&mut self, term_bits: u64) {
        let bits = term_bits.max(MIN_LIMITED_BITS);
        (self.max_kept_bits, self.max_product_bits) = (bits / 16, bits / 8 * 7);
    }

    /// Returns `a`·`b`. If this computes the transform of the whole of `b`, and `b` is short
    /// enough, the transform is stored in `b` for a later product.
    pub async fn product(&mut self, a: Factor, b: &mut Factor) -> BigInt {
        let keeps_spectrum = b.value.bits() <= self.max_kept_bits;
        self.multiply(a, b, keeps_spectrum).await
    }

    /// Returns `a`·`b`, for two factors that are used only once. If `b` fits one limb, the product
    /// is computed directly, whatever the budget and the memory limit.
    pub async fn product_once(&mut self, a: BigInt, b: BigInt) -> BigInt {
        if b.bits() <= 64 { a * b } else { self.multiply(a.into(), &mut b.into(), false).await }
    }

    /// Returns `a`·`b`, choosing the method as the top of this file describes. `keeps_spectrum`
    /// says whether the transform of `b` should be stored in `b`.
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

    /// Returns `n`². A square needs the transform of only one factor.
    pub async fn square(&mut self, n: &BigInt) -> BigInt {
        if self.is_too_long(n, n) {
            return Box::pin(self.karatsuba(n, n)).await;
        }
        self.budget.spend_or_pause(effort_of(n, n)).await;
        let n = n.magnitude();
        let checked = self.by_transforms(n.bits(), n, None, Operand::Same);
        checked.unwrap_or_else(|| exact::product(n, n)).into()
    }

    /// Returns `base`^`exponent`, by squaring once for each bit of the exponent.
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

    /// Multiplies `a` by `b` with Fourier transforms. `shorter_bits` is the length of the shorter
    /// factor. `spectrum` is the transform of `a`, if that is known.
    ///
    /// Returns `None` if the shorter factor is too short, if transforms are not available, or if
    /// the result fails its check.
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
        fourier::product(&mut self.plans, self.budget.may_use_threads, a, spectrum, b)
    }

    /// Whether `a`·`b` takes too long to compute without a pause, and must therefore be split.
    fn is_too_long(&self, a: &BigInt, b: &BigInt) -> bool {
        // Splitting cannot shorten a factor of one or two limbs.
        a.bits().min(b.bits()) > 2 * 64
            && effort_of(a, b) > self.budget.limit().max(MAX_UNSPLIT_EFFORT)
    }

    /// Returns `a`·`b`, by multiplying each half of the longer factor by the shorter factor. This
    /// needs less memory than a single product.
    async fn in_two_halves(&mut self, a: BigInt, b: &BigInt) -> BigInt {
        let (long, short) = if a.bits() >= b.bits() { (a, b.clone()) } else { (b.clone(), a) };
        let (half, mut short) = (long.bits() / 2, Factor::from(short));
        let (high, low) = split_bits(long, half);
        let low = self.multiply(low.into(), &mut short, false).await;
        (self.multiply(high.into(), &mut short, false).await << half) + low
    }

    /// Returns `a`·`b` by Karatsuba's method, which needs three products of half the length.
    ///
    /// In decimal, 12·34 has the high product 1·3 = 3 and the low product 2·4 = 8. The product of
    /// the sums is (1 + 2)(3 + 4) = 21, so the middle part is 21 - 3 - 8 = 10. The result is
    /// 300 + 100 + 8 = 408.
    async fn karatsuba(&mut self, a: &BigInt, b: &BigInt) -> BigInt {
        let half = a.bits().max(b.bits()) / 2;
        let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|n| split_bits(n.clone(), half));
        let of_sums = self.product_once(&a_high + &a_low, &b_high + &b_low).await;
        let low = self.product_once(a_low, b_low).await;
        let high = self.product_once(a_high, b_high).await;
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
    fn a_square_that_is_split_to_allow_pauses_is_right() {
        let (mut multiplier, n) = (Multiplier::new(Budget::new(1)), BigInt::from(-3).pow(700_001));
        assert!(multiplier.is_too_long(&n, &n));
        assert!(complete(multiplier.square(&n)) == &n * &n);
    }

    #[test]
    fn a_product_that_is_divided_to_save_memory_is_right() {
        let mut multiplier = Multiplier::new(Budget::ENDLESS);
        multiplier.max_product_bits = 20_000;
        for (a, b) in [(40_000, 100), (100, 40_000), (20_001, 20_003)] {
            let (a, b) = (BigInt::from(-3).pow(a), BigInt::from(-5).pow(b));
            assert!(complete(multiplier.product_once(a.clone(), b.clone())) == a * b);
        }
    }
}
