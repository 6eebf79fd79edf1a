//! Sharing work with the threads of the current rayon pool.
//!
//! The library never waits for rayon to schedule anything. A thread that waits for rayon runs other
//! tasks meanwhile, and that can deadlock. For example, `par_bridge` holds a lock while it calls an
//! iterator's `next`, and a user's `map` can put any of our functions inside that call. If we
//! waited for rayon there, this thread could take up a task that needs the same lock.
//!
//! So the calling thread begins the work itself, and only *offers* the pool a share. Threads that
//! are idle take the offer and help. When the caller runs out of work, it withdraws the offer and
//! waits only for the helpers that have already begun. This module starts no threads of its own, so
//! a survey inside a `par_iter` uses no more threads than the pool has.
//!
//! Without the feature `rayon`, the calling thread works alone.

use std::sync::{Mutex, PoisonError};

/// The number of threads that can work at once.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Calls `work` on this thread, and at the same time on up to `threads - 1` idle threads of the
/// pool. Each call should take items from a shared queue until none is left.
pub fn share(threads: usize, work: &(dyn Fn() + Sync)) {
    #[cfg(feature = "rayon")]
    if threads > 1 {
        return offer::share_with_helpers(threads - 1, work);
    }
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

    /// Work that helpers may join until it is withdrawn.
    struct Offer {
        /// A helper holds the read lock for as long as it works.
        work: RwLock<Option<Work<'static>>>,
        /// The first panic of any thread, which the caller raises again.
        panic: Mutex<Option<Box<dyn Any + Send>>>,
    }

    impl Offer {
        /// Joins the work, unless it has been withdrawn or is being withdrawn.
        fn help(&self) {
            if let Ok(guard) = self.work.try_read()
                && let Some(work) = *guard
            {
                self.run(work);
            }
        }

        fn run(&self, work: Work<'_>) {
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                self.panic.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(panic);
            }
        }
    }

    /// Withdraws an offer when it is dropped, which waits for the helpers that are working.
    struct WithdrawOnDrop<'a>(&'a Offer);

    impl Drop for WithdrawOnDrop<'_> {
        fn drop(&mut self) {
            *self.0.work.write().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }

    pub fn share_with_helpers(helpers: usize, work: Work<'_>) {
        // SAFETY: This changes only the lifetime of the reference, so the reference must not be
        // used after this function has returned or unwound. It is stored only in `offer.work`, and
        // a helper uses it only while holding the read lock there. `guard` is created before any
        // helper exists, and is dropped on every way out of this function. Dropping it takes the
        // write lock, which waits for all readers, and then removes the reference.
        #[allow(unsafe_code)]
        let erased = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
        let offer = Arc::new(Offer { work: RwLock::new(Some(erased)), panic: Mutex::new(None) });
        let guard = WithdrawOnDrop(&offer);
        for _ in 0..helpers {
            let offer = Arc::clone(&offer);
            rayon::spawn(move || offer.help());
        }
        offer.run(work);
        drop(guard);

        let panic = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
    }
}
