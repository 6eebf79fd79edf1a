//! Verification: showing that each start of a range falls below itself or joins the trajectory of
//! a smaller one, its *witness*.
//!
//! The sieves are those of Angeltveit, arXiv:2602.10466: a depth-first search over the low bits,
//! then a look-ahead and a sieve mod 9. What is left is walked in vector lanes.

mod look_ahead;
mod pursuit;
#[expect(clippy::module_inception, reason = "a file is named for its type")]
mod sieve;
mod stragglers;
#[cfg(test)]
mod tests;

pub use sieve::{Leftovers, Sieve};
