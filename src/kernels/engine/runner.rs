//! Moving along a trajectory by the fastest method that suits the size of the term.
//!
//! A *jump* takes several steps at once. It comes from a table, whose index is the term's lowest
//! digit in some base. A *huge jump* combines the jumps of many digits, on a term that does not fit
//! `i128`. The length of a huge jump is measured in *words*, where a word is a group of digits that
//! fits 64 bits.
//!
//! | term | method |
//! |---|---|
//! | fits `i64` or `i128` | a *run* ([`WordRun`]): a loop of jumps and steps in that type |
//! | larger, after enough single steps | a huge jump, if the rule has a jump table |
//! | larger, otherwise | a single step |
//!
//! Setting up a huge jump costs as much as several single steps, and the jump may have to stop
//! almost at once. So a [`Runner`] begins with single steps, and then tries a short huge jump. If
//! that jump succeeds, the next one may be longer.
//!
//! The runner charges its *effort* to a [`Budget`], so that the caller can pause long work. The
//! unit of effort is about one step on a machine integer.

use alloc::boxed::Box;
use core::mem;
use core::panic::AssertUnwindSafe;

use super::huge::{self, Digits, Landing, Trace, Workspace};
use super::{Band, DynRule, Extent, JumpTable, Map, Peak, Word, WordRun};
use crate::integers::Wide;
use crate::kernels::budget::{Budget, Task};

/// The effort of one call to [`Runner::advance`], apart from its steps.
const CALL_EFFORT: u64 = 16;

/// A run in `i64` ends after about this many steps. If the jump table is not built yet, a part of
/// it can then be built before the next run. Benchmark: `grid`.
const MAX_I64_RUN: u64 = 1 << 12;

/// A run in `i128` ends after about this many steps, because by then the terms may again fit `i64`,
/// which is faster. Benchmark: `grid`.
const MAX_I128_RUN: u64 = 1 << 7;

/// The number of single steps before the first huge jump, and after a huge jump that had to stop
/// early. These steps cost about as much as setting up a huge jump. If jumps keep stopping early,
/// [`JumpState::adapt`] chooses a larger number. Benchmark: `grid`.
const STEPS_BEFORE_JUMP: u64 = 8;

/// The maximum length of the first huge jump, in words. Benchmark: `grid`.
const FIRST_JUMP_WORDS: u64 = 4;

/// A huge jump may be this many times as long as the previous one. If the previous one was very
/// short, the maximum length shrinks, but by no more than this factor. Benchmark: `grid`.
const JUMP_GROWTH: u64 = 16;

/// A term of a trajectory, and the number of steps from the start to that term.
#[derive(Clone, Debug)]
pub struct Position {
    pub term: Wide,
    pub steps: u64,
    /// How many of the steps began at an odd term.
    pub odd_steps: u64,
}

impl Position {
    #[inline]
    pub fn start(term: Wide) -> Self {
        Self { term, steps: 0, odd_steps: 0 }
    }

    /// Moves the position out, and leaves 0 in place of the term.
    #[inline]
    pub fn take(&mut self) -> Self {
        Self { term: self.term.take(), ..*self }
    }

    /// Takes a single step, and returns its effort.
    #[inline]
    pub fn step(&mut self, rule: DynRule<'_>) -> u64 {
        self.steps += 1;
        self.odd_steps += u64::from(self.term.is_odd());
        rule.step(&mut self.term);
        // A step on a `BigInt` has a fixed overhead, and a cost for each 64 bits of the term.
        match &self.term {
            Wide::Small(_) => 2,
            Wide::Big(term) => 16 + term.iter_u64_digits().len() as u64,
        }
    }
}

/// Where one call of [`Runner::advance`] must stop, and what it must record on the way.
#[derive(Debug)]
pub struct RunLimits<'a> {
    /// A range in which no term can end the trajectory. The runner stops at the first term outside
    /// this range.
    pub band: Band<'a>,
    /// The mark is an earlier term that the caller watches in order to find a cycle. The runner
    /// stops at any term that equals the mark.
    pub mark: Option<&'a Wide>,
    /// The runner never goes beyond this step.
    pub last_step: u64,
    /// The runner need not go beyond this step. A jump may pass `goal_step`, but not `last_step`.
    pub goal_step: u64,
    /// The term of greatest magnitude so far. If this is `Some`, the runner keeps it up to date.
    pub peak: Option<&'a mut Peak>,
    /// If this is `Some`, each huge jump replaces the contents by the digits that it has used. From
    /// those digits, the caller can find the remainders of the skipped terms.
    pub digits: Option<&'a mut Digits>,
}

impl<'a> RunLimits<'a> {
    #[inline]
    pub fn new(band: Band<'a>, last_step: u64) -> Self {
        Self { band, mark: None, last_step, goal_step: last_step, peak: None, digits: None }
    }
}

