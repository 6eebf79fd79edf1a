//! The arithmetic that makes folds fast. `docs/algorithms.md` explains why each method is exact.
//!
//! | module | job |
//! |---|---|
//! | `budget` | counts effort, so that long work can pause |
//! | `arithmetic` | multiplies and divides huge numbers |
//! | `engine` | moves along a trajectory under any rule, by jumps where it can |
//! | `collatz` | holds the tables, vector code and sieves that work for 3n+1 alone |
//!
//! Each module uses only those above it.

pub(crate) mod arithmetic;
pub(crate) mod budget;
pub(crate) mod collatz;
pub(crate) mod engine;
pub(crate) mod tree;
