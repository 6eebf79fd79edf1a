//! The iterators of this crate, and the functions that count the steps of a single trajectory.
//!
//! - [`sources`] has the iterators that are made from a number, such as `Hailstone`.
//! - [`adapters`] has the iterators that wrap another iterator.
//! - [`folds`] has the functions `stopping_time` and `total_stopping_time`.
//! - [`walk`] follows a trajectory from its first term to its end, by the quickest method that
//!   applies. The other three modules are built on it.

pub mod adapters;
mod endless;
pub mod folds;
pub mod sources;
pub mod walk;