/// Moves along a trajectory, and holds the current position.
#[derive(Clone, Debug)]
pub struct Runner {
    pub at: Position,
    /// Bounds on the bit lengths of the terms so far. The runner's owner may reset these bounds.
    pub extent: Extent,
    /// No huge jump begins before this step.
    next_jump_step: u64,
    /// The state of the huge jumps. It is allocated by the first huge jump.
    jumps: HugeJumps,
}

/// The state that a runner keeps from one huge jump to the next. A paused jump cannot be cloned, so
/// a clone of the runner begins without this state.
#[derive(Debug, Default)]
struct HugeJumps(AssertUnwindSafe<Option<Box<JumpState>>>);

impl Clone for HugeJumps {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Debug)]
struct JumpState {
    /// The maximum length of the next huge jump, in words.
    max_words: u64,
    /// How many single steps to take between the previous huge jump and the next.
    single_steps: u64,
    /// The current huge jump, if it has paused because the budget was spent.
    task: Task<Landing>,
    /// Intermediate results that later jumps can reuse. This is `None` before the first jump, and
    /// while an unfinished jump owns the workspace.
    workspace: Option<Workspace>,
}

impl Runner {
    #[inline]
    pub fn new(at: Position) -> Self {
        Self {
            extent: Extent::of(&at.term),
            next_jump_step: at.steps.saturating_add(STEPS_BEFORE_JUMP),
            jumps: HugeJumps::default(),
            at,
        }
    }

    /// Whether a huge jump ran out of budget, and is waiting to be resumed.
    #[inline]
    pub fn is_paused(&self) -> bool {
        self.jumps.0.as_ref().is_some_and(|state| !state.task.is_idle())
    }

    /// Moves forward to the given step, with no band and no mark. Returns false if the budget runs
    /// out before that step.
    pub fn run_to(&mut self, rule: DynRule<'_>, step: u64, budget: &mut Budget) -> bool {
        while self.at.steps < step && !budget.is_spent() {
            self.advance(rule, RunLimits::new(Band::ALL, step), budget);
        }
        self.at.steps >= step
    }

    /// Moves forward by at least one step. The runner never passes a term at which the rule halts,
    /// or at which `limits` says to stop. It may stop earlier, so callers use this method in a
    /// loop.
    ///
    /// There is one case in which the runner does not move: a huge jump pauses because the budget
    /// is spent. The caller must then call again with the same band, mark and peak.
    pub fn advance(&mut self, rule: DynRule<'_>, mut limits: RunLimits<'_>, budget: &mut Budget) {
        let (first_step, spent_before) = (self.at.steps, budget.spent());
        let table = rule.map().and_then(Map::jumps);
        match (&self.at.term, table) {
            (&Wide::Small(term), _) => self.run_words(rule, term, &mut limits, budget),
            (Wide::Big(_), Some(table)) if first_step >= self.next_jump_step => {
                if !self.jump(table, &mut limits, budget) {
                    return;
                }
            }
            (Wide::Big(_), _) => {}
        }
        // If neither a run nor a huge jump has moved the term, take a single step.
        if self.at.steps == first_step {
            budget.spend(self.at.step(rule));
        }
        budget.spend(CALL_EFFORT);
        self.extent.include(Extent::of(&self.at.term));
        if let Some(peak) = limits.peak {
            peak.offer(&self.at.term, self.at.steps);
        }
        if let (Some(map), None) = (rule.map(), table) {
            map.record_single_steps(budget.spent() - spent_before, budget);
        }
    }

    /// Advances a term that fits `i128`. If the term also fits `i64`, a run in `i64` is tried
    /// first. If it does not fit, or if that run takes no step, a run in `i128` is tried.
    #[inline]
    fn run_words(
        &mut self,
        rule: DynRule<'_>,
        term: i128,
        limits: &mut RunLimits<'_>,
        budget: &mut Budget,
    ) {
        let max_steps = limits.last_step - self.at.steps;
        let enough_steps = (limits.goal_step - self.at.steps).min(budget.remaining()).max(1);
        if let Ok(term) = i64::try_from(term) {
            let mut run = WordRun::new(term, limits, enough_steps.min(MAX_I64_RUN), max_steps);
            rule.stepper().run_i64(&mut run);
            if run.steps > 0 {
                return self.finish_run(&run, limits, budget);
            }
        }
        let mut run = WordRun::new(term, limits, enough_steps.min(MAX_I128_RUN), max_steps);
        rule.stepper().run_i128(&mut run);
        if run.steps > 0 {
            self.finish_run(&run, limits, budget);
        }
    }

