use core::mem;

use super::{Plan, Target, Walk, term_after};
use crate::integers::{Int, Overflow, Wide};
use crate::kernels::arithmetic::Pace;
use crate::kernels::engine::{Position, Stepper};
use crate::rules::{Rule, counting};

/// A walk of a built-in rule looks this many steps ahead at least, since its jumps are cheap.
const MIN_LOOK_AHEAD: u64 = 1 << 10;

/// The term of a trajectory that was handed over last. It steps in the type `U` while it fits.
///
/// The first four fields stand apart from the enums so that the compiler keeps them in registers.
#[derive(Clone, Debug)]
pub struct Cursor<U> {
    term: U,
    step: u64,
    /// `term` may step in place up to this step, which is 0 unless the place is `Held`...
    free_until: u64,
    /// ...and while it is not below this. Positive terms of 3n+1 need no walk ahead of them.
    floor: Option<U>,
    place: Place,
    ahead: Ahead,
}

#[derive(Clone, Debug)]
enum Place {
    Before,
    /// The term is in its field.
    Held,
    /// The term does not fit `U`.
    Beyond(Wide),
    After,
}

/// What is known of the end.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a walk of fixed-width terms allocates nothing")]
enum Ahead {
    Unknown,
    LastStep(u64),
    /// The walk has yet to decide the horizon, if there is one.
    Walked(Walk, Option<u64>),
}

#[inline(always)]
fn zero<U: Int>() -> U {
    U::fit_small(0).expect("every type holds 0")
}

