//! Ends one trajectory at its target, even if the target is terms that the user has typed.
//!
//! The library knows only the targets that have a name. So the command follows such a trajectory
//! until a term repeats, finds the position of the first typed term, and makes that its step limit.

use collatz_iter::{BigInt, End, Outcome, Rule, Summary, Trajectory};

use crate::guard::is_cut_short;
use crate::rule::AnyRule;
use crate::setup::Setup;

/// From a start with more bits than this, it is too slow to compute every term.
const HUGE_BITS: u64 = 2000;

/// A trajectory that ends at its target.
pub struct TargetedTrajectory<'a> {
    trajectory: Trajectory<BigInt, &'a AnyRule>,
    /// Why the trajectory ends, if its step limit only marks a typed term or a fixed 0.
    end: Option<End>,
}

impl<'a> TargetedTrajectory<'a> {
    pub fn of(start: &BigInt, setup: &'a Setup) -> Self {
        let trajectory = setup.trajectory(start.clone());
        if setup.target_terms.is_empty() {
            return Self { trajectory, end: None };
        }
        let skipped = if start.bits() > HUGE_BITS { steps_to_skip(&trajectory, setup) } else { 0 };
        let mut terms = (skipped..).zip(trajectory.clone().skip(skipped as usize));
        match terms.find_map(|(step, term)| Some((step, end_at(&term, setup)?))) {
            Some((steps, end)) => Self { trajectory: trajectory.max_steps(steps), end: Some(end) },
            None => Self { trajectory, end: None },
        }
    }

    pub fn outcome(&self) -> Outcome {
        self.with_real_end(self.trajectory.outcome())
    }

    pub fn summary(&self) -> Summary {
        let mut summary = self.trajectory.summary();
        summary.outcome = self.with_real_end(summary.outcome);
        summary
    }

    fn with_real_end(&self, mut outcome: Outcome) -> Outcome {
        outcome.end = self.end.unwrap_or(outcome.end);
        outcome
    }
}

/// If the user has typed terms as the target, says whether and how `term` ends a trajectory.
pub fn end_at(term: &BigInt, setup: &Setup) -> Option<End> {
    let is_fixed_zero =
        || *term == BigInt::ZERO && !setup.rule.halts(&0) && setup.rule.step(&0) == Ok(0);
    if setup.target_terms.contains(term) {
        Some(End::Reached)
    } else {
        (!setup.target_terms.is_empty() && is_fixed_zero()).then_some(End::Zero)
    }
}

/// Returns a number of steps within which `trajectory` cannot end.
///
/// After it has met a typed term, a trajectory has at most as many steps left as the trajectory of
/// that term has. After a fixed 0, it has one step left.
fn steps_to_skip(trajectory: &Trajectory<BigInt, &AnyRule>, setup: &Setup) -> u64 {
    let steps = |outcome: Outcome| (!is_cut_short(outcome.end)).then_some(outcome.steps);
    let tails =
        setup.target_terms.iter().map(|term| steps(setup.trajectory(term.clone()).outcome()));
    let longest_tail = tails.map(|steps| steps.unwrap_or(u64::MAX)).fold(1, u64::max);
    steps(trajectory.outcome()).unwrap_or(0).saturating_sub(longest_tail)
}
