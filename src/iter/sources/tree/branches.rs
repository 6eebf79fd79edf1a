//! Which nodes a tree has, whatever the order in which they are visited.

use core::fmt;

use super::node::{Node, Value};
use crate::integers::{Int, Wide};
use crate::kernels::engine::BROKEN_RULE;
use crate::rules::ReversibleRule;

#[derive(Clone)]
pub struct Branches<T, R, P> {
    root: Value<T>,
    rule: R,
    /// What the root steps to, once the root has been visited, unless it halts.
    closing: Option<Value<T>>,
    pub max_depth: usize,
    pub max_value: Option<Wide>,
    condition: Option<P>,
}

impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Branches<T, R, P> {
    pub fn new(root: T, rule: R) -> Self {
        Self {
            root: Value::Fits(root),
            rule,
            closing: None,
            max_depth: usize::MAX,
            max_value: None,
            condition: None,
        }
    }

    /// Adds a `condition` under which a value is left out.
    pub fn pruned<F: Fn(&T) -> bool + Clone>(
        self,
        condition: F,
    ) -> Branches<T, R, impl Fn(&T) -> bool + Clone + use<T, R, P, F>>
    where
        P: Clone,
    {
        let Self { root, rule, closing, max_depth, max_value, condition: earlier } = self;
        let either =
            move |value: &T| earlier.as_ref().is_some_and(|met| met(value)) || condition(value);
        Branches { root, rule, closing, max_depth, max_value, condition: Some(either) }
    }

    pub fn has_condition(&self) -> bool {
        self.condition.is_some()
    }

    /// The root's node, unless it is pruned.
    pub fn root(&mut self) -> Option<Node<Value<T>>> {
        let mut next = Wide::from(self.root.to_big());
        if !crate::rules::erase(&self.rule).halts_at(&next) {
            crate::rules::erase(&self.rule).step(&mut next);
            self.closing = Some(Value::of(next.into_big()));
        }
        self.keeps(&self.root).then(|| self.node(self.root.clone(), 0, None))
    }

    /// Gives `visit` the children of `parent`, which lie at `depth`, in order.
    #[inline]
    pub fn children(&self, parent: &Value<T>, depth: usize, mut visit: impl FnMut(Node<Value<T>>)) {
        // A number has one successor, so only the root can be met twice.
        let mut offer = |child: Value<T>| {
            if child != self.root && self.keeps(&child) {
                visit(self.node(child, depth, Some(parent.clone())));
            }
        };
        let mut fitting = 0;
        if let Value::Fits(parent) = parent {
            let mut children = self.rule.predecessors(parent);
            loop {
                match children.next() {
                    Some(Ok(child)) => offer(Value::Fits(child)),
                    Some(Err(_)) => break,
                    None => return,
                }
                fitting += 1;
            }
        }
        for child in self.rule.predecessors(&parent.to_big()).skip(fitting) {
            offer(Value::of(child.expect(BROKEN_RULE)));
        }
    }

    #[inline]
    fn node(&self, value: Value<T>, depth: usize, parent: Option<Value<T>>) -> Node<Value<T>> {
        Node { closes_cycle: self.closing.as_ref() == Some(&value), value, depth, parent }
    }

    #[inline]
    fn keeps(&self, value: &Value<T>) -> bool {
        self.is_within_max_value(value)
            && !self.condition.as_ref().is_some_and(|it| value.meets(it))
    }

    #[inline]
    pub fn is_within_max_value(&self, value: &Value<T>) -> bool {
        self.max_value.as_ref().is_none_or(|max| match value {
            Value::Fits(value) => Wide::of(value).cmp_magnitude(max).is_le(),
            Value::Beyond(value) => Wide::of(&**value).cmp_magnitude(max).is_le(),
        })
    }
}

impl<T: fmt::Debug, R: fmt::Debug, P> fmt::Debug for Branches<T, R, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("Branches");
        debug
            .field("root", &self.root)
            .field("rule", &self.rule)
            .field("max_depth", &self.max_depth);
        debug.field("max_value", &self.max_value).finish_non_exhaustive()
    }
}
