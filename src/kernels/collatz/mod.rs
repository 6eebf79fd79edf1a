//! What is true of 3n+1 alone: tables built at compile time, classes of starts, and sieves.
//!
//! These kernels count *halvings*, the steps of the shortcut rule, and the odd steps among them.
//! Whatever outgrows them goes to the engine.

pub(crate) mod lanes;
mod peaks;
mod prefix;
#[cfg(feature = "std")]
pub(crate) mod range;
#[cfg(feature = "std")]
pub(crate) mod sieve;
mod table;
mod witnesses;
mod word;

pub(crate) use peaks::{WordPeak, peak_of};
#[cfg(feature = "std")]
pub(crate) use prefix::Prefix;
pub(crate) use prefix::Side;
pub(crate) use word::{steps_below_start, steps_to_one};

pub(crate) use super::engine::Counting;
