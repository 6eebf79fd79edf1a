//! Finds the distinct cycles that the starts of a range fall into.
//!
//! Each trajectory is followed until a term repeats. Its start is then counted for the cycle that
//! the trajectory has entered. A cycle is identified by one of its terms: the term nearest zero.
//!
//! A [`Job`] lists the cycles of each piece. When two lists are merged, a cycle that is in both
//! lists keeps its earlier entry, and its two counts of starts are added together.

use std::collections::HashMap;
use std::mem;

use num_bigint::BigInt;

use super::fall_search::{FallSearch, SearchTally};
use super::tally::{Class, Tally};
use crate::integers::{Int, Wide};
use crate::iter::walk::{End, Lap, Plan, Target};
use crate::kernels::engine::DynRule;
use crate::rules::{Rule, erase};
use crate::survey::blocks::Estimate;
use crate::survey::pieces::{Piece, narrow};
use crate::survey::report::SealedReport;
use crate::survey::scope::{CollatzKernels, Scope};
use crate::survey::{Ends, Job, Report, Survey};

/// A piece has at most 2^18 starts. Its report may hold a cycle for each of them.
const MAX_PIECE_BITS: u64 = 18;

/// A cycle that a survey found.
///
/// ```
/// use collatz_iter::survey::Survey;
///
/// let cycles = Survey::new(5..10).cycles();
/// let cycle = &cycles.found[0];
/// assert_eq!((&cycle.least, cycle.length, cycle.first_start), (&1.into(), 3, 5));
/// assert_eq!((cycle.starts, cycle.odd_steps), (5, 1));
/// ```
///
/// Release 1.1.0 did not store the fields `starts` and `odd_steps`. When a cycle from that release
/// is deserialised, both fields are 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cycle<T> {
    /// Of the cycle's terms, the one that is nearest zero. If two terms are equally near, this is
    /// the positive one.
    pub least: BigInt,
    /// The number of steps in one trip around the cycle.
    pub length: u64,
    /// The smallest surveyed start that falls into the cycle.
    pub first_start: T,
    /// How many starts of the range fall into the cycle. [`Survey::find_cycles`] counts only those
    /// that do not fall to an earlier start.
    pub starts: u64,
    /// The number of odd terms in the cycle.
    pub odd_steps: u64,
}

/// The distinct cycles that a range of starts falls into. Made by [`Survey::cycles`], and by
/// [`Survey::find_cycles`], whose counts leave out the starts that fall to an earlier start.
///
/// [`merge`](Report::merge) reads every cycle of both reports. So if there are very many cycles,
/// [`Job::run`] is faster than merging a job's reports one at a time.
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
    /// The cycles, sorted by [`first_start`](Cycle::first_start).
    pub found: Vec<Cycle<T>>,
    /// The number of starts that reached [`max_steps`](Survey::max_steps) before a term repeated.
    pub limited: u64,
    /// The number of starts that reached a term at which the rule halts.
    pub halted: u64,
    /// The number of starts that exceeded [`max_value`](Survey::max_value) before a term repeated.
    pub escaped: u64,
}

impl<T> Default for Cycles<T> {
    fn default() -> Self {
        Self { found: Vec::new(), limited: 0, halted: 0, escaped: 0 }
    }
}

impl<T: Int> SealedReport for Cycles<T> {
    /// `merge` reads all the earlier cycles in each call. This version keeps an index of them, so
    /// that the time is linear in the number of cycles.
    fn merge_all(reports: impl Iterator<Item = Self>) -> Self {
        let (mut whole, mut index) = (Self::default(), HashMap::new());
        for report in reports {
            whole.merge_by(report, |cycle, new_place| {
                *index.entry(Wide::of(&cycle.least)).or_insert(new_place)
            });
        }
        whole
    }
}