impl<U: Int> Cursor<U> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            term: zero(),
            step: 0,
            free_until: 0,
            floor: None,
            place: Place::Before,
            ahead: Ahead::Unknown,
        }
    }

    /// The same place, for terms of another type.
    #[inline]
    pub fn cast<V: Int>(mut self) -> Cursor<V> {
        let mut cast: Cursor<V> = Cursor::new();
        match self.place {
            Place::Before => {}
            Place::After => cast.place = Place::After,
            Place::Held | Place::Beyond(_) => cast.put(self.take_term(), self.step),
        }
        cast
    }

    /// Forgets what was known of the end, which the plan no longer has.
    #[inline]
    pub fn forget_end(&mut self) {
        (self.free_until, self.floor, self.ahead) = (0, None, Ahead::Unknown);
    }

    /// How many terms have been handed over or skipped, unless that is all of them.
    #[inline]
    pub fn consumed(&self) -> Option<u64> {
        match self.place {
            Place::Before => Some(0),
            Place::Held | Place::Beyond(_) => Some(self.step.saturating_add(1)),
            Place::After => None,
        }
    }

    /// The next term, if it takes nothing but a step in place.
    #[inline(always)]
    pub fn step_freely(&mut self, rule: &impl Rule) -> Option<&U> {
        // Copied before any branch, a word stays in a register from one call to the next.
        let (mut word, step): (Option<U>, u64) = (U::WIDER.map(|_| self.term.clone()), self.step);
        let term: &mut U = word.as_mut().unwrap_or(&mut self.term);
        let floor: Option<&U> = self.floor.as_ref().filter(|_| counting(rule).is_some());
        let is_free: bool = (step < self.free_until) & floor.is_none_or(|floor| *term >= *floor);
        if !is_free || rule.advance(term).is_err() {
            return None;
        }
        if let Some(word) = word {
            self.term = word;
        }
        self.step = step + 1;
        Some(&self.term)
    }

    /// Folds all the terms that [`step_freely`](Self::step_freely) would give, in local variables.
    #[inline(always)]
    pub fn fold_freely<A>(
        &mut self,
        rule: &impl Rule,
        mut all: A,
        mut add: impl FnMut(A, &U) -> A,
    ) -> A {
        let (mut term, mut step, free_until): (U, u64, u64) =
            (mem::replace(&mut self.term, zero()), self.step, self.free_until);
        let mut go_on =
            |term: &mut U| step < free_until && rule.advance(term).map(|()| step += 1).is_ok();
        if let Some(floor) = self.floor.clone().filter(|_| counting(rule).is_some()) {
            while term >= floor && go_on(&mut term) {
                all = add(all, &term);
            }
        } else {
            while go_on(&mut term) {
                all = add(all, &term);
            }
        }
        (self.term, self.step) = (term, step);
        all
    }

    #[inline]
    fn is_above_floor(&self) -> bool {
        self.floor.as_ref().is_none_or(|floor| self.term >= *floor)
    }

    #[inline]
    pub fn term(&self) -> Result<U, Overflow> {
        match self.place {
            Place::Beyond(_) => Err(Overflow::of::<U>().at(self.step)),
            _ => Ok(self.term.clone()),
        }
    }

    /// Whether the term fits neither `U` nor `i128`.
    #[inline]
    pub fn is_huge(&self) -> bool {
        matches!(self.place, Place::Beyond(Wide::Big(_)))
    }

    #[inline]
    pub fn residue(&self, modulus: u64) -> u64 {
        match &self.place {
            Place::Beyond(term) => term.residue(modulus),
            _ => self.term.residue(modulus),
        }
    }

    /// Moves to the term after the next `skipped`, and says whether there is one.
    #[inline]
    pub fn seek(&mut self, plan: &Plan<impl Int, impl Rule>, skipped: u64) -> bool {
        match self.place {
            Place::Before if skipped == 0 => {
                self.put(plan.start(), 0);
                self.free_above_floor(plan);
                true
            }
            Place::Held if !self.is_above_floor() => self.leave(),
            _ => {
                self.consumed().is_some_and(|next| self.move_to(plan, next.saturating_add(skipped)))
            }
        }
    }

    /// Moves to the last term, and says whether that had not been consumed.
    pub fn seek_last(&mut self, plan: &Plan<impl Int, impl Rule>) -> bool {
        assert!(plan.stops.target != Target::Endless, "an endless sequence has no last item");
        let Some(next) = self.consumed() else { return false };
        let last: u64 = self.last_known_step(plan, u64::MAX);
        if last < next { self.leave() } else { self.move_to(plan, last) }
    }

    #[inline]
    fn leave(&mut self) -> bool {
        (self.place, self.free_until) = (Place::After, 0);
        false
    }

    #[inline(never)]
    fn move_to(&mut self, plan: &Plan<impl Int, impl Rule>, step: u64) -> bool {
        let last: u64 = self.last_known_step(plan, step);
        if last < step {
            return self.leave();
        }
        if matches!(self.place, Place::Held) {
            self.free_until = last;
            if step - self.step == 1 && self.step_freely(&plan.rule).is_some() {
                return true;
            }
        }
        let term: Wide = match (&self.ahead, &self.place) {
            (Ahead::Walked(walk, _), _) if walk.furthest().steps == step => {
                walk.furthest().term.clone()
            }
            (_, Place::Before) => term_after(&plan.rule, plan.start(), step),
            _ => term_after(&plan.rule, self.take_term(), step - self.step),
        };
        self.put(term, step);
        if matches!(self.place, Place::Held) {
            self.free_until = last;
        }
        true
    }

    #[inline]
    fn put(&mut self, term: Wide, step: u64) {
        (self.step, self.free_until) = (step, 0);
        match term.narrow() {
            Ok(term) => (self.term, self.place) = (term, Place::Held),
            Err(_) => self.place = Place::Beyond(term),
        }
    }

    fn take_term(&mut self) -> Wide {
        match mem::replace(&mut self.place, Place::After) {
            Place::Beyond(term) => term,
            _ => Wide::of(&self.term),
        }
    }

    /// Under 3n+1 a positive start ends at the first term below a floor.
    #[inline]
    fn free_above_floor(&mut self, plan: &Plan<impl Int, impl Rule>) {
        let two: U = U::fit_small(2).expect("every type holds 2");
        let applies: bool = matches!(self.place, Place::Held)
            && counting(&plan.rule).is_some()
            && plan.stops.max_value.is_none()
            && self.term >= two;
        match plan.stops.target {
            Target::One if applies => self.floor = Some(two),
            Target::BelowStart if applies => self.floor = Some(self.term.clone()),
            _ => return,
        }
        self.free_until = plan.stops.max_steps;
    }

    /// A step whose term exists. It is at least `wanted`, or else the last.
    fn last_known_step(&mut self, plan: &Plan<impl Int, impl Rule>, wanted: u64) -> u64 {
        loop {
            if let Some(last) = self.look_ahead(plan, wanted, Pace::Whole) {
                return last;
            }
        }
    }

    /// Goes one stretch towards knowing whether the next so many `terms` exist, and says if it does.
    #[cfg(feature = "std")]
    #[inline]
    pub fn prepare(&mut self, plan: &Plan<impl Int, impl Rule>, terms: u64) -> bool {
        let wanted: u64 = self.step.saturating_add(terms);
        // The start itself needs no looking ahead, and may show that nothing does.
        if matches!(self.place, Place::Before) && counting(&plan.rule).is_some() {
            return true;
        }
        wanted <= self.free_until || self.look_ahead(plan, wanted, Pace::Sliced).is_some()
    }

    /// Goes one stretch towards [`last_known_step`](Self::last_known_step).
    fn look_ahead(
        &mut self,
        plan: &Plan<impl Int, impl Rule>,
        wanted: u64,
        pace: Pace,
    ) -> Option<u64> {
        let Plan { rule, stops, .. } = plan;
        match &mut self.ahead {
            Ahead::LastStep(last) => return Some(*last),
            Ahead::Unknown if stops.target == Target::Endless => return Some(u64::MAX),
            Ahead::Unknown => match plan.quick_outcome() {
                Some(outcome) => self.ahead = Ahead::LastStep(outcome.steps),
                None => {
                    plan.pay_for_fates(MIN_LOOK_AHEAD / 4);
                    self.ahead = Ahead::Walked(Walk::new(plan.start()), None);
                }
            },
            Ahead::Walked(walk, undecided @ Some(_)) => {
                undecided.take_if(|&mut horizon| walk.go_on(rule, stops, (horizon, pace), None));
            }
            Ahead::Walked(walk, undecided @ None) => {
                let known: u64 = walk.furthest().steps.min(stops.max_steps);
                let Some(searched) =
                    walk.searched().filter(|_| known < wanted.min(stops.max_steps))
                else {
                    return Some(known);
                };
                // Terms of one's own rule may grow at any rate, so it gets no head start.
                let least: u64 = if rule.as_map().is_some() { MIN_LOOK_AHEAD } else { 0 };
                let further: u64 = wanted.max(self.step.saturating_add(self.step / 4 + least));
                *undecided = Some(further.min(stops.max_steps).max(searched.steps));
            }
        }
        None
    }

    /// Lets `travel` move a term that does not fit `U`, as far as the step that it is given.
    pub fn travel(
        &mut self,
        plan: &Plan<impl Int, impl Rule>,
        travel: impl FnOnce(Position, u64) -> Position,
    ) {
        if let Place::Beyond(term) = &self.place {
            let last: u64 = self.last_known_step(plan, self.step.saturating_add(term.bits()));
            if last > self.step {
                let from = Position { term: self.take_term(), steps: self.step, odd_steps: 0 };
                let Position { term, steps, .. } = travel(from, last);
                self.put(term, steps);
            }
        }
    }
}