    /// Moves the runner to the end of `run`, and records the run's peak, extent and effort.
    #[inline]
    fn finish_run(
        &mut self,
        run: &WordRun<impl Word>,
        limits: &mut RunLimits<'_>,
        budget: &mut Budget,
    ) {
        if let (Some(peak), Some((term, steps))) = (&mut limits.peak, run.new_peak) {
            peak.offer(&Wide::Small(term.into()), self.at.steps + steps);
        }
        self.extent.include(run.extent());
        self.at.term = Wide::Small(run.term.into());
        self.at.steps += run.steps;
        self.at.odd_steps += run.odd_steps;
        // Delay the next huge jump. A term that has only just outgrown `i128` often fits again
        // after a few steps.
        self.next_jump_step = self.at.steps.saturating_add(STEPS_BEFORE_JUMP);
        budget.spend(run.steps);
    }

    /// Begins or resumes a huge jump. Returns false if the jump has paused.
    #[inline(never)]
    fn jump(&mut self, table: &JumpTable, limits: &mut RunLimits<'_>, budget: &mut Budget) -> bool {
        let state = self.jumps.0.get_or_insert_with(|| Box::new(JumpState::new()));
        // The peak needs the position before the jump, whose term an endless jump takes away.
        let from = (limits.peak.is_some() && budget.is_endless()).then(|| self.at.clone());
        if state.task.is_idle() {
            state.begin(table, &mut self.at, limits, budget);
        }
        let Some(Landing { term, trace, workspace }) = state.task.resume() else {
            // The jump has used up its own copy of the budget, so use up the caller's budget too.
            budget.spend(budget.limit().saturating_add(1));
            return false;
        };
        budget.spend(workspace.effort_since_pause());
        state.workspace = Some(workspace);
        state.adapt(&trace, trace.steps - self.at.steps);

        let landing =
            Position { term: term.into(), steps: trace.steps, odd_steps: trace.odd_steps };
        let from = from.unwrap_or(mem::replace(&mut self.at, landing));
        self.next_jump_step = trace.steps.saturating_add(state.single_steps);
        self.extent.include(trace.extent());
        if let (Some(peak), Some(candidates)) = (&mut limits.peak, trace.candidates) {
            peak.add_candidates(from, candidates);
        }
        if let (Some(digits), Some(used)) = (&mut limits.digits, trace.digits) {
            **digits = used;
        }
        true
    }
}

impl JumpState {
    fn new() -> Self {
        Self { max_words: FIRST_JUMP_WORDS, single_steps: 0, task: Task::IDLE, workspace: None }
    }

    /// Creates the task for a huge jump from the position `from`. The task does not run yet.
    fn begin(
        &mut self,
        table: &JumpTable,
        from: &mut Position,
        limits: &RunLimits<'_>,
        budget: &Budget,
    ) {
        let trace = Trace::new(table, from, limits);
        let mut workspace = self.workspace.take().unwrap_or_else(|| Workspace::new(table));
        workspace.set_budget(budget.renewed());
        // With a limited budget the jump may pause, and the runner may be cloned during the pause.
        // The clone has to begin the jump again, so the runner must keep a copy of the term.
        let term = if budget.is_endless() { from.term.take() } else { from.term.clone() };
        self.task =
            Task::new(huge::jump(table.clone(), term.into_big(), trace, self.max_words, workspace));
    }

    /// Chooses the maximum length of the next huge jump, and the number of single steps before it.
    /// `trace` describes the jump that has just ended, and `steps` is the number of its steps.
    fn adapt(&mut self, trace: &Trace, steps: u64) {
        self.max_words = (trace.words * JUMP_GROWTH).max(self.max_words / JUMP_GROWTH).max(1);
        self.single_steps = match trace.is_stopped {
            false => 0,
            // While the terms stay near an edge of the band, the jumps keep stopping early. If a
            // jump covered fewer steps than the single steps before it, take twice as many single
            // steps next time.
            true if steps < self.single_steps => 2 * self.single_steps,
            true => STEPS_BEFORE_JUMP,
        };
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::kernels::engine::Branch;

    /// If the extent were too narrow, the search for cycles could overlook a repeated term.
    #[test]
    fn the_extent_of_huge_jumps_holds_every_term_and_little_more() {
        for multiplier in [3, 5] {
            let branches = [Branch::new(1, 0, 2), Branch::new(multiplier, 1, 1)];
            let map = Map::new(2, branches.map(Some).into());
            while map.jumps().is_none() {
                map.record_single_steps(1 << 20, &mut { Budget::ENDLESS });
            }
            for exponent in 300..340 {
                let mut plain = Position::start(BigInt::from(7).pow(exponent).into());
                let (mut runner, mut extent) =
                    (Runner::new(plain.clone()), Extent::of(&plain.term));
                runner.run_to(DynRule::Map(&map), 500, &mut { Budget::ENDLESS });
                while plain.steps < 500 {
                    plain.step(DynRule::Map(&map));
                    extent.include(Extent::of(&plain.term));
                }
                let slack = [
                    extent.min_bits.checked_sub(runner.extent.min_bits),
                    runner.extent.max_bits.checked_sub(extent.max_bits),
                ];
                assert!(matches!(slack, [Some(0..2), Some(0..2)]), "{multiplier} {exponent}");
            }
        }
    }
}
