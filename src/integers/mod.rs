//! The integer types that terms can have, and the error for a term that does not fit.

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
