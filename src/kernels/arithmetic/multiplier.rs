use alloc::boxed::Box;

use num_bigint::{BigInt, BigUint};

use super::{Pace, exact, fourier, split_bits};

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
    pub pace: Pace,
    plans: fourier::Plans,
}

impl Multiplier {
    pub fn new(pace: Pace) -> Self {
        Self { pace, plans: fourier::Plans::default() }
    }

    pub async fn product(&mut self, a: &mut Factor, b: &mut Factor) -> BigInt {
        let (x, y): (&BigInt, &BigInt) = (&a.value, &b.value);
        if self.is_too_long(x, y) {
            return Box::pin(self.karatsuba(x, y)).await;
        }
        self.pace.pause().await;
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
        self.pace.pause().await;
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

    fn is_too_long(&self, a: &BigInt, b: &BigInt) -> bool {
        let (short, long): (u64, u64) = (a.bits().min(b.bits()), a.bits().max(b.bits()));
        self.pace == Pace::Sliced && long > fourier::SLICE_BITS && short > 2 * 64
    }

    /// Splits a product into three of half the size, until they fit a slice.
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
