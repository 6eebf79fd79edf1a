//! What a survey covers, and which of its starts the kernels can take.

use std::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

use super::pieces::{Piece, Pieces, Sizing};
use crate::integers::Int;
use crate::iter::walk::{Plan, Stops, Target};
use crate::kernels::collatz::Counting;
use crate::rules::{Rule, counting};

#[derive(Clone, Debug)]
pub struct Scope<R> {
    pub starts: Range<BigInt>,
    pub rule: R,
    pub stops: Stops,
}

impl<R: Rule> Scope<R> {
    pub fn new(starts: Range<BigInt>, rule: R) -> Self {
        Self { starts, rule, stops: Stops::at(Target::One) }
    }

    /// The same starts and stops, under the same rule in another form.
    pub fn with_rule<S>(&self, rule: S) -> Scope<S> {
        Scope { starts: self.starts.clone(), rule, stops: self.stops.clone() }
    }

    pub fn with_target(mut self, target: Target) -> Self {
        self.stops.target = target;
        self
    }

    fn kernel_counting(&self) -> Option<Counting> {
        counting(&self.rule).filter(|_| self.stops.max_value.is_none())
    }

    /// Pieces of at most `bits` bits, or smaller ones where starts are walked one by one.
    pub fn pieces(&self, bits: u64) -> Pieces {
        let sizing = self.kernel_counting().map_or(Sizing::Walked, |_| Sizing::Growing(bits));
        Pieces::new(self.starts.clone(), sizing)
    }

    /// The starts of `piece` and how their steps are counted, if the kernels can take them.
    pub fn for_kernels(&self, piece: &Piece) -> Option<(RangeInclusive<u128>, Counting)> {
        self.kernel_counting().and_then(|counting| Some((piece.positive()?, counting)))
    }

    #[inline]
    pub fn plan<T: Int>(&self, start: T) -> Plan<T, &R> {
        Plan::new(start, &self.rule, self.stops.clone())
    }
}
