use alloc::collections::VecDeque;
use core::{fmt, mem};

use super::branches::Branches;
use super::node::{Node, Value};
use super::traversal::traverse;
use super::{DepthFirst, Levels, Values};
use crate::integers::{Int, Wide};
use crate::iter::adapters::Checked;
use crate::rules::{ReversibleRule, Standard};

/// Every start whose trajectory passes through a root, breadth first and each once.
///
/// Children come in the order of [`ReversibleRule::predecessors`]. The tree is endless unless it
/// is pruned, and it holds at most two levels in memory. Set its options before iterating: they
/// do not bring back what was pruned.
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// assert!(ReverseTree::new(16).max_depth(2).values().eq([16, 32, 5, 64, 10]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to hand over a node that does not fit `T`; nodes that are
/// pruned, skipped or only counted need not fit. See [`checked`](Self::checked).
#[doc(alias = "tree_graph", alias = "inverse")]
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct ReverseTree<T, R = Standard, P = fn(&T) -> bool> {
    branches: Branches<T, R, P>,
    started: bool,
    /// The depth of the level being visited.
    depth: usize,
    /// Siblings that have been found but not yet visited.
    found: VecDeque<Node<Value<T>>>,
    /// What is left to expand of the level above.
    parents: VecDeque<Value<T>>,
    /// What has been visited of this level.
    level: VecDeque<Value<T>>,
}

impl<T: Int> ReverseTree<T> {
    /// The tree of `root` under 3n+1.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(1).values().take(7).eq([1, 2, 4, 8, 16, 32, 5]));
    /// ```
    pub fn new(root: T) -> Self {
        Self::with_rule(root, Standard)
    }
}

impl<T: Int, R: ReversibleRule> ReverseTree<T, R> {
    /// The tree of `root` under `rule`.
    ///
    /// ```
    /// use collatz_iter::{ReverseTree, Shortcut};
    ///
    /// assert!(ReverseTree::with_rule(8, Shortcut).max_depth(1).values().eq([8, 16, 5]));
    /// ```
    pub fn with_rule(root: T, rule: R) -> Self {
        Self {
            branches: Branches::new(root, rule),
            started: false,
            depth: 0,
            found: VecDeque::new(),
            parents: VecDeque::new(),
            level: VecDeque::new(),
        }
    }
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> ReverseTree<T, R, P> {
    /// Leaves out the nodes more than `depth` steps from the root. At 0 only the root is left.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1).max_depth(5).count(), 7);
    /// ```
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.branches.max_depth = depth;
        self
    }

    /// Leaves out each node of greater magnitude than `value`, and everything beyond it. That
    /// includes the root, which leaves nothing.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(1).max_value(16).values().eq([1, 2, 4, 8, 16, 5, 10, 3, 6, 12]));
    /// ```
    pub fn max_value(mut self, value: T) -> Self {
        self.branches.max_value = Some(Wide::of(&value));
        self.found.retain(|node| self.branches.is_within_max_value(&node.value));
        self
    }

    /// Leaves out each value that meets `condition`, and everything beyond it. That includes the
    /// root, which leaves nothing. A later call adds to an earlier one.
    ///
    /// `condition` runs once for each value that is found and within [`max_value`](Self::max_value).
    /// Such a value must then fit `T`, even if it is only skipped or counted.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// // A multiple of 3 has only its double for a predecessor.
    /// let branching = ReverseTree::new(1).prune(|value| value % 3 == 0);
    /// assert_eq!(branching.levels().nth(7), Some(vec![128, 20]));
    /// ```
    pub fn prune<F>(
        self,
        condition: F,
    ) -> ReverseTree<T, R, impl Fn(&T) -> bool + Clone + use<T, R, P, F>>
    where
        P: Clone,
        F: Fn(&T) -> bool + Clone,
    {
        let Self { branches, started, depth, mut found, parents, level } = self;
        found.retain(|node| !node.value.meets(&condition));
        ReverseTree { branches: branches.pruned(condition), started, depth, found, parents, level }
    }

    /// Yields only the value of each node.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1).max_depth(10).values().max(), Some(1024));
    /// ```
    pub fn values(self) -> Values<Self> {
        Values(self)
    }

    /// Yields the values at each depth together, beginning with what is left of the current one.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1).levels().nth(7), Some(vec![128, 21, 20, 3]));
    /// ```
    pub fn levels(self) -> Levels<T, R, P> {
        Levels(self)
    }

    /// Visits the same nodes from the root, each before its children and those before its next
    /// sibling, in memory proportional to the depth. Without pruning it never leaves the first
    /// branch.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(16).max_depth(2).depth_first().values().eq([16, 32, 64, 5, 10]));
    /// ```
    pub fn depth_first(self) -> DepthFirst<T, R, P> {
        DepthFirst::new(self.branches)
    }

    /// Yields an error and ends, instead of panicking, at a node that does not fit `T`.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// let overflow = ReverseTree::new(1u8).checked().find_map(Result::err).unwrap();
    /// assert_eq!(overflow.step(), Some(8));
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    pub(super) fn has_condition(&self) -> bool {
        self.branches.has_condition()
    }

    /// The next node at the current depth.
    #[inline]
    pub(super) fn visit_in_level(&mut self) -> Option<Node<Value<T>>> {
        if self.depth > self.branches.max_depth {
            return None;
        }
        while self.found.is_empty() {
            let parent = self.parents.pop_front()?;
            self.branches.children(&parent, self.depth, |child| self.found.push_back(child));
        }
        self.found.pop_front().inspect(|node| self.level.push_back(node.value.clone()))
    }

    #[cold]
    fn visit_next_level(&mut self) -> Option<Node<Value<T>>> {
        if !mem::replace(&mut self.started, true) {
            self.found.extend(self.branches.root());
        } else if self.depth < self.branches.max_depth && !self.level.is_empty() {
            mem::swap(&mut self.parents, &mut self.level);
            self.depth += 1;
        }
        self.visit_in_level()
    }

    #[inline]
    pub(super) fn visit(&mut self) -> Option<Node<Value<T>>> {
        self.visit_in_level().or_else(|| self.visit_next_level())
    }
}

traverse!(ReverseTree<T, R, P>, Node<T>, Node::narrow);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for ReverseTree<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReverseTree")
            .field("branches", &self.branches)
            .field("depth", &self.depth)
            .finish_non_exhaustive()
    }
}
