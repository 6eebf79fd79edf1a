//! The rule [`General`], which takes n to n/p or to a·n + b.
//!
//! If the three parameters fit `i64`, the rule is also stored as a [`Map`] with two formulas. A
//! `Map` takes single steps, and also builds tables. The library uses those tables to take many
//! steps at once. If a parameter does not fit `i64`, each step is computed with `BigInt`.

use alloc::vec::Vec;
use core::error::Error;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::once;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{ReversibleRule, Rule, Token};
use crate::hint::cold_path;
use crate::integers::{Int, Overflow};
use crate::kernels::engine::{Branch, Counting, DynRule, Map, Shared, Stepper};

/// The (P, a, b) rule: the next term is n/p if p divides n. Otherwise it is a·n + b.
///
/// The parameters may have any sign and size. The default is (2, 3, 1), which runs as fast as
/// [`Standard`](crate::Standard).
///
/// Methods such as `count` and `outcome` use tables to take many steps at once. They can do so if
/// |p| is at most 2^16, |a| is below 2^44, and |b| is below 2^61. With greater parameters, these
/// methods may have to compute every term. For a very large start, the time then grows with the
/// square of the number of digits.
///
/// A rule builds its tables after it has been used for a while. Its clones share the tables. So
/// create the rule once and reuse it.
///
/// With many choices of parameters, the terms seem to grow for ever. So give each trajectory a
/// limit, with [`max_steps`](crate::Trajectory::max_steps) or
/// [`max_value`](crate::Trajectory::max_value).
///
/// ```
/// use collatz_iter::{End, General, Hailstone};
///
/// let rule = General::new(2, 5, 1)?; // n/2 or 5n+1
/// let end = |start| Hailstone::with_rule(start, &rule).until_one().max_steps(500).outcome().end;
/// assert_eq!([end(3), end(17), end(7)], [End::Reached, End::Cycle { length: 10 }, End::Limit]);
/// # Ok::<(), collatz_iter::RuleError>(())
/// ```
#[derive(Clone)]
pub struct General {
    p: BigInt,
    a: BigInt,
    b: BigInt,
    /// The parameters as `[p, a, b]`, if they all fit `i64`.
    small: Option<[i64; 3]>,
    /// Whether the rule is 3n+1. The answer is stored because an iterator needs it at every step.
    is_standard: bool,
    /// The rule's formulas and tables, if the parameters fit `i64`.
    map: Option<Shared<Map>>,
}

impl General {
    /// The rule that takes n to n/`p` if `p` divides n, and to `a`·n + `b` otherwise.
    ///
    /// # Errors
    ///
    /// Returns an error if `p` or `a` is 0. It is not an error if `p` is ±1, or if `b` is 0.
    ///
    /// ```
    /// use collatz_iter::{General, Rule, RuleError};
    ///
    /// assert_eq!(General::new(5, 2, 3)?.step(&4), Ok(11));
    /// assert_eq!(General::new(0, 3, 1), Err(RuleError::ZeroDivisor));
    /// # Ok::<(), RuleError>(())
    /// ```
    pub fn new(
        p: impl Into<BigInt>,
        a: impl Into<BigInt>,
        b: impl Into<BigInt>,
    ) -> Result<Self, RuleError> {
        let (p, a, b) = (p.into(), a.into(), b.into());
        if p.is_zero() {
            return Err(RuleError::ZeroDivisor);
        }
        if a.is_zero() {
            return Err(RuleError::ZeroMultiplier);
        }
        let small = (|| Some([p.to_i64()?, a.to_i64()?, b.to_i64()?]))();
        let map = small.map(|[p, a, b]| {
            // The first branch is n/p, for the residue 0. A branch's divisor is unsigned, so the
            // sign of p goes into the multiplier. The second branch serves all other residues.
            let branches = [Branch::new(p.signum(), 0, p.unsigned_abs()), Branch::new(a, b, 1)];
            Shared::new(Map::new(p.unsigned_abs(), Vec::from(branches.map(Some))))
        });
        Ok(Self { p, a, b, small, is_standard: small == Some([2, 3, 1]), map })
    }

    /// The parameters p, a and b.
    ///
    /// ```
    /// use collatz_iter::General;
    ///
    /// assert_eq!(General::default().parameters(), (&2.into(), &3.into(), &1.into()));
    /// ```
    #[must_use]
    pub fn parameters(&self) -> (&BigInt, &BigInt, &BigInt) {
        (&self.p, &self.a, &self.b)
    }

    /// Returns the rule as a trait object that takes single steps. This function is not inlined, so
    /// that the object's methods are compiled once here, and not again for each caller.
    #[inline(never)]
    fn as_stepper(&self) -> &dyn Stepper {
        self
    }

