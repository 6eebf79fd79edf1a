//! Finding records, while following as few starts as possible and each as briefly as possible.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::block::Block;
use super::ceilings::Ceilings;
use super::contenders::{Contender, Contenders, PEAK_FLOOR};
use super::metric::total_stopping_time;
use super::{Measure, Metric};
use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::collatz::lanes::InstructionSet;

/// A search for the starts that beat all earlier ones.
#[derive(Clone, Debug)]
pub struct RecordSearch {
    instructions: InstructionSet,
    metric: Metric,
    /// The least start of the whole search. Only those from here on can rule out a later one.
    lowest: u128,
    /// A value that some earlier start has, so that a record must exceed it.
    bar: Option<Wide>,
    found: Found,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// Every record, in order, and perhaps some starts that only beat the bar.
    pub records: Vec<(u128, Wide)>,
    /// The starts that the step limit cuts off.
    pub limited: u64,
}

impl RecordSearch {
    pub fn new(
        instructions: InstructionSet,
        metric: Metric,
        lowest: u128,
        bar: Option<Wide>,
    ) -> Self {
        Self { instructions, metric, lowest, bar, found: Found::default() }
    }

    pub fn run(mut self, mut starts: RangeInclusive<u128>) -> Found {
        if self.metric.measure == Measure::TotalStoppingTime {
            Ceilings::of(self.metric.counting).extend(starts.end() - starts.start() + 1);
        }
        while let Some(block) = Block::take(&mut starts, |block| self.can_sieve(block)) {
            for contender in self.contenders(block) {
                self.judge(contender);
            }
        }
        self.found
    }

    fn contenders(&mut self, block: Block) -> Vec<Contender> {
        let each_start =
            || (block.first..=block.last()).map(|start| Contender { start, class_size: 1 });
        if block.bits == 0 {
            return each_start().collect();
        }
        let Self { instructions, metric, .. } = *self;
        let (bar, has_witnesses) = (self.low_bar(), self.has_witnesses(block));
        let leaders = Contenders { block, metric, bar, has_witnesses }
            .find(instructions, &mut self.found.limited);
        // The other members of a class may fall sooner than its leader, and so within the limit.
        let is_cut_off = |leader: &Contender| metric.of(leader.start).is_none();
        if metric.measure == Measure::StoppingTime
            && self.is_limited()
            && leaders.iter().any(is_cut_off)
        {
            return each_start().collect();
        }
        leaders
    }

    fn judge(&mut self, Contender { start, class_size }: Contender) {
        let value: Option<Wide> = self.metric.of(start);
        let Metric { measure, counting, max_steps } = self.metric;
        let is_cut_off: bool = match measure {
            // A start that is cut off still has a peak.
            Measure::Peak => self.is_limited() && total_stopping_time(start, counting) > max_steps,
            Measure::TotalStoppingTime | Measure::StoppingTime => value.is_none(),
        };
        if is_cut_off {
            self.found.limited += u64::from(class_size);
        }
        if let Some(value) = value.filter(|value| value.beats(self.bar.as_ref())) {
            self.found.records.push((start, self.bar.insert(value).clone()));
        }
    }

    fn is_limited(&self) -> bool {
        self.metric.max_steps != u64::MAX
    }

    /// The bar, or less.
    fn low_bar(&self) -> u128 {
        self.bar.as_ref().map_or(0, |bar| bar.saturating_magnitude().min(1 << 127))
    }

    /// Whether nothing within the block's own halvings can make a record.
    fn can_sieve(&self, block: Block) -> bool {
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
            Measure::TotalStoppingTime => self.bar.is_some(),
            Measure::StoppingTime => self.low_bar() >= (2 * block.bits).into(),
            // k halvings lift n to less than 2·1.5^k·(n + 1).
            Measure::Peak => {
                self.low_bar() >> (3 * block.bits / 5 + 2) > block.last()
                    && (self.has_witnesses(block) || self.low_bar() >= *FLOOR_PEAK)
            }
        }
    }

    /// Whether every start from a third to eight ninths of one in the block is an earlier one, and
    /// counts in full.
    fn has_witnesses(&self, block: Block) -> bool {
        block.first / 3 > self.lowest && block.first >> block.bits >= 8 && !self.is_limited()
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::super::block::BLOCK_BITS;
    use super::*;

    fn peak_search(lowest: u128, bar: u128) -> RecordSearch {
        let metric = Metric::unlimited(Measure::Peak, Counting::Standard);
        RecordSearch::new(InstructionSet::Portable, metric, lowest, Some(Wide::of(&bar)))
    }

    #[test]
    fn no_block_is_sieved_if_its_own_halvings_could_beat_the_bar() {
        for (bits, high) in iproduct!(BLOCK_BITS, [8u128, 1000, 1 << 60]) {
            let block = Block { first: high << bits, bits };
            // The last start rises at every halving.
            let rise = 2 * ((high + 1) * 3u128.pow(bits) - 1);
            assert!(!peak_search(1, rise - 1).can_sieve(block), "{block:?}");
            assert!(peak_search(1, 4 * rise).can_sieve(block), "{block:?}");
        }
    }

    #[test]
    fn witnesses_lie_within_the_search_and_before_the_block() {
        for (high, lowest) in iproduct!(1..40, [1, 682, 683, 700, 2000]) {
            let block = Block { first: high << 8, bits: 8 };
            let (least, greatest) = ((block.first - 1) / 3, (8 * block.last() - 5) / 9);
            let are_earlier = least >= lowest && greatest < block.first;
            assert!(are_earlier || !peak_search(lowest, 1).has_witnesses(block), "{block:?}");
        }
    }
}
