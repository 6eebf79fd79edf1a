//! How an [`IterStream`](super::IterStream) asks one of this crate's sources to work ahead.
//!
//! A field of type `fn(&mut I)` would do, but it would make `IterStream<I>` invariant in `I`, and
//! users may shorten the lifetimes in one.

use std::any::TypeId;

/// An iterator that knows what its items cost. It must be one wherever it is an `Iterator`.
pub trait Source: Iterator {
    /// Does a slice of the work ahead, and says how many items may now pass unchecked, if any.
    fn ready_items(&mut self) -> u32;
}

/// [`Source::ready_items`] of one type, which this one does not name.
#[derive(Clone, Copy, Debug)]
pub struct Preparer {
    source: TypeId,
    erased: unsafe fn(*mut ()) -> u32,
}

#[allow(unsafe_code)]
impl Preparer {
    #[inline]
    pub fn of<I: Source>() -> Self {
        /// `source` must be a `&mut I`.
        unsafe fn erased<I: Source>(source: *mut ()) -> u32 {
            // SAFETY: the caller says so.
            unsafe { &mut *source.cast::<I>() }.ready_items()
        }
        Self { source: typeid::of::<I>(), erased: erased::<I> }
    }

    /// Calls it, if `iter` is of that type.
    #[inline]
    pub fn run<I: Iterator>(self, iter: &mut I) -> Option<u32> {
        // SAFETY: `I` differs from that type in lifetimes at most. As an iterator it is a `Source`
        // too, and code does not depend on lifetimes, so `erased` is its own method.
        let run = || unsafe { (self.erased)(std::ptr::from_mut(iter).cast()) };
        (self.source == typeid::of::<I>()).then(run)
    }
}
