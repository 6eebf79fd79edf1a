//! Measuring work, so that a long computation can pause and resume.
//!
//! *Effort* is an estimate of work. Its unit is about one step of a trajectory on a machine
//! integer, which takes one or two nanoseconds. A function that may need to pause receives a
//! [`Budget`]. The function charges its effort to the budget, and returns early when the budget is
//! spent. A blocking method such as `count` passes [`Budget::ENDLESS`]. A future or a stream passes
//! a small budget, and calls the function again after other async tasks have had their turn.
//!
//! Most long computations are loops that keep their state in a struct, so they are easy to resume.
//! The exception is the deep recursion in `engine::huge`, which takes many steps at once on a very
//! large term. That recursion is written as an `async fn`, so that the compiler saves its state. A
//! [`Task`] holds the recursion while it is paused.

use alloc::boxed::Box;
use core::future::poll_fn;
use core::panic::AssertUnwindSafe;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};
use core::{fmt, mem};

/// The effort that a computation may use, and the effort that it has used.
///
/// A computation checks its budget only between operations that cannot be interrupted. So it may
/// exceed its budget by the effort of one operation.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    limit: u64,
    spent: u64,
    /// Whether the computation may share its work with the pool of threads. Async code must stay
    /// on the thread that polls it, and one piece of a survey already has a thread of its own.
    pub may_use_threads: bool,
}

impl Budget {
    /// The budget of a blocking method. It never runs out, and allows threads.
    pub const ENDLESS: Self = Self { limit: u64::MAX, spent: 0, may_use_threads: true };

    /// A budget for work on the calling thread alone.
    pub const fn new(limit: u64) -> Self {
        Self { limit, spent: 0, may_use_threads: false }
    }

    /// Returns a budget like this one, of which nothing has been spent.
    pub const fn renewed(&self) -> Self {
        Self { spent: 0, ..*self }
    }

    #[inline]
    pub fn limit(&self) -> u64 {
        self.limit
    }

    #[inline]
    pub fn is_endless(&self) -> bool {
        self.limit == u64::MAX
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    /// Whether the effort charged so far is strictly greater than `limit`.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.spent > self.limit
    }

    #[inline]
    pub fn spend(&mut self, effort: u64) {
        self.spent = self.spent.saturating_add(effort);
    }

    /// Charges `effort` to the budget. If the budget is then spent, this pauses the enclosing
    /// [`Task`]. The task has the whole budget again when it resumes.
    pub async fn spend_or_pause(&mut self, effort: u64) {
        self.spend(effort);
        if self.is_spent() {
            self.spent = 0;
            // This future is pending exactly once. It needs no waker, because the owner of the task
            // decides when to call `Task::resume`.
            let mut has_paused = false;
            poll_fn(|_| match mem::replace(&mut has_paused, true) {
                true => Poll::Ready(()),
                false => Poll::Pending,
            })
            .await;
        }
    }
}

type BoxedWork<T> = Pin<Box<dyn Future<Output = T> + Send + Sync>>;

/// Holds an async computation while it is paused. A task that holds no computation is *idle*.
///
/// The computation may pause only through [`Budget::spend_or_pause`].
///
/// A future cannot be cloned, so the clone of a task is idle. The owner of the clone must begin the
/// computation again.
pub struct Task<T>(Option<AssertUnwindSafe<BoxedWork<T>>>);

impl<T> Task<T> {
    pub const IDLE: Self = Self(None);

    pub fn new(work: impl Future<Output = T> + Send + Sync + 'static) -> Self {
        Self(Some(AssertUnwindSafe(Box::pin(work))))
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    /// Runs the computation until it pauses or finishes.
    ///
    /// If the computation finishes, this returns its result and the task becomes idle. Returns
    /// `None` if the computation pauses, or if the task was already idle.
    pub fn resume(&mut self) -> Option<T> {
        let work = self.0.as_mut()?;
        match work.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => None,
            Poll::Ready(result) => {
                self.0 = None;
                Some(result)
            }
        }
    }
}

impl<T> Clone for Task<T> {
    fn clone(&self) -> Self {
        Self::IDLE
    }
}

impl<T> fmt::Debug for Task<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_idle() { "Idle" } else { "Paused" })
    }
}

/// Runs async work to its end, resuming it after every pause.
#[cfg(test)]
pub fn complete<T>(work: impl Future<Output = T>) -> T {
    futures::executor::block_on(async {
        let mut work = core::pin::pin!(work);
        loop {
            if let Poll::Ready(result) = futures::poll!(work.as_mut()) {
                return result;
            }
        }
    })
}
