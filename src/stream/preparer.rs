//! How an [`IterStream`](super::IterStream) asks one of this crate's iterators to work ahead.
//!
//! The stream is generic over any iterator `I`, so it cannot call a method of [`Source`] directly. It
//! could store a pointer of type `fn(&mut I) -> u32`. But such a field would make `IterStream<I>`
//! invariant in `I`, and users are allowed to shorten the lifetimes in an `IterStream` (it is
//! covariant). So a [`Preparer`] stores that pointer with its type erased.

use std::any::TypeId;

/// An iterator that can do the work for its next items in short parts.
///
/// `impl Source for X` must have the same trait and lifetime bounds as `impl Iterator for X`. The
/// safety of [`Preparer::run`] depends on that.
pub trait Source: Iterator {
    /// Does one short part of the work ahead. Returns how many items can now be yielded quickly,
    /// which is 0 if more work is needed.
    fn ready_items(&mut self) -> u32;
}

/// [`Source::ready_items`] of one type, with that type erased.
#[derive(Clone, Copy, Debug)]
pub struct Preparer {
    /// The identity of the type, without its lifetimes.
    source: TypeId,
    erased: unsafe fn(*mut ()) -> u32,
}

#[allow(unsafe_code)]
impl Preparer {
    #[inline]
    pub fn of<I: Source>() -> Self {
        /// # Safety
        ///
        /// `source` must have been made from a `&mut I` that is still valid.
        unsafe fn erased<I: Source>(source: *mut ()) -> u32 {
            // SAFETY: The caller guarantees that the pointer came from a valid `&mut I`. So it is
            // aligned, points to an `I`, and has no alias during this call.
            unsafe { &mut *source.cast::<I>() }.ready_items()
        }
        Self { source: typeid::of::<I>(), erased: erased::<I> }
    }

    /// Calls `ready_items` on `iter`, if this preparer was made for the type of `iter`.
    #[inline]
    pub fn run<I: Iterator>(self, iter: &mut I) -> Option<u32> {
        if self.source != typeid::of::<I>() {
            return None;
        }
        // SAFETY: Let S be the type that `erased` was made for. The pointer comes from a valid
        // `&mut I`, so it remains to show that `erased::<S>` may be used as `erased::<I>`.
        //
        // 1. The test above shows that `I` and S differ at most in their lifetimes.
        // 2. `I` is an `Iterator`, and the `Source` impl has the same bounds as the `Iterator`
        //    impl. So `I` is a `Source` too, and `erased::<I>` exists and is sound.
        // 3. Lifetimes are erased before code is generated, so `erased::<I>` and `erased::<S>` are
        //    the same code.
        Some(unsafe { (self.erased)(std::ptr::from_mut(iter).cast()) })
    }
}
