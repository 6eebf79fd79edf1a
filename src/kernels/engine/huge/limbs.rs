//! A big integer that can drop its lowest 64 bits cheaply, and can be multiplied in place.
//!
//! The module `recursion` advances a very large term in a loop. It writes the term in a base W that
//! is at most 2^64, and calls each digit in that base a *word*. Each iteration removes the lowest
//! word. It then multiplies the rest of the term by a number, and adds another number. The removed
//! word decides those two numbers.
//!
//! A big integer is stored in 64-bit pieces, called *limbs*. Under rules such as 3n+1, W is 2^64,
//! so a word is exactly one limb. [`Limbs`] is used for those rules.
//!
//! With a `BigInt`, removing the lowest limb would move all the other limbs. `Limbs` only advances
//! an index. For example, 5·2^64 + 7 has the limbs `[7, 5]`. `take_word` returns 7 and leaves 5.
//! Then `multiply_add(3, 1)` turns the 5 into 5·3 + 1 = 16.

use alloc::vec::Vec;

use num_bigint::{BigInt, Sign};

/// A signed integer from which the lowest limb can be removed.
pub struct Limbs {
    is_negative: bool,
    /// The magnitude, with the lowest limb first.
    limbs: Vec<u64>,
    /// The index of the lowest limb. The limbs before it have been removed.
    first: usize,
}

impl Limbs {
    /// Copies `n`, and reserves enough memory to process the given number of words. Each word needs
    /// one call of `multiply_add`, and each call lengthens the number by at most two limbs. During
    /// a call there is also a third new limb, which is zero and is removed again.
    pub fn new(n: &BigInt, words: u64) -> Self {
        let mut limbs = Vec::with_capacity(n.iter_u64_digits().len() + 2 * words as usize + 2);
        limbs.extend(n.iter_u64_digits());
        Self { is_negative: n.sign() == Sign::Minus, limbs, first: 0 }
    }

    /// Removes the lowest limb and returns it, with the sign of the number.
    ///
    /// If the number was h·2^64 + x, it becomes h and the result is x. For a negative number, both
    /// h and x are negative or zero.
    #[inline]
    pub fn take_word(&mut self) -> i128 {
        let Some(&low) = self.limbs.get(self.first) else { return 0 };
        self.first += 1;
        if self.is_negative { -i128::from(low) } else { low.into() }
    }

    /// Replaces the number n by n·`multiplier` + `addend`.
    #[inline]
    pub fn multiply_add(&mut self, multiplier: i128, addend: i128) {
        self.is_negative ^= multiplier < 0;
        let factor = multiplier.unsigned_abs();
        let limbs = &mut self.limbs[self.first..];
        let (low, high) = (factor as u64, (factor >> 64) as u64);
        let mut carry: u128 = 0;
        // Multiply the magnitude by `factor`. The loop is simpler if `factor` fits one limb.
        if high == 0 {
            let step = |carry: u64, limb: &mut u64| {
                let (product, next_carry) = limb.carrying_mul(low, carry);
                *limb = product;
                next_carry
            };
            carry = limbs.iter_mut().fold(0, step).into();
        } else {
            for limb in limbs {
                let (sum, middle) = limb.carrying_mul(low, carry as u64);
                carry = u128::from(*limb) * u128::from(high) + u128::from(middle) + (carry >> 64);
                *limb = sum;
            }
        }
        // The extra zero limb makes room for a carry from the addition.
        self.limbs.extend([carry as u64, (carry >> 64) as u64, 0]);
        // Adding to a negative number is the same as subtracting from its magnitude.
        self.add(if self.is_negative { -addend } else { addend });
        // Remove the leading zero limbs.
        while self.limbs.len() > self.first && self.limbs.pop_if(|limb| *limb == 0).is_some() {}
    }

    /// Adds `carry` to the magnitude. If the sum is negative, the number changes sign.
    #[inline]
    fn add(&mut self, mut carry: i128) {
        for limb in &mut self.limbs[self.first..] {
            if carry == 0 {
                return;
            }
            let sum = carry + i128::from(*limb);
            (*limb, carry) = (sum as u64, sum >> 64);
        }
        // A negative carry means that the sum is negative, and that the limbs hold its two's
        // complement. Inverting the bits and adding 1 gives its magnitude.
        if carry < 0 {
            self.limbs[self.first..].iter_mut().for_each(|limb| *limb = !*limb);
            self.is_negative ^= true;
            self.add(1);
        }
    }

    pub fn into_big(self) -> BigInt {
        // `BigInt::new` takes 32-bit digits, so each limb is split in two.
        let halves =
            self.limbs[self.first..].iter().map(|&limb| [limb as u32, (limb >> 32) as u32]);
        let sign = if self.is_negative { Sign::Minus } else { Sign::Plus };
        BigInt::new(sign, halves.collect::<Vec<[u32; 2]>>().into_flattened())
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn limbs_multiply_and_add_as_num_bigint_does() {
        let sizes: [i128; 6] = [1, 3, (1 << 64) - 1, 1 << 64, (1 << 64) + 1, (1 << 126) - 1];
        let signed = || sizes.into_iter().flat_map(|n| [n, -n]);
        for (n, shift, multiplier, addend) in
            iproduct!(signed().chain([0]), [0, 64, 130], signed(), signed())
        {
            let n: BigInt = BigInt::from(n) << shift;
            let mut limbs = Limbs::new(&n, 1);
            let high: BigInt = (&n - limbs.take_word()) >> 64;
            limbs.multiply_add(multiplier, addend);
            assert_eq!(limbs.into_big(), high * multiplier + addend);
        }
    }
}
