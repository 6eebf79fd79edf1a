//! The internal form of a built-in rule: a list of linear formulas.
//!
//! Each formula is called a *branch*. The term's remainder by the rule's modulus is called its
//! *residue*, and selects the branch. For example, the rule 3n+1 has the modulus 2. Its two
//! branches are (1·n + 0)/2 and (3·n + 1)/1.
//!
//! A [`Map`] computes single steps from its branches. It also owns two kinds of table that make
//! trajectories faster:
//!
//! - The *jump table* takes several steps at once. Its index is the term's remainder by a number
//!   called the *base*.
//! - An *outcome cache* records how the trajectories of small terms end.
//!
//! At run time, a table is built only when the rule has been used enough to justify the cost.
//! Callers tell the map how much *effort* they spend without the table. The unit of effort is about
//! one step on a machine integer.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use num_bigint::BigInt;
use num_integer::Integer;

use super::lazy_table::LazyTable;
use super::outcome_cache::{CacheDraft, OutcomeCache};
#[cfg(feature = "std")]
use super::range::RangeTables;
use super::{CachedOutcome, Jump, JumpTable, Stepper, TermList, WordRun};
use crate::hint::cold_path;
use crate::integers::{Int, Overflow, Wide};
use crate::kernels::budget::Budget;

/// The formula n → (multiplier·n + addend) / divisor. It is applied only to terms for which the
/// division is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Branch {
    pub multiplier: i64,
    pub addend: i64,
    pub divisor: u64,
    /// The inverse of d modulo 2^64, where d is the divisor without its factors of two. The
    /// division is exact, so it can be done in two cheap operations: shift right, and then multiply
    /// by this inverse modulo 2^64.
    inverse: u64,
}

impl Branch {
    pub const fn new(multiplier: i64, addend: i64, divisor: u64) -> Self {
        let inverse = inverse_mod_2_64(divisor >> divisor.trailing_zeros());
        Self { multiplier, addend, divisor, inverse }
    }

    #[inline]
    fn apply_i64(&self, n: i64) -> Option<i64> {
        let sum = n.checked_mul(self.multiplier)?.checked_add(self.addend)?;
        Some((sum >> self.divisor.trailing_zeros()).wrapping_mul(self.inverse as i64))
    }

    #[inline]
    fn apply_i128(&self, n: i128) -> Option<i128> {
        let sum = n.checked_mul(self.multiplier.into())?.checked_add(self.addend.into())?;
        Some(match self.divisor.is_power_of_two() {
            true => sum >> self.divisor.trailing_zeros(),
            false => sum / i128::from(self.divisor),
        })
    }

    fn apply_big(&self, n: &mut BigInt) {
        *n *= self.multiplier;
        *n += self.addend;
        match self.divisor {
            1 => {}
            divisor if divisor.is_power_of_two() => *n >>= divisor.trailing_zeros(),
            divisor => *n /= divisor,
        }
    }
}

/// Returns the number x for which `odd`·x is 1 modulo 2^64.
///
/// This uses Newton's method. An odd number is its own inverse modulo 8, so the first guess has
/// three correct bits. Each iteration doubles the number of correct bits.
pub const fn inverse_mod_2_64(odd: u64) -> u64 {
    let mut inverse = odd;
    while inverse.wrapping_mul(odd) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
    }
    inverse
}

/// The method by which a map computes a step in `i64`.
///
/// If the map has one branch for even terms and one for odd terms, it normally computes both
/// results and selects one. That is twice as fast as looking up the branch, as measured in the
/// benchmark `rules`.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// n/2 for even n, and multiplier·n + addend for odd n.
    HalveOrMultiply { multiplier: i64, addend: i64 },
    /// The term 2k + r, where r is 0 or 1, becomes `slopes[r]`·k + `offsets[r]`. For example,
    /// (3n+1)/2 takes 2k + 1 to 3k + 2.
    ByParity { slopes: [i64; 2], offsets: [i64; 2] },
    /// The branch is looked up in the list of branches, by the residue of the term.
    Listed,
}