impl<T: Int> Report for Cycles<T> {
    fn merge(&mut self, later: Self) {
        let earlier_terms = &mut self.found.iter().map(|cycle| &cycle.least);
        let places = find_each(&mut later.found.iter().map(|cycle| &cycle.least), earlier_terms);
        let mut places = places.into_iter();
        self.merge_by(later, |_, new_place| places.next().flatten().unwrap_or(new_place));
    }
}

impl<T> Cycles<T> {
    /// Merges `later` into this report. `place_of` is called with each cycle of `later`, and with
    /// the index that a new cycle would get. It returns the index of that cycle in `self.found`.
    fn merge_by(&mut self, later: Self, mut place_of: impl FnMut(&Cycle<T>, usize) -> usize) {
        for cycle in later.found {
            let place = place_of(&cycle, self.found.len());
            match self.found.get_mut(place) {
                Some(earlier) => {
                    earlier.starts += cycle.starts;
                    // The two values are equal, unless one cycle was stored by release 1.1.0 and so
                    // has 0 in this field.
                    earlier.odd_steps = earlier.odd_steps.max(cycle.odd_steps);
                }
                None => self.found.push(cycle),
            }
        }
        self.limited += later.limited;
        self.halted += later.halted;
        self.escaped += later.escaped;
    }
}

/// An iterator over terms. It is `dyn` so that [`find_each`] is compiled only once.
type DynTerms<'a, 'b> = &'b mut dyn Iterator<Item = &'a BigInt>;

/// Looks for each term of `wanted` in `list`. Each result is the term's index in `list`, or `None`
/// if the term is missing. The terms of `wanted` must be distinct.
///
/// `list` may be long, and its terms may be very large. So `wanted` is sorted, and each term of
/// `list` is looked up in it by binary search. A comparison looks at the lowest 64 bits and the bit
/// length of the two terms. It reads the terms in full only if those both match.
fn find_each(wanted: DynTerms<'_, '_>, list: DynTerms<'_, '_>) -> Vec<Option<usize>> {
    fn key(term: &BigInt) -> (Option<u64>, u64, &BigInt) {
        (term.iter_u64_digits().next(), term.bits(), term)
    }
    let mut sorted = wanted.map(key).zip(0..).collect::<Vec<(_, usize)>>();
    sorted.sort_unstable();
    let mut places = vec![None; sorted.len()];
    for (place, term) in list.enumerate().take_while(|_| !sorted.is_empty()) {
        if let Ok(found) = sorted.binary_search_by(|(other, _)| other.cmp(&key(term))) {
            places[sorted[found].1] = Some(place);
        }
    }
    places
}

/// The cycles of a piece, while they are being collected.
#[derive(Default)]
struct CycleTally {
    /// The cycles, in no particular order.
    found: Vec<Cycle<Wide>>,
    /// Maps the term that identifies a cycle to the index of that cycle in `found`.
    places: HashMap<Wide, usize>,
    /// For each [`Estimate::end_index`], its cycle and all the classes that fall into that cycle.
    by_end_index: Vec<Option<(Lap, Class)>>,
    /// Counts the trajectories that ended without a cycle.
    ends: Ends,
}

impl CycleTally {
    /// Returns the cycles that the starts of `piece` fall into, sorted by their first starts. Also
    /// returns the counts of the trajectories that ended without a cycle. With a `search`, the
    /// starts that fall to an earlier start are dropped.
    fn of(
        scope: &Scope,
        rule: DynRule<'_>,
        piece: &mut Piece,
        search: Option<&FallSearch>,
    ) -> (Vec<Cycle<Wide>>, Ends) {
        let mut tally = Self::default();
        match search {
            Some(search) => search.add_piece(&mut tally, scope, rule, piece),
            None => tally.add_piece(scope, rule, piece),
        }
        let first = Wide::of(&piece.starts.start);
        for (lap, class) in mem::take(&mut tally.by_end_index).into_iter().flatten() {
            tally.add(lap, first.plus(class.first_index as u64), class.size.into());
        }
        tally.found.sort_by(|a, b| a.first_start.cmp(&b.first_start));
        (tally.found, tally.ends)
    }

