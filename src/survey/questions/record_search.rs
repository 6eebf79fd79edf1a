//! Finds the records of one piece. A *record* is a start whose value beats that of every earlier
//! start.
//!
//! Records are rare, so most values are never computed. Under 3n+1, a piece of positive starts
//! usually goes to a [`RecordSearch`]. In any other piece, the range kernel shows that most starts
//! cannot beat the best value so far, and only the remaining starts are walked.

use num_traits::ToPrimitive;

use super::Record;
use super::tally::{Class, Tally};
use crate::integers::Wide;
use crate::iter::walk::{Plan, Target};
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::{Measure, Metric, RecordSearch};
use crate::kernels::engine::DynRule;
use crate::survey::Ends;
use crate::survey::blocks::Estimate;
use crate::survey::pieces::{Piece, Pieces};
use crate::survey::report::BestValue;
use crate::survey::scope::Scope;

/// A piece has at most 2^24 starts. [`RecordSearch`] works on blocks of up to 2^20 starts, so a
/// full piece holds sixteen of the largest blocks. Searching it takes a few milliseconds.
/// Benchmark: `surveys -- records`.
const MAX_PIECE_BITS: u64 = 24;

/// What the starts are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// The number of steps to the survey's ending. A start that does not reach it has no value.
    Steps,
    /// The term of greatest magnitude.
    Peak,
}

impl Value {
    /// The name that the kernels of 3n+1 have for this value, if they can search for it.
    fn measure(self, scope: &Scope) -> Option<Measure> {
        match (self, scope.stops.target) {
            (Self::Steps, Target::One) => Some(Measure::TotalStoppingTime),
            (Self::Steps, Target::BelowStart) => Some(Measure::StoppingTime),
            (Self::Peak, Target::One) => Some(Measure::Peak),
            _ => None,
        }
    }

    /// Returns the pieces into which the range of `scope` should be cut.
    pub fn pieces(self, scope: &Scope, rule: DynRule<'_>) -> Pieces {
        scope.pieces(scope.collatz_kernels(rule, self.measure(scope).is_some()), MAX_PIECE_BITS)
    }

    /// Returns the records of `piece`, and the counts of the starts that did not reach the ending.
    ///
    /// A record must beat every earlier start of the piece. It must also beat `best`, which is the
    /// best known value among the starts before the piece.
    pub fn search(
        self,
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        best: &BestValue,
    ) -> (Vec<Record<Wide, Wide>>, Ends) {
        if let Some(measure) = self.measure(scope)
            && let Some((starts, counting)) = scope.collatz_kernels(rule, true).arguments(piece)
        {
            let metric = Metric { measure, counting, max_steps: scope.stops.max_steps };
            // The smallest positive start of the whole survey. The search may rule out a start by
            // comparing it with a smaller start, but only if the smaller start is in the survey.
            let lowest = scope.starts.start.to_u128().unwrap_or(0).max(1);
            let search = RecordSearch::new(InstructionSet::widest(), metric, lowest, best.clone());
            let found = search.run(starts);
            let record = |(start, value)| Record { start: Wide::of(&start), value };
            let ends = Ends { limited: found.limited, ..Ends::default() };
            return (found.records.into_iter().map(record).collect(), ends);
        }
        let (records, ends) = Default::default();
        let mut tally = RecordTally { scope, value: self, best: best.clone(), records, ends };
        tally.add_piece(scope, rule, piece);
        (tally.records, tally.ends)
    }
}

/// The records of a piece, while they are being collected. Every record is a walked start.
struct RecordTally<'a> {
    scope: &'a Scope,
    value: Value,
    best: BestValue,
    records: Vec<Record<Wide, Wide>>,
    ends: Ends,
}

impl RecordTally<'_> {
    /// No value of this magnitude or less is a record.
    #[inline(always)]
    fn threshold(&self) -> i128 {
        self.best.as_ref().map_or(-1, |best| best.saturating_i128().saturating_abs())
    }
}

impl Tally for RecordTally<'_> {
    fn ceiling(&self) -> i128 {
        match self.value {
            Value::Steps => i128::MAX,
            Value::Peak => self.threshold().max(0),
        }
    }

    #[inline(always)]
    fn accepts(&self, Estimate { outcome, .. }: Estimate<'_>) -> bool {
        // A peak cannot be a record here, because the kernel has kept below the ceiling.
        self.value == Value::Peak
            || i128::from(outcome.steps) <= self.threshold()
            || !self.scope.is_reached(outcome.end)
    }

    #[inline(always)]
    fn add_class(&mut self, class: Class, Estimate { outcome, .. }: Estimate<'_>) {
        if !self.scope.is_reached(outcome.end) {
            self.ends.add(outcome.end, class.size.into());
        }
    }

    fn add_walked(&mut self, plan: Plan, rule: DynRule<'_>) {
        let (outcome, value) = match self.value {
            Value::Steps => {
                let outcome = plan.outcome(rule);
                (outcome, self.scope.is_reached(outcome.end).then(|| Wide::from_int(outcome.steps)))
            }
            Value::Peak => plan.outcome_and_high_peak(rule, self.ceiling()),
        };
        if !self.scope.is_reached(outcome.end) {
            self.ends.count(outcome.end);
        }
        if let Some(value) = value.filter(|value| value.beats(self.best.as_ref())) {
            self.best = Some(value.clone());
            self.records.push(Record { start: plan.origin, value });
        }
    }
}
