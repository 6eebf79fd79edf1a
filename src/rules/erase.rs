//! Erases the type of a rule, so that the rule can be passed to code that is not generic.
//!
//! Most of the library takes a [`DynRule`] instead of a generic [`Rule`], and so is compiled only
//! once. For a built-in rule, the `DynRule` gives access to the rule's formulas and tables. For a
//! user's rule, it holds a `&dyn Stepper`.
//!
//! This module implements [`Stepper`] for every rule. Most methods of `Stepper` are small loops
//! around `Rule::step`, so that one dynamic call can take many steps. These methods are compiled
//! again for each rule that a user writes. The rest of the stepping code is compiled only once.

use core::ops::Range;

use super::Rule;
use crate::integers::{Int, Overflow, Wide};
use crate::kernels::engine::{BROKEN_RULE, Counting, DynRule, Stepper, TermList, WordRun};

/// `run_i64` applies a user's rule only to the terms in this range. Terms outside this range are
/// left to `run_i128`.
///
/// The range leaves 7 bits of an `i64` unused. The compiler can therefore prove that a formula with
/// small coefficients, such as 3n+7, cannot overflow. It then removes the overflow checks, and
/// chooses between the rule's formulas without a branch instruction. Benchmark: `rules -- own`.
const SAFE_TERMS: Range<i64> = -(1 << 56)..1 << 56;

/// An argument that keeps `Rule::__erase` private. Other crates cannot name or construct this type,
/// so they can neither call nor override that method.
#[derive(Clone, Copy, Debug)]
pub struct Token(());

/// Converts `rule` to the form that non-generic code accepts.
#[inline]
pub fn erase(rule: &impl Rule) -> DynRule<'_> {
    rule.__erase(Token(()))
}

/// If `rule` is 3n+1, returns its form: standard or shortcut. Returns `None` for any other rule. It
/// also returns `None` for a user's own type, even if that type computes 3n+1.
#[inline]
pub fn counting(rule: &impl Rule) -> Option<Counting> {
    erase(rule).counting()
}

/// Replaces `term` by the next term. On overflow, `term` is unchanged.
///
/// Under 3n+1, a `BigInt` or `BigUint` is changed in place, which reuses its allocation.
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
        // The first two closures look alike, but one takes an `i64` and the other an `i128`.
        list.fill(|n| self.step(&n).ok(), |n| self.step(&n).ok(), |n| self.halts(&n));
    }

    fn step_wide(&self, term: &mut Wide) {
        // The closures take an `i64`, an `i128` and a `BigInt`, in that order.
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

#[cfg(test)]
mod tests {
    use std::rc::Rc;
    use std::sync::Arc;

    use super::*;
    use crate::rules::Standard;

    #[test]
    fn a_rule_behind_pointers_keeps_its_tables() {
        assert!(counting(&Box::new(Rc::new(Arc::new(&Standard)))).is_some());
    }
}