impl Shape {
    /// Chooses the fastest method that suits these branches.
    const fn of(modulus: u64, branches: &[Option<Branch>]) -> Self {
        let (2, &[Some(even), Some(odd)]) = (modulus, branches) else { return Self::Listed };
        if let (Branch { multiplier: 1, addend: 0, divisor: 2, .. }, 1) = (even, odd.divisor) {
            return Self::HalveOrMultiply { multiplier: odd.multiplier, addend: odd.addend };
        }
        let (even_divisor, odd_divisor) = (even.divisor as i64, odd.divisor as i64);
        let even_slope = even.multiplier.checked_mul(2 / even_divisor);
        let odd_slope = odd.multiplier.checked_mul(2 / odd_divisor);
        match (even_slope, odd_slope, odd.multiplier.checked_add(odd.addend)) {
            (Some(even_slope), Some(odd_slope), Some(sum_at_one)) => Self::ByParity {
                slopes: [even_slope, odd_slope],
                offsets: [even.addend / even_divisor, sum_at_one / odd_divisor],
            },
            _ => Self::Listed,
        }
    }
}

/// A rule and its tables. The rule chooses a branch by the residue of the term.
#[derive(Debug)]
#[cfg_attr(not(target_has_atomic = "ptr"), derive(Clone))]
pub struct Map {
    pub modulus: u64,
    /// The branch for each residue, beginning with residue 0. An entry is `None` if the rule halts
    /// at that residue. If there are fewer entries than residues, the last entry serves the
    /// remaining residues too.
    pub branches: Cow<'static, [Option<Branch>]>,
    shape: Shape,
    /// Whether any entry of `branches` is `None`.
    may_halt: bool,
    /// Whether the rule takes every even term n to n/2.
    pub(super) halves_even_terms: bool,
    /// A jump skips some terms, but a caller may still need their remainders, for example to count
    /// the odd terms. The table is built so that a jump's index determines the skipped terms'
    /// remainders modulo this number.
    known_modulus: u64,
    /// The base of the jump table, or `None` if the table would be too large.
    base: Option<u64>,
    /// The jump table, if it was built at compile time. Only 3n+1 has such a table.
    compiled_jumps: Option<&'static JumpTable>,
    /// The jump table, if it is built at run time.
    jumps: LazyTable<JumpTable, Vec<Jump>>,
    /// The two outcome caches. In cache 0, a trajectory continues until a term repeats or the rule
    /// halts. In cache 1, it also ends at 1, and at a 0 that the rule takes to 0. If a cache would
    /// not help under this rule, its `LazyTable` is built with the value `None`.
    pub(super) caches: [LazyTable<Option<OutcomeCache>, CacheDraft>; 2],
    #[cfg(feature = "std")]
    pub(super) range_tables: RangeTables,
}

impl Map {
    /// A map whose tables have not been built yet.
    ///
    /// Each branch must give an integer for every term to which it applies. The divisor of each
    /// branch must divide `modulus`.
    pub fn new(modulus: u64, branches: Vec<Option<Branch>>) -> Self {
        // A jump counts the odd terms that it passes. So its index must determine the parity of
        // each term, and `known_modulus` must be even.
        Self::with_known_modulus(modulus, branches, modulus.lcm(&2))
    }

    fn with_known_modulus(modulus: u64, branches: Vec<Option<Branch>>, known_modulus: u64) -> Self {
        let base = JumpTable::base_for(&branches, known_modulus);
        Self {
            modulus,
            shape: Shape::of(modulus, &branches),
            may_halt: branches.contains(&None),
            halves_even_terms: modulus == 2 && branches[0] == Some(Branch::new(1, 0, 2)),
            branches: branches.into(),
            known_modulus,
            base,
            compiled_jumps: None,
            jumps: LazyTable::new((base.unwrap_or(0) * Jump::EFFORT) as u32),
            caches: [const { LazyTable::new(OutcomeCache::ESTIMATED_COST) }; 2],
            #[cfg(feature = "std")]
            range_tables: RangeTables::new(),
        }
    }

    /// A map whose jump table was built at compile time. The map halves the even terms, and never halts.
    pub const fn compiled(
        branches: &'static [Option<Branch>; 2],
        table: &'static JumpTable,
    ) -> Self {
        Self {
            modulus: 2,
            branches: Cow::Borrowed(branches),
            shape: Shape::of(2, branches),
            may_halt: false,
            halves_even_terms: true,
            known_modulus: 2,
            base: Some(table.base),
            compiled_jumps: Some(table),
            jumps: LazyTable::new(0),
            caches: [const { LazyTable::new(OutcomeCache::ESTIMATED_COST) }; 2],
            #[cfg(feature = "std")]
            range_tables: RangeTables::new(),
        }
    }

