use std::collections::HashSet;

use num_bigint::BigInt;

use crate::integers::{Int, Wide};
use crate::iter::walk::{End, Outcome, Plan, Target, Walk};
use crate::kernels::engine::{Ending, Fate, Stepper};
use crate::rules::Rule;
use crate::survey::pieces::{Pieces, Sizing};
use crate::survey::report::Competes;
use crate::survey::{Ends, Job, Report, Survey};

/// A cycle that a survey met.
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let cycles = Survey::new(5..10).cycles();
/// let cycle = &cycles.found[0];
/// assert_eq!((&cycle.least, cycle.length, cycle.first_start), (&1.into(), 3, 5));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int"))]
pub struct Cycle<T> {
    /// The term nearest zero; the positive one, if there are two.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub least: BigInt,
    /// The steps in one lap.
    pub length: u64,
    /// The smallest start of the range that falls into the cycle.
    #[cfg_attr(feature = "serde", serde(with = "crate::integers::decimal"))]
    pub first_start: T,
}

/// The distinct cycles that a range of starts falls into. Made by [`Survey::cycles`].
///
/// ```
/// use collatz_iter::{General, survey::Survey};
///
/// let cycles = Survey::with_rule(1..=20, General::new(2, 5, 1)?).max_steps(1000).cycles();
/// assert_eq!((cycles.found.len(), cycles.limited), (3, 5));
/// # Ok::<(), collatz_iter::RuleError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound = "T: Int"))]
pub struct Cycles<T> {
    /// The cycles, in the order of their first starts.
    pub found: Vec<Cycle<T>>,
    /// The starts that reached the step limit before a term repeated.
    pub limited: u64,
    /// The starts at one of whose terms the rule halts.
    pub halted: u64,
    /// The starts that passed [`max_value`](Survey::max_value) before a term repeated.
    pub escaped: u64,
}

impl<T> Default for Cycles<T> {
    fn default() -> Self {
        Self { found: Vec::new(), limited: 0, halted: 0, escaped: 0 }
    }
}

impl<T> Competes for Cycles<T> {}

impl<T: Int> Report for Cycles<T> {
    fn merge(&mut self, mut later: Self) {
        let mut news: Vec<(u64, usize)> =
            later.found.iter().map(|cycle| fingerprint(&cycle.least)).zip(0..).collect();
        news.sort_unstable_by_key(|&(print, at)| (print, &later.found[at].least));
        let mut is_known: Vec<bool> = vec![false; news.len()];
        for Cycle { least, .. } in self.found.iter().take_while(|_| !news.is_empty()) {
            let key = |&(print, at): &(u64, usize)| (print, &later.found[at].least);
            if let Ok(place) = news.binary_search_by_key(&(fingerprint(least), least), key) {
                is_known[news[place].1] = true;
            }
        }
        let mut is_known = is_known.into_iter();
        later.found.retain(|_| is_known.next() == Some(false));
        self.found.extend(later.found);
        self.limited += later.limited;
        self.halted += later.halted;
        self.escaped += later.escaped;
    }
}

fn least_term(rule: &impl Rule, mut term: Wide, length: u64) -> Wide {
    let mut least = term.clone();
    for _ in 1..length {
        rule.advance_wide(&mut term);
        if term.cmp_magnitude(&least).then(term.is_negative().cmp(&least.is_negative())).is_lt() {
            least = term.clone();
        }
    }
    least
}

/// The least term and the length of the cycle that the plan's start falls into, or its other end.
fn cycle_of(plan: &Plan<impl Int, impl Rule>) -> Result<(Wide, u64), End> {
    let max_steps: u64 = plan.stops.max_steps;
    match plan.fate() {
        Some(Fate { steps, ending: Ending::Cycle { length, least, .. } }) if steps <= max_steps => {
            return Ok((Wide::Small(least.into()), length.into()));
        }
        Some(fate) => return Err(Outcome::from(fate).within(max_steps).end),
        None => {}
    }
    let walk: Walk = plan.walk(None, |_| true).expect("patience has no end");
    match walk.outcome(max_steps).end {
        End::Cycle { length } => {
            Ok((least_term(&plan.rule, walk.furthest().term.clone(), length), length))
        }
        end => Err(end),
    }
}

/// Tells most terms apart without reading them through.
fn fingerprint(term: &BigInt) -> u64 {
    term.iter_u64_digits().next().unwrap_or(0) ^ term.bits().rotate_right(20)
}

impl<'a, T: Int> Job<'a, Cycles<T>> {
    /// The job behind [`Survey::cycles`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::cycles(&Survey::new(-1000..1000)).run().found.len(), 5);
    /// ```
    pub fn cycles<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        let scope = survey.scope.clone().with_target(Target::Repeat);
        Self::new(Pieces::new(scope.starts.clone(), Sizing::Walked), move |piece, _| {
            let (mut found, mut known, mut ends) = (Vec::new(), HashSet::new(), Ends::default());
            for plan in piece.walk::<T>().map(|start| scope.plan(start)) {
                match cycle_of(&plan) {
                    Ok((least, length)) if known.insert(least.clone()) => {
                        found.push(Cycle {
                            least: least.into_big(),
                            length,
                            first_start: plan.origin,
                        });
                    }
                    Ok(_) => {}
                    Err(end) => ends.count(end),
                }
            }
            Cycles { found, limited: ends.limited, halted: ends.halted, escaped: ends.escaped }
        })
    }
}
