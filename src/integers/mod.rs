//! The integer types that terms can have, and the error for a term that does not fit.
//!
//! The module `primitive` implements the public trait [`Int`] for the primitive integers. The
//! module `big` implements it for `BigUint` and `BigInt`.
//!
//! Generic code is compiled again for each integer type. To avoid that, most of the library works
//! on one type, [`Wide`], which can hold the value of any `Int`.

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
