//! The type [`Scope`], which holds a survey's range of starts and the conditions that end each
//! trajectory.
//!
//! The scope also decides how the starts are examined. The range is cut into *pieces* of
//! consecutive starts, and the first of these ways that applies is used for a piece:
//!
//! - The *kernels of 3n+1* take positive starts. They use vector instructions.
//! - The *range kernel* takes starts that fit a machine word, under any built-in rule.
//! - The starts are *walked*, which means that each trajectory is followed on its own.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

use super::pieces::{Piece, Pieces, Sizing};
use crate::integers::Wide;
use crate::iter::walk::{End, Plan, Stops, Target};
use crate::kernels::engine::range::Goal;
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

    /// Whether a trajectory that ends in this way has reached the survey's ending. Only then do its
    /// steps count, for example in a histogram.
    #[inline(always)]
    pub fn is_reached(&self, end: End) -> bool {
        match end {
            End::Reached => true,
            End::Cycle { .. } | End::Halted => self.stops.target == Target::Repeat,
            End::Zero | End::Escaped | End::Limit => false,
        }
    }

    /// The survey's target, as the range kernel names it.
    pub fn goal(&self) -> Goal {
        match self.stops.target {
            Target::BelowStart => Goal::BelowStart,
            target => Goal::Cached { stops_at_one: target == Target::One },
        }
    }

    /// Decides whether the kernels of 3n+1 take the positive starts. `has_kernel` says whether they
    /// can answer the caller's question. In addition, the rule must be 3n+1 and `max_value` must
    /// not be set.
    pub fn collatz_kernels(&self, rule: DynRule<'_>, has_kernel: bool) -> CollatzKernels {
        CollatzKernels(rule.counting().filter(|_| has_kernel && self.stops.max_value.is_none()))
    }

    /// Like [`collatz_kernels`](Self::collatz_kernels), for a caller that needs the steps of every
    /// start. The kernels give those only for the target 1.
    pub fn collatz_totals(&self, rule: DynRule<'_>) -> CollatzKernels {
        self.collatz_kernels(rule, self.stops.target == Target::One)
    }

    /// Returns the pieces of the range, each of at most 2^`max_bits` starts.
    pub fn pieces(&self, kernels: CollatzKernels, max_bits: u64) -> Pieces {
        let sizing = match kernels.are_used() {
            true => Sizing::Collatz { max_bits },
            false => Sizing::General { max_bits },
        };
        Pieces::new(self.starts.clone(), sizing)
    }

    /// Returns the [`Plan`] that defines the trajectory from `start`. The caller can then walk that
    /// trajectory.
    #[inline]
    pub fn plan(&self, start: Wide) -> Plan {
        Plan::new(start, self.stops.clone())
    }
}

/// Whether a survey uses the kernels of 3n+1, and if so, how it counts its steps.
#[derive(Clone, Copy, Debug)]
pub struct CollatzKernels(Option<Counting>);

impl CollatzKernels {
    pub const UNUSED: Self = Self(None);

    pub fn are_used(self) -> bool {
        self.0.is_some()
    }

    /// Returns the arguments for the kernels, or `None` if they cannot take `piece`.
    pub fn arguments(self, piece: &Piece) -> Option<(RangeInclusive<u128>, Counting)> {
        let counting = self.0?;
        Some((piece.positive()?, counting))
    }
}
