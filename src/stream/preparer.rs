//! Lets an [`IterStream`](super::IterStream) ask one of this crate's iterators to work ahead.
//!
//! One item of an iterator may take a long time to compute. An iterator that implements [`Source`]
//! can do that work in short parts, and the stream can pause between the parts.
//!
//! The stream is generic over any iterator `I`, so it cannot call a method of `Source` directly. It
//! could store a function pointer of type `fn(&mut I) -> u32`. But that field would make
//! `IterStream<I>` invariant in `I`. `IterStream` must stay covariant, so that users can pass an
//! `IterStream<X<'long>>` where an `IterStream<X<'short>>` is expected. A [`Preparer`] therefore
//! stores the function pointer in a form that does not mention `I`.

use std::any::TypeId;

/// An iterator that can do the work for its next items in short parts.
///
/// `impl Source for X` must have the same trait and lifetime bounds as `impl Iterator for X`. The
/// safety of [`Preparer::run`] depends on that.
pub trait Source: Iterator {
    /// Does one short part of the work for the next items. Returns how many items `next` can then
    /// yield quickly. The result is 0 if more work is needed.
    fn ready_items(&mut self) -> u32;
}

/// A pointer to the method [`Source::ready_items`] of one iterator type. The iterator type is
/// stored as a `TypeId`, and is not a type parameter.
#[derive(Clone, Copy, Debug)]
pub struct Preparer {
    /// Identifies the iterator type, ignoring its lifetimes.
    source: TypeId,
    /// A function that takes a pointer to the iterator, and calls `ready_items` on that iterator.
    erased: unsafe fn(*mut ()) -> u32,
}

#[allow(unsafe_code)]
impl Preparer {
    /// Returns the preparer for iterators of type `I`.
    #[inline]
    pub fn of<I: Source>() -> Self {
        /// Calls `ready_items` on the `I` that `source` points to.
        ///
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

    /// Calls `ready_items` on `iter`, and returns the result. Returns `None` if this preparer was
    /// made for a different type.
    ///
    /// `I` can differ from the preparer's type, because covariance can change more than lifetimes.
    /// For example, covariance can turn `for<'a> fn(&'a u8)` into `fn(&'static u8)`, and these two
    /// types may implement a trait differently.
    #[inline]
    pub fn run<I: Iterator>(self, iter: &mut I) -> Option<u32> {
        if self.source != typeid::of::<I>() {
            return None;
        }
        // SAFETY: `self.erased` is `erased::<S>`, where S is the type that was given to `of`. The
        // pointer comes from a valid `&mut I`, which is what `erased::<I>` requires. So it remains
        // to show that `erased::<S>` may be used as `erased::<I>`.
        //
        // 1. The test above shows that `I` and S differ at most in their lifetimes.
        // 2. `I` is an `Iterator`, and the `Source` impl has the same bounds as the `Iterator`
        //    impl. So `I` is a `Source` too, and `erased::<I>` exists and is sound.
        // 3. Lifetimes are erased before code is generated, so `erased::<I>` and `erased::<S>` are
        //    the same code.
        Some(unsafe { (self.erased)(std::ptr::from_mut(iter).cast()) })
    }
}
