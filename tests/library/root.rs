//! These tests use the library through its public API.
//!
//! Many of them compare its results with the module `oracle`, which computes every term in the
//! simplest way. The module `common` has shared helpers. Each other module tests one topic.

mod batches;
mod common;
mod engine;
mod huge;
mod laziness;
mod oracle;
mod panics;
#[cfg(feature = "rayon")]
mod parallel;
mod parity_vectors;
mod piecewise;
mod printing;
mod pruning;
mod published;
mod rules;
mod specialisations;
#[cfg(feature = "serde")]
mod stored;
mod streams;
mod surveys;
mod traits;
mod trajectories;
mod trees;
