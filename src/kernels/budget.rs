//! Counting effort, so that long work can pause and resume.
//!
//! The unit of effort is about one step on one machine word, which takes one or two nanoseconds.
//! Every function that can take long receives a [`Budget`]. It adds its effort to the budget, and
//! returns early when the budget is spent. A fold passes [`Budget::ENDLESS`]. A future or a stream
//! passes a small budget, and calls again after other tasks have had their turn.
//!
//! Most of that work is a loop over a struct, which is easy to resume. A huge jump is a deep
//! recursion instead. It is written as an `async fn`, and a [`Task`] holds it while it is paused.

use alloc::boxed::Box;
use core::future::poll_fn;
use core::panic::AssertUnwindSafe;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};
use core::{fmt, mem};

/// The effort that some work may use, and the effort that it has used.
///
/// Work looks at its budget between indivisible operations, so it may exceed the limit by one such
/// operation.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    limit: u64,
    spent: u64,
}

impl Budget {
    pub const ENDLESS: Self = Self::new(u64::MAX);

    pub const fn new(limit: u64) -> Self {
        Self { limit, spent: 0 }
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

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.spent > self.limit
    }

    #[inline]
    pub fn spend(&mut self, effort: u64) {
        self.spent = self.spent.saturating_add(effort);
    }

    /// Spends `effort` inside a [`Task`]. If that exhausts the budget, the task pauses, and it has
    /// the whole budget again when it resumes.
    pub async fn spend_or_pause(&mut self, effort: u64) {
        self.spend(effort);
        if self.is_spent() {
            self.spent = 0;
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

/// A place for async work that pauses only through [`Budget::spend_or_pause`].
///
/// A future cannot be cloned, so the clone of a task is idle. The owner of the clone must begin the
/// work again.
pub struct Task<T>(Option<AssertUnwindSafe<BoxedWork<T>>>);

impl<T> Task<T> {
    pub const IDLE: Self = Self(None);

    pub fn new(work: impl Future<Output = T> + Send + Sync + 'static) -> Self {
        Self(Some(AssertUnwindSafe(Box::pin(work))))
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    /// Runs the work until its next pause. If the work finishes instead, this returns the result
    /// and the task becomes idle.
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

/// Runs async work through all its pauses.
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
