//! The iterator over the levels of a reverse tree. A level is all the values at one depth.
//!
//! The iterator wraps a [`ReverseTree`], which visits the nodes breadth first. Each item collects
//! the nodes of one level. No node of the next level is computed until that level is requested.

use alloc::vec::Vec;
use core::fmt;

use super::{ReverseTree, impl_iterator};
use crate::integers::{Int, Overflow};
use crate::iter::adapters::Checked;
use crate::rules::{ReversibleRule, Standard};

/// Yields one `Vec` for each depth of a reverse tree. The `Vec` holds all the values at that depth.
///
/// Made by [`ReverseTree::levels`].
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// let levels = ReverseTree::new(16u64).max_depth(2).levels();
/// assert!(levels.eq([vec![16], vec![32, 5], vec![64, 10]]));
/// ```
///
/// # Panics
///
/// If the next level to yield has a value that does not fit `T`, the iterator panics. To get an
/// error instead, use [`checked`](Self::checked).
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Levels<T, R = Standard, P = fn(&T) -> bool>(pub(super) ReverseTree<T, R, P>);

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Levels<T, R, P> {
    /// Returns an iterator that does not panic on overflow. If a level has a value that does not
    /// fit `T`, that iterator yields an error and then ends.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u8).levels().checked().map_while(Result::ok).count(), 8);
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Whether `prune` has been called on the tree.
    fn has_condition(&self) -> bool {
        self.0.has_condition()
    }

    /// Visits the next node and the rest of its level. Returns the values of those nodes. If a
    /// value does not fit `T`, returns an error instead. Returns `None` if the tree has ended.
    fn visit(&mut self) -> Option<Result<Vec<T>, Overflow>> {
        let mut values = Vec::new();
        let mut next = Some(self.0.visit()?);
        while let Some(node) = next {
            match node.into_value() {
                Ok(value) => values.push(value),
                Err(overflow) => {
                    // `nth` and `last` ignore an error in a level that they skip, and ask for the
                    // next level. So pass over the rest of the current level.
                    while self.0.visit_in_level().is_some() {}
                    return Some(Err(overflow));
                }
            }
            next = self.0.visit_in_level();
        }
        Some(Ok(values))
    }

    /// Returns the number of levels that are left.
    #[track_caller]
    fn count_items(mut self) -> usize {
        let mut levels = 0;
        while self.0.skip_level().is_some() {
            levels += 1;
        }
        levels
    }
}

// This implements `Iterator` from the methods `has_condition`, `visit` and `count_items`.
impl_iterator!(Levels<T, R, P>, Vec<T>, core::convert::identity);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Levels<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Levels").field("tree", &self.0).finish_non_exhaustive()
    }
}
