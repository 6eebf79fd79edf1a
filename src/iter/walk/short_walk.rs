//! Finds the end of a short trajectory by listing all its terms.
//!
//! Setting up the general search (in `search.rs`) costs as much as dozens of steps. So this module
//! first writes the terms into a small array, one step at a time. If the trajectory does not end
//! within the array, the functions return `None`.
//!
//! A repeat is easy to find in the list. If any term has repeated, the last listed term lies on a
//! cycle, so it also appears earlier in the list. The distance back to the nearest equal term is
//! the length of the cycle.
//!
//! For example, suppose that the list under 3n+1 is -7, -20, -10, -5, -14, -7, -20. The last term,
//! -20, also appears five steps earlier, so the cycle has length 5. The first term that equals the
//! term five steps before it is the -7 at step 5. So the trajectory ends at step 5.

use super::{End, Outcome, Plan, Summary};
use crate::integers::Wide;
use crate::kernels::engine::{DynRule, TermList};

/// The list normally covers at most this many steps. For a long trajectory, making the list is
/// wasted work, so the list is kept short. Benchmark: `grid`.
const MAX_STEPS: usize = 16;

/// A user can limit the number of steps in a trajectory. If that limit is at most this value, the
/// list may grow up to the limit. Unless a term overflows `i128`, the list then holds the whole
/// trajectory, so no work is wasted. Benchmark: `grid`.
const MAX_LIMIT: usize = 160;

/// Returns the outcome, or `None` if the trajectory is too long or has a term that does not fit
/// `i128`.
pub fn outcome(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    walk(plan, rule, |outcome, _| outcome)
}

/// Returns the outcome, the number of steps taken from odd terms, and the term of greatest
/// magnitude. Returns `None` in the same cases as [`outcome`].
pub fn summary(plan: &Plan, rule: DynRule<'_>) -> Option<Summary> {
    walk(plan, rule, |outcome, terms| {
        let (mut peak, mut peak_step, mut odd_steps) = (terms[0], 0, 0);
        for step in 1..=outcome.steps as usize {
            odd_steps += terms[step - 1] as u64 & 1;
            if terms[step].unsigned_abs() > peak.unsigned_abs() {
                (peak, peak_step) = (terms[step], step as u64);
            }
        }
        Summary { outcome, odd_steps, peak: peak.into(), peak_step }
    })
}

/// Lists the first terms of the trajectory. If the trajectory ends within the list, this returns
/// `answer(outcome, terms)`.
///
/// If the trajectory ends at a repeated term, `terms` may continue beyond that term.
#[inline]
fn walk<A>(
    plan: &Plan,
    rule: DynRule<'_>,
    answer: impl FnOnce(Outcome, &[i128]) -> A,
) -> Option<A> {
    let (start, stops) = (plan.small_start()?, &plan.stops);
    let buffer: &mut [i128] = match usize::try_from(stops.max_steps) {
        Ok(limit @ ..=MAX_STEPS) => &mut [0; MAX_STEPS + 1][..=limit],
        Ok(limit @ ..=MAX_LIMIT) => &mut [0; MAX_LIMIT + 1][..=limit],
        _ => &mut [0; MAX_STEPS + 1],
    };
    // The band is a range of terms that neither reach the target nor exceed `max_value`. The list
    // stops growing when a term leaves the band.
    let mut list = TermList::new(start, stops.band(&plan.origin), buffer);
    if stops.end_at(rule, &plan.origin, &plan.origin).is_none() {
        rule.stepper().list_terms(&mut list);
    }

    let terms = list.terms();
    let (&last, earlier) = terms.split_last()?;
    let steps = earlier.len();
    let (steps, end) = if let Some(end) = stops.end_at(rule, &plan.origin, &Wide::Small(last)) {
        (steps, end)
    } else if let Some(lap_earlier) = earlier.iter().rposition(|&term| term == last) {
        let length = steps - lap_earlier;
        let first_repeat = (length..=steps).find(|&step| terms[step] == terms[step - length])?;
        (first_repeat, End::Cycle { length: length as u64 })
    } else if steps as u64 == stops.max_steps {
        (steps, End::Limit)
    } else {
        return None;
    };
    Some(answer(Outcome { steps: steps as u64, end }, terms))
}
