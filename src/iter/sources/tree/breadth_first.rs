//! [`ReverseTree`], which holds the options of a tree and visits the tree's nodes breadth first.
//!
//! A *level* is all the nodes at one depth. The iterator stores two lists of values. One list is
//! the previous level, whose values are the *parents*. The other is the part of the current level
//! that has been found so far. To *expand* a parent is to add its children to the current level.
//! The next parent is expanded only when every value found so far has been visited. When no parent
//! is left, the values of the current level become the parents.

use alloc::vec::Vec;
use core::convert::identity;
use core::{fmt, mem};

use super::branches::Branches;
use super::counter::{LevelCounter, TOO_MANY_NODES};
use super::node::{Node, Value};
use super::{DepthFirst, Levels, Values, Widths, impl_iterator};
use crate::integers::{Int, Overflow, Wide};
use crate::iter::adapters::Checked;
use crate::kernels::budget::Budget;
use crate::rules::{ReversibleRule, Standard, counting};

/// The effort of finding or storing one node, apart from the size of its value.
const NODE_EFFORT: u64 = 16;

/// Yields every number whose trajectory passes through a given root. Each number is yielded once,
/// as a [`Node`], in breadth-first order.
///
/// The children of a node are the numbers that reach it in one step. They come in the order of
/// [`ReversibleRule::predecessors`]. The tree is usually endless, so limit it with
/// [`max_depth`](Self::max_depth), [`max_value`](Self::max_value) or [`prune`](Self::prune). Set
/// these options before iterating, because changing them later does not bring back nodes that were
/// left out.
///
/// A level is all the nodes at one depth. The iterator holds at most two levels in memory. If
/// `max_depth` is the only limit, `count` can be much faster than iterating, and can need much less
/// memory. It counts the nodes in the same way as [`widths`](Self::widths).
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// assert!(ReverseTree::new(16u64).max_depth(2).values().eq([16, 32, 5, 64, 10]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield a node that does not fit `T`. Under 3n+1 the greatest
/// value doubles at each level, so give the root a wide type. A literal `1` without a suffix is an
/// `i32`, which overflows at depth 31. To get an error instead of a panic, use
/// [`checked`](Self::checked).
///
/// A node need not fit `T` if it is left out, skipped or only counted. That does not hold if you
/// use [`prune`](Self::prune).
///
/// `count` may panic if the number of nodes does not fit `usize`.
#[doc(alias = "tree_graph", alias = "inverse")]
#[derive(Clone)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct ReverseTree<T, R = Standard, P = fn(&T) -> bool> {
    branches: Branches<T, R, P>,
    has_started: bool,
    /// The depth of the current level.
    depth: usize,
    /// The values of the previous level.
    parents: Vec<Value<T>>,
    /// How many of the `parents` have had their children added to `level`.
    expanded: usize,
    /// The values of the current level that have been found so far.
    level: Vec<Value<T>>,
    /// How many values of `level` have been visited. The rest are children of the last parent that
    /// was expanded.
    visited: usize,
}

impl<T: Int> ReverseTree<T> {
    /// Returns the tree of `root` under the rule 3n+1.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert!(ReverseTree::new(1u64).values().take(7).eq([1, 2, 4, 8, 16, 32, 5]));
    /// ```
    pub fn new(root: T) -> Self {
        Self::with_rule(root, Standard)
    }
}

impl<T: Int, R: ReversibleRule> ReverseTree<T, R> {
    /// Returns the tree of `root` under `rule`.
    ///
    /// ```
    /// use collatz_iter::{ReverseTree, Shortcut};
    ///
    /// assert!(ReverseTree::with_rule(8u64, Shortcut).max_depth(1).values().eq([8, 16, 5]));
    /// ```
    pub fn with_rule(root: T, rule: R) -> Self {
        Self::from_branches(Branches::new(root, rule))
    }
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> ReverseTree<T, R, P> {
    pub(super) fn from_branches(branches: Branches<T, R, P>) -> Self {
        Self {
            branches,
            has_started: false,
            depth: 0,
            parents: Vec::new(),
            expanded: 0,
            level: Vec::new(),
            visited: 0,
        }
    }

    /// Leaves out the nodes that are more than `depth` steps from the root. If `depth` is 0, only
    /// the root remains.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u64).max_depth(5).count(), 7);
    /// ```
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.branches.max_depth = depth;
        self
    }

