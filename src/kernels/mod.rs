//! The private, low-level routines that make the library fast.
//!
//! Methods such as `count` and `outcome` give one result for a whole trajectory. With the routines
//! here, such methods can take many steps at once instead of computing every term.
//! `docs/algorithms.md` explains why the results are still exact.
//!
//! | module | job |
//! |---|---|
//! | `budget` | measures work, so that a long computation can pause |
//! | `arithmetic` | multiplies and divides very large integers |
//! | `engine` | moves along a trajectory under any rule, by many steps at once where it can |
//! | `collatz` | holds what is specific to 3n+1: tables, SIMD code and sieves |
//! | `tree` | counts the starts whose trajectories reach a given term under 3n+1 |
//!
//! Each module uses only the modules that are above it in this table.

pub(crate) mod arithmetic;
pub(crate) mod budget;
pub(crate) mod collatz;
pub(crate) mod engine;
pub(crate) mod tree;
