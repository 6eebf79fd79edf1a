//! Products, powers and quotients of huge numbers. See "Products" in `docs/algorithms.md`.
//!
//! A [`Multiplier`] chooses a method by the size of the factors. Its functions are `async` only so
//! that they can pause when its budget is spent. The same code thus serves a fold, whose budget is
//! endless, and a future, which must give other tasks their turn.

mod division;
mod exact;
#[cfg_attr(not(all(feature = "fft", feature = "std", any(unix, windows))), path = "no_fourier.rs")]
mod fourier;
mod multiplier;

pub use division::{div_rem, split_bits};
pub use multiplier::{Factor, Multiplier};
