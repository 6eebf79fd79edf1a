//! What the views of a tree share.

/// Makes `$view` an iterator of what `$narrow` makes of each result of its method `visit`. Those
/// that are skipped or counted are never narrowed, so they need not fit, unless the tree is pruned by a
/// condition that could not be asked of them.
macro_rules! traverse {
    ($view:ty, $item:ty, $narrow:expr) => {
        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> $view {
            #[inline]
            fn try_next(&mut self) -> Option<Result<$item, $crate::integers::Overflow>> {
                self.visit().map($narrow)
            }

            /// Moves past one item, and says whether there was one.
            #[track_caller]
            fn pass(&mut self) -> bool {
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
                if (0..n).all(|_| self.pass()) { self.next() } else { None }
            }

            fn count(mut self) -> usize {
                core::iter::from_fn(|| self.pass().then_some(())).count()
            }

            #[track_caller]
            fn last(mut self) -> Option<$item> {
                if self.has_condition() {
                    return self.reduce(|_, later| later);
                }
                let visited = core::iter::from_fn(|| self.visit()).last();
                $crate::iter::adapters::or_panic(visited.map($narrow))
            }
        }

        impl<T: Int, R: ReversibleRule, P: Fn(&T) -> bool> core::iter::FusedIterator for $view {}

        $crate::iter::adapters::checkable!([T: Int, R: ReversibleRule, P: Fn(&T) -> bool] $view, $item);
    };
}

pub(super) use traverse;
