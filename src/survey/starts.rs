//! The trait [`Starts`], for the kinds of range that a survey accepts.
//!
//! Every range is converted to a half-open `Range<BigInt>`. The bounds are big integers because the
//! end may not fit the type of the starts. For example, `250..=u8::MAX` becomes `250..256`.

use std::ops::{Range, RangeFrom, RangeInclusive};

use num_bigint::BigInt;

use crate::integers::Int;

/// The range of starts for a survey. The trait is sealed.
///
/// The bounds of `first..end` and `first..=last` can have any [`Int`] type. As everywhere in Rust,
/// a range whose bounds are in the wrong order is empty.
///
/// `first..` needs a primitive integer type, and ends with the maximum of that type. A literal
/// without a suffix is an `i32`, so write `1u64..` to go beyond 2^31 - 1. Such an open range is
/// useful with methods that stop early, such as `find`. A method such as `longest` would examine
/// every start up to the maximum.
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
    /// Returns the same starts as a half-open range. The result always has `start <= end`, even if
    /// the bounds of `self` are in the wrong order.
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

/// An integer type that has a maximum. An open range ends with that maximum.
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
