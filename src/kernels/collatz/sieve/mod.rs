//! Verification: showing that each start of a range falls below itself or joins the trajectory of
//! a smaller one, its *witness*.
//!
//! ```text
//! search the low bits depth first, and keep the residues that have no witness so far
//! drop their starts 64 at a time, by a table that looks further ahead and by a sieve mod 9
//! pursue the rest in vector lanes, and the few stragglers one by one
//! ```
//!
//! The sieves are those of Angeltveit, arXiv:2602.10466. See "Verification" in `docs/algorithms.md`.

mod look_ahead;
mod pursuit;
#[expect(clippy::module_inception, reason = "a file is named for its type")]
mod sieve;
mod stragglers;
#[cfg(test)]
mod tests;

pub use sieve::{Leftovers, Sieve};
