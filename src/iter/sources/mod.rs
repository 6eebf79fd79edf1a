//! The sources: iterators that begin from a value and not from another iterator.
//!
//! [`Hailstone`] follows a rule forwards from a start, and [`ReverseTree`] follows it backwards
//! from a root. [`Iterate`] applies any function again and again, to values of any type.

mod hailstone;
mod iterate;
mod tree;

pub use hailstone::Hailstone;
pub use iterate::{Iterate, iterate};
pub use tree::{DepthFirst, Levels, Node, ReverseTree, Values, Widths};