    /// Leaves out each node that exceeds `value` in magnitude, together with all the descendants of
    /// that node. If the root is left out, the tree is empty.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// let tree = ReverseTree::new(1u64).max_value(16);
    /// assert!(tree.values().eq([1, 2, 4, 8, 16, 5, 10, 3, 6, 12]));
    /// ```
    pub fn max_value(mut self, value: T) -> Self {
        self.branches.max_value = Some(Wide::of(&value));
        remove_from(&mut self.level, self.visited, |value| {
            !self.branches.is_within_max_value(value)
        });
        self
    }

    /// Leaves out each value for which `condition` returns true, together with all the descendants
    /// of that value. If `condition` is true of the root, the tree is empty. If you call `prune`
    /// several times, a value is left out if any of the conditions is true of it.
    ///
    /// `condition` is called once for each value that the iterator finds, unless
    /// [`max_value`](Self::max_value) or an earlier condition has already left that value out.
    /// Every value that is passed to `condition` must fit `T`, even if the value is only skipped or
    /// counted.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// // The only predecessor of a multiple of 3 is its double.
    /// let branching = ReverseTree::new(1u64).prune(|value| value % 3 == 0);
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
        let Self { branches, has_started, depth, parents, expanded, mut level, visited } = self;
        remove_from(&mut level, visited, |value| value.meets(&condition));
        let branches = branches.pruned(condition);
        ReverseTree { branches, has_started, depth, parents, expanded, level, visited }
    }

    /// Yields only the value of each node.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u64).max_depth(10).values().max(), Some(1024));
    /// ```
    pub fn values(self) -> Values<Self> {
        Values(self)
    }

    /// Yields one `Vec` for each level, with all the values of that level. If the tree is partly
    /// consumed, the first item is the rest of the current level.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u64).levels().nth(7), Some(vec![128, 21, 20, 3]));
    /// ```
    pub fn levels(self) -> Levels<T, R, P> {
        Levels::new(self)
    }

    /// Yields the number of nodes at each depth. These are the lengths of the
    /// [`levels`](Self::levels).
    ///
    /// The nodes are only counted, so they need not fit `T` unless you use [`prune`](Self::prune).
    ///
    /// If `max_depth` is the only limit, or there is no limit, counting takes little memory even
    /// for very wide levels. Under 3n+1, most nodes of such a tree are not even visited. If you
    /// need only one level, use `nth`. That is faster than counting all the earlier levels too.
    ///
    /// With [`max_value`](Self::max_value) or [`prune`](Self::prune), every node is visited, and
    /// two levels are held in memory.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// // This many starts reach 1 in exactly 60 steps (OEIS A005186).
    /// assert_eq!(ReverseTree::new(1u64).widths().nth(60), Some(823_238));
    /// ```
    pub fn widths(self) -> Widths<T, R, P> {
        Widths::new(self)
    }

    /// Visits the same nodes depth first, starting again from the root. Each node is followed by
    /// all its descendants, and then by its next sibling.
    ///
    /// The memory that the iterator needs is proportional to the depth. In an endless tree, the
    /// iterator follows the first endless branch for ever.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// let tree = ReverseTree::new(16u64).max_depth(2);
    /// assert!(tree.depth_first().values().eq([16, 32, 64, 5, 10]));
    /// ```
    pub fn depth_first(self) -> DepthFirst<T, R, P> {
        DepthFirst::new(self.branches)
    }

    /// Reports overflow as an error. If a node does not fit `T`, the returned iterator yields an
    /// error and then ends. It does not panic.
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

    pub(super) fn rule(&self) -> &R {
        &self.branches.rule
    }

    /// Returns the next node, whose value need not fit `T`.
    #[inline]
    pub(super) fn visit(&mut self) -> Option<Node<Value<T>>> {
        if self.find_node() { Some(self.take_node()) } else { None }
    }

    /// Calls `visit` with each remaining value of the current level, and with its depth. Returns
    /// false if the budget runs out first. A later call then continues the level.
    pub(super) fn visit_level(
        &mut self,
        budget: &mut Budget,
        mut visit: impl FnMut(&Value<T>, usize),
    ) -> bool {
        while self.depth <= self.branches.max_depth {
            if budget.is_spent() {
                return false;
            }
            budget.spend(NODE_EFFORT);
            if let Some(value) = self.level.get(self.visited) {
                budget.spend(value.limbs());
                visit(value, self.depth);
                self.visited += 1;
            } else if !self.expand_next_parent() {
                // Dropping a wide level takes long too, so it is done here, a parent at a time.
                if self.parents.pop().is_none() {
                    break;
                }
            }
        }
        true
    }

    /// Moves past the next node and the rest of its level. Returns the number of those nodes, or
    /// `None` if the tree has ended.
    ///
    /// The nodes are counted in `skipped`, which is 0 again afterwards. So if the rule panics, a
    /// later call can continue the count.
    ///
    /// Panics if `prune` has been called and one of those nodes does not fit `T`.
    #[track_caller]
    pub(super) fn skip_level(&mut self, skipped: &mut u64) -> Option<u64> {
        if *skipped == 0 && !self.find_node() {
            return None;
        }
        while self.find_in_level() {
            if self.has_condition() && matches!(self.level[self.visited], Value::TooLarge(_)) {
                Overflow::of::<T>().at(self.depth as u64).panic();
            }
            self.visited += 1;
            *skipped += 1;
        }
        Some(mem::take(skipped))
    }

    /// Returns a [`LevelCounter`], which counts the nodes of all later levels. The current level's
    /// values are moved into that counter. The whole of the current level must have been visited.
    ///
    /// Returns `None` and changes nothing if `max_value` or `prune` has been called.
    pub(super) fn take_counter(&mut self) -> Option<LevelCounter> {
        if !self.branches.is_limited_only_by_depth() {
            return None;
        }
        (self.parents, self.expanded, self.visited) = (Vec::new(), 0, 0);
        let mut level = Vec::with_capacity(self.level.len());
        while let Some(value) = self.level.pop() {
            level.push(value.to_wide());
        }
        let Branches { root, rule, max_depth, .. } = &self.branches;
        Some(LevelCounter::new(root.to_wide(), level, self.depth, *max_depth, counting(rule)))
    }

    /// Returns the number of remaining nodes.
    #[track_caller]
    fn count_items(self) -> usize {
        let nodes = self.widths().count_nodes();
        usize::try_from(nodes).expect(TOO_MANY_NODES)
    }

    /// Finds the next node, on the current level or the next. Returns false if the tree has ended.
    #[inline]
    fn find_node(&mut self) -> bool {
        self.find_in_level() || self.begin_next_level() && self.find_in_level()
    }

    /// Expands parents until the current level has an unvisited value. Returns false if the level
    /// has no more values.
    #[inline]
    fn find_in_level(&mut self) -> bool {
        if self.depth > self.branches.max_depth {
            return false;
        }
        while self.visited == self.level.len() {
            if !self.expand_next_parent() {
                return false;
            }
        }
        true
    }

    /// Adds the children of the next parent to the level. Returns false if no parent is left.
    #[inline]
    fn expand_next_parent(&mut self) -> bool {
        let Some(parent) = self.parents.get(self.expanded) else { return false };
        self.branches.push_children(parent, &mut self.level, identity);
        self.expanded += 1;
        true
    }

    /// Begins the next level, which may turn out to be empty. The current level must have been
    /// visited. Returns false if there can be no next level.
    #[cold]
    pub(super) fn begin_next_level(&mut self) -> bool {
        if !self.has_started {
            self.level.extend(self.branches.visit_root());
            self.has_started = true;
        } else if self.depth < self.branches.max_depth && !self.level.is_empty() {
            mem::swap(&mut self.parents, &mut self.level);
            self.level.clear();
            (self.expanded, self.visited) = (0, 0);
            self.depth += 1;
        } else {
            return false;
        }
        true
    }

    /// Returns the node that `find_node` has just found, and marks it as visited.
    #[inline]
    fn take_node(&mut self) -> Node<Value<T>> {
        let value = self.level[self.visited].clone();
        self.visited += 1;
        let parent =
            if self.depth > 0 { Some(self.parents[self.expanded - 1].clone()) } else { None };
        self.branches.node(value, self.depth, parent)
    }
}

/// Removes each value of `values[start..]` for which `unwanted` returns true.
fn remove_from<V>(values: &mut Vec<V>, start: usize, unwanted: impl Fn(&V) -> bool) {
    let mut index = start;
    while index < values.len() {
        if unwanted(&values[index]) {
            values.remove(index);
        } else {
            index += 1;
        }
    }
}

impl_iterator!(ReverseTree<T, R, P>, Node<T>, Node::narrow);

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for ReverseTree<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReverseTree")
            .field("branches", &self.branches)
            .field("depth", &self.depth)
            .finish_non_exhaustive()
    }
}
