//! The kinds of range that a survey accepts. Each is converted to a `Range<BigInt>`, whose end can
//! lie one past the maximum of the starts' own type.

use std::ops::{Range, RangeFrom, RangeInclusive};

use num_bigint::BigInt;

use crate::integers::Int;

/// A range of starts. The trait is sealed.
///
/// `first..end` and `first..=last` can be of any [`Int`]. As everywhere in Rust, a range whose
/// bounds are in the wrong order is empty.
///
/// `first..` needs a primitive integer type, and ends with the maximum of that type. A bare literal
/// is an `i32`, so write `1u64..` to go beyond 2^31 - 1. An open range suits adapters that stop
/// early, such as `find`. A fold such as `longest` would examine every start up to the maximum.
///
/// ```
/// use collatz_iter::Survey;
///
/// assert!(Survey::new(1..10).eq(Survey::new(1..=9)));
/// assert!(Survey::new(250u8..).eq(Survey::new(250..=u8::MAX)));
/// ```
#[expect(private_bounds, reason = "it seals the trait")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a range of starts",
    note = "write `first..end` or `first..=last`, or `first..` with a primitive integer"
)]
pub trait Starts<T: Int>: Span {}

/// The private part of [`Starts`].
pub(super) trait Span {
    /// Returns the same starts as a range whose end is not below its start.
    fn span(&self) -> Range<BigInt>;
}

impl<T: Int> Starts<T> for Range<T> {}

impl<T: Int> Span for Range<T> {
    fn span(&self) -> Range<BigInt> {
        self.start.to_big()..(&self.end).max(&self.start).to_big()
    }
}

impl<T: Int> Starts<T> for RangeInclusive<T> {}

impl<T: Int> Span for RangeInclusive<T> {
    fn span(&self) -> Range<BigInt> {
        let first = self.start().to_big();
        first.clone()..if self.is_empty() { first } else { self.end().to_big() + 1 }
    }
}

impl<T: FixedWidth> Starts<T> for RangeFrom<T> {}

impl<T: FixedWidth> Span for RangeFrom<T> {
    fn span(&self) -> Range<BigInt> {
        (self.start.clone()..=T::MAX).span()
    }
}

/// An integer type that has a maximum, at which an open range can end.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no maximum, so a range of these starts needs an upper bound",
    note = "write `first..end` or `first..=last`, or use a primitive integer such as `u128`"
)]
trait FixedWidth: Int {
    const MAX: Self;
}

macro_rules! fixed_width {
    ($($int:ident)*) => {$(
        impl FixedWidth for $int {
            const MAX: Self = $int::MAX;
        }
    )*};
}

fixed_width!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
