//! The iterator over the values of a reverse tree's nodes, in breadth-first or depth-first order.
//!
//! [`Values`] is like `map(|node| node.value)`, but overflows less often. A whole node can be
//! yielded only if both its value and its parent fit the user's integer type. `Values` converts
//! only the values that it yields, so parents need not fit.
//!
//! Values that are skipped, for example by `nth`, need not fit either. The exception is a tree that
//! uses `prune`. Its condition decides which values belong in the tree, and can be called only on a
//! value that fits.

use super::node::{Node, Value};
use super::{DepthFirst, ReverseTree, impl_iterator};
use crate::integers::Int;
use crate::iter::adapters::Checked;
use crate::rules::ReversibleRule;

/// Yields the values of a reverse tree's nodes.
///
/// Made by [`ReverseTree::values`] and [`DepthFirst::values`].
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// assert_eq!(ReverseTree::new(1u64).max_depth(5).values().sum::<u64>(), 68);
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield a value that does not fit the tree's integer type. To
/// get an error instead, use [`checked`](Self::checked).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Values<I>(pub(super) I);

impl<I> Values<I>
where
    Self: Iterator,
{
    /// Returns an iterator that does not panic on overflow. If a value does not fit the tree's
    /// integer type, that iterator yields an error and then ends.
    ///
    /// ```
    /// use collatz_iter::ReverseTree;
    ///
    /// assert_eq!(ReverseTree::new(1u8).values().checked().map_while(Result::ok).max(), Some(128));
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }
}

/// Implements `Iterator` for `Values<$order>`, where each `$order` is an iterator over a tree's
/// nodes. The macro also defines the three methods that `impl_iterator!` requires.
macro_rules! values_of {
    ($($order:ident)*) => {$(
        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Values<$order<T, R, P>> {
            fn has_condition(&self) -> bool {
                self.0.has_condition()
            }

            #[inline]
            fn visit(&mut self) -> Option<Node<Value<T>>> {
                self.0.visit()
            }

            #[track_caller]
            fn count_items(self) -> usize {
                self.0.count()
            }
        }

        impl_iterator!(Values<$order<T, R, P>>, T, Node::into_value);
    )*};
}

values_of!(ReverseTree DepthFirst);
