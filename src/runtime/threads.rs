//! Running work on as many threads as the current rayon pool has, or on one without the feature.
//!
//! A thread of a pool that waits for rayon takes other tasks meanwhile. Inside `Iterator::next`
//! that can deadlock: `par_bridge` holds a lock around `next`, and the other task may want it too.
//! So on such a thread only folds use the pool, and all else uses threads that end with the call.

/// Whether the caller is a fold, or may be some iterator's `next`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caller {
    Fold,
    Next,
}

pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Does `work` on each item.
pub fn for_each<T: Send>(items: &mut [T], caller: Caller, work: impl Fn(&mut T) + Sync) {
    #[cfg(feature = "rayon")]
    if count().min(items.len()) > 1
        && (caller == Caller::Fold || rayon::current_thread_index().is_none())
    {
        use rayon::prelude::*;
        return items.par_iter_mut().with_max_len(1).for_each(&work);
    }
    let _ = caller;
    for_each_among(count(), items, work);
}

/// The same on this thread and on others that end with the call, at most `threads` in all.
pub fn for_each_among<T: Send>(threads: usize, items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let threads: usize = threads.min(items.len());
    if threads <= 1 {
        return items.iter_mut().for_each(work);
    }
    let queue = std::sync::Mutex::new(items.iter_mut());
    let take = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(take).for_each(&work);
    std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, drain).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        drain();
        if let Some(panic) = helpers.into_iter().find_map(|helper| helper.join().err()) {
            std::panic::resume_unwind(panic);
        }
    });
}
