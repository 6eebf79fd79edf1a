//! The iterator over the widths of a reverse tree. A *level* is all the nodes at one depth, and its
//! *width* is the number of those nodes.
//!
//! The iterator is made from a [`ReverseTree`], which may already have yielded some nodes. So it
//! begins at the tree's current level, and visits the remaining nodes of that level to count them.
//! Normally that level is then moved into a [`LevelCounter`], which needs little memory to count
//! the later levels. However, the tree's options `max_value` and `prune` must test the value of
//! each node. If either option is set, every node of every level is visited.

use core::fmt;
use core::iter::FusedIterator;

use super::ReverseTree;
use super::counter::LevelCounter;
use crate::integers::Int;
use crate::rules::{ReversibleRule, Standard};

/// Yields the number of nodes at each depth of a reverse tree.
///
/// Made by [`ReverseTree::widths`].
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// assert!(ReverseTree::new(1u64).widths().take(9).eq([1, 1, 1, 1, 1, 2, 2, 4, 4]));
/// ```
///
/// # Panics
///
/// If you have called [`prune`](ReverseTree::prune), the values of the nodes are passed to your
/// closure. The iterator panics if such a value does not fit `T`. Without `prune`, no value has to
/// fit.
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Widths<T, R = Standard, P = fn(&T) -> bool> {
    tree: ReverseTree<T, R, P>,
    /// Once this field is `Some`, the counter handles all further levels, and `tree` only provides
    /// the rule.
    counter: Option<LevelCounter>,
    /// The count for [`ReverseTree::skip_level`].
    skipped: u64,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Widths<T, R, P> {
    pub(super) fn new(tree: ReverseTree<T, R, P>) -> Self {
        Self { tree, counter: None, skipped: 0 }
    }

    /// Returns the sum of all the widths. Call this only before the first width has been yielded.
    ///
    /// The sum can be too large for `u64`. For example, under 3n+1 the tree of 3 is 3, 6, 12 and so
    /// on. It has one node at each depth from 0 to `usize::MAX`, which makes 2^64 nodes on a 64-bit
    /// target.
    #[track_caller]
    pub(super) fn count_nodes(mut self) -> u128 {
        let mut nodes = 0;
        while let Some(width) = self.next() {
            nodes += u128::from(width);
            if let Some(counter) = self.counter.take() {
                return nodes + u128::from(counter.count_nodes(self.tree.rule()));
            }
        }
        nodes
    }
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Iterator for Widths<T, R, P> {
    type Item = u64;

    #[track_caller]
    fn next(&mut self) -> Option<u64> {
        self.nth(0)
    }

    #[track_caller]
    fn nth(&mut self, mut n: usize) -> Option<u64> {
        loop {
            if let Some(counter) = &mut self.counter {
                return counter.nth_width(self.tree.rule(), n);
            }
            let width = self.tree.skip_level(&mut self.skipped)?;
            self.counter = self.tree.take_counter();
            if n == 0 {
                return Some(width);
            }
            n -= 1;
        }
    }
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> FusedIterator for Widths<T, R, P> {}

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Widths<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Widths").field("tree", &self.tree).finish_non_exhaustive()
    }
}
