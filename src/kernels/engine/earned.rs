//! Tables that are built once enough work has been done without them, and that clones share.
//!
//! A target without atomic pointers can share nothing, and so does without them.

#[cfg(not(target_has_atomic = "ptr"))]
pub use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
pub use alloc::sync::Arc as Shared;
use core::fmt;
#[cfg(target_has_atomic = "ptr")]
use core::sync::atomic::{AtomicUsize, Ordering};

pub struct Earned<T> {
    #[cfg(target_has_atomic = "ptr")]
    work: AtomicUsize,
    #[cfg(target_has_atomic = "ptr")]
    table: once_cell::race::OnceBox<T>,
    #[cfg(not(target_has_atomic = "ptr"))]
    table: core::marker::PhantomData<T>,
}

#[cfg(target_has_atomic = "ptr")]
impl<T> Earned<T> {
    pub const fn new() -> Self {
        Self { work: AtomicUsize::new(0), table: once_cell::race::OnceBox::new() }
    }

    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.table.get()
    }

    /// Counts `work`. The call that brings the total to `price` builds the table, and other threads
    /// carry on without it meanwhile.
    pub fn pay(&self, work: u64, price: usize, build: impl FnOnce() -> T) {
        let add = |done: usize| (done < price).then(|| done + work.min(price as u64) as usize);
        let before = self.work.try_update(Ordering::Relaxed, Ordering::Relaxed, add);
        if before.ok().and_then(add) >= Some(price) {
            self.table.get_or_init(|| build().into());
        }
    }
}

#[cfg(not(target_has_atomic = "ptr"))]
impl<T> Earned<T> {
    pub const fn new() -> Self {
        Self { table: core::marker::PhantomData }
    }

    pub fn get(&self) -> Option<&T> {
        None
    }

    pub fn pay(&self, _work: u64, _price: usize, _build: impl FnOnce() -> T) {}
}

impl<T> Clone for Earned<T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Earned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.get().is_some() { "Built" } else { "NotBuilt" })
    }
}
