//! Finds the distinct cycles that the starts of a range fall into.
//!
//! Each trajectory is followed until a term repeats. Its start is then counted for the cycle that
//! the trajectory has entered. A cycle is identified by one of its terms: the term nearest zero.
//!
//! A [`Job`] cuts the range into short *pieces*, and lists the cycles of each piece. When two lists
//! are merged, a cycle that is in both lists keeps its earlier entry. Each entry has a count of
//! starts, and the two counts are added together.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;

use crate::integers::Int;
use crate::iter::walk::{Lap, Target};
use crate::kernels::engine::DynRule;
use crate::rules::{Rule, erase};
use crate::survey::pieces::{Piece, narrow};
use crate::survey::report::KeepsRecords;
use crate::survey::scope::Scope;
use crate::survey::{Ends, Job, Report, Survey};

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
/// is deserialised, both fields are 0. `==` and `Hash` ignore these two fields, so that the stored
/// cycle still equals a newly computed cycle.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Cycle<T> {
    /// Of the cycle's terms, the one that is nearest zero. If two terms are equally near, this is
    /// the positive one.
    pub least: BigInt,
    /// The number of steps in one trip around the cycle.
    pub length: u64,
    /// The smallest surveyed start that falls into the cycle.
    pub first_start: T,
    /// How many starts of the range fall into the cycle.
    pub starts: u64,
    /// The number of odd terms in the cycle.
    pub odd_steps: u64,
}

impl<T: PartialEq> PartialEq for Cycle<T> {
    fn eq(&self, other: &Self) -> bool {
        (&self.least, self.length, &self.first_start)
            == (&other.least, other.length, &other.first_start)
    }
}

impl<T: Hash> Hash for Cycle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.least, self.length, &self.first_start).hash(state);
    }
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

impl<T: Int> KeepsRecords for Cycles<T> {}

impl<T: Int> Report for Cycles<T> {
    fn merge(&mut self, later: Self) {
        let earlier_terms = &mut self.found.iter().map(|cycle| &cycle.least);
        let places = find_each(&mut later.found.iter().map(|cycle| &cycle.least), earlier_terms);
        for (cycle, place) in later.found.into_iter().zip(places) {
            match place {
                Some(place) => {
                    let earlier = &mut self.found[place];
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

/// Returns the cycles that the starts of `piece` fall into, in the order in which they are found.
/// Also returns the counts of the trajectories that ended without a cycle.
fn cycles_of_piece(
    scope: &Scope,
    rule: DynRule<'_>,
    piece: &mut Piece,
) -> (Vec<Cycle<BigInt>>, Ends) {
    // `places` maps the term that identifies a cycle to the index of that cycle in `found`.
    let (mut found, mut places, mut ends) = (Vec::new(), HashMap::new(), Ends::default());
    for plan in piece.walk().map(|start| scope.plan(start)) {
        match plan.cycle(rule) {
            Ok(Lap { least, length, odd_steps }) => {
                let place = *places.entry(least).or_insert_with_key(|least| {
                    let (least, first_start) = (least.clone().into_big(), plan.origin.into_big());
                    found.push(Cycle { least, length, first_start, starts: 0, odd_steps });
                    found.len() - 1
                });
                found[place].starts += 1;
            }
            Err(end) => ends.count(end),
        }
    }
    (found, ends)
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
        let (scope, rule) = (survey.scope.with_target(Target::Repeat), survey.rule.clone());
        Self::new(scope.walked_pieces(), move |piece, _| {
            let (cycles, ends) = cycles_of_piece(&scope, erase(&rule), piece);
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

/// Serialises and deserialises a [`Cycle`]. Cycles that were stored by release 1.1.0 can be read
/// too.
///
/// Release 1.1.0 wrote three fields: `least`, `length` and `first_start`. Two counts, `starts` and
/// `odd_steps`, were added later. How they are stored depends on the format:
///
/// - A human-readable format such as JSON names its fields. In such a format, the two counts are
///   extra, optional fields.
/// - Some binary formats do not name their fields, so a reader cannot tell how many fields there
///   are. In every binary format, the two counts are therefore appended to the text of
///   `first_start`. For example, `"5 306 2"` means that `first_start` is 5, `starts` is 306 and
///   `odd_steps` is 2.
#[cfg(feature = "serde")]
mod stored {
    use num_bigint::BigInt;
    use serde::de::{Error, IntoDeserializer};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Cycle;
    use crate::integers::Int;
    use crate::integers::decimal::{self, AsDecimal};

    /// A cycle in a human-readable format.
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "Cycle")]
    struct FiveFields {
        least: AsDecimal<BigInt>,
        length: u64,
        first_start: String,
        #[serde(default)]
        starts: u64,
        #[serde(default)]
        odd_steps: u64,
    }

    /// A cycle in a binary format. The text of `first_start` may also hold the two counts.
    #[derive(Serialize, Deserialize)]
    #[serde(rename = "Cycle")]
    struct ThreeFields {
        least: AsDecimal<BigInt>,
        length: u64,
        first_start: String,
    }

    impl<T: Int> Serialize for Cycle<T> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let Self { least, length, first_start, starts, odd_steps } = self.clone();
            let least = AsDecimal(least);
            if serializer.is_human_readable() {
                let first_start = first_start.to_string();
                FiveFields { least, length, first_start, starts, odd_steps }.serialize(serializer)
            } else {
                let first_start = format!("{first_start} {starts} {odd_steps}");
                ThreeFields { least, length, first_start }.serialize(serializer)
            }
        }
    }

    impl<'de, T: Int> Deserialize<'de> for Cycle<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let fields = if deserializer.is_human_readable() {
                FiveFields::deserialize(deserializer)?
            } else {
                let ThreeFields { least, length, first_start } =
                    ThreeFields::deserialize(deserializer)?;
                FiveFields { least, length, first_start, starts: 0, odd_steps: 0 }
            };
            // The first word of the text is the start. If the text does not include the two counts,
            // they come from their own fields, which default to 0.
            let mut words = fields.first_start.split(' ');
            let first_word =
                IntoDeserializer::<D::Error>::into_deserializer(words.next().unwrap_or(""));
            let first_start = decimal::deserialize(first_word)?;
            let mut next_word_or =
                |count: u64| words.next().map_or(Ok(count), str::parse).map_err(D::Error::custom);
            Ok(Self {
                least: fields.least.0,
                length: fields.length,
                first_start,
                starts: next_word_or(fields.starts)?,
                odd_steps: next_word_or(fields.odd_steps)?,
            })
        }
    }
}
