//! These tests use the library through its public API.
//!
//! Many of them compare its results with the module `oracle`, which computes every term in the
//! simplest way. The module `common` has shared helpers. Each other module tests one topic.

mod common;
mod engine;
mod habits;
mod huge;
mod laziness;
mod oracle;
mod panics;
mod piecewise;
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
