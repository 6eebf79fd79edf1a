use alloc::vec::Vec;
use core::{fmt, iter};

use super::ReverseTree;
use super::node::{Node, Value};
use super::traversal::traverse;
use crate::integers::{Int, Overflow};
use crate::iter::adapters::Checked;
use crate::rules::{ReversibleRule, Standard};

/// Yields the values at each depth of a reverse tree.
///
/// Made by [`ReverseTree::levels`].
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// let widths = ReverseTree::new(1).levels().map(|level| level.len());
/// assert!(widths.take(9).eq([1, 1, 1, 1, 1, 2, 2, 4, 4]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to hand over an item that does not fit `T`. See
/// [`checked`](Self::checked).
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Levels<T, R = Standard, P = fn(&T) -> bool>(pub(super) ReverseTree<T, R, P>);

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Levels<T, R, P> {
    /// Yields an error and ends, instead of panicking, at a level that does not fit `T`.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u8).levels().checked().map_while(Result::ok).count(), 8);
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    fn has_condition(&self) -> bool {
        self.0.has_condition()
    }

    fn visit(&mut self) -> Option<Result<Vec<T>, Overflow>> {
        let first = self.0.visit()?;
        let mut level = iter::once(first).chain(iter::from_fn(|| self.0.visit_in_level()));
        let values = level.by_ref().map(Node::<Value<T>>::into_value).collect();
        // A level that does not fit may be one that is skipped, and the next must follow it.
        level.for_each(drop);
        Some(values)
    }
}

traverse!(Levels<T, R, P>, Vec<T>, core::convert::identity);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Levels<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Levels").field("tree", &self.0).finish_non_exhaustive()
    }
}