    /// Takes one step with `BigInt` arithmetic. This function is used if a parameter does not fit
    /// `i64`. The term is passed by value, so that the caller's copy can stay in a register.
    #[cold]
    fn step_by_big_parameters<T: Int>(&self, n: T) -> Result<T, Overflow> {
        let n = n.into_big();
        // A shift is many times as fast as a division, and p is usually a power of two.
        let shift = self.p.bits() - 1;
        if self.p.is_positive() && self.p.trailing_zeros() == Some(shift) {
            let is_multiple = !(0..shift.min(n.bits())).any(|place| n.magnitude().bit(place));
            return T::from_big(if is_multiple { n >> shift } else { n * &self.a + &self.b });
        }
        T::from_big(match n.div_rem(&self.p) {
            (quotient, remainder) if remainder.is_zero() => quotient,
            _ => n * &self.a + &self.b,
        })
    }

    /// Returns the predecessors of `n`. The first, n·p, always exists. The second, (n − b)/a,
    /// exists if it is an integer and is not a multiple of p.
    ///
    /// Returns `None` if the parameters do not fit `i64`, or if the arithmetic overflows `i128`.
    #[inline]
    fn small_predecessors(&self, n: i128) -> Option<(i128, Option<i128>)> {
        let [p, a, b] = self.small?.map(i128::from);
        let product = n.checked_sub(b)?;
        let other = product.checked_div(a)?;
        let exists = other * a == product && other.checked_rem(p)? != 0;
        Some((n.checked_mul(p)?, exists.then_some(other)))
    }
}

impl Rule for General {
    #[inline(always)]
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        match &self.map {
            Some(map) => map.step(n),
            None => {
                cold_path();
                self.step_by_big_parameters(n.clone())
            }
        }
    }

    #[inline]
    fn __erase(&self, _: Token) -> DynRule<'_> {
        match &self.map {
            _ if self.is_standard => DynRule::Collatz(Counting::Standard),
            Some(map) => DynRule::Map(map),
            None => DynRule::Opaque(self.as_stepper()),
        }
    }
}

impl ReversibleRule for General {
    #[expect(refining_impl_trait, reason = "the iterator may outlive `n`")]
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> + use<T> {
        if let Some((multiple, other)) = n.as_small().and_then(|n| self.small_predecessors(n)) {
            return once(T::fit_small(multiple)).chain(other.map(T::fit_small));
        }
        // This is the calculation of `small_predecessors`, for numbers of any size.
        let n = n.to_big();
        let (other, remainder) = (&n - &self.b).div_rem(&self.a);
        let exists = remainder.is_zero() && !other.is_multiple_of(&self.p);
        once(T::from_big(n * &self.p)).chain(exists.then(|| T::from_big(other)))
    }
}

impl Default for General {
    /// Returns the rule 3n+1, whose parameters are (2, 3, 1).
    fn default() -> Self {
        Self::new(2, 3, 1).expect("neither 2 nor 3 is 0")
    }
}

impl PartialEq for General {
    fn eq(&self, other: &Self) -> bool {
        self.parameters() == other.parameters()
    }
}

impl Eq for General {}

impl Hash for General {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parameters().hash(state);
    }
}

/// Writes the rule in the form `n/2, 5n-1`. If p is not 2, the form is
/// `n/5 if that is an integer, else 2n+3`.
impl fmt::Display for General {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.p.to_i8() {
            Some(2) => f.write_str("n/2, "),
            _ => write!(f, "n/{} if that is an integer, else ", self.p),
        }?;
        match self.a.to_i8() {
            Some(1) => f.write_str("n"),
            Some(-1) => f.write_str("-n"),
            _ => write!(f, "{}n", self.a),
        }?;
        if self.b.is_zero() { Ok(()) } else { write!(f, "{:+}", self.b) }
    }
}

impl fmt::Debug for General {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { p, a, b, .. } = self;
        f.debug_struct("General").field("p", p).field("a", a).field("b", b).finish()
    }
}

/// The error returned when [`General::new`] is given invalid parameters.
///
/// ```
/// use collatz_iter::{General, RuleError};
///
/// let error = General::new(2, 0, 1).unwrap_err();
/// assert_eq!(error, RuleError::ZeroMultiplier);
/// assert!(error.to_string().starts_with("a must not be 0"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleError {
    /// The divisor `p` is 0.
    ZeroDivisor,
    /// The multiplier `a` is 0.
    ZeroMultiplier,
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ZeroDivisor => "p must not be 0, because the rule divides by it",
            Self::ZeroMultiplier => "a must not be 0, because such a rule cannot be reversed",
        })
    }
}

impl Error for RuleError {}
