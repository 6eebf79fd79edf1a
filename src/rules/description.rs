//! How the built-in rules describe themselves to the kernels.

use num_bigint::BigInt;

use super::{General, Piecewise, Rule};
use crate::integers::{Int, Overflow};
use crate::kernels::collatz::Counting;
use crate::kernels::engine::{BROKEN_RULE, Map, Stepper};

/// Which built-in rule a rule is. It is `pub` only because a hidden method returns it.
#[derive(Clone, Copy, Debug)]
pub enum Description<'a> {
    /// 3n+1, however it was written.
    Collatz(Counting),
    General(&'a General),
    Piecewise(&'a Piecewise),
}

impl Description<'_> {
    /// The same rule, in a form that any thread can own.
    #[cfg(feature = "std")]
    pub(crate) fn to_rule(self) -> itertools::Either<General, Piecewise> {
        use itertools::Either::{Left, Right};
        match self {
            Self::Collatz(counting) => Right(Piecewise::collatz(counting)),
            Self::General(rule) => Left(rule.clone()),
            Self::Piecewise(rule) => Right(rule.clone()),
        }
    }
}

/// Keeps other crates from calling or overriding `Rule::__description`.
#[derive(Clone, Copy, Debug)]
pub struct Token(());

#[inline]
pub fn describe(rule: &impl Rule) -> Option<Description<'_>> {
    rule.__description(Token(()))
}

/// How `rule` counts its steps, if it is 3n+1.
#[inline]
pub fn counting(rule: &impl Rule) -> Option<Counting> {
    if let Description::Collatz(counting) = describe(rule)? { Some(counting) } else { None }
}

impl<R: Rule> Stepper for R {
    #[inline(always)]
    fn advance<T: Int>(&self, term: &mut T) -> Result<(), Overflow> {
        match counting(self) {
            Some(counting) => term.halve_or_triple(counting.is_shortcut()),
            None => self.step(term).map(|next| *term = next),
        }
    }

    #[inline]
    fn is_halting<T: Int>(&self, term: &T) -> bool {
        self.halts(term)
    }

    #[inline]
    fn as_map(&self) -> Option<&Map> {
        match describe(self)? {
            Description::Collatz(counting) => Some(counting.map()),
            Description::General(rule) => rule.map.as_deref(),
            Description::Piecewise(rule) => Some(&rule.map),
        }
    }

    fn advance_big(&self, term: &mut BigInt) {
        match self.as_map() {
            Some(map) => map.advance_big(term),
            None => self.advance(term).expect(BROKEN_RULE),
        }
    }
}
