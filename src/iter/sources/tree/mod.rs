//! The reverse tree, which holds every start whose trajectory passes through a root.
//!
//! The children of a node are the numbers that step to it. `branches` finds them and applies the
//! tree's options. [`ReverseTree`] visits the nodes breadth first, and [`DepthFirst`] visits them
//! depth first. [`Values`] and [`Levels`] present the visited nodes in other forms. [`Widths`] only
//! counts the nodes, which `counter` can usually do without visiting each of them.
//!
//! Inside the tree a value may be too large for the user's integer type `T` (see `node`). That is
//! an error only when the value has to be yielded or given to a condition of `prune`.

mod branches;
mod breadth_first;
mod counter;
mod depth_first;
mod levels;
mod node;
mod values;
mod widths;

pub use breadth_first::ReverseTree;
pub use depth_first::DepthFirst;
pub use levels::Levels;
pub use node::Node;
pub use values::Values;
pub use widths::Widths;

/// Implements `Iterator` for `$view`, which is one of the ways to visit a tree, and for
/// `Checked<$view>`.
///
/// The view must have three methods:
///
/// - `visit` returns the next item in its internal form, whose values need not fit `T`.
/// - `has_condition` says whether `prune` has been called on the tree.
/// - `count_items` returns the number of items that are left.
///
/// `$narrow` converts a result of `visit` to an `$item`, and fails if a value does not fit `T`.
/// Skipped items are not converted, so they need not fit. A tree with a condition is the exception:
/// the condition cannot be called on a value that does not fit, so every item is converted in order
/// to report such a value.
macro_rules! impl_iterator {
    ($view:ty, $item:ty, $narrow:expr) => {
        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> $view {
            #[inline]
            fn try_next(&mut self) -> Option<Result<$item, $crate::integers::Overflow>> {
                Some($narrow(self.visit()?))
            }

            /// Moves past one item. Returns false if there was none.
            #[track_caller]
            fn skip_item(&mut self) -> bool {
                if self.has_condition() { self.next().is_some() } else { self.visit().is_some() }
            }
        }

        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> Iterator for $view {
            type Item = $item;

            #[inline]
            #[track_caller]
            fn next(&mut self) -> Option<$item> {
                $crate::iter::adapters::or_panic(self.try_next())
            }

            #[track_caller]
            fn nth(&mut self, n: usize) -> Option<$item> {
                for _ in 0..n {
                    if !self.skip_item() {
                        return None;
                    }
                }
                self.next()
            }

            #[track_caller]
            fn count(self) -> usize {
                self.count_items()
            }

            #[track_caller]
            fn last(mut self) -> Option<$item> {
                if self.has_condition() {
                    return self.reduce(|_, later| later);
                }
                let mut last = self.visit()?;
                while let Some(later) = self.visit() {
                    last = later;
                }
                $crate::iter::adapters::or_panic(Some($narrow(last)))
            }
        }

        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> core::iter::FusedIterator for $view {}

        $crate::iter::adapters::checkable!(
            [T: Int, R: ReversibleRule, P: Fn(&T) -> bool] $view, $item
        );
    };
}

use impl_iterator;
