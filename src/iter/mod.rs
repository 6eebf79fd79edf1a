//! The iterators of this crate, and the functions for stopping times.
//!
//! - [`sources`] has the iterators that begin from a value, such as a start.
//! - [`adapters`] has the iterators that wrap another iterator.
//! - [`folds`] has the functions that return the stopping times of one start.
//! - [`walk`] follows a trajectory to its end, and chooses the kernels that do so most quickly. The
//!   other three modules are built on it.

pub mod adapters;
pub mod folds;
pub mod sources;
pub mod walk;
