//! Visits a reverse tree depth first.
//!
//! In a reverse tree, the children of a node are the numbers that reach it in one step. A stack
//! holds the nodes that have been found but not yet visited. Each of them is a later sibling of the
//! current node or of one of its ancestors. So the memory use grows with the depth of the tree, and
//! not with its width.

use alloc::vec::Vec;
use core::fmt;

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
/// The iterator panics when it has to yield a node that does not fit `T`. If you have called
/// [`prune`](ReverseTree::prune), it also panics when it skips or counts such a node. To get an
/// error instead, use [`checked`](Self::checked).
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct DepthFirst<T, R = Standard, P = fn(&T) -> bool> {
    branches: Branches<T, R, P>,
    has_started: bool,
    /// The value and depth of the most recently visited node. Its children are computed only when
    /// the next node is requested. If the visited node is at `max_depth`, this field is `None`. It
    /// is also `None` before the first visit and after the iterator has ended.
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

    /// Reports overflow as an error. If a node does not fit `T`, the returned iterator yields an
    /// error and then ends. It does not panic.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(3u8).depth_first().checked().last().unwrap().is_err());
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Whether `prune` has been called on the tree.
    pub(super) fn has_condition(&self) -> bool {
        self.branches.has_condition()
    }

    /// Returns the next node, whose value need not fit `T`.
    #[inline]
    pub(super) fn visit(&mut self) -> Option<Node<Value<T>>> {
        if !self.has_started {
            let root = self.branches.visit_root();
            self.stack.extend(root.map(|root| self.branches.node(root, 0, None)));
            self.has_started = true;
        }
        if let Some((parent, depth)) = &self.unexpanded {
            let first = self.stack.len();
            let node = |child| self.branches.node(child, depth + 1, Some(parent.clone()));
            self.branches.push_children(parent, &mut self.stack, node);
            self.unexpanded = None;
            // The stack is popped from its end, so the first child must come last.
            self.stack[first..].reverse();
        }
        let node = self.stack.pop()?;
        if node.depth < self.branches.max_depth {
            self.unexpanded = Some((node.value.clone(), node.depth));
        }
        Some(node)
    }

    /// Returns the number of remaining nodes.
    #[track_caller]
    fn count_items(mut self) -> usize {
        // A whole tree has the same number of nodes whether it is visited depth first or breadth
        // first. If only the depth is limited, `ReverseTree::count` is much faster than this
        // iterator.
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
