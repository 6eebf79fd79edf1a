//! This takes the place of the module `fourier` where that cannot be built. It refuses every product,
//! so all are done in integer arithmetic.

use num_bigint::BigUint;

pub const MIN_LIMBS: usize = usize::MAX;

/// The effort of a product for each limb of its longer factor. Below 64 limbs num-bigint uses long
/// multiplication, and above that its time grows roughly as the power 1.5 of the length.
pub fn effort_per_limb(shorter_limbs: u64) -> u64 {
    shorter_limbs.min(8 * shorter_limbs.isqrt())
}

#[derive(Debug)]
pub enum Spectrum {}

#[derive(Debug, Default)]
pub struct Plans {}

#[expect(dead_code, reason = "nothing is multiplied here")]
pub enum Operand<'a> {
    Same,
    Once(&'a BigUint),
    Kept(&'a BigUint, &'a mut Option<Spectrum>),
}

pub fn product(
    _: &mut Plans,
    _: bool,
    _: &BigUint,
    _: Option<Spectrum>,
    _: Operand<'_>,
) -> Option<BigUint> {
    None
}