    /// Whether a jump's index in the table determines each skipped term's remainder by `modulus`.
    pub fn jumps_determine(&self, modulus: u64) -> bool {
        self.known_modulus.is_multiple_of(modulus)
    }

    /// Returns a map for the same rule, chosen so that [`jumps_determine`](Self::jumps_determine)
    /// is true for `modulus`. Returns `None` if the new map's jump table would be too large.
    pub fn with_jumps_that_determine(&self, modulus: u64) -> Option<Self> {
        let known_modulus =
            modulus.checked_mul(self.known_modulus / self.known_modulus.gcd(&modulus))?;
        JumpTable::base_for(&self.branches, known_modulus)?;
        Some(Self::with_known_modulus(self.modulus, self.branches.to_vec(), known_modulus))
    }

    /// The branch that applies to `term`, or `None` if the rule halts there.
    #[inline]
    pub fn branch_at<T: Int>(&self, term: &T) -> Option<&Branch> {
        let last = self.branches.len() as u64 - 1;
        self.branches[term.residue(self.modulus).min(last) as usize].as_ref()
    }

    /// Whether the rule halts at `term`, which means that `term` has no branch.
    #[inline]
    pub fn halts<T: Int>(&self, term: &T) -> bool {
        self.may_halt && self.branch_at(term).is_none()
    }

