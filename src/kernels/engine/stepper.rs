use num_bigint::BigInt;

use super::Map;
use crate::integers::{Int, Overflow, Wide};

pub const BROKEN_RULE: &str = "the rule failed for a `BigInt`, which every result fits; it must not convert terms to a fixed-width type";

/// A rule, as the engine sees it.
pub trait Stepper {
    /// Takes one step. On overflow `term` is unchanged.
    fn advance<T: Int>(&self, term: &mut T) -> Result<(), Overflow>;

    fn is_halting<T: Int>(&self, term: &T) -> bool;

    /// The rule's branches, if it has told them. Without them there are no jumps.
    fn as_map(&self) -> Option<&Map>;

    /// Takes one step, in place where the rule allows.
    fn advance_big(&self, term: &mut BigInt);

    /// Takes one step, widening as needed.
    #[inline]
    fn advance_wide(&self, term: &mut Wide) {
        if let Wide::Small(small) = term
            && self.advance(small).is_ok()
        {
            return;
        }
        let mut big: BigInt = term.take().into_big();
        self.advance_big(&mut big);
        *term = big.into();
    }

    #[inline]
    fn halts_at(&self, term: &Wide) -> bool {
        match term {
            Wide::Small(term) => self.is_halting(term),
            Wide::Big(term) => self.is_halting(term),
        }
    }
}
