//! Stands in for the transforms where they cannot be built. Every product is then exact from the
//! outset.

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

pub type Operand<'a> = (&'a BigUint, &'a mut Option<Spectrum>);

pub fn product(_: &mut Plans, _: Operand<'_>, _: Option<Operand<'_>>) -> Option<BigUint> {
    None
}
