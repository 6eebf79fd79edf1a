//! Finds the records in a range of starts. A *record* is a start that has a greater value than
//! every earlier start. The value is the total stopping time, the stopping time or the peak, as
//! [`Measure`] describes. The *best value* is the greatest value so far, which the next record must
//! beat.
//!
//! The search takes one *block* of 2^k consecutive starts at a time. Within a block, starts form a
//! *class* if they have the same term, and the same number of odd steps, after k halvings. From
//! there on, they share one trajectory. So the smallest start of a class, its *leader*, usually
//! does at least as well as the others, and only the leader can be a record.
//!
//! [`ContenderFilter`] *sieves* the block, which means that it drops the leaders that cannot beat
//! the best value. It may also drop a start whose trajectory shows that it does no better than some
//! smaller start. The few leaders that remain are measured exactly, in order. If sieving could lose
//! a record in some part of the range, every start in that part is measured.
//!
//! For example, let the best value be the 111 steps that 27 takes to reach 1. No start below 16
//! takes more than 19 steps. The start 28 reaches 14 in one step, so it takes at most 20 steps and
//! can be dropped. The start 54 cannot be dropped. It is measured, and its 112 steps make it a
//! record. These numbers are only an illustration: the code sieves no start below 256.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::classes::Block;
use super::contenders::{Contender, ContenderFilter, PEAK_FLOOR};
use super::metric::total_stopping_time;
use super::step_bounds::StepBounds;
use super::{Measure, Metric};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;

/// A search for total stopping times finds one more step bound for this many of its own starts.
/// Benchmark: `surveys -- shards`.
const STARTS_PER_BOUND_START: u128 = 32;

/// Higher step bounds than this would take more time to find than they save.
const MAX_BOUNDED_START: u128 = 1 << 30;

/// A search for the starts that beat all earlier ones.
#[derive(Clone, Debug)]
pub struct RecordSearch {
    instructions: InstructionSet,
    metric: Metric,
    /// The first start of the whole search. The range that is passed to `run` may be only a part of
    /// that search. A start below `first_start` is outside the search, so doing no better than that
    /// start is no reason to drop a later one.
    first_start: u128,
    /// The greatest value known among the earlier starts. A record must exceed it.
    best: Option<Wide>,
    found: FoundRecords,
}

/// The result of a search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FoundRecords {
    /// The starts that beat the best value known at the time, in order. Each start is paired with
    /// its value. The list includes every record of the range. It may include other starts too, if
    /// the `best` passed to [`RecordSearch::new`] was lower than the true best value before the
    /// range.
    pub records: Vec<(u128, Wide)>,
    /// The number of starts that are *cut off*: they need more steps than the *step limit*,
    /// [`Metric::max_steps`].
    pub limited: u64,
}

impl RecordSearch {
    /// Prepares a search that begins at `first_start`. The range to examine is passed to
    /// [`run`](Self::run) later. `best` is the greatest value known among the starts before that
    /// range.
    pub fn new(
        instructions: InstructionSet,
        metric: Metric,
        first_start: u128,
        best: Option<Wide>,
    ) -> Self {
        Self { instructions, metric, first_start, best, found: FoundRecords::default() }
    }

    /// Searches `starts`, which must not be empty.
    pub fn run(mut self, mut starts: RangeInclusive<u128>) -> FoundRecords {
        if self.metric.measure == Measure::TotalStoppingTime {
            StepBounds::of(self.metric.counting).extend(
                MAX_BOUNDED_START,
                (starts.end() - starts.start()) / STARTS_PER_BOUND_START,
            );
        }
        while let Some(block) = Block::take(&mut starts, |block| self.can_sieve(block)) {
            for contender in self.contenders(block) {
                self.measure(contender);
            }
        }
        self.found
    }

    /// Measures only the given starts, which must increase.
    pub fn run_on(mut self, starts: Vec<u128>) -> FoundRecords {
        starts.into_iter().for_each(|start| self.measure(Contender { start, class_size: 1 }));
        self.found
    }

    /// Returns the starts of `block` that have to be measured, in order.
    fn contenders(&mut self, block: Block) -> Vec<Contender> {
        let each_start =
            || (block.first..=block.last()).map(|start| Contender { start, class_size: 1 });
        if block.bits == 0 {
            return each_start().collect();
        }
        let Self { instructions, metric, .. } = *self;
        let (best, can_use_smaller_starts) =
            (self.best_lower_bound(), self.can_use_smaller_starts(block));
        let leaders = ContenderFilter { block, metric, best, can_use_smaller_starts }
            .find(instructions, &mut self.found.limited);
        // If a leader is cut off, the method `measure` counts its whole class as cut off. For the
        // stopping time, that can be wrong. The other members are larger than the leader, so their
        // trajectories may fall below their own starts within the step limit. So if any leader is
        // cut off, every start of the block is measured.
        let is_cut_off = |leader: &Contender| metric.of(leader.start).is_none();
        if metric.measure == Measure::StoppingTime
            && self.is_limited()
            && leaders.iter().any(is_cut_off)
        {
            return each_start().collect();
        }
        leaders
    }

