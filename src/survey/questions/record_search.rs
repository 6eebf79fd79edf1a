//! Finds the records of one piece. A *record* is a start whose value beats that of every earlier
//! start.
//!
//! Records are rare, so most values are never computed. Under 3n+1, a piece of positive starts
//! usually goes to a [`SearchFromOne`] or a [`RecordSearch`]. In any other piece, the range kernel
//! shows that most starts cannot beat the best value so far, and only the others are walked. A
//! search for peaks also drops the starts that fall to an earlier start.

use std::mem;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Record;
use super::fall_search::{FallSearch, SearchTally};
use super::tally::{Class, Tally};
use crate::integers::Wide;
use crate::iter::walk::{Plan, Target};
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::{Measure, Metric, RecordSearch, SearchFromOne, StepBounds};
use crate::kernels::engine::DynRule;
use crate::survey::Ends;
use crate::survey::blocks::Estimate;
use crate::survey::pieces::{Piece, Pieces, narrow};
use crate::survey::report::BestValue;
use crate::survey::scope::{CollatzKernels, Scope};

/// A piece has at most 2^24 starts. [`RecordSearch`] works on blocks of up to 2^20 starts, so a
/// full piece holds sixteen of the largest blocks. Searching it takes a few milliseconds.
/// Benchmark: `surveys -- records`.
const MAX_PIECE_BITS: u64 = 24;

/// The pieces of a [`SearchFromOne`] are longer, because a larger sieve drops more starts.
const MAX_SIEVED_PIECE_BITS: u64 = 29;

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
        let is_limited = scope.stops.max_steps != u64::MAX;
        match (self, scope.stops.target) {
            (Self::Steps, Target::One) => Some(Measure::TotalStoppingTime),
            (Self::Steps, Target::BelowStart) => Some(Measure::StoppingTime),
            // Under a step limit, those kernels follow every start to count it. Dropping the starts
            // that fall is quicker, if the survey has their earlier starts.
            (Self::Peak, Target::One) if is_limited && scope.starts.start <= BigInt::ONE => None,
            (Self::Peak, Target::One) => Some(Measure::Peak),
            _ => None,
        }
    }
}

/// A search for the records of a survey. It examines one piece at a time.
pub struct PieceSearch {
    scope: Scope,
    value: Value,
    kernels: CollatzKernels,
    /// This takes the positive starts, if it can answer the question.
    from_one: Option<SearchFromOne<'static>>,
    falls: FallSearch,
}

impl PieceSearch {
    pub fn new(scope: Scope, rule: DynRule<'_>, value: Value) -> Self {
        let measure = value.measure(&scope);
        let kernels = scope.collatz_kernels(rule, measure.is_some());
        let is_sieved = kernels.are_used()
            && measure == Some(Measure::TotalStoppingTime)
            && scope.starts.start <= BigInt::ONE
            && scope.stops.max_steps == u64::MAX;
        let counting = rule.counting().filter(|_| is_sieved);
        let from_one = counting.map(|counting| SearchFromOne::new(StepBounds::of(counting)));
        Self { scope, value, kernels, from_one, falls: FallSearch::default() }
    }

    /// Returns the pieces into which the range should be cut.
    pub fn pieces(&self) -> Pieces {
        let max_bits = if self.from_one.is_some() { MAX_SIEVED_PIECE_BITS } else { MAX_PIECE_BITS };
        self.scope.pieces(self.kernels, max_bits)
    }

    /// Returns the records of `piece`, and the counts of the starts that did not reach the ending.
    ///
    /// A record must beat every earlier start of the piece. It must also beat `best`, which is the
    /// best known value among the starts before the piece.
    pub fn examine(
        &self,
        rule: DynRule<'_>,
        piece: &mut Piece,
        best: &BestValue,
    ) -> (Vec<Record<Wide, Wide>>, Ends) {
        let Self { scope, value, .. } = self;
        let Some((measure, (starts, counting))) =
            value.measure(scope).zip(self.kernels.arguments(piece))
        else {
            return self.tally(rule, piece, best);
        };
        let found = if let Some(search) = &self.from_one {
            let remaining = (&piece.range_end - &piece.starts.start).to_u128();
            search.run(starts, best.clone().map(narrow), remaining.unwrap_or(u128::MAX))
        } else {
            let metric = Metric { measure, counting, max_steps: scope.stops.max_steps };
            // The smallest positive start of the whole survey. The search may rule out a start by
            // comparing it with a smaller start, but only if the smaller start is in the survey.
            let lowest = scope.starts.start.to_u128().unwrap_or(0).max(1);
            RecordSearch::new(InstructionSet::widest(), metric, lowest, best.clone()).run(starts)
        };
        // The kernels count every start that hits the limit, even if it falls to an earlier start.
        if *value == Value::Peak && found.limited > 0 {
            return self.tally(rule, piece, best);
        }
        let record = |(start, value)| Record { start: Wide::of(&start), value };
        let ends = Ends { limited: found.limited, ..Ends::default() };
        (found.records.into_iter().map(record).collect(), ends)
    }

    /// Works like [`examine`](Self::examine), without the kernels of 3n+1.
    fn tally(
        &self,
        rule: DynRule<'_>,
        piece: &mut Piece,
        best: &BestValue,
    ) -> (Vec<Record<Wide, Wide>>, Ends) {
        let (scope, value, (records, ends)) = (&self.scope, self.value, Default::default());
        let mut tally = RecordTally { scope, value, best: best.clone(), records, ends };
        match value {
            Value::Steps => tally.add_piece(scope, rule, piece),
            Value::Peak => self.falls.add_piece(&mut tally, scope, rule, piece),
        }
        (tally.records, tally.ends)
    }
}

/// The records of a piece, while they are being collected.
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

    /// Keeps `start` as a record if its value beats the best so far.
    fn offer(&mut self, start: Wide, value: Option<Wide>) {
        if let Some(value) = value.filter(|value| value.beats(self.best.as_ref())) {
            self.best = Some(value.clone());
            self.records.push(Record { start, value });
        }
    }
}

impl Tally for RecordTally<'_> {
    fn ceiling(&self) -> i128 {
        match self.value {
            Value::Steps => i128::MAX,
            Value::Peak => self.threshold().saturating_add(1),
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

    #[inline(always)]
    fn add_next(&mut self, start: i64, first_index: usize, estimate: Estimate<'_>) -> bool {
        match self.accepts(estimate) {
            true => self.add_class(Class { first_index, size: 1 }, estimate),
            false => {
                self.offer(Wide::from_int(start), Some(Wide::from_int(estimate.outcome.steps)))
            }
        }
        true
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
        self.offer(plan.origin, value);
    }
}

impl SearchTally for RecordTally<'_> {
    #[inline(always)]
    fn counts(&self, estimate: Estimate<'_>) -> bool {
        !self.scope.is_reached(estimate.outcome.end)
    }

    fn add_fallen(&mut self, mut plan: Plan, rule: DynRule<'_>) {
        // The terms after the fall belong to an earlier start. They are needed only to give a
        // record its true value, because a shard has not seen that start.
        let target = mem::replace(&mut plan.stops.target, Target::BelowStart);
        if Wide::from(plan.summary(rule).peak).beats(self.best.as_ref()) {
            plan.stops.target = target;
            let peak = plan.summary(rule).peak;
            self.offer(plan.origin, Some(peak.into()));
        }
    }
}
