//! Multiplies big numbers in integer arithmetic, by calling another crate. This is the fallback for
//! the module `fourier`, which multiplies by Fourier transforms in floating point.
//!
//! With the feature `fft`, long factors are multiplied by the crate dashu-int, which is quicker for
//! them than num-bigint. The factors are converted to dashu-int's type, and the product is
//! converted back. All other products are computed by num-bigint.
//!
//! Lengths are measured in *limbs*, which are the 64-bit pieces of a number.

use num_bigint::BigUint;

/// Returns `a`·`b`. To square a number, pass the same reference twice. Squaring can be quicker than
/// a general product.
pub fn product(a: &BigUint, b: &BigUint) -> BigUint {
    #[cfg(feature = "fft")]
    if a.bits().min(b.bits()).div_ceil(64) >= dashu::MIN_LIMBS {
        return dashu::product(a, b);
    }
    a * b
}

#[cfg(feature = "fft")]
mod dashu {
    use alloc::vec::Vec;

    use dashu_int::{UBig, Word};
    use num_bigint::BigUint;

    /// dashu-int is used only if both factors have at least this many limbs. For shorter factors,
    /// the conversions take more time than dashu-int saves. Benchmark: `huge`.
    pub const MIN_LIMBS: u64 = 32;

    pub fn product(a: &BigUint, b: &BigUint) -> BigUint {
        let product = if core::ptr::eq(a, b) { import(a).sqr() } else { import(a) * import(b) };
        export(&product)
    }

    /// Builds a number from its limbs, lowest first. num-bigint takes each limb as two halves.
    fn from_limbs(limbs: impl Iterator<Item = u64>) -> BigUint {
        let halves: Vec<[u32; 2]> = limbs.map(|limb| [limb as u32, (limb >> 32) as u32]).collect();
        BigUint::new(halves.into_flattened())
    }

    /// Converts to dashu-int's type.
    fn import(n: &BigUint) -> UBig {
        let words: Vec<Word> = match Word::BITS {
            64 => n.iter_u64_digits().map(|limb| limb as Word).collect(),
            _ => return UBig::from_le_bytes(&n.to_bytes_le()),
        };
        UBig::from_words(&words)
    }

    /// Converts from dashu-int's type.
    #[allow(clippy::useless_conversion, reason = "a word has 32 bits on some targets")]
    fn export(n: &UBig) -> BigUint {
        match Word::BITS {
            64 => from_limbs(n.as_words().iter().map(|&word| word.into())),
            _ => BigUint::from_bytes_le(&n.to_le_bytes()),
        }
    }

    #[cfg(test)]
    mod tests {
        use proptest::prelude::Rng;
        use proptest::test_runner::{RngAlgorithm, TestRng};

        use super::super::product;
        use super::*;

        /// The lengths in limbs at which the method changes. At the first length, this module
        /// changes from num-bigint to dashu-int. At the others, dashu-int 0.6 changes its
        /// algorithm.
        const THRESHOLDS: [usize; 6] = [MIN_LIMBS as usize, 96, 1000, 2500, 4000, 7500];

        #[test]
        fn products_agree_with_num_bigint_across_every_threshold() {
            let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
            let sizes = THRESHOLDS.into_iter().flat_map(|limbs| limbs - 1..=limbs + 1);
            for short in sizes {
                for long in [short, short + 1, 2 * short, 3 * short - 1, 3 * short] {
                    let mut random = |limbs| from_limbs((0..limbs).map(|_| rng.next_u64()));
                    let (a, b) = (random(short), random(long));
                    assert!(product(&a, &b) == &a * &b, "{short} by {long} limbs");

                    // If all the bits of the factors are 1, every intermediate sum is as large as
                    // possible.
                    let ones = |limbs| (BigUint::ONE << (64 * limbs)) - 1u8;
                    let expected = (ones(short) << (64 * long)) - ones(short);
                    assert!(product(&ones(short), &ones(long)) == expected, "{short} by {long}");
                    if long == short {
                        assert!(product(&a, &a) == &a * &a, "square of {short} limbs");
                    }
                }
            }
        }
    }
}
