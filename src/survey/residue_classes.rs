//! The iterator [`ResidueClasses`], which groups starts by the low bits that decide their stopping
//! time. The stopping time is the number of steps until a term is below the start.
//!
//! A halving is *odd* if n is odd. For any k, the lowest k bits of a start decide which of its
//! first k halvings are odd. Suppose that j of them are odd. The k halvings then multiply the start
//! by about 3^j / 2^k.
//!
//! Now take the least k for which 3^j < 2^k. The k-th halving is then the first to give a term
//! below the start. (The start 1 is the only known exception.) We say that the start *falls below
//! itself* at that halving.
//!
//! For example, four halvings take 16h + 3 to 9h + 2. Two of these halvings are odd, and 3^2 < 2^4.
//! An odd halving is two steps of the standard rule. So the starts 3, 19, 35, … all have the
//! stopping time 4 + 2 = 6.
//!
//! A *class* is a set of starts with the same low bits. The iterator begins with one class that
//! holds every start. If the starts of a class have not fallen below themselves yet, the class is
//! split in two by the next bit. A stack holds the classes that remain to be examined.

use std::iter::FusedIterator;

use crate::integers::Int;
use crate::kernels::collatz::{Prefix, Side};

/// The positive starts that are congruent to `residue` mod 2^`bits`.
///
/// ```
/// use collatz_iter::{stopping_time, survey::ResidueClasses};
///
/// let class = ResidueClasses::new(64).class_of(27);
/// assert_eq!((class.residue, class.bits, class.stopping_time), (27, 59, Some(96)));
/// assert_eq!(stopping_time(27 + (12_345u128 << 59)), Some(96));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ResidueClass {
    /// The low bits that the starts share.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub residue: u128,
    /// The number of low bits that the starts share.
    pub bits: u32,
    /// The stopping time that the starts of the class share under 3n+1. It does not apply to the
    /// start 1.
    ///
    /// It is `None` if the class *survives*, which means that its starts have not fallen below
    /// themselves after `bits` divisions by 2.
    pub stopping_time: Option<u64>,
}

/// Returns the finished class for `prefix`, or `None` if the prefix has to be split by another bit.
/// A class is finished when its starts have fallen below themselves, or when its number of bits
/// reaches `max_bits`.
///
/// A `Prefix` describes the starts `residue` + h·2^`bits`, for every h. After `bits` halvings,
/// their terms are `value` + h·`power`, where `power` is 3^`odd_steps`.
fn class(prefix: Prefix<u128>, max_bits: u32) -> Option<ResidueClass> {
    let Prefix { residue, halvings: bits, odd_steps, power, value } = prefix;
    let falls = power < 1 << bits;
    // If `power` is below 2^`bits`, the starts with a large h have fallen below themselves. Terras
    // conjectured that the smallest start, `residue`, has then fallen too, unless it is 0 or 1. No
    // counterexample is known, but the assertion below would detect one.
    assert!(!falls || value < residue || residue <= 1, "{residue} falls later than its class");
    let stopping_time = falls.then_some((bits + odd_steps).into());
    (falls || bits == max_bits).then_some(ResidueClass { residue, bits, stopping_time })
}

/// Divides the positive integers into residue classes mod powers of 2.
///
/// The starts of a class share their low bits. They share just enough bits to have the same
/// stopping time. You set a maximum number of bits. If a class would need more bits, it is yielded
/// with that maximum and without a stopping time. Such a class is said to *survive*.
///
/// The classes come in depth-first order. The iterator begins with the lowest bit, and tries 0
/// before 1 for each bit. The memory that it needs is proportional to the maximum number of bits.
///
/// ```
/// use collatz_iter::survey::ResidueClasses;
///
/// let survivors = |bits| ResidueClasses::new(bits).filter(|class| class.stopping_time.is_none());
/// assert!(survivors(4).map(|class| class.residue).eq([11, 7, 15]));
/// assert_eq!(survivors(16).count(), 2114); // OEIS A076227
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct ResidueClasses {
    max_bits: u32,
    /// The classes that remain to be examined. The last element is examined next.
    stack: Vec<Prefix<u128>>,
}

impl ResidueClasses {
    /// Returns an iterator over the classes, with `max_bits` as the maximum number of bits.
    ///
    /// # Panics
    ///
    /// If `max_bits` is above 80.
    ///
    /// ```
    /// use collatz_iter::survey::ResidueClasses;
    ///
    /// let classes = ResidueClasses::new(2).map(|class| (class.residue, class.stopping_time));
    /// assert!(classes.eq([(0, Some(1)), (1, Some(3)), (3, None)]));
    /// ```
    pub fn new(max_bits: u32) -> Self {
        // The `value` of a prefix stays below 3^`bits`, and 3^80 is the greatest power of 3 that
        // fits `u128`.
        assert!(max_bits <= 80, "residue classes have at most 80 bits, not {max_bits}");
        Self { max_bits, stack: vec![Prefix::<u128>::EMPTY] }
    }

    /// Returns the class that matches the low bits of `start`. This method does not search through
    /// the other classes. The stopping time of the class applies to `start` only if `start` is
    /// above 1.
    ///
    /// ```
    /// use collatz_iter::survey::ResidueClasses;
    ///
    /// assert_eq!(ResidueClasses::new(20).class_of(19).stopping_time, Some(6));
    /// assert_eq!(ResidueClasses::new(20).class_of(27).stopping_time, None);
    /// ```
    #[must_use]
    pub fn class_of<T: Int>(&self, start: T) -> ResidueClass {
        let (start, mut prefix) = (start.to_big(), Prefix::<u128>::EMPTY);
        loop {
            match class(prefix, self.max_bits) {
                Some(class) => return class,
                None => prefix = prefix.refine(start.bit(prefix.halvings.into()), Side::Positive),
            }
        }
    }
}

impl Iterator for ResidueClasses {
    type Item = ResidueClass;

    fn next(&mut self) -> Option<ResidueClass> {
        loop {
            let prefix = self.stack.pop()?;
            match class(prefix, self.max_bits) {
                Some(class) => return Some(class),
                None => {
                    self.stack.extend([true, false].map(|bit| prefix.refine(bit, Side::Positive)))
                }
            }
        }
    }
}

impl FusedIterator for ResidueClasses {}
