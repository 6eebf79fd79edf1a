//! The iterator over the levels of a reverse tree. A level is all the values at one depth.
//!
//! The iterator wraps a [`ReverseTree`], which visits the nodes breadth first. Each item collects
//! the nodes of one level. No node of the next level is computed until that level is requested.

use alloc::vec::Vec;
use core::{fmt, mem};

use super::{ReverseTree, impl_iterator};
use crate::integers::{Int, Overflow};
use crate::iter::adapters::Checked;
use crate::kernels::budget::Budget;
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
pub struct Levels<T, R = Standard, P = fn(&T) -> bool> {
    tree: ReverseTree<T, R, P>,
    /// As much of the next item as has been collected.
    next: Result<Vec<T>, Overflow>,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Levels<T, R, P> {
    pub(super) fn new(tree: ReverseTree<T, R, P>) -> Self {
        Self { tree, next: Ok(Vec::new()) }
    }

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
        self.tree.has_condition()
    }

    #[cfg(feature = "std")]
    pub(crate) fn rule(&self) -> &R {
        self.tree.rule()
    }

    /// Collects the next item, which is the next node and the rest of its level. Returns false if
    /// the budget runs out first.
    pub(crate) fn prepare(&mut self, budget: &mut Budget) -> bool {
        loop {
            let is_complete = self.tree.visit_level(budget, |value, depth| {
                match (&mut self.next, value.clone().narrow(depth)) {
                    (Ok(values), Ok(value)) => values.push(value),
                    (_, Err(overflow)) => self.next = Err(overflow),
                    (Err(_), Ok(_)) => {}
                }
            });
            if !is_complete || self.has_collected() || !self.tree.begin_next_level() {
                return is_complete;
            }
        }
    }

    fn has_collected(&self) -> bool {
        !self.next.as_ref().is_ok_and(Vec::is_empty)
    }

    /// Returns the next level, or an error if one of its values does not fit `T`. Returns `None` if
    /// the tree has ended.
    fn visit(&mut self) -> Option<Result<Vec<T>, Overflow>> {
        self.prepare(&mut { Budget::ENDLESS });
        self.has_collected().then(|| mem::replace(&mut self.next, Ok(Vec::new())))
    }

    /// Returns the number of levels that are left.
    #[track_caller]
    fn count_items(mut self) -> usize {
        let mut levels = usize::from(self.has_collected() && self.skip_item());
        while self.tree.skip_level(&mut 0).is_some() {
            levels += 1;
        }
        levels
    }
}

// This implements `Iterator` from the methods `has_condition`, `visit` and `count_items`.
impl_iterator!(Levels<T, R, P>, Vec<T>, core::convert::identity);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Levels<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Levels").field("tree", &self.tree).finish_non_exhaustive()
    }
}
