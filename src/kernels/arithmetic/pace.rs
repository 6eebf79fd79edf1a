use alloc::boxed::Box;
use core::future::poll_fn;
use core::panic::AssertUnwindSafe;
use core::pin::{Pin, pin};
use core::task::{Context, Poll, Waker};
use core::{fmt, mem};

/// Whether long work runs to its end, or pauses every millisecond or so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Whole,
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only futures pause"))]
    Sliced,
}

impl Pace {
    /// Ends a slice.
    pub async fn pause(self) {
        let mut is_due: bool = self == Self::Sliced;
        poll_fn(|_| if mem::take(&mut is_due) { Poll::Pending } else { Poll::Ready(()) }).await;
    }
}

/// Runs work that waits for nothing but its own pauses.
pub fn complete<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

type Work<T> = Pin<Box<dyn Future<Output = T> + Send + Sync>>;

/// Holds work between its slices. A clone holds none, and so begins that work again.
pub struct Resumable<T>(Option<AssertUnwindSafe<Work<T>>>);

impl<T> Resumable<T> {
    pub const IDLE: Self = Self(None);

    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    pub fn begin(&mut self, work: impl Future<Output = T> + Send + Sync + 'static) {
        self.0 = Some(AssertUnwindSafe(Box::pin(work)));
    }

    /// Does one slice, and returns the result if that was the last.
    pub fn resume(&mut self) -> Option<T> {
        let mut work = self.0.take()?;
        match work.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => return Some(result),
            Poll::Pending => self.0 = Some(work),
        }
        None
    }
}

impl<T> Clone for Resumable<T> {
    fn clone(&self) -> Self {
        Self::IDLE
    }
}

impl<T> fmt::Debug for Resumable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_idle() { "Idle" } else { "Paused" })
    }
}
