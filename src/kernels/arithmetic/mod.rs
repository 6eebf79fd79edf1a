//! Products, powers and quotients of huge numbers. See "Products" in `docs/algorithms.md`.
//!
//! They are `async` only so that they can pause: one recursion serves both the folds, which run it
//! to its end, and the futures, which run it a slice at a time.

mod division;
mod exact;
#[cfg_attr(not(all(feature = "fft", feature = "std", any(unix, windows))), path = "no_fourier.rs")]
mod fourier;
mod multiplier;
mod pace;

pub use division::{div_rem, split_bits};
pub use multiplier::{Factor, Multiplier};
pub use pace::{Pace, Resumable, complete};
