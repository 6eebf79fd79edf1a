//! The iterator over the number of nodes at each depth of a tree.
//!
//! The first level is always visited, because the tree may be partly consumed. If only the depth
//! limits the tree, that level is then handed to a [`LevelCounter`], which counts the later ones.
//! `max_value` and `prune` look at each value, so with them every level is visited.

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
/// The iterator panics if the tree has a condition from [`prune`](ReverseTree::prune), and a value
/// for that condition does not fit `T`. In other trees, no value has to fit.
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Widths<T, R = Standard, P = fn(&T) -> bool> {
    tree: ReverseTree<T, R, P>,
    /// Once this is present, it counts all further levels, and `tree` only provides the rule.
    counter: Option<LevelCounter>,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Widths<T, R, P> {
    pub(super) fn new(tree: ReverseTree<T, R, P>) -> Self {
        Self { tree, counter: None }
    }

    /// The sum of all the widths. No width may have been yielded yet. The sum is wider than `u64`,
    /// because the tree of 3 has one node at each of the 2^64 possible depths.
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
            let width = self.tree.skip_level()?;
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
