//! A rule without its type.
//!
//! The public trait `Rule` is generic, so code that calls it is compiled again for each rule and
//! each integer type. The engine, the walk and the surveys take a [`DynRule`] instead, and are
//! compiled once. To make up for the cost of a dynamic call, one call takes a whole run of steps.

use core::fmt;

use super::{Counting, Map, TermList, WordRun};
use crate::integers::Wide;

/// The panic message for a user's rule that reports an overflow where none is possible.
pub const BROKEN_RULE: &str = "the rule reported an overflow for a `BigInt`, which cannot overflow; a rule must not convert terms to a fixed-width type";

/// The operations that the engine needs from a rule.
pub trait Stepper {
    /// Takes the steps of `run` in `i64`, for as long as the terms fit.
    fn run_i64(&self, run: &mut WordRun<i64>);

    /// Takes the steps of `run` in `i128`, for as long as the terms fit.
    fn run_i128(&self, run: &mut WordRun<i128>);

    /// Fills `list` by single steps.
    fn list_terms(&self, list: &mut TermList<'_>);

    /// Takes one step from a term of any size.
    fn step_wide(&self, term: &mut Wide);

    fn halts_at(&self, term: &Wide) -> bool;
}

/// A borrowed rule of any type, with what the library knows about it.
///
/// This type is `pub` only because a hidden method of `Rule` returns it. Users cannot name it.
///
/// The `repr` here and on [`Counting`] makes every field a whole word, which is quicker to copy.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum DynRule<'a> {
    /// 3n+1, whichever built-in type expresses it.
    Collatz(Counting),
    /// Another built-in rule.
    Map(&'a Map),
    /// A rule whose formulas the library does not know. The engine must take single steps.
    Opaque(&'a dyn Stepper),
}

impl<'a> DynRule<'a> {
    /// How the rule counts its steps, if it is 3n+1.
    #[inline]
    pub(crate) fn counting(self) -> Option<Counting> {
        if let Self::Collatz(counting) = self { Some(counting) } else { None }
    }

    /// The rule's formulas and tables, if they are known.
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

    /// A function that gives this rule to any thread. An opaque rule has none, because it might
    /// not be `Sync`.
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
