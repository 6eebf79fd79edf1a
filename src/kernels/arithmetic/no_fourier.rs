//! A replacement for the module `fourier`, in builds that lack that module.
//!
//! The real module multiplies by Fourier transforms. It needs the features `fft` and `std`, and a
//! Unix or Windows target. This replacement has the same items, so that the caller needs no `cfg`.
//! Its [`product`] always returns `None`, and the caller then multiplies in integer arithmetic.
//!
//! Lengths are measured in *limbs*, which are the 64-bit pieces of a number.

use num_bigint::BigUint;

/// Transforms would be used for factors of at least this many limbs. No factor is so long.
pub const MIN_LIMBS: usize = usize::MAX;

/// Estimates the work of a multiplication, divided by the number of limbs in the longer factor.
/// That quotient depends only on the length of the shorter factor. The unit is one operation on
/// machine words.
///
/// Let the shorter factor have n limbs. If n is below 64, num-bigint uses long multiplication,
/// which takes n operations for each limb. For greater n, num-bigint's total time grows roughly as
/// n^1.5, which is √n for each limb. The code uses 8√n, so that the two estimates are equal at
/// n = 64.
pub fn effort_per_limb(shorter_limbs: u64) -> u64 {
    shorter_limbs.min(8 * shorter_limbs.isqrt())
}

/// The Fourier transform of a factor. No such value exists in this build.
#[derive(Debug)]
pub enum Spectrum {}

/// The cache of prepared transforms, which is empty in this build.
#[derive(Debug, Default)]
pub struct Plans {}

/// The second factor of a product. The real module `fourier` describes the variants.
#[expect(dead_code, reason = "nothing is multiplied here")]
pub enum Operand<'a> {
    Same,
    Once(&'a BigUint),
    Kept(&'a BigUint, &'a mut Option<Spectrum>),
}

/// Always returns `None`, which tells the caller to multiply in integer arithmetic.
pub fn product(
    _: &mut Plans,
    _: bool,
    _: &BigUint,
    _: Option<Spectrum>,
    _: Operand<'_>,
) -> Option<BigUint> {
    None
}
