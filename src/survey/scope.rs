//! What a survey covers, and which of its starts the kernels of 3n+1 can take.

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
    pub stops: Stops,
}

impl Scope {
    pub fn new(starts: Range<BigInt>) -> Self {
        Self { starts, stops: Stops::at(Target::One) }
    }

    pub fn with_target(&self, target: Target) -> Self {
        Self { starts: self.starts.clone(), stops: Stops { target, ..self.stops.clone() } }
    }

    /// How the steps are counted, if the kernels can take the positive starts of this survey.
    pub fn kernel_counting(&self, rule: DynRule<'_>) -> Option<Counting> {
        rule.counting().filter(|_| self.stops.max_value.is_none())
    }

    /// The starts of `piece` and how their steps are counted, if the kernels can take them.
    pub fn for_kernels(
        &self,
        rule: DynRule<'_>,
        piece: &Piece,
    ) -> Option<(RangeInclusive<u128>, Counting)> {
        let counting = self.kernel_counting(rule)?;
        Some((piece.positive()?, counting))
    }

    /// Pieces of up to 2^`max_bits` starts for the kernels, and shorter pieces for other starts.
    pub fn pieces(&self, rule: DynRule<'_>, max_bits: u64) -> Pieces {
        match self.kernel_counting(rule) {
            Some(_) => Pieces::new(self.starts.clone(), Sizing::Growing { max_bits }),
            None => self.walked_pieces(),
        }
    }

    /// Pieces for starts that are all walked one by one.
    pub fn walked_pieces(&self) -> Pieces {
        Pieces::new(self.starts.clone(), Sizing::Walked)
    }

    #[inline]
    pub fn plan(&self, start: Wide) -> Plan {
        Plan::new(start, self.stops.clone())
    }
}
