//! The integer types that terms can have, and the error for a term that does not fit.
//!
//! The public trait [`Int`] is implemented for the primitive integers in `primitive`, and for
//! `BigUint` and `BigInt` in `big`. Code that should be compiled only once converts any `Int` to a
//! [`Wide`], which can hold every integer.

mod big;
#[cfg(feature = "serde")]
pub(crate) mod decimal;
mod int;
mod overflow;
mod primitive;
mod start;
mod wide;

pub use int::Int;
pub(crate) use int::Repr;
pub use overflow::Overflow;
pub use start::Start;
pub(crate) use wide::Wide;
