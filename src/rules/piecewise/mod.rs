//! [`Piecewise`], a rule that uses the remainder of the term to choose a linear formula.
//!
//! Each rule has a fixed *modulus*. The remainder of the term modulo that number is the *residue*.
//! Each case of the rule is called a *branch*. A branch either halts or applies a formula (an+b)/c.
//! A rule is built in three stages:
//!
//! 1. The module `text` parses each branch, using the exact arithmetic of the module `formula`.
//! 2. The module `branches` checks the formulas, and makes a table with one branch for each
//!    residue.
//! 3. This module removes any repetition from the table, and stores the table in a [`Map`]. The
//!    `Map` takes the steps, either singly or many at once.
//!
//! To find the predecessors of a term t, the equation (an+b)/c = t is solved for n, once for each
//! branch. The solution is a predecessor if it is an integer and the rule applies that same branch
//! to it.

mod branches;
mod condition;
mod error;
mod expression;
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

/// A rule that uses the remainder of the term n to choose a formula (an+b)/c. Each rule has a fixed
/// modulus. The remainder of n modulo that number is called the residue.
///
/// Each case of the rule is called a branch. A branch may also halt instead of applying a formula.
/// Build the rule with [`new`](Self::new), or parse it from text in one of these forms:
///
/// | form | example |
/// |---|---|
/// | a list of m formulas, for the residues 0, 1, … mod m | `n/2, 7n+1, n/2, 7n-1` |
/// | a condition after each formula | `n/2 if n is even, 3n+1 if n is odd` |
/// | arrows, in any order and with mixed moduli | `2n -> 3n, 4n+1 -> 3n+1, 4n-1 -> 3n-1` |
/// | arrows between two uses of a name | `C(2k) -> C(3k), C(2k+1) -> C(3k+2)` |
/// | equations, which mean the same as arrows | `f(2n) = n, f(2n+1) = 6n+4` |
/// | any conditions, and a last branch `else` or `otherwise` | `2k -> k, 3k -> k, else 5k+1` |
///
/// - Branches are separated by commas, semicolons or line breaks. The variable is any one letter,
///   and an arrow is `->`, `=>` or `→`.
/// - A condition follows `if`, `when` or `for`. It has one of the forms `n is even`, `n is odd`,
///   `n mod 3 = 1`, `n % 3 == 1`, `n ≡ 1 (mod 3)` and `n is divisible by 3`. A remainder is never
///   negative, even for a negative term.
/// - The word `halt` may take the place of a formula. If a term matches such a branch, the
///   trajectory ends there.
/// - A formula may round with `floor(…)`, `ceil(…)`, `ceiling(…)`, `⌊…⌋` or `⌈…⌉`, as in
///   `floor(3n/2)`. Any other division must be exact.
/// - Without `else`, exactly one branch must match each integer. With `else`, branches may overlap,
///   and the rule uses the first matching branch.
/// - In `2k+1 -> 3k+2`, the term is 2k+1 and not k. In a list of formulas, and in a branch with
///   `if` or `else`, the variable is the term itself.
/// - The modulus is at most 2^16. The numbers a, b and c must fit `i64`.
/// - Each branch and each rounding counts once for every residue to which it applies. The total is at
///   most 2^20.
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
/// If there is only one formula, it applies to every term. So `"5n+1"` is a rule that never divides
/// by 2. The rule that is usually called 5n+1 is `"n/2, 5n+1"`.
///
/// ```
/// use collatz_iter::{Hailstone, Piecewise};
///
/// assert!(Hailstone::with_rule(1, "5n+1".parse::<Piecewise>()?).take(4).eq([1, 6, 31, 156]));
/// assert!(Hailstone::with_rule(1, "n/2, 5n+1".parse::<Piecewise>()?).take(4).eq([1, 6, 3, 16]));
/// # Ok::<(), collatz_iter::PiecewiseError>(())
/// ```
///
/// Two rules are equal if they take the same step from every integer. It does not matter how they
/// were written. If you display a rule and parse the text, you get an equal rule.
///
/// Methods such as `count` and `outcome` use tables to skip ahead. A rule builds its tables only
/// after it has been used for a while, and shares them with its clones. So create the rule once and
/// reuse it. A rule that equals 3n+1 is as fast as [`Standard`](crate::Standard) or
/// [`Shortcut`](crate::Shortcut).
#[doc(alias = "RCWA", alias = "Conway", alias = "Hydra", alias = "generalized")]
#[derive(Clone)]
pub struct Piecewise {
    /// The branch for each residue. The modulus is the least possible, and each formula is a fully
    /// reduced fraction. So equal rules have equal lists of branches.
    pub(super) map: Shared<Map>,
    /// The distinct branches that do not halt, in order of first appearance. Each branch can give
    /// at most one predecessor of a term.
    distinct: Shared<[Branch]>,
    /// Which of `Standard` and `Shortcut` the rule equals, or `None` if it equals neither.
    counting: Option<Counting>,
}

impl Piecewise {
    /// Builds a rule from m triples (a, b, c), for the residues 0, 1, … mod m. A triple takes n to
    /// (an+b)/c. RCWA, a package for the algebra system GAP, writes its mappings in the same way.
    ///
    /// # Errors
    ///
    /// Returns an error if a triple has a = 0 or c = 0, or if a division is not exact. It is also
    /// an error to give no triples, or more than 2^16 triples.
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
        branches::by_residue(triples.into_iter().map(formula)).map(Self::from_table)
    }

    /// The least m such that the choice of branch depends only on n mod m.
    ///
    /// ```
    /// let rule: collatz_iter::Piecewise = "4k -> 2k, 4k+2 -> 2k+1, 2k+1 -> 6k+4".parse().unwrap();
    /// assert_eq!(rule.modulus(), 2);
    /// ```
    #[must_use]
    pub fn modulus(&self) -> u64 {
        self.map.modulus
    }

    /// Builds the rule from a valid table with one branch for each residue. If the table repeats,
    /// only its shortest repeating part is kept. For example, [A, B, A, B] becomes [A, B].
    fn from_table(mut branches: Vec<Option<Branch>>) -> Self {
        let count = branches.len();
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

    /// Returns the predecessor of `n` through `branch`, if there is one.
    ///
    /// The only candidate is (n·divisor - addend)/multiplier. It is a predecessor if it is an
    /// integer, and if the rule applies `branch` to that integer.
    fn preimage<T: Int>(&self, branch: &Branch, n: &T) -> Option<Result<T, Overflow>> {
        let &Branch { multiplier, addend, divisor, .. } = branch;
        if let Some(n) = n.as_word() {
            let product = i128::from(n) * i128::from(divisor) - i128::from(addend);
            let (found, remainder) = product.div_rem(&multiplier.into());
            let exists = remainder == 0 && self.map.branch_at(&found) == Some(branch);
            return exists.then(|| T::fit_small(found));
        }
        let (found, remainder) = (n.to_big() * divisor - addend).div_rem(&multiplier.into());
        let exists = remainder.is_zero() && self.map.branch_at(&found) == Some(branch);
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
        let n = n.clone();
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

/// Writes one formula for each residue, as in `n/2, (3n+1)/2`.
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
