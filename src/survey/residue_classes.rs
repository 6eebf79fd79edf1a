//! The iterator [`ResidueClasses`], which groups starts by the low bits that decide their stopping
//! time.
//!
//! The lowest k bits of a start decide its first k halvings (steps of the shortcut rule). If o of
//! those are odd and 3^o < 2^k, every start above 1 with those bits has fallen below itself. For
//! example, four halvings take 16h + 3 to 9h + 2, and two of them are odd. So 3, 19, 35 and so on
//! all have the stopping time 6.
//!
//! A class that has not fallen yet is split in two by its next bit. A stack holds the classes that
//! remain to be examined.

use std::iter::FusedIterator;

use crate::integers::Int;
use crate::kernels::collatz::{Prefix, Side};

/// The positive starts that are `residue` mod 2^`bits`.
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
    /// The stopping time under 3n+1 of every start in the class, except for the start 1.
    ///
    /// It is `None` if the class *survives*, which means that its starts have not fallen below
    /// themselves after `bits` divisions by 2.
    pub stopping_time: Option<u64>,
}

/// Returns the class of `prefix`, or `None` if the prefix has to be split by another bit.
fn class(prefix: Prefix<u128>, max_bits: u32) -> Option<ResidueClass> {
    let Prefix { residue, halvings: bits, odd_steps, power, value } = prefix;
    let falls = power < 1 << bits;
    // If 3^o < 2^k, the large starts of the class have fallen below themselves. Terras conjectured
    // that the smallest start has then fallen too, and no exception is known.
    assert!(!falls || value < residue || residue <= 1, "{residue} falls later than its class");
    let stopping_time = falls.then_some((bits + odd_steps).into());
    (falls || bits == max_bits).then_some(ResidueClass { residue, bits, stopping_time })
}

/// Divides the positive integers into residue classes mod powers of 2.
///
/// If the starts of a class share one stopping time, the class has as few bits as possible. The
/// other classes have the maximum number of bits, and are said to *survive*.
///
/// The search is depth first, from the lowest bit upwards, and tries 0 before 1. Its memory is
/// proportional to the number of bits.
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
    stack: Vec<Prefix<u128>>,
}

impl ResidueClasses {
    /// The classes of at most `max_bits` bits.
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
        // The values stay below 3^bits, and 3^80 is the greatest power of 3 that fits `u128`.
        assert!(max_bits <= 80, "residue classes have at most 80 bits, not {max_bits}");
        Self { max_bits, stack: vec![Prefix::<u128>::EMPTY] }
    }

    /// Returns the class that has the low bits of `start`, without searching through the other
    /// classes. The stopping time of the class applies to `start` only if `start` is above 1.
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