    /// Measures one start exactly, and keeps it if it is a record. If the step limit cuts it off,
    /// its whole class is counted as cut off.
    fn measure(&mut self, Contender { start, class_size }: Contender) {
        let value = self.metric.of(start);
        let Metric { measure, counting, max_steps } = self.metric;
        let is_cut_off = match measure {
            // A start that is cut off still has a peak.
            Measure::Peak => self.is_limited() && total_stopping_time(start, counting) > max_steps,
            Measure::TotalStoppingTime | Measure::StoppingTime => value.is_none(),
        };
        if is_cut_off {
            self.found.limited += u64::from(class_size);
        }
        if let Some(value) = value.filter(|value| value.beats(self.best.as_ref())) {
            self.found.records.push((start, self.best.insert(value).clone()));
        }
    }

    /// Whether the search has a step limit.
    fn is_limited(&self) -> bool {
        self.metric.max_steps != u64::MAX
    }

    /// Returns a lower bound on the best value. The bound is exact if that value is at most 2^127.
    fn best_lower_bound(&self) -> u128 {
        self.best.as_ref().map_or(0, |best| best.saturating_magnitude().min(1 << 127))
    }

    /// Whether `block` can be sieved without losing a record.
    ///
    /// Let k be `block.bits`. Sieving takes the first k halvings of each start all at once, from a
    /// table, and never computes the terms in between. A start could reach its peak there, or fall
    /// below itself. So in a search for peaks or for stopping times, the best value must be at
    /// least as high as any value that can occur within k halvings.
    fn can_sieve(&self, block: Block) -> bool {
        /// The greatest peak of any start below [`PEAK_FLOOR`].
        static FLOOR_PEAK: LazyLock<u128> = LazyLock::new(|| {
            let peak =
                |start: u64| Metric::unlimited(Measure::Peak, Counting::Standard).of(start.into());
            (1..PEAK_FLOOR)
                .filter_map(peak)
                .map(|peak| peak.saturating_magnitude())
                .max()
                .unwrap_or(0)
        });
        match self.metric.measure {
            Measure::TotalStoppingTime => self.best.is_some(),
            // The table leaves out the starts that fall below themselves within k halvings. Their
            // stopping times are at most 2k, because a halving is at most two steps.
            Measure::StoppingTime => self.best_lower_bound() >= (2 * block.bits).into(),
            // In the first k halvings from a start n, every term is below 2·1.5^k·(n + 1), and the
            // best value must be at least that high. The code divides the best value by at least
            // 2·1.5^k, with a right shift, and compares the result with the block's last start.
            // Since 1.5 < 2^(3/5), a shift by 3k/5 bits covers the factor 1.5^k. One more bit
            // covers the factor 2, and another covers the rounding of 3k/5.
            //
            // Sieving also ignores the last part of each trajectory. If `can_use_smaller_starts` is
            // true, that part begins at a term below the block. If it is false, that part begins at
            // a term below the constant `PEAK_FLOOR`. In the second case, the best value must be at
            // least the greatest peak of any start below `PEAK_FLOOR`.
            Measure::Peak => {
                self.best_lower_bound() >> (3 * block.bits / 5 + 2) > block.last()
                    && (self.can_use_smaller_starts(block)
                        || self.best_lower_bound() >= *FLOOR_PEAK)
            }
        }
    }

    /// Whether a start of `block` may be dropped when it lies on the trajectory of a smaller start.
    ///
    /// For any m, 2m+1 leads to 6m+4 and then to 3m+2, and 8m+3 leads to 9m+4. Sieving looks for
    /// starts of the forms 6m+4, 3m+2 and 9m+4. So the smaller start is about 1/3, 2/3 or 8/9 of
    /// the dropped start. Three conditions must hold:
    ///
    /// - The smaller start is within the search. So a third of the block's first start must be
    ///   above `first_start`.
    /// - The smaller start is before the block. If the block begins at h·2^k, this needs
    ///   (h + 1)·8/9 ≤ h, that is, h ≥ 8.
    /// - There is no step limit. A limit could cut off the smaller start and not the dropped start.
    fn can_use_smaller_starts(&self, block: Block) -> bool {
        block.first / 3 > self.first_start && block.first >> block.bits >= 8 && !self.is_limited()
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::super::classes::BLOCK_BITS;
    use super::*;

    fn peak_search(first_start: u128, best: u128) -> RecordSearch {
        let metric = Metric::unlimited(Measure::Peak, Counting::Standard);
        RecordSearch::new(InstructionSet::Portable, metric, first_start, Some(Wide::of(&best)))
    }

    #[test]
    fn no_block_is_sieved_if_its_own_halvings_could_beat_the_record() {
        for (bits, high) in iproduct!(BLOCK_BITS, [8u128, 1000, 1 << 60]) {
            let block = Block { first: high << bits, bits };
            // From the last start of the block, the term rises in each of the first `bits`
            // halvings.
            let rise = 2 * ((high + 1) * 3u128.pow(bits) - 1);
            assert!(!peak_search(1, rise - 1).can_sieve(block), "{block:?}");
            assert!(peak_search(1, 4 * rise).can_sieve(block), "{block:?}");
        }
    }

    #[test]
    fn the_smaller_starts_lie_within_the_search_and_before_the_block() {
        for (high, first_start) in iproduct!(1..40, [1, 682, 683, 700, 2000]) {
            let block = Block { first: high << 8, bits: 8 };
            let (least, greatest) = ((block.first - 1) / 3, (8 * block.last() - 5) / 9);
            let are_earlier = least >= first_start && greatest < block.first;
            assert!(
                are_earlier || !peak_search(first_start, 1).can_use_smaller_starts(block),
                "{block:?}"
            );
        }
    }
}
