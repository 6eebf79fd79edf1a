use num_bigint::BigInt;

/// n → (multiplier·n + addend) / divisor, for the n at which that is an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Branch {
    pub multiplier: i64,
    pub addend: i64,
    pub divisor: u64,
    /// The inverse mod 2^64 of the divisor's odd part, which divides exactly by multiplying.
    inverse: u64,
}

impl Branch {
    pub const fn new(multiplier: i64, addend: i64, divisor: u64) -> Self {
        let inverse: u64 = inverse_mod_2_64(divisor >> divisor.trailing_zeros());
        Self { multiplier, addend, divisor, inverse }
    }

    #[inline]
    pub fn apply_word(&self, n: i64) -> Option<i64> {
        let sum: i64 = n.checked_mul(self.multiplier)?.checked_add(self.addend)?;
        Some((sum >> self.divisor.trailing_zeros()).wrapping_mul(self.inverse as i64))
    }

    #[inline]
    pub fn apply_small(&self, n: i128) -> Option<i128> {
        let sum: i128 = n.checked_mul(self.multiplier.into())?.checked_add(self.addend.into())?;
        Some(match self.divisor.is_power_of_two() {
            true => sum >> self.divisor.trailing_zeros(),
            false => sum / i128::from(self.divisor),
        })
    }

    pub fn apply_big(&self, n: &mut BigInt) {
        *n *= self.multiplier;
        *n += self.addend;
        match self.divisor.is_power_of_two() {
            true => *n >>= self.divisor.trailing_zeros(),
            false => *n /= self.divisor,
        }
    }
}

/// The inverse of an odd number. Newton's step doubles the correct bits, from three.
pub const fn inverse_mod_2_64(odd: u64) -> u64 {
    let mut inverse: u64 = odd;
    while inverse.wrapping_mul(odd) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
    }
    inverse
}
