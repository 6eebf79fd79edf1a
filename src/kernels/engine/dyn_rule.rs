//! A type-erased rule, so that most of the library need not be generic.
//!
//! The public trait `Rule` is generic, so code that calls it is compiled again for each rule and
//! each integer type. The private code that follows trajectories (the *engine* and its callers)
//! takes a [`DynRule`] instead, and is compiled only once. A dynamic call for every step would be
//! slow, so most methods of [`Stepper`] take many steps in one call.

use core::fmt;

use super::{Counting, Map, TermList, WordRun};
use crate::integers::Wide;

/// If a user's rule reports an overflow in `BigInt` arithmetic, the library panics with this
/// message.
pub const BROKEN_RULE: &str = "the rule reported an overflow for a `BigInt`, which cannot overflow; a rule must not convert terms to a fixed-width type";

/// The operations that the engine needs from a rule.
pub trait Stepper {
    /// Advances `run` with `i64` arithmetic. The call returns when one of the run's stopping
    /// conditions is met, or when the next term does not fit `i64`.
    fn run_i64(&self, run: &mut WordRun<i64>);

    /// Like [`run_i64`](Self::run_i64), but with `i128` arithmetic.
    fn run_i128(&self, run: &mut WordRun<i128>);

    /// Takes one step at a time from the first term of `list`, and adds each new term to the list.
    fn list_terms(&self, list: &mut TermList<'_>);

    /// Replaces `term`, which may have any size, by the next term.
    fn step_wide(&self, term: &mut Wide);

    /// Whether the rule halts at `term`, which means that `term` has no next term.
    fn halts_at(&self, term: &Wide) -> bool;
}

/// A borrowed rule of any type. The variant says whether the rule is 3n+1, and whether its formulas
/// are available to the library.
///
/// This type is `pub` only because a hidden method of `Rule` returns it. Users cannot name it.
///
/// This type and [`Counting`] have `repr(u64)`, so the enum's tag and every field fill whole
/// machine words. That makes the value quicker to copy.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum DynRule<'a> {
    /// The rule 3n+1, from any built-in type that can express it. The field says whether (3n+1)/2
    /// counts as one step or as two.
    Collatz(Counting),
    /// Any other built-in rule. The [`Map`] holds its formulas and its tables.
    Map(&'a Map),
    /// A rule whose formulas are not available to the library. The engine must compute every term.
    Opaque(&'a dyn Stepper),
}

impl<'a> DynRule<'a> {
    /// If the rule is 3n+1, returns how it counts its steps.
    #[inline]
    pub(crate) fn counting(self) -> Option<Counting> {
        if let Self::Collatz(counting) = self { Some(counting) } else { None }
    }

    /// The rule's formulas and tables, or `None` for an `Opaque` rule.
    #[inline]
    pub(crate) fn map(self) -> Option<&'a Map> {
        match self {
            Self::Collatz(counting) => Some(counting.map()),
            Self::Map(map) => Some(map),
            Self::Opaque(_) => None,
        }
    }

    #[inline]
    pub(crate) fn stepper(self) -> &'a dyn Stepper {
        match self {
            Self::Collatz(counting) => counting.map(),
            Self::Map(map) => map,
            Self::Opaque(stepper) => stepper,
        }
    }

    #[inline]
    pub(crate) fn step(self, term: &mut Wide) {
        self.stepper().step_wide(term);
    }

    #[inline]
    pub(crate) fn halts_at(self, term: &Wide) -> bool {
        match self {
            Self::Collatz(_) => false,
            Self::Map(map) => map.halts_at(term),
            Self::Opaque(stepper) => stepper.halts_at(term),
        }
    }

    /// Whether the term after 0 is 0 again. If the rule halts at 0, there is no such term.
    pub(crate) fn stays_at_zero(self) -> bool {
        let mut term = Wide::ZERO;
        !self.halts_at(&term) && {
            self.step(&mut term);
            term == Wide::ZERO
        }
    }

    /// Returns a closure that can be shared between threads. Calling the closure gives a copy of
    /// this rule.
    ///
    /// A `DynRule` itself cannot be shared, because an `Opaque` rule might not be `Sync`. For an
    /// `Opaque` rule, this method returns `None`.
    #[cfg(feature = "std")]
    pub(crate) fn for_threads(self) -> Option<impl Fn() -> Self + Sync> {
        let (map, counting) = (self.map()?, self.counting());
        Some(move || counting.map_or(Self::Map(map), Self::Collatz))
    }
}

impl fmt::Debug for DynRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynRule").field("map", &self.map()).finish_non_exhaustive()
    }
}
