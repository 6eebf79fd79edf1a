//! The integer types that terms can have, and the error for a term that does not fit.

mod big;
mod int;
mod overflow;
mod primitive;
mod wide;

pub use int::Int;
pub(crate) use int::Repr;
pub use overflow::Overflow;
pub(crate) use wide::Wide;
