//! The iterator over the levels of a tree. A level is all the values at one depth.
//!
//! It takes nodes from the breadth-first tree until the depth would change, so it computes nothing
//! of the next level before that level is asked for.

use alloc::vec::Vec;
use core::fmt;

use super::{ReverseTree, impl_iterator};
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
/// let levels = ReverseTree::new(16u64).max_depth(2).levels();
/// assert!(levels.eq([vec![16], vec![32, 5], vec![64, 10]]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield a level with a value that does not fit `T`. See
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

    /// Visits the rest of the level, and returns its values or the first overflow among them.
    fn visit(&mut self) -> Option<Result<Vec<T>, Overflow>> {
        let mut values = Vec::new();
        let mut next = Some(self.0.visit()?);
        while let Some(node) = next {
            match node.into_value() {
                Ok(value) => values.push(value),
                Err(overflow) => {
                    // The caller may be skipping this level, so move to its end all the same.
                    while self.0.visit_in_level().is_some() {}
                    return Some(Err(overflow));
                }
            }
            next = self.0.visit_in_level();
        }
        Some(Ok(values))
    }

    #[track_caller]
    fn count_items(mut self) -> usize {
        let mut levels = 0;
        while self.0.skip_level().is_some() {
            levels += 1;
        }
        levels
    }
}

impl_iterator!(Levels<T, R, P>, Vec<T>, core::convert::identity);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Levels<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Levels").field("tree", &self.0).finish_non_exhaustive()
    }
}
