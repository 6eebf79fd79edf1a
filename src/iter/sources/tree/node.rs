use alloc::boxed::Box;

use num_bigint::BigInt;

use crate::integers::{Int, Overflow};

/// A value of a [`ReverseTree`](crate::ReverseTree), with its place there.
///
/// ```
/// use collatz_iter::ReverseTree;
///
/// let node = ReverseTree::new(1).find(|node| node.value == 5).unwrap();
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
    /// The steps from `value` to the root.
    pub depth: usize,
    /// The term that `value` steps to, or `None` for the root.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal::option"))]
    pub parent: Option<T>,
    /// Whether the root steps to `value`, which means that the root lies on a cycle.
    pub closes_cycle: bool,
}

/// A value in the tree. One that does not fit `T` can still be counted, skipped or pruned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<T> {
    Fits(T),
    Beyond(Box<BigInt>),
}

impl<T: Int> Value<T> {
    pub fn of(value: BigInt) -> Self {
        T::from_big(value.clone()).map_or_else(|_| Self::Beyond(value.into()), Self::Fits)
    }

    /// One that does not fit cannot be asked, and is an error when it is visited.
    #[inline]
    pub fn meets(&self, condition: impl Fn(&T) -> bool) -> bool {
        matches!(self, Self::Fits(value) if condition(value))
    }

    pub fn to_big(&self) -> BigInt {
        match self {
            Self::Fits(value) => value.to_big(),
            Self::Beyond(value) => BigInt::clone(value),
        }
    }

    #[inline]
    fn narrow(self, depth: usize) -> Result<T, Overflow> {
        match self {
            Self::Fits(value) => Ok(value),
            Self::Beyond(_) => Err(Overflow::of::<T>().at(depth as u64)),
        }
    }
}

impl<T: Int> Node<Value<T>> {
    #[inline]
    pub(super) fn into_value(self) -> Result<T, Overflow> {
        self.value.narrow(self.depth)
    }

    #[inline]
    pub(super) fn narrow(self) -> Result<Node<T>, Overflow> {
        let Self { value, depth, parent, closes_cycle } = self;
        let value = value.narrow(depth)?;
        let parent = parent.map(|parent| parent.narrow(depth - 1)).transpose()?;
        Ok(Node { value, depth, parent, closes_cycle })
    }
}
