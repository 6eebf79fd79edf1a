use super::{End, Outcome, Stops, Summary, Target, Walk};
use crate::integers::{Int, Wide};
use crate::kernels::arithmetic::Pace;
use crate::kernels::collatz::{WordPeak, peak_of, steps_below_start, steps_to_one};
use crate::kernels::engine::{Ending, Fate, Peak, Position, Runner, Stepper};
use crate::rules::{Rule, counting};

/// Most starts that fall below themselves at all do so within this many steps.
const EARLY_STEPS: u64 = 64;

/// The quick ways seldom overflow from a term of so many bits.
const QUICK_BITS: u64 = 110;

/// Everything that defines a trajectory, apart from how much of it has been consumed.
#[derive(Clone, Debug)]
pub struct Plan<T, R> {
    pub origin: T,
    /// The start is the term after `origin`, which need not fit `T` and is not computed early.
    pub after_origin: bool,
    pub rule: R,
    pub stops: Stops,
}

impl<T: Int, R: Rule> Plan<T, R> {
    #[inline]
    pub fn new(start: T, rule: R, stops: Stops) -> Self {
        Self { origin: start, after_origin: false, rule, stops }
    }

    #[inline]
    pub fn start(&self) -> Wide {
        let mut start = Wide::of(&self.origin);
        if self.after_origin {
            self.rule.advance_wide(&mut start);
        }
        start
    }

    #[inline]
    fn small_start(&self) -> Option<i128> {
        self.origin.as_small().filter(|_| !self.after_origin)
    }

    #[inline(always)]
    pub fn outcome(&self) -> Outcome {
        self.outcome_while(|| true).expect("patience has no end")
    }

    #[inline(always)]
    pub fn outcome_while(&self, is_patient: impl Fn() -> bool) -> Option<Outcome> {
        self.quick_outcome().or_else(|| self.walked_outcome(is_patient))
    }

    /// Does about a millisecond of work at most, and keeps in `walk` what the next call needs.
    #[cfg(feature = "std")]
    #[inline]
    pub fn outcome_in_slices(&self, walk: &mut Option<Box<Walk>>) -> Option<Outcome> {
        let Some(going) = walk else {
            let outcome: Option<Outcome> = self.quick_outcome();
            *walk = outcome.is_none().then(|| Box::new(Walk::new(self.start())));
            return outcome;
        };
        let limit: (u64, Pace) = (self.stops.max_steps, Pace::Sliced);
        let is_decided: bool = going.go_on(&self.rule, &self.stops, limit, None);
        let decided: Box<Walk> = walk.take_if(|_| is_decided)?;
        self.pay_for_fates(decided.furthest().steps);
        Some(decided.outcome(self.stops.max_steps))
    }

    /// A start that is too large for the quick ways takes them once it has come down.
    #[inline(never)]
    fn walked_outcome(&self, is_patient: impl Fn() -> bool) -> Option<Outcome> {
        let mut is_untried: bool =
            self.stops.target == Target::One && self.origin.as_small().is_none();
        let mut outcome: Option<Outcome> = None;
        let walk: Option<Walk> = self.walk(None, |walk| {
            if let Some(at) =
                walk.searched().filter(|at| is_untried && at.term.bits() <= QUICK_BITS)
            {
                let rest = at
                    .term
                    .narrow()
                    .map(|term: i128| Plan::new(term, &self.rule, self.stops.clone()));
                // Whether a cycle was entered before that term, only the walk can tell.
                let rest = rest.ok().and_then(|plan| plan.quick_outcome());
                let rest = rest.filter(|rest| !matches!(rest.end, End::Cycle { .. } | End::Limit));
                outcome = rest.map(|rest| Outcome { steps: at.steps + rest.steps, ..rest });
                is_untried = false;
            }
            outcome.is_none() && is_patient()
        });
        Some(
            walk.map(|walk| walk.outcome(self.stops.max_steps))
                .or(outcome)?
                .within(self.stops.max_steps),
        )
    }

    /// How many terms are left after `consumed`, where `None` is all of them.
    #[inline(always)]
    pub fn count_after(&self, consumed: Option<u64>) -> usize {
        assert!(self.stops.target != Target::Endless, "an endless sequence cannot be counted");
        let left = |consumed: u64| {
            self.outcome().steps.checked_add(1).map(|all| all.saturating_sub(consumed))
        };
        let count: Option<usize> = consumed.map_or(Some(0), left).and_then(|n| n.try_into().ok());
        count.expect("more terms than `usize` can count")
    }

    pub fn size_hint_after(&self, consumed: Option<u64>) -> (usize, Option<usize>) {
        let Some(consumed) = consumed else { return (0, Some(0)) };
        if self.stops.target == Target::Endless {
            return (usize::MAX, None);
        }
        let terms: Option<u64> = self.stops.max_steps.checked_add(1);
        ((consumed == 0).into(), terms.and_then(|all| all.saturating_sub(consumed).try_into().ok()))
    }

