use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use crate::integers::Int;
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::classify_totals;
use crate::rules::Rule;
use crate::survey::report::Competes;
use crate::survey::{Ends, Job, Report, Survey};

/// Four of the kernels' largest blocks, which take about ten milliseconds.
pub(super) const PIECE_BITS: u64 = 22;

/// How many starts have each total stopping time. Made by [`Survey::histogram`].
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let histogram = Survey::new(-1..=2).histogram();
/// assert_eq!((histogram.counts, histogram.unreached), ([(0, 1), (1, 1)].into(), 2));
/// ```
#[derive(Clone, Debug, Default, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    /// The number of starts for each total stopping time that occurs.
    pub counts: BTreeMap<u64, u64>,
    /// The starts that did not reach 1.
    pub unreached: u64,
    /// How those ended. A stored report may lack this, so `==` and `Hash` leave it out.
    pub ends: Ends,
}

impl PartialEq for Histogram {
    fn eq(&self, other: &Self) -> bool {
        (&self.counts, self.unreached) == (&other.counts, other.unreached)
    }
}

impl Hash for Histogram {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.counts, self.unreached).hash(state);
    }
}

impl Competes for Histogram {}

impl Report for Histogram {
    fn merge(&mut self, later: Self) {
        for (steps, count) in later.counts {
            *self.counts.entry(steps).or_default() += count;
        }
        self.unreached += later.unreached;
        self.ends += later.ends;
    }
}

impl<'a> Job<'a, Histogram> {
    /// The job behind [`Survey::histogram`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::histogram(&Survey::new(1..=9)).run().counts[&19], 1);
    /// ```
    pub fn histogram<T: Int, R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        let scope = survey.scope.clone();
        Self::new(scope.pieces(PIECE_BITS), move |piece, _| {
            let (mut counts, mut ends) = (BTreeMap::new(), Ends::default());
            if let Some((starts, counting)) = scope.for_kernels(piece) {
                let all = (0..).zip(classify_totals(InstructionSet::widest(), starts, counting));
                counts = all
                    .map(|(steps, (count, _))| (steps, count))
                    .filter(|&(_, count)| count > 0)
                    .collect();
                let beyond = counts.extract_if(.., |&steps, _| steps > scope.stops.max_steps);
                ends.limited = beyond.map(|(_, count)| count).sum();
            } else {
                for outcome in piece.walk::<T>().map(|start| scope.plan(start).outcome()) {
                    match outcome.steps_if_reached() {
                        Some(steps) => *counts.entry(steps).or_default() += 1,
                        None => ends.count(outcome.end),
                    }
                }
            }
            Histogram { counts, unreached: ends.total(), ends }
        })
    }
}
