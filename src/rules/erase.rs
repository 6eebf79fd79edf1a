//! Passing a rule to code that is not generic.
//!
//! Every [`Rule`] can turn itself into a [`DynRule`]. A built-in rule gives its formulas and tables.
//! Any other rule gives a [`Stepper`], whose loops are the only part of the walk that is compiled
//! again for that rule.

use core::ops::Range;

use super::Rule;
use crate::integers::{Int, Overflow, Wide};
use crate::kernels::engine::{BROKEN_RULE, Counting, DynRule, Stepper, TermList, WordRun};

/// A user's rule runs in `i64` only on these terms, and in `i128` on larger ones.
///
/// The compiler can then see that a formula with small coefficients, such as 3n+7, cannot overflow. It
/// removes the overflow checks, and chooses between the rule's formulas without a branch. The part `own`
/// of the benchmark `rules` shows the gain.
const SAFE_TERMS: Range<i64> = -(1 << 56)..1 << 56;

/// Other crates cannot name this type, so they can neither call nor override `Rule::__erase`.
#[derive(Clone, Copy, Debug)]
pub struct Token(());

/// The rule without its type.
#[inline]
pub fn erase(rule: &impl Rule) -> DynRule<'_> {
    rule.__erase(Token(()))
}

/// How `rule` counts its steps, if it is 3n+1.
#[inline]
pub fn counting(rule: &impl Rule) -> Option<Counting> {
    erase(rule).counting()
}

/// Replaces `term` by the next term. On overflow, `term` is unchanged.
///
/// Under 3n+1, a big term keeps its memory.
#[inline(always)]
pub fn step_in_place<T: Int>(rule: &impl Rule, term: &mut T) -> Result<(), Overflow> {
    match counting(rule) {
        Some(counting) => term.halve_or_triple(counting.is_shortcut()),
        None => {
            *term = rule.step(term)?;
            Ok(())
        }
    }
}

impl<R: Rule> Stepper for R {
    fn run_i64(&self, run: &mut WordRun<i64>) {
        let step = |n: i64| if SAFE_TERMS.contains(&n) { self.step(&n).ok() } else { None };
        run.step_only(step, |n| self.halts(&n));
    }

    fn run_i128(&self, run: &mut WordRun<i128>) {
        run.step_only(|n| self.step(&n).ok(), |n| self.halts(&n));
    }

    fn list_terms(&self, list: &mut TermList<'_>) {
        list.fill(|n| self.step(&n).ok(), |n| self.step(&n).ok(), |n| self.halts(&n));
    }

    fn step_wide(&self, term: &mut Wide) {
        term.step(
            |n| self.step(&n).ok(),
            |n| self.step(&n).ok(),
            |n| *n = self.step(n).expect(BROKEN_RULE),
        );
    }

    fn halts_at(&self, term: &Wide) -> bool {
        match term {
            Wide::Small(term) => self.halts(term),
            Wide::Big(term) => self.halts(term),
        }
    }
}
