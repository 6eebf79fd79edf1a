use super::node::{Node, Value};
use super::traversal::traverse;
use super::{DepthFirst, ReverseTree};
use crate::integers::Int;
use crate::iter::adapters::Checked;
use crate::rules::ReversibleRule;

/// Yields the values of a reverse tree's nodes.
///
/// Made by [`ReverseTree::values`] and
/// [`DepthFirst::values`].
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// assert_eq!(ReverseTree::new(1).max_depth(5).values().sum::<i32>(), 68);
/// ```
///
/// # Panics
///
/// The iterator panics when it has to hand over an item that does not fit its type. See
/// [`checked`](Self::checked).
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Values<I>(pub(super) I);

impl<I> Values<I>
where
    Self: Iterator,
{
    /// Yields an error and ends, instead of panicking, at a value that does not fit its type.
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
        }

        traverse!(Values<$order<T, R, P>>, T, Node::into_value);
    )*};
}

values_of!(ReverseTree DepthFirst);
