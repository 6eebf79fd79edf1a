mod branches;
mod error;
mod formula;
mod text;

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};

use itertools::Itertools;
use num_integer::Integer;
use num_traits::Zero;

pub use self::error::PiecewiseError;
use self::formula::Formula;
use super::{ReversibleRule, Rule, Token};
use crate::integers::{Int, Overflow};
use crate::kernels::engine::{Branch, Counting, DynRule, Map, Shared};

/// A rule by residues: for each remainder of n by some modulus, a formula (an+b)/c, or a halt.
///
/// Parse it from text in either of two forms, or build it with [`new`](Self::new):
///
/// | form | example |
/// |---|---|
/// | arrows, in any order and with mixed moduli | `2n -> 3n, 4n+1 -> 3n+1, 4n-1 -> 3n-1` |
/// | one formula for each residue mod their number, from 0 | `n/2, 7n+1, n/2, 7n-1` |
///
/// In both, `halt` may stand for a formula. The variable is any one letter, an arrow is `->`, `=>`
/// or `→`, and branches are separated by commas, semicolons or lines. The modulus is at most 2^16,
/// and a, b and c fit `i64`.
///
/// ```
/// use collatz_iter::{End, Hailstone, Piecewise};
///
/// // The five-state busy beaver.
/// let rule: Piecewise = "3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt".parse()?;
/// let run = Hailstone::with_rule(0, &rule).until_repeat();
/// assert_eq!((run.outcome().end, run.last()), (End::Halted, Some(12_284)));
/// assert_eq!(rule.to_string(), "(5n+18)/3, (5n+22)/3, halt");
/// # Ok::<(), collatz_iter::PiecewiseError>(())
/// ```
///
/// Two rules are equal if they are the same map, and a rule displays as text that parses back.
///
/// Its folds jump. It builds its tables once it has done enough work to pay for them, and its
/// clones share them, so make it once. One that is 3n+1 runs as [`Standard`](crate::Standard) or
/// [`Shortcut`](crate::Shortcut) does.
#[doc(alias = "RCWA", alias = "Conway", alias = "Hydra", alias = "generalized")]
#[derive(Clone)]
pub struct Piecewise {
    /// With the least modulus, and a branch in lowest terms for each residue.
    pub(super) map: Shared<Map>,
    /// Each branch once, in the order of their first residues.
    distinct: Shared<[Branch]>,
    counting: Option<Counting>,
}

impl Piecewise {
    /// The rule that takes n to (an+b)/c, with one triple (a, b, c) for each residue mod their
    /// number, from 0. GAP's RCWA writes its mappings so.
    ///
    /// # Errors
    ///
    /// If an a or a c is 0, if a result is no integer, or if there are no triples or over 2^16.
    ///
    /// ```
    /// use collatz_iter::{Piecewise, Rule};
    ///
    /// assert_eq!(Piecewise::new([(1, 0, 2), (5, 1, 2)])?.step(&7), Ok(18));
    /// assert!(Piecewise::new([(1, 0, 2), (5, 0, 2)]).is_err());
    /// # Ok::<(), collatz_iter::PiecewiseError>(())
    /// ```
    pub fn new(triples: impl IntoIterator<Item = (i64, i64, i64)>) -> Result<Self, PiecewiseError> {
        let formula =
            |(a, b, c): (i64, i64, i64)| Ok(Some(Formula::new(a.into(), b.into(), c.into())));
        branches::by_residue(triples.into_iter().map(formula)).map(Self::of)
    }

    /// The least modulus whose residues decide the branch.
    ///
    /// ```
    /// let rule: collatz_iter::Piecewise = "4k -> 2k, 4k+2 -> 2k+1, 2k+1 -> 6k+4".parse().unwrap();
    /// assert_eq!(rule.modulus(), 2);
    /// ```
    #[must_use]
    pub fn modulus(&self) -> u64 {
        self.map.modulus
    }

    fn of(mut branches: Vec<Option<Branch>>) -> Self {
        let count: usize = branches.len();
        let repeats = |&period: &usize| {
            count.is_multiple_of(period) && branches[period..] == branches[..count - period]
        };
        branches.truncate((1..count).find(repeats).unwrap_or(count));

        let mut seen = alloc::collections::BTreeSet::new();
        let distinct = branches.iter().flatten().copied().filter(|&it| seen.insert(it)).collect();
        let countings = [Counting::Standard, Counting::Shortcut];
        let counting = countings.into_iter().find(|counting| counting.map().branches == branches);
        Self { map: Shared::new(Map::new(branches.len() as u64, branches)), distinct, counting }
    }

    /// The number that `branch` takes to `n`, if there is one and the rule gives it that branch.
    fn preimage<T: Int>(&self, branch: &Branch, n: &T) -> Option<Result<T, Overflow>> {
        let &Branch { multiplier, addend, divisor, .. } = branch;
        if let Some(n) = n.as_word() {
            let product: i128 = i128::from(n) * i128::from(divisor) - i128::from(addend);
            let (found, remainder) = product.div_rem(&multiplier.into());
            let exists: bool = remainder == 0 && self.map.branch_at(&found) == Some(branch);
            return exists.then(|| T::fit_small(found));
        }
        let (found, remainder) = (n.to_big() * divisor - addend).div_rem(&multiplier.into());
        let exists: bool = remainder.is_zero() && self.map.branch_at(&found) == Some(branch);
        exists.then(|| T::from_big(found))
    }
}

impl Rule for Piecewise {
    #[inline(always)]
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        self.map.step(n)
    }

    #[inline]
    fn halts<T: Int>(&self, n: &T) -> bool {
        self.map.halts(n)
    }

    #[inline]
    fn __erase(&self, _: Token) -> DynRule<'_> {
        self.counting.map_or(DynRule::Map(&self.map), DynRule::Collatz)
    }
}

impl ReversibleRule for Piecewise {
    #[expect(refining_impl_trait, reason = "the iterator may outlive `n`")]
    fn predecessors<'a, T: Int>(
        &'a self,
        n: &T,
    ) -> impl Iterator<Item = Result<T, Overflow>> + use<'a, T> {
        let n: T = n.clone();
        self.distinct.iter().filter_map(move |branch| self.preimage(branch, &n))
    }
}

impl PartialEq for Piecewise {
    fn eq(&self, other: &Self) -> bool {
        self.map.branches == other.map.branches
    }
}

impl Eq for Piecewise {}

impl Hash for Piecewise {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.map.branches.hash(state);
    }
}

/// One formula for each residue, as in `n/2, (3n+1)/2`.
impl fmt::Display for Piecewise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let branches = self.map.branches.iter().format_with(", ", |branch, write| match branch {
            Some(branch) => write(&Formula::from(*branch)),
            None => write(&"halt"),
        });
        write!(f, "{branches}")
    }
}

impl fmt::Debug for Piecewise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Piecewise").field(&format_args!("{self}")).finish()
    }
}
