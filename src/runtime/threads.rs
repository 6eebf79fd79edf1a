//! Shares work with the threads of the current rayon pool.
//!
//! This module never waits for rayon to schedule a task, because that could deadlock. Rayon does
//! not let a waiting thread of its pool stay idle, but gives it other tasks to run. Suppose that a
//! user's iterator calls this library inside `next`, and that rayon's `par_bridge` drives the
//! iterator. `par_bridge` holds a lock while it calls `next`. If the library waited for rayon
//! there, the thread could start another task that needs the same lock. The thread would then wait
//! for itself.
//!
//! So the calling thread begins the work itself, and only *offers* the work to the pool. Idle
//! threads accept the offer and become *helpers*. When the caller finds no more work, it withdraws
//! the offer. It then waits only for the helpers that have already begun.
//!
//! This module starts no threads of its own. So even a call from inside a `par_iter` uses no more
//! threads than the pool has.
//!
//! Without the feature `rayon`, the calling thread works alone.

use std::sync::{Mutex, PoisonError};

/// Returns the number of threads that can work at once.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Calls `work` on this thread, and at the same time on up to `threads - 1` idle threads of the
/// pool. Returns when all those calls have finished.
///
/// There may be no idle thread. So each call of `work` should take items from a shared queue until
/// the queue is empty.
pub fn share(threads: usize, work: &(dyn Fn() + Sync)) {
    #[cfg(feature = "rayon")]
    if threads > 1 {
        return offer::share_with_helpers(threads - 1, work);
    }
    // Without the feature `rayon`, this line prevents a warning about an unused parameter.
    let _ = threads;
    work();
}

/// Calls `work` once for each item, on at most `threads` threads.
#[allow(dead_code, reason = "only the feature `fft` uses this")]
pub fn for_each<T: Send>(threads: usize, items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let threads = threads.min(items.len());
    let queue = Mutex::new(items.iter_mut());
    let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    share(threads, &|| std::iter::from_fn(take).for_each(&work));
}

#[cfg(feature = "rayon")]
mod offer {
    use std::any::Any;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::sync::{Arc, Mutex, PoisonError, RwLock};

    type Work<'a> = &'a (dyn Fn() + Sync);

    /// An offer of work. Helpers may join the work until the offer is withdrawn.
    struct Offer {
        /// The work, or `None` once the offer has been withdrawn. A helper holds the read lock for
        /// as long as it works.
        work: RwLock<Option<Work<'static>>>,
        /// The first panic that the work raised, on any thread. The calling thread resumes this
        /// panic after the helpers have finished.
        panic: Mutex<Option<Box<dyn Any + Send>>>,
    }

    impl Offer {
        /// Runs the work on this thread, unless the offer has been withdrawn or is being withdrawn.
        fn help(&self) {
            if let Ok(guard) = self.work.try_read()
                && let Some(work) = *guard
            {
                self.run(work);
            }
        }

        /// Calls `work`. If it panics, stores the panic for the calling thread.
        fn run(&self, work: Work<'_>) {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                self.panic.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic);
            }
        }
    }

    /// Dropping this guard withdraws an offer, and waits until every working helper has finished.
    struct WithdrawOnDrop<'a>(&'a Offer);

    impl Drop for WithdrawOnDrop<'_> {
        fn drop(&mut self) {
            *self.0.work.write().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }

    /// A thread may have this many unfinished tasks for each thread of the pool. A busy pool runs
    /// none of them, so without a limit they would pile up.
    const MAX_TASKS_PER_THREAD: usize = 4;

    thread_local! {
        /// Each task that this thread has spawned holds a clone, until the task has run.
        static TASKS: Arc<()> = Arc::default();
    }

    /// Calls `work` on this thread, and offers it to at most `helpers` other threads of the pool.
    pub fn share_with_helpers(helpers: usize, work: Work<'_>) {
        // The thread-local is gone if the caller is the `Drop` of another thread-local.
        let Ok(tasks) = TASKS.try_with(Arc::clone) else { return work() };
        let max_tasks = MAX_TASKS_PER_THREAD * super::count();
        let helpers = helpers.min(max_tasks.saturating_sub(Arc::strong_count(&tasks)));

        // SAFETY: The `transmute` changes only the lifetime of the reference. That is sound if
        // `erased` is never used after this function has returned or unwound.
        //
        // `erased` is stored only in `offer.work`, and a helper uses it only while holding the read
        // lock of that field. `guard` is created before any helper exists. It is dropped both on a
        // normal return and during unwinding. Dropping `guard` takes the write lock, which waits
        // for all readers, and then replaces the reference by `None`. A helper that starts later
        // therefore finds no reference.
        #[allow(unsafe_code)]
        let erased = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
        let offer = Arc::new(Offer { work: RwLock::new(Some(erased)), panic: Mutex::new(None) });
        let guard = WithdrawOnDrop(&offer);
        for _ in 0..helpers {
            let (offer, task) = (Arc::clone(&offer), Arc::clone(&tasks));
            rayon::spawn(move || {
                offer.help();
                drop(task);
            });
        }
        offer.run(work);
        drop(guard);

        let panic = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}