    /// A walk to the end or the step limit, unless `goes_on` says no between two stretches.
    #[inline(never)]
    pub fn walk(
        &self,
        mut peak: Option<&mut Peak>,
        mut goes_on: impl FnMut(&Walk) -> bool,
    ) -> Option<Walk> {
        let (mut walk, limit) = (Walk::new(self.start()), (self.stops.max_steps, Pace::Whole));
        while !walk.go_on(&self.rule, &self.stops, limit, peak.as_deref_mut()) {
            if !goes_on(&walk) {
                return None;
            }
        }
        if peak.is_none() {
            self.pay_for_fates(walk.furthest().steps);
        }
        Some(walk)
    }

    /// Counts a walk of so many steps that [`fate`](Self::fate) might have saved.
    pub fn pay_for_fates(&self, steps: u64) {
        if let (Some(map), Some(_), Target::One | Target::Repeat) =
            (self.rule.as_map(), self.small_start(), self.stops.target)
        {
            map.pay_for_fates(steps, self.stops.target == Target::One);
        }
    }

    /// The outcome, if it takes only microseconds in machine words.
    #[inline(always)]
    pub fn quick_outcome(&self) -> Option<Outcome> {
        let (start, Stops { target, max_steps, max_value }) = (self.small_start()?, &self.stops);
        let reached = |steps: u64| Outcome { steps, end: End::Reached };
        let outcome: Outcome = match (target, counting(&self.rule), start > 0, max_value) {
            (Target::One, Some(counting), true, None) => reached(steps_to_one(start, counting)?),
            (Target::BelowStart, Some(counting), true, None) => {
                reached(steps_below_start(start, counting)?)
            }
            (Target::BelowStart, _, _, None) => reached(self.early_fall(start.try_into().ok()?)?),
            _ => self.fate()?.into(),
        };
        Some(outcome.within(*max_steps))
    }

    /// The end, whatever the step limit, if it is soon known from the fates of small terms.
    #[inline]
    pub fn fate(&self) -> Option<Fate> {
        let stops_at_one: bool = match self.stops.target {
            Target::One => true,
            Target::Repeat => false,
            Target::BelowStart | Target::Endless => return None,
        };
        let ceiling: i128 = match self.stops.max_value {
            Some(Wide::Small(max)) => max.saturating_abs(),
            Some(Wide::Big(_)) | None => i128::MAX,
        };
        self.rule.as_map()?.fate(self.small_start()?, stops_at_one, ceiling)
    }

    /// The stopping time, if it is short. A halt or a cycle would keep the term from falling.
    fn early_fall(&self, start: i64) -> Option<u64> {
        let (mut term, map) = (start, self.rule.as_map().filter(|_| start != 1)?);
        for steps in 1..=EARLY_STEPS {
            map.advance(&mut term).ok()?;
            if term.unsigned_abs() < start.unsigned_abs() {
                return (term.signum() == start.signum()).then_some(steps);
            }
        }
        None
    }

    /// The peak of 3n+1 on its way to 1 or to a cycle, if that takes only microseconds.
    #[inline(always)]
    pub fn quick_peak(&self) -> Option<WordPeak> {
        let Stops { target: Target::One, max_steps, max_value: None } = self.stops else {
            return None;
        };
        let peak = peak_of(self.small_start().filter(|&start| start != 0)?, counting(&self.rule)?)?;
        (max_steps == u64::MAX || peak.step <= max_steps).then_some(peak)
    }

    #[inline]
    pub fn summary(&self) -> Summary {
        self.summary_while(|| true).expect("patience has no end")
    }

    #[inline]
    pub fn summary_while(&self, is_patient: impl Fn() -> bool) -> Option<Summary> {
        match self.quick_peak() {
            Some(WordPeak { term, step, total: Some((steps, odd_steps)) })
                if steps <= self.stops.max_steps =>
            {
                let outcome = Outcome { steps, end: End::Reached };
                Some(Summary { outcome, odd_steps, peak: term.into(), peak_step: step })
            }
            _ => self.walked_summary(is_patient),
        }
    }

    fn walked_summary(&self, is_patient: impl Fn() -> bool) -> Option<Summary> {
        let mut peak = Peak::new(&self.start());
        let walk: Walk = self.walk(Some(&mut peak), |_| is_patient())?;
        peak.settle(&self.rule);
        let outcome: Outcome = walk.outcome(self.stops.max_steps);
        let mut odd_steps: u64 = walk.furthest().odd_steps;
        if walk.furthest().steps != outcome.steps {
            // In ruling out a repeat, the walk came upon an end beyond the limit.
            let mut runner = Runner::new(Position::start(self.start()));
            runner.run_to(&self.rule, outcome.steps);
            odd_steps = runner.at.odd_steps;
        }
        Some(Summary { outcome, odd_steps, peak: peak.term.into_big(), peak_step: peak.step })
    }
}

impl From<Fate> for Outcome {
    #[inline]
    fn from(Fate { steps, ending }: Fate) -> Self {
        let end: End = match ending {
            Ending::One => End::Reached,
            Ending::Zero => End::Zero,
            Ending::Halt => End::Halted,
            Ending::Cycle { length, .. } => End::Cycle { length: length.into() },
        };
        Self { steps, end }
    }
}
