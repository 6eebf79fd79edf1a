//! The library, tested through its public API against a naive walk.

mod common;
mod engine;
mod habits;
mod huge;
mod laziness;
mod oracle;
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
