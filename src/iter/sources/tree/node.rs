//! The nodes of a reverse tree, as users see them and as the tree holds them.
//!
//! In a reverse tree, the children of a node are the numbers that reach the node in one step. Users
//! get each node as a `Node<T>`, where `T` is their integer type. The tree itself works with
//! `Node<Value<T>>`, in which a value may be too large for `T`. So a tree of `u8` can count or skip
//! the node 256. It can also go on to 85, which is a child of 256 under 3n+1 and fits `u8`.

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
    /// The number at this node. The sequence that starts from it passes through the root.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub value: T,
    /// The number of steps from `value` to the root.
    pub depth: usize,
    /// The term that follows `value`, or `None` for the root.
    #[cfg_attr(feature = "serde", serde(default, with = "crate::integers::decimal::option"))]
    pub parent: Option<T>,
    /// Whether `value` is the term that follows the root. If so, the root and this node lie on a
    /// cycle. For example, in the tree of 1 under 3n+1, this is true only for the node 4.
    pub closes_cycle: bool,
}

/// A number inside the tree, which need not fit `T`.
///
/// Each number has only one representation, so the derived `==` compares the numbers correctly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<T> {
    Fits(T),
    /// A number that does not fit `T`. If `T` is unsigned, that includes every negative number.
    TooLarge(Box<BigInt>),
}

impl<T: Int> Value<T> {
    /// Stores `value` as a `T` if it fits, and as a `BigInt` otherwise.
    pub fn of(value: BigInt) -> Self {
        match T::from_big(value.clone()) {
            Ok(value) => Self::Fits(value),
            Err(_) => Self::TooLarge(Box::new(value)),
        }
    }

    /// Whether `condition` is true of the value. The condition comes from `ReverseTree::prune`, and
    /// is true of the values to leave out.
    ///
    /// If the value does not fit `T`, the condition cannot be called, and the result is false. Such
    /// a value stays in the tree, although the condition might have left it out. So a pruned tree
    /// reports an overflow on reaching the value, even if the value is only counted or skipped.
    #[inline]
    pub fn meets(&self, condition: impl Fn(&T) -> bool) -> bool {
        matches!(self, Self::Fits(value) if condition(value))
    }

    /// The number of 64-bit words that the value has on the heap.
    #[inline]
    pub fn limbs(&self) -> u64 {
        match self {
            Self::Fits(value) if value.as_small().is_some() => 0,
            _ => self.to_wide().bits() / 64,
        }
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

    /// Converts the value to `T`. If it does not fit, the error uses `depth` as its step number.
    #[inline]
    pub(super) fn narrow(self, depth: usize) -> Result<T, Overflow> {
        match self {
            Self::Fits(value) => Ok(value),
            Self::TooLarge(_) => Err(Overflow::of::<T>().at(depth as u64)),
        }
    }
}

impl<T: Int> Node<Value<T>> {
    /// Converts the node's value to `T`. The parent need not fit.
    #[inline]
    pub(super) fn into_value(self) -> Result<T, Overflow> {
        self.value.narrow(self.depth)
    }

    /// Converts to the node that users see. Fails if the value or the parent does not fit `T`.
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
