//! Visits a reverse tree depth first.
//!
//! A stack holds the siblings that are still to be visited, at every depth on the path from the
//! root to the current node. The memory therefore grows with the depth of the tree and not with its
//! width.

use alloc::vec::Vec;
use core::{fmt, mem};

use super::branches::Branches;
use super::node::{Node, Value};
use super::{ReverseTree, Values, impl_iterator};
use crate::integers::Int;
use crate::iter::adapters::Checked;
use crate::rules::{ReversibleRule, Standard};

/// Yields the nodes of a reverse tree depth first.
///
/// Made by [`ReverseTree::depth_first`](crate::ReverseTree::depth_first).
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// let depths = ReverseTree::new(16u64).max_depth(2).depth_first().map(|node| node.depth);
/// assert!(depths.eq([0, 1, 2, 1, 2]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield an item that does not fit `T`. See
/// [`checked`](Self::checked).
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct DepthFirst<T, R = Standard, P = fn(&T) -> bool> {
    branches: Branches<T, R, P>,
    has_started: bool,
    /// The node visited last and its depth. Its children are not computed until they are wanted.
    unexpanded: Option<(Value<T>, usize)>,
    /// The nodes that have been found but not visited. The last one is visited next.
    stack: Vec<Node<Value<T>>>,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> DepthFirst<T, R, P> {
    pub(super) fn new(branches: Branches<T, R, P>) -> Self {
        Self { branches, has_started: false, unexpanded: None, stack: Vec::new() }
    }

    /// Yields only the value of each node.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(3u64).depth_first().values().take(4).eq([3, 6, 12, 24]));
    /// ```
    pub fn values(self) -> Values<Self> {
        Values(self)
    }

    /// Yields an error and ends, instead of panicking, at a node that does not fit `T`.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(3u8).depth_first().checked().last().unwrap().is_err());
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    pub(super) fn has_condition(&self) -> bool {
        self.branches.has_condition()
    }

    /// Returns the next node, whose value need not fit `T`.
    #[inline]
    pub(super) fn visit(&mut self) -> Option<Node<Value<T>>> {
        if !mem::replace(&mut self.has_started, true)
            && let Some(root) = self.branches.visit_root()
        {
            self.stack.push(self.branches.node(root, 0, None));
        }
        if let Some((parent, depth)) = self.unexpanded.take() {
            let first = self.stack.len();
            self.branches.for_each_child(&parent, |child| {
                self.stack.push(self.branches.node(child, depth + 1, Some(parent.clone())));
            });
            self.stack[first..].reverse();
        }
        let node = self.stack.pop()?;
        if node.depth < self.branches.max_depth {
            self.unexpanded = Some((node.value.clone(), node.depth));
        }
        Some(node)
    }

    #[track_caller]
    fn count_items(mut self) -> usize {
        // The order makes no difference to the count of a whole tree, and this way is much faster.
        if !self.has_started && self.branches.is_limited_only_by_depth() {
            return ReverseTree::from_branches(self.branches).count();
        }
        let mut nodes = 0;
        while self.skip_item() {
            nodes += 1;
        }
        nodes
    }
}

impl_iterator!(DepthFirst<T, R, P>, Node<T>, Node::narrow);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for DepthFirst<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DepthFirst")
            .field("branches", &self.branches)
            .field("stack", &self.stack)
            .finish_non_exhaustive()
    }
}
