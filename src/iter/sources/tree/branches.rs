//! Which nodes a tree has, whatever the order in which they are visited.

use super::node::{Node, Slot};
use crate::integers::{Int, Wide};
use crate::kernels::engine::{BROKEN_RULE, Stepper};
use crate::rules::ReversibleRule;

#[derive(Clone, Debug)]
pub struct Branches<T, R> {
    root: Slot<T>,
    rule: R,
    /// What the root steps to, once the root has been visited, unless it halts.
    closing: Option<Slot<T>>,
    pub max_depth: usize,
    pub max_value: Option<Wide>,
}

impl<T: Int, R: ReversibleRule> Branches<T, R> {
    pub fn new(root: T, rule: R) -> Self {
        Self { root: Slot::Fits(root), rule, closing: None, max_depth: usize::MAX, max_value: None }
    }

    /// The root's node, unless it is pruned.
    pub fn root(&mut self) -> Option<Node<Slot<T>>> {
        let mut next = Wide::from(self.root.to_big());
        if !self.rule.halts_at(&next) {
            self.rule.advance_wide(&mut next);
            self.closing = Some(Slot::of(next.into_big()));
        }
        self.keeps(&self.root).then(|| self.node(self.root.clone(), 0, None))
    }

    /// Gives `visit` the children of `parent`, which lie at `depth`, in order.
    #[inline]
    pub fn children(&self, parent: &Slot<T>, depth: usize, mut visit: impl FnMut(Node<Slot<T>>)) {
        // A number has one successor, so only the root can be met twice.
        let mut offer = |child: Slot<T>| {
            if child != self.root && self.keeps(&child) {
                visit(self.node(child, depth, Some(parent.clone())));
            }
        };
        let mut fitting = 0;
        if let Slot::Fits(parent) = parent {
            let mut children = self.rule.predecessors(parent);
            loop {
                match children.next() {
                    Some(Ok(child)) => offer(Slot::Fits(child)),
                    Some(Err(_)) => break,
                    None => return,
                }
                fitting += 1;
            }
        }
        for child in self.rule.predecessors(&parent.to_big()).skip(fitting) {
            offer(Slot::of(child.expect(BROKEN_RULE)));
        }
    }

    #[inline]
    fn node(&self, value: Slot<T>, depth: usize, parent: Option<Slot<T>>) -> Node<Slot<T>> {
        Node { closes_cycle: self.closing.as_ref() == Some(&value), value, depth, parent }
    }

    #[inline]
    pub fn keeps(&self, value: &Slot<T>) -> bool {
        self.max_value.as_ref().is_none_or(|max| match value {
            Slot::Fits(value) => Wide::of(value).cmp_magnitude(max).is_le(),
            Slot::Beyond(value) => Wide::of(&**value).cmp_magnitude(max).is_le(),
        })
    }
}
