//! The plain walk, for a trajectory that ends within a few steps.
//!
//! Setting up the general search costs as much as dozens of steps. So a short trajectory is simply
//! written down, term by term. With all its terms at hand, a repeat is easy to find: if any term has
//! repeated, the last term lies on the cycle, and equals the term one lap earlier.
//!
//! For example, 3n+1 takes -7 through -20, -10, -5, -14, -7 and -20. The last term appeared five steps
//! earlier, so the cycle has length 5. The first term that equals the one five steps later is the
//! start, so the trajectory ends at step 5.

use super::{End, Outcome, Plan, Summary};
use crate::integers::Wide;
use crate::kernels::engine::{DynRule, TermList};

/// The walk gives up after this many steps. A longer walk would slow long trajectories down more
/// than it would speed short ones up. This constant and the next were tuned with the benchmark
/// `grid`.
const MAX_STEPS: usize = 16;

/// The walk goes all the way to a step limit of up to this many steps, because it is then sure to
/// find the end.
const MAX_LIMIT: usize = 160;

/// The outcome, unless the trajectory is too long or one of its terms does not fit `i128`.
pub fn outcome(plan: &Plan, rule: DynRule<'_>) -> Option<Outcome> {
    walk(plan, rule, |outcome, _| outcome)
}

/// The summary, under the same conditions as the [`outcome`].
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

/// Lists the first terms. If they include the last term, this returns what `answer` makes of the
/// outcome and those terms.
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