    /// Returns the term after `n`, or an error if that term does not fit `T`. If the rule halts at
    /// `n`, this returns `n`.
    #[inline(always)]
    pub fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        if let Some(n) = n.as_word()
            && let Some(next) = self.step_i64(n)
        {
            return T::fit_small(next.into());
        }
        cold_path();
        self.step_beyond_i64(n.clone())
    }

    /// The slow path of [`step`](Self::step). This path tries `i128` and then `BigInt`.
    ///
    /// It takes the term by value, so that the caller's copy can stay in a register.
    #[inline(never)]
    fn step_beyond_i64<T: Int>(&self, n: T) -> Result<T, Overflow> {
        if let Some(n) = n.as_small()
            && let Some(next) = self.step_i128(n)
        {
            return T::fit_small(next);
        }
        let mut big = n.into_big();
        self.step_big(&mut big);
        T::fit_big(big)
    }

    /// The term after `n`, or `None` if an intermediate result does not fit `i64`. If the map
    /// computes both branches, an overflow in the unused branch also gives `None`. If the rule
    /// halts at `n`, the result is `Some(n)`.
    #[inline]
    pub fn step_i64(&self, n: i64) -> Option<i64> {
        let is_odd = n & 1 == 1;
        match self.shape {
            Shape::HalveOrMultiply { multiplier, addend } => {
                let risen = n.checked_mul(multiplier)?.checked_add(addend)?;
                Some(select_unpredictable(is_odd, risen, n >> 1))
            }
            // The next two shapes are not rare. They are marked as cold only so that the machine
            // code for `HalveOrMultiply`, the most common shape, runs straight through.
            Shape::ByParity { slopes, offsets } => {
                cold_path();
                let image = |r: usize| (n >> 1).checked_mul(slopes[r])?.checked_add(offsets[r]);
                Some(select_unpredictable(is_odd, image(1)?, image(0)?))
            }
            Shape::Listed => {
                cold_path();
                self.step_listed(n)
            }
        }
    }

    fn step_listed(&self, n: i64) -> Option<i64> {
        self.branch_at(&n).map_or(Some(n), |branch| branch.apply_i64(n))
    }

    /// The term after `n`, or `None` if an intermediate result does not fit `i128`. If the rule
    /// halts at `n`, the result is `Some(n)`.
    #[inline]
    pub fn step_i128(&self, n: i128) -> Option<i128> {
        self.branch_at(&n).map_or(Some(n), |branch| branch.apply_i128(n))
    }

    fn step_big(&self, n: &mut BigInt) {
        if let Some(branch) = self.branch_at(n) {
            branch.apply_big(n);
        }
    }

    /// Takes at most `max_steps` single steps from `start`, to the first term that has the sign of
    /// `start` and is nearer zero. Returns that term and its steps. `visit` is called with each term
    /// after the start. Returns `None` if there is no such term, or if a term does not fit `i64`.
    ///
    /// No test for a repeat or a halt is needed. A step leaves a halting term unchanged, so in either
    /// case no new term appears afterwards.
    #[inline(always)]
    pub fn first_fall(
        &self,
        start: i64,
        max_steps: u64,
        mut visit: impl FnMut(i64),
    ) -> Option<(i64, u64)> {
        let mut term = start;
        for steps in 0..max_steps {
            term = self.step(&term).ok()?;
            visit(term);
            if term.unsigned_abs() < start.unsigned_abs() && term.signum() == start.signum() {
                return Some((term, steps + 1));
            }
        }
        None
    }

    /// The jump table, if it has been built.
    #[inline]
    pub fn jumps(&self) -> Option<&JumpTable> {
        self.compiled_jumps.or_else(|| self.jumps.get())
    }

    /// Tells the map that `effort` was spent on single steps because there was no jump table.
    ///
    /// Once the total effort is large enough, further calls also build the table, a part at a time.
    /// The effort of building is charged to `budget`.
    pub fn record_single_steps(&self, effort: u64, budget: &mut Budget) {
        let Some(base) = self.base else { return };
        self.jumps.record_work(effort, budget, |draft, budget| {
            let entries = draft.get_or_insert_with(|| Vec::with_capacity(base as usize));
            for digit in entries.len() as u64..base {
                if budget.is_spent() {
                    return None;
                }
                entries.push(Jump::of(
                    &self.branches,
                    self.modulus,
                    self.known_modulus,
                    base,
                    digit,
                ));
                budget.spend(Jump::EFFORT);
            }
            Some(JumpTable::new(&self.branches, draft.take()?))
        });
    }

    /// Looks up how the trajectory of `start` ends. `stops_at_one` selects one of the two caches.
    ///
    /// Returns `None` if that cache has not been built or has no answer. [`OutcomeCache::look_up`]
    /// explains `ceiling` and `max_steps`.
    #[inline(always)]
    pub fn cached_outcome(
        &self,
        start: i128,
        stops_at_one: bool,
        ceiling: i128,
        max_steps: u64,
    ) -> Option<CachedOutcome> {
        self.cache(stops_at_one)?.look_up(self, start, ceiling, max_steps)
    }

    /// One of the two outcome caches, if it has been built and suits the rule.
    #[inline(always)]
    pub(super) fn cache(&self, stops_at_one: bool) -> Option<&OutcomeCache> {
        self.caches[usize::from(stops_at_one)].get()?.as_ref()
    }

    /// Tells the map that `effort` was spent on following a trajectory without an outcome cache.
    ///
    /// Once the total effort is large enough, further calls also build the cache, a part at a time.
    /// `stops_at_one` selects the cache. The effort of building is charged to `budget`.
    pub fn record_uncached_walk(&self, effort: u64, stops_at_one: bool, budget: &mut Budget) {
        self.record_uncached_work(effort.min(OutcomeCache::MAX_SAVED_EFFORT), stops_at_one, budget);
    }

    /// Like [`record_uncached_walk`](Self::record_uncached_walk), for any number of trajectories.
    pub(super) fn record_uncached_work(
        &self,
        effort: u64,
        stops_at_one: bool,
        budget: &mut Budget,
    ) {
        self.caches[usize::from(stops_at_one)].record_work(effort, budget, |draft, budget| {
            CacheDraft::build(draft, self, stops_at_one, budget)
        });
    }
}

impl Stepper for Map {
    fn run_i64(&self, run: &mut WordRun<i64>) {
        run.jump_and_step(self.jumps(), |n| self.step_i64(n), |n| self.halts(&n));
    }

    fn run_i128(&self, run: &mut WordRun<i128>) {
        run.jump_and_step(self.jumps(), |n| self.step_i128(n), |n| self.halts(&n));
    }

    fn list_terms(&self, list: &mut TermList<'_>) {
        list.fill(|n| self.step_i64(n), |n| self.step_i128(n), |n| self.halts(&n));
    }

    fn step_wide(&self, term: &mut Wide) {
        term.step(|n| self.step_i64(n), |n| self.step_i128(n), |n| self.step_big(n));
    }

    #[inline]
    fn halts_at(&self, term: &Wide) -> bool {
        self.may_halt
            && match term {
                Wide::Small(term) => self.halts(term),
                Wide::Big(term) => self.halts(term),
            }
    }
}