    /// Adds some starts that fall into the cycle `lap`. `first_start` is the smallest of them.
    fn add(&mut self, Lap { least, length, odd_steps }: Lap, first_start: Wide, starts: u64) {
        let place = *self.places.entry(least).or_insert_with_key(|least| {
            let (least, first_start) = (least.clone().into_big(), first_start.clone());
            self.found.push(Cycle { least, length, first_start, starts: 0, odd_steps });
            self.found.len() - 1
        });
        let cycle = &mut self.found[place];
        cycle.starts += starts;
        if first_start < cycle.first_start {
            cycle.first_start = first_start;
        }
    }

    /// Adds the first class that has the cycle of `estimate`.
    #[cold]
    fn add_first_class(&mut self, class: Class, estimate: Estimate<'_>) {
        let len = self.by_end_index.len().max(estimate.end_index + 1);
        self.by_end_index.resize(len, None);
        self.by_end_index[estimate.end_index] =
            Lap::of(estimate.unlimited_end).map(|lap| (lap, class));
    }
}

impl Tally for CycleTally {
    fn accepts(&self, _: Estimate<'_>) -> bool {
        true
    }

    #[inline(always)]
    fn add_class(&mut self, class: Class, estimate: Estimate<'_>) {
        match (estimate.outcome.end, self.by_end_index.get_mut(estimate.end_index)) {
            (End::Cycle { .. }, Some(Some((_, earlier)))) => {
                earlier.size += class.size;
                earlier.first_index = earlier.first_index.min(class.first_index);
            }
            (End::Cycle { .. }, _) => self.add_first_class(class, estimate),
            (end, _) => self.ends.add(end, class.size.into()),
        }
    }

    fn add_walked(&mut self, plan: Plan, rule: DynRule<'_>) {
        match plan.cycle(rule) {
            Ok(lap) => self.add(lap, plan.origin, 1),
            Err(end) => self.ends.count(end),
        }
    }
}

impl SearchTally for CycleTally {
    fn counts(&self, _: Estimate<'_>) -> bool {
        true
    }
}

impl<'a, T: Int> Job<'a, Cycles<T>> {
    /// The job that does the work of [`Survey::cycles`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::cycles(&Survey::new(-1000..1000)).run().found.len(), 5);
    /// ```
    pub fn cycles<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::listing_cycles(survey, None)
    }

    /// The job that does the work of [`Survey::find_cycles`].
    ///
    /// ```
    /// use collatz_iter::survey::{Job, Survey};
    ///
    /// assert_eq!(Job::find_cycles(&Survey::new(-1000..1000)).run().found.len(), 5);
    /// ```
    pub fn find_cycles<R: Rule + Clone + Send + Sync + 'a>(survey: &Survey<T, R>) -> Self {
        Self::listing_cycles(survey, Some(FallSearch::default()))
    }

    fn listing_cycles(
        survey: &Survey<T, impl Rule + Clone + Send + Sync + 'a>,
        search: Option<FallSearch>,
    ) -> Self {
        let (scope, rule) = (survey.scope.with_target(Target::Repeat), survey.rule.clone());
        Self::new(scope.pieces(CollatzKernels::UNUSED, MAX_PIECE_BITS), move |piece, _| {
            let (cycles, ends) = CycleTally::of(&scope, erase(&rule), piece, search.as_ref());
            let mut found = Vec::new();
            for Cycle { least, length, first_start, starts, odd_steps } in cycles {
                found.push(Cycle {
                    least,
                    length,
                    first_start: narrow(first_start),
                    starts,
                    odd_steps,
                });
            }
            Cycles { found, limited: ends.limited, halted: ends.halted, escaped: ends.escaped }
        })
    }
}
