//! The type [`Scope`], which holds a survey's range of starts (first terms), and the conditions
//! that end each trajectory.
//!
//! The scope also decides how the starts are examined. The range is cut into *pieces* of
//! consecutive starts. If possible, a whole piece goes to the *kernels*, which are fast routines
//! for positive starts under 3n+1. Otherwise the starts of the piece are *walked*, which means that
//! each trajectory is followed on its own.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

use super::pieces::{Piece, Pieces, Sizing};
use crate::integers::Wide;
use crate::iter::walk::{Plan, Stops, Target};
use crate::kernels::engine::{Counting, DynRule};

/// Everything that defines a survey, apart from its rule.
#[derive(Clone, Debug)]
pub struct Scope {
    pub starts: Range<BigInt>,
    /// The conditions that end each trajectory: its target, a limit on the number of steps, and a
    /// limit on the magnitude of the terms.
    pub stops: Stops,
}

impl Scope {
    /// A scope in which each trajectory has the target 1, and no limits.
    pub fn new(starts: Range<BigInt>) -> Self {
        Self { starts, stops: Stops::at(Target::One) }
    }

    /// Returns a copy of this scope with a different target. The limits stay the same.
    pub fn with_target(&self, target: Target) -> Self {
        Self { starts: self.starts.clone(), stops: Stops { target, ..self.stops.clone() } }
    }

    /// Returns `Some` if the kernels can take the positive starts of this survey. For that, the
    /// rule must be 3n+1 and `max_value` must not be set.
    ///
    /// The returned `Counting` says whether (3n+1)/2 counts as one step or as two.
    pub fn kernel_counting(&self, rule: DynRule<'_>) -> Option<Counting> {
        rule.counting().filter(|_| self.stops.max_value.is_none())
    }

    /// Returns the arguments for the kernels: the starts of `piece`, and the way to count their
    /// steps. Returns `None` if the kernels cannot take this piece.
    pub fn for_kernels(
        &self,
        rule: DynRule<'_>,
        piece: &Piece,
    ) -> Option<(RangeInclusive<u128>, Counting)> {
        let counting = self.kernel_counting(rule)?;
        Some((piece.positive()?, counting))
    }

    /// Returns the pieces of the range. A piece for the kernels has up to 2^`max_bits` starts. For
    /// a piece that is walked, the limit is lower.
    pub fn pieces(&self, rule: DynRule<'_>, max_bits: u64) -> Pieces {
        match self.kernel_counting(rule) {
            Some(_) => Pieces::new(self.starts.clone(), Sizing::Growing { max_bits }),
            None => self.walked_pieces(),
        }
    }

    /// Returns the pieces of the range, for a caller that walks every start.
    pub fn walked_pieces(&self) -> Pieces {
        Pieces::new(self.starts.clone(), Sizing::Walked)
    }

    /// Returns the [`Plan`] that defines the trajectory from `start`. The caller can then walk that
    /// trajectory.
    #[inline]
    pub fn plan(&self, start: Wide) -> Plan {
        Plan::new(start, self.stops.clone())
    }
}
