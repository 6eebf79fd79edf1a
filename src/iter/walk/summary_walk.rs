//! [`SummaryWalk`], a [`Walk`] that also finds the peak and counts the odd steps. Each of its stages
//! pauses when the budget is spent, and the next call resumes it.

use super::{Outcome, Plan, Summary, Walk};
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Peak, Position, Runner};

/// The progress towards a [`Summary`].
#[derive(Clone, Debug)]
pub struct SummaryWalk {
    peak: Peak,
    stage: Stage,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would slow down short trajectories")]
enum Stage {
    Walking(Walk),
    /// The outcome is known. The runner is at the last term, or on its way there.
    Finishing(Outcome, Runner),
}

impl SummaryWalk {
    pub fn new(plan: &Plan, rule: DynRule<'_>) -> Self {
        let start = plan.start(rule);
        Self { peak: Peak::new(start.clone()), stage: Stage::Walking(Walk::new(start)) }
    }

    /// Returns the summary of `plan`, or `None` if the budget runs out first.
    pub fn run(&mut self, plan: &Plan, rule: DynRule<'_>, budget: &mut Budget) -> Option<Summary> {
        loop {
            match &mut self.stage {
                Stage::Walking(walk) => {
                    if !plan.run_to_limit(rule, walk, Some(&mut self.peak), budget) {
                        return None;
                    }
                    // To rule out a repeat within the step limit, a walk may have to go past that
                    // limit. Its count of odd steps is then too high, so they are counted again.
                    let outcome = walk.outcome(plan.stops.max_steps);
                    let from = match walk.furthest() {
                        last if last.steps == outcome.steps => last.clone(),
                        _ => Position::start(plan.start(rule)),
                    };
                    self.stage = Stage::Finishing(outcome, Runner::new(from));
                }
                Stage::Finishing(outcome, runner) => {
                    // Where the walk skipped over very large terms, it noted only which steps might
                    // hold the peak. `resolve` computes the terms at those steps.
                    let is_done = self.peak.resolve(rule, outcome.steps, budget)
                        && runner.run_to(rule, outcome.steps, budget);
                    return is_done.then(|| Summary {
                        outcome: *outcome,
                        odd_steps: runner.at.odd_steps,
                        peak: self.peak.term.take().into_big(),
                        peak_step: self.peak.step,
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::iter::walk::{Stops, Target};
    use crate::rules::{Piecewise, erase};

    /// The first trajectory has a late peak. In the second, all the heights are nearly equal, so the
    /// list of candidates for the peak fills up.
    #[test]
    fn every_stage_keeps_to_its_budget() {
        for (text, max_steps) in [("n/2, 3n+1", 30_000), ("n+3, n-1", 99_999)] {
            let (rule, start) =
                (text.parse::<Piecewise>().unwrap(), (BigInt::ONE << 9000u32) - 1u8);
            let plan =
                Plan::new(start.clone().into(), Stops { max_steps, ..Stops::at(Target::One) });
            let (mut walk, mut finishing_calls) = (SummaryWalk::new(&plan, erase(&rule)), 0);
            let summary = loop {
                // A clone must be able to take over, although it begins its huge jump again.
                if finishing_calls == 1 {
                    walk = walk.clone();
                }
                if let Some(summary) = walk.run(&plan, erase(&rule), &mut Budget::new(500)) {
                    break summary;
                }
                finishing_calls += u32::from(matches!(walk.stage, Stage::Finishing(..)));
            };
            assert!(text != "n/2, 3n+1" || finishing_calls > 5, "{finishing_calls}");
            let terms = crate::Hailstone::with_rule(start, &rule).take(max_steps as usize + 1);
            let (step, peak) = terms.enumerate().max_by(|a, b| a.1.cmp(&b.1)).unwrap();
            assert!((summary.peak_step, summary.peak) == (step as u64, peak), "{text}");
        }
    }
}
