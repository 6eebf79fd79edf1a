//! Decides which nodes a reverse tree has. The breadth-first and depth-first iterators both use
//! this module.
//!
//! The children of a node are its *predecessors*, which are the numbers that lead to that node in
//! one step of the rule. Two kinds of predecessor are left out. One is the root: if it lies on a
//! cycle, it would otherwise appear a second time. The other is any value that is excluded by the
//! option `max_value` or `prune`. A third option, `max_depth`, is stored here but is applied by the
//! iterators.
//!
//! Children are computed in the user's integer type `T` if they fit, and as `BigInt` otherwise.

use alloc::vec::Vec;
use core::fmt;

use super::node::{Node, Value};
use crate::integers::{Int, Wide};
use crate::kernels::engine::BROKEN_RULE;
use crate::rules::ReversibleRule;

/// The root, the rule and the options of a tree.
#[derive(Clone)]
pub struct Branches<T, R, P> {
    pub root: Value<T>,
    pub rule: R,
    /// The result of applying the rule once to the root. It is `None` until the root has been
    /// visited, and also if the rule halts at the root.
    root_successor: Option<Value<T>>,
    pub max_depth: usize,
    /// Values of greater magnitude than this are left out.
    pub max_value: Option<Wide>,
    /// The condition that was passed to `prune`. If it returns true for a value, that value is left
    /// out.
    condition: Option<P>,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Branches<T, R, P> {
    pub fn new(root: T, rule: R) -> Self {
        Self {
            root: Value::Fits(root),
            rule,
            root_successor: None,
            max_depth: usize::MAX,
            max_value: None,
            condition: None,
        }
    }

    /// Returns the same tree, with `condition` added. A value is left out if it meets `condition`
    /// or any earlier condition.
    pub fn pruned<F: Fn(&T) -> bool + Clone>(
        self,
        condition: F,
    ) -> Branches<T, R, impl Fn(&T) -> bool + Clone + use<T, R, P, F>>
    where
        P: Clone,
    {
        let Self { root, rule, root_successor, max_depth, max_value, condition: earlier } = self;
        let either =
            move |value: &T| earlier.as_ref().is_some_and(|met| met(value)) || condition(value);
        Branches { root, rule, root_successor, max_depth, max_value, condition: Some(either) }
    }

    pub fn has_condition(&self) -> bool {
        self.condition.is_some()
    }

    pub fn is_limited_only_by_depth(&self) -> bool {
        self.max_value.is_none() && self.condition.is_none()
    }

    /// Returns the root, unless an option excludes it. This method also computes `root_successor`,
    /// so it must be called before [`Self::node`].
    pub fn visit_root(&mut self) -> Option<Value<T>> {
        let root = self.root.to_big();
        if !self.rule.halts(&root) {
            self.root_successor = Some(Value::of(self.rule.step(&root).expect(BROKEN_RULE)));
        }
        if self.keeps(&self.root) { Some(self.root.clone()) } else { None }
    }

    /// Converts each child of `parent`, and appends it to `list`. If the rule or the condition
    /// panics, `list` is left as it was.
    #[inline]
    pub fn push_children<A>(
        &self,
        parent: &Value<T>,
        list: &mut Vec<A>,
        convert: impl Fn(Value<T>) -> A,
    ) {
        let guard = TruncateOnDrop { len: list.len(), list };
        self.for_each_child(parent, |child| guard.list.push(convert(child)));
        core::mem::forget(guard);
    }

    /// Calls `visit` with each child of `parent`, in order.
    #[inline]
    fn for_each_child(&self, parent: &Value<T>, mut visit: impl FnMut(Value<T>)) {
        // Each number has at most one successor, so a node cannot have two parents. Therefore only
        // the root can be found twice. That happens if the root lies on a cycle.
        let mut offer = |child: Value<T>| {
            if child != self.root && self.keeps(&child) {
                visit(child);
            }
        };
        let mut offered = 0;
        if let Value::Fits(parent) = parent {
            let mut children = self.rule.predecessors(parent);
            loop {
                match children.next() {
                    Some(Ok(child)) => offer(Value::Fits(child)),
                    Some(Err(_)) => break,
                    None => return,
                }
                offered += 1;
            }
        }
        // The parent or one of its children does not fit `T`, so use `BigInt`. Skip the
        // predecessors that the loop above has already passed to `offer`. They come first, because
        // a rule yields the predecessors in the same order for every type.
        for child in self.rule.predecessors(&parent.to_big()) {
            if offered > 0 {
                offered -= 1;
            } else {
                offer(Value::of(child.expect(BROKEN_RULE)));
            }
        }
    }

    /// Makes the node for `value`. Its field `closes_cycle` is true if the rule takes the root to
    /// `value` in one step.
    #[inline]
    pub fn node(&self, value: Value<T>, depth: usize, parent: Option<Value<T>>) -> Node<Value<T>> {
        let closes_cycle = matches!(&self.root_successor, Some(successor) if *successor == value);
        Node { value, depth, parent, closes_cycle }
    }

    /// Whether `value` stays in the tree: it is within `max_value` and does not meet
    /// `self.condition`.
    #[inline]
    fn keeps(&self, value: &Value<T>) -> bool {
        self.is_within_max_value(value)
            && !matches!(&self.condition, Some(condition) if value.meets(condition))
    }

    #[inline]
    pub fn is_within_max_value(&self, value: &Value<T>) -> bool {
        match &self.max_value {
            Some(max) => value.to_wide().cmp_magnitude(max).is_le(),
            None => true,
        }
    }
}

/// Dropping this guard shortens `list` to the length `len`.
struct TruncateOnDrop<'a, A> {
    list: &'a mut Vec<A>,
    len: usize,
}

impl<A> Drop for TruncateOnDrop<'_, A> {
    fn drop(&mut self) {
        self.list.truncate(self.len);
    }
}

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Branches<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branches")
            .field("root", &self.root)
            .field("rule", &self.rule)
            .field("max_depth", &self.max_depth)
            .field("max_value", &self.max_value)
            .finish_non_exhaustive()
    }
}
