//! Lookup tables that speed up a rule. A table is built only when the rule has been used enough to
//! justify the cost.
//!
//! Callers report the *effort* that they spend while the table is missing. Effort is an estimate of
//! work, whose unit is about one step on a machine integer. Nothing is built until the total effort
//! of the callers reaches the estimated cost of building the table. From then on, the table is
//! built in parts. On average, building then uses effort at the same rate as callers report it.
//!
//! This scheme has two benefits. First, building never costs much more than the callers' own work,
//! even if the estimated cost is too low. Second, no single call has to wait for a whole table.
//!
//! All clones of a rule share its tables, through the pointer type [`Shared`]. A compilation target
//! without atomic pointers cannot share tables. On such a target, `Shared` is a `Box`, and no table
//! is built.

#[cfg(not(target_has_atomic = "ptr"))]
pub use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
pub use alloc::sync::Arc as Shared;
use core::fmt;

#[cfg(target_has_atomic = "ptr")]
pub use self::with_atomics::LazyTable;
#[cfg(not(target_has_atomic = "ptr"))]
pub use self::without_atomics::LazyTable;

#[cfg(target_has_atomic = "ptr")]
mod with_atomics {
    use core::panic::AssertUnwindSafe;
    use core::sync::atomic::AtomicIsize;
    use core::sync::atomic::Ordering::Relaxed;

    use spin::Once;
    use spin::mutex::SpinMutex;

    use crate::kernels::budget::Budget;

    /// If a caller reports more effort than this at once, the excess is ignored. This limit keeps
    /// `LazyTable::credit` within 32 bits, which is the size of `isize` on some targets.
    const MAX_REPORT: u64 = 1 << 20;

    /// A table of type `T` that is built in parts. The unfinished table is a *draft* of type `D`.
    pub struct LazyTable<T, D> {
        /// The reported effort, minus the estimated cost, minus the effort of building so far.
        /// Building continues only while this is positive.
        credit: AtomicIsize,
        /// The unfinished table. The lock is held only for a short part of the library's own work.
        draft: AssertUnwindSafe<SpinMutex<Option<D>>>,
        table: AssertUnwindSafe<Once<T>>,
    }

    impl<T, D> LazyTable<T, D> {
        pub const fn new(estimated_cost: u32) -> Self {
            Self {
                credit: AtomicIsize::new(-(estimated_cost as isize)),
                draft: AssertUnwindSafe(SpinMutex::new(None)),
                table: AssertUnwindSafe(Once::new()),
            }
        }

        /// The table, if it is complete.
        #[inline]
        pub fn get(&self) -> Option<&T> {
            self.table.get()
        }

        /// Calls `use_draft` with the unfinished table, after waiting for any other thread that has
        /// it. Returns `None` if the table is complete.
        #[cfg(feature = "std")]
        pub fn with_draft<A>(&self, use_draft: impl FnOnce(&mut Option<D>) -> A) -> Option<A> {
            let mut draft = self.draft.lock();
            self.get().is_none().then(|| use_draft(&mut draft))
        }

        /// Reports `effort` that was spent without the table. If enough effort has been reported,
        /// this also calls `build` to build a part of the table.
        ///
        /// `build` receives the draft, which is `None` at first, and a new budget (a limit on its
        /// effort). It must extend the draft until the new budget is spent. When the table is
        /// complete, `build` must return the table.
        ///
        /// `budget` is the caller's own budget. It does not limit `build`, but the effort that
        /// `build` uses is charged to it afterwards.
        pub fn record_work(
            &self,
            effort: u64,
            budget: &mut Budget,
            build: impl FnOnce(&mut Option<D>, &mut Budget) -> Option<T>,
        ) {
            let effort = effort.min(MAX_REPORT);
            if self.get().is_some() || self.credit.fetch_add(effort as isize, Relaxed) <= 0 {
                return;
            }
            // Another thread may be building the table, or may have finished it since the test above.
            let Some(mut draft) = self.draft.try_lock().filter(|_| self.get().is_none()) else {
                return;
            };
            let mut building = Budget::new(effort);
            if let Some(table) = build(&mut draft, &mut building) {
                self.table.call_once(|| table);
            }
            self.credit.fetch_sub(building.spent() as isize, Relaxed);
            budget.spend(building.spent());
        }
    }
}

#[cfg(not(target_has_atomic = "ptr"))]
mod without_atomics {
    use core::marker::PhantomData;

    use crate::kernels::budget::Budget;

    /// A table that is never built.
    pub struct LazyTable<T, D>(PhantomData<(T, D)>);

    impl<T, D> LazyTable<T, D> {
        pub const fn new(_estimated_cost: u32) -> Self {
            Self(PhantomData)
        }

        pub fn get(&self) -> Option<&T> {
            None
        }

        pub fn record_work(
            &self,
            _effort: u64,
            _budget: &mut Budget,
            _build: impl FnOnce(&mut Option<D>, &mut Budget) -> Option<T>,
        ) {
        }
    }

    impl<T, D> Clone for LazyTable<T, D> {
        fn clone(&self) -> Self {
            Self(PhantomData)
        }
    }
}

impl<T, D> fmt::Debug for LazyTable<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.get().is_some() { "Built" } else { "NotBuilt" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::budget::Budget;

    #[test]
    fn building_begins_at_the_estimate_and_never_outruns_the_reported_work() {
        // The estimate is 1000, but the table really costs 5000, in 50 parts of 100.
        let table = LazyTable::<(), u64>::new(1000);
        let (mut reported, mut building) = (0, Budget::ENDLESS);
        while table.get().is_none() {
            table.record_work(10, &mut building, |parts, budget| {
                budget.spend(100);
                *parts.get_or_insert(0) += 1;
                (*parts == Some(50)).then_some(())
            });
            reported += 10;
            assert!(building.spent() == 0 || building.spent() + 900 <= reported);
        }
        assert!((5900..6000).contains(&reported), "{reported}");
    }
}
