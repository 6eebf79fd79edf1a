//! Products, powers and quotients of huge numbers. See "Products" in `docs/algorithms.md`.
//!
//! They are `async` only so that they can pause: one recursion serves both the folds, which run it
//! to its end, and the futures, which run it a slice at a time.

mod division;
mod exact;
mod pace;
mod product;

pub use division::div_rem;
pub use pace::{Pace, Resumable, complete};
pub use product::{power, product, split_bits};
