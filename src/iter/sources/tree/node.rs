//! The nodes of a reverse tree, as users see them and as the tree holds them.
//!
//! Users get a `Node<T>`. The tree itself works with `Node<Value<T>>`, in which a value may be too
//! large for `T`. That is why a tree of `u8` can count or skip its node 256, and can still yield
//! the node 85 beyond it.

use alloc::boxed::Box;

use num_bigint::BigInt;

use crate::integers::{Int, Overflow, Wide};

/// A value of a [`ReverseTree`](crate::ReverseTree), with its place in the tree.
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// let node = ReverseTree::new(1u64).find(|node| node.value == 5).unwrap();
/// assert_eq!((node.depth, node.parent, node.closes_cycle), (5, Some(16), false));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int"))]
pub struct Node<T> {
    /// A start whose trajectory passes through the root.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub value: T,
    /// The number of steps from `value` to the root.
    pub depth: usize,
    /// The term that `value` steps to, or `None` for the root.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::integers::decimal::option"))]
    pub parent: Option<T>,
    /// Whether the root steps to `value`, which means that the root lies on a cycle.
    pub closes_cycle: bool,
}

/// A value inside the tree. `TooLarge` never holds a number that fits `T`, so equal numbers compare
/// equal. For an unsigned `T`, it also holds the negative numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<T> {
    Fits(T),
    TooLarge(Box<BigInt>),
}

impl<T: Int> Value<T> {
    pub fn of(value: BigInt) -> Self {
        match T::from_big(value.clone()) {
            Ok(value) => Self::Fits(value),
            Err(_) => Self::TooLarge(Box::new(value)),
        }
    }

    /// Whether the value meets `condition`. The condition cannot be called on a value that does not
    /// fit `T`. Such a value stays in the tree, and causes an error when it is visited.
    #[inline]
    pub fn meets(&self, condition: impl Fn(&T) -> bool) -> bool {
        matches!(self, Self::Fits(value) if condition(value))
    }

    pub fn to_big(&self) -> BigInt {
        match self {
            Self::Fits(value) => value.to_big(),
            Self::TooLarge(value) => BigInt::clone(value),
        }
    }

    #[inline]
    pub(super) fn to_wide(&self) -> Wide {
        match self {
            Self::Fits(value) => Wide::of(value),
            Self::TooLarge(value) => Wide::of(&**value),
        }
    }

    /// Converts to `T`. An error names `depth` as the step at which the value lies.
    #[inline]
    fn narrow(self, depth: usize) -> Result<T, Overflow> {
        match self {
            Self::Fits(value) => Ok(value),
            Self::TooLarge(_) => Err(Overflow::of::<T>().at(depth as u64)),
        }
    }
}

impl<T: Int> Node<Value<T>> {
    /// The node's value as a `T`. The parent need not fit.
    #[inline]
    pub(super) fn into_value(self) -> Result<T, Overflow> {
        self.value.narrow(self.depth)
    }

    /// The node that users see, in which both the value and the parent must fit `T`.
    #[inline]
    pub(super) fn narrow(self) -> Result<Node<T>, Overflow> {
        let Self { value, depth, parent, closes_cycle } = self;
        let value = value.narrow(depth)?;
        let parent = match parent {
            Some(parent) => Some(parent.narrow(depth - 1)?),
            None => None,
        };
        Ok(Node { value, depth, parent, closes_cycle })
    }
}
