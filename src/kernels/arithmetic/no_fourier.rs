//! Stands in for the transforms where they cannot be built. Every product is then exact from the
//! outset.

use num_bigint::BigUint;

pub const MIN_LIMBS: usize = usize::MAX;

/// The longest factor of one slice, whose product takes about a millisecond.
pub const SLICE_BITS: u64 = 1 << 17;

#[derive(Debug)]
pub enum Spectrum {}

#[derive(Debug, Default)]
pub struct Plans {}

pub type Operand<'a> = (&'a BigUint, &'a mut Option<Spectrum>);

pub fn product(_: &mut Plans, _: Operand<'_>, _: Option<Operand<'_>>) -> Option<BigUint> {
    None
}
