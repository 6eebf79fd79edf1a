//! The reverse tree, which holds every number whose sequence passes through a given root.
//!
//! The children of a node are the numbers that reach the node in one step. For example, under 3n+1
//! the children of 16 are 32 and 5. The module `branches` finds the children, and leaves out any
//! that are excluded by the option `max_value` or `prune`.
//!
//! [`ReverseTree`] visits the nodes breadth first, and [`DepthFirst`] visits them depth first.
//! [`Values`] yields only the number in each node, and [`Levels`] yields all the numbers of one
//! depth together. [`Widths`] yields how many nodes each depth has. `Widths` uses the module
//! `counter`, which can usually count nodes without visiting each of them.
//!
//! Inside the tree, a value may be too large for the user's integer type `T` (see the module
//! `node`). Such a value causes an error only if it has to be yielded, or has to be passed to a
//! closure given to [`ReverseTree::prune`]. That closure is called a *condition*.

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

/// Implements `Iterator` for `$view` and for `Checked<$view>`. `$view` is one of the iterator types
/// over a tree, and `$item` is the type that it yields.
///
/// `$view` must have three methods:
///
/// - `visit` returns the next item in its internal form. In that form, values need not fit `T`.
/// - `has_condition` says whether `prune` has been called on the tree.
/// - `count_items` returns the number of items that are left.
///
/// `$narrow` converts a result of `visit` to an `$item`, and fails if a value does not fit `T`.
///
/// Items that are skipped, for example by `nth`, are normally not converted. So their values need
/// not fit `T`. But if the tree has a condition, the skipped items are converted too. The condition
/// cannot be called on a value that does not fit `T`, so `nth` cannot tell whether that value
/// belongs in the tree and must be counted. The conversion reports such a value as an overflow.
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

            #[inline]
            #[track_caller]
            fn fold<A, F: FnMut(A, $item) -> A>(self, total: A, add: F) -> A {
                $crate::iter::adapters::tracked_fold(self, total, add)
            }

            $crate::iter::adapters::tracked_folds!();
        }

        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> core::iter::FusedIterator for $view {}

        $crate::iter::adapters::checkable!(
            [T: Int, R: ReversibleRule, P: Fn(&T) -> bool] $view, $item
        );
    };
}

use impl_iterator;
