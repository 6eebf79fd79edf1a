//! The arithmetic that makes folds fast. `docs/algorithms.md` says why each shortcut is exact.
//!
//! `collatz` uses `engine`, which uses `arithmetic`.

pub(crate) mod arithmetic;
pub(crate) mod collatz;
pub(crate) mod engine;
pub(crate) mod tree;
