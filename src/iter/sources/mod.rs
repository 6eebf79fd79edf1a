//! The sources. A source is an iterator that is made from a value, and not from another iterator.
//!
//! A *rule*, such as 3n+1, takes each number to the next number of a sequence. [`Hailstone`]
//! follows a rule forwards from a first term. [`ReverseTree`] follows a rule backwards, to find the
//! numbers that lead to a given root. [`Iterate`] applies any function repeatedly, to values of any
//! type.

mod hailstone;
mod iterate;
mod tree;

pub use hailstone::Hailstone;
pub use iterate::{Iterate, iterate};
pub use tree::{DepthFirst, Levels, Node, ReverseTree, Values, Widths};
