//! [`Cursor`], the position of an iterator in its trajectory.
//!
//! An iterator must yield nothing after the last term. But a trajectory may end at a repeated term,
//! and the cursor cannot recognise a repeat, because it keeps no earlier terms. So a [`LookAhead`]
//! runs ahead of the cursor, and reports how many steps the trajectory is sure to have.
//!
//! The cursor has two ways to move:
//!
//! - The fast way applies the rule to the term in place, in the iterator's own integer type. It is
//!   allowed only while the current term is known not to be the last.
//! - The slow way does everything else. It asks the `LookAhead` to go further, it skips terms, and
//!   it handles terms that do not fit the iterator's type.
//!
//! Under 3n+1, a positive start usually needs no look-ahead. Its trajectory ends at the first term
//! below a certain value, called the *floor*, so one comparison at each step finds the end. The
//! floor is 2 for `until_one`. For `until_below_start`, the floor is the start.
//!
//! The iterator stores the rule and a [`Plan`], which holds the start and the conditions for
//! ending. The iterator passes the rule and the plan to the cursor's methods as arguments.

use core::mem;

use super::look_ahead::LookAhead;
use super::{Plan, Target, term_after};
use crate::integers::{Int, Overflow, Wide};
#[cfg(feature = "std")]
use crate::kernels::budget::Budget;
use crate::kernels::engine::{DynRule, Position};
use crate::rules::{Rule, counting, step_in_place};

/// In an endless trajectory, a skip raises the cursor's step number at most to this value. No
/// result depends on that number, and the rest of `u64` is left for the steps that follow.
const MAX_ENDLESS_STEP: u64 = 1 << 62;

/// An iterator's position: its current term, and how far it may safely advance.
///
/// The first four fields are kept out of [`State`], so that the compiler can hold them in
/// registers.
#[derive(Clone, Debug)]
pub struct Cursor<T> {
    /// The current term if `state` is `Fits`. Otherwise the value has no meaning.
    term: T,
    /// The number of steps from the start to the current term.
    step: u64,
    /// The fast way is allowed while `step` is less than this, unless the term is below `floor`.
    /// This field is 0 unless `state` is `Fits`.
    fast_until: u64,
    /// If there is a floor, a term below it is the last.
    floor: Option<T>,
    state: State,
    look_ahead: LookAhead,
}

/// Whether a cursor is at a term, and where that term is stored.
#[derive(Clone, Debug)]
enum State {
    /// No term has been yielded or skipped yet.
    BeforeStart,
    /// The term is in the cursor's field `term`.
    Fits,
    /// The term does not fit the cursor's type.
    DoesNotFit(Wide),
    /// The cursor has moved past the last term.
    AfterEnd,
}

impl State {
    /// Converts a term to the two values in which a cursor stores it: a `T` and a `State`.
    #[inline]
    fn of<T: Int>(term: Wide) -> (T, Self) {
        match term.narrow_or_keep() {
            Ok(term) => (term, Self::Fits),
            Err(term) => (small(0), Self::DoesNotFit(term)),
        }
    }
}

/// Converts `n`, which must be in `0..=127`, to any integer type.
#[inline(always)]
fn small<T: Int>(n: i128) -> T {
    T::fit_small(n).expect("every type holds the numbers up to 127")
}

/// The fast way.
impl<T: Int> Cursor<T> {
    /// Moves to the next term by the fast way, and returns that term.
    ///
    /// If the next term is not known to exist, or does not fit `T`, this returns `None` without
    /// moving. The caller must then use [`seek`](Self::seek).
    #[inline(always)]
    pub fn step_fast(&mut self, rule: &impl Rule) -> Option<&T> {
        // `T::WIDER` is `Some` only for the types of fixed width. A term of such a type is copied
        // before any branch, which lets the compiler keep it in a register from one call to the
        // next.
        let (mut copy, step) = (T::WIDER.map(|_| self.term.clone()), self.step);
        let term = copy.as_mut().unwrap_or(&mut self.term);
        // Only 3n+1 has a floor, but the compiler cannot tell that from `self.floor`. It can often
        // tell from the rule's type that `counting` returns `None`, which means that the rule is
        // not 3n+1. The call to `filter` then lets it remove the comparison with the floor.
        let floor = self.floor.as_ref().filter(|_| counting(rule).is_some());
        let is_safe = (step < self.fast_until) & floor.is_none_or(|floor| *term >= *floor);
        if !is_safe || step_in_place(rule, term).is_err() {
            return None;
        }
        if let Some(copy) = copy {
            self.term = copy;
        }
        self.step = step + 1;
        Some(&self.term)
    }

    /// Works like `Iterator::fold` over all the terms that repeated calls of
    /// [`step_fast`](Self::step_fast) would return. It is faster than those calls, because it works
    /// on local variables.
    #[inline(always)]
    pub fn fold_fast<A>(
        &mut self,
        rule: &impl Rule,
        mut total: A,
        mut add: impl FnMut(A, &T) -> A,
    ) -> A {
        let (mut term, mut step) = (mem::replace(&mut self.term, small(0)), self.step);
        let (fast_until, floor) = (self.fast_until, self.floor.clone());
        let floor = floor.as_ref().filter(|_| counting(rule).is_some());
        while step < fast_until
            && floor.is_none_or(|floor| term >= *floor)
            && step_in_place(rule, &mut term).is_ok()
        {
            step += 1;
            total = add(total, &term);
        }
        (self.term, self.step) = (term, step);
        total
    }
}

/// The slow way, and the methods that create or inspect a cursor.
impl<T: Int> Cursor<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            term: small(0),
            step: 0,
            fast_until: 0,
            floor: None,
            state: State::BeforeStart,
            look_ahead: LookAhead::new(),
        }
    }

    /// Converts this cursor to a cursor for the integer type `U`, at the same term.
    #[inline(always)]
    pub fn cast<U: Int>(self) -> Cursor<U> {
        let (term, state) = match self.state {
            State::Fits => State::of(Wide::from_int(self.term)),
            State::DoesNotFit(term) => State::of(term),
            state => (small(0), state),
        };
        Cursor {
            term,
            step: self.step,
            fast_until: 0,
            floor: None,
            state,
            look_ahead: self.look_ahead,
        }
    }

    /// Forgets what is known about the end. Call this when the conditions in `plan.stops` change.
    #[inline]
    pub fn forget_end(&mut self) {
        (self.fast_until, self.floor) = (0, None);
        self.look_ahead.reset();
    }

    /// How many terms have been yielded or skipped, or `None` if the cursor has passed the end.
    #[inline]
    pub fn consumed(&self) -> Option<u64> {
        match self.state {
            State::BeforeStart => Some(0),
            State::Fits | State::DoesNotFit(_) => Some(self.step.saturating_add(1)),
            State::AfterEnd => None,
        }
    }

    /// Returns the current term, or an error if it does not fit `T`. The cursor must be at a term.
    #[inline]
    pub fn term(&self) -> Result<T, Overflow> {
        match self.state {
            State::DoesNotFit(_) => Err(Overflow::of::<T>().at(self.step)),
            _ => Ok(self.term.clone()),
        }
    }

    /// Whether the current term fits neither `T` nor `i128`.
    #[inline]
    pub fn is_huge(&self) -> bool {
        matches!(self.state, State::DoesNotFit(Wide::Big(_)))
    }

    /// Returns the remainder of the current term in `0..modulus`. The term need not fit `T`.
    #[inline]
    pub fn residue(&self, modulus: u64) -> u64 {
        match &self.state {
            State::DoesNotFit(term) => term.residue(modulus),
            _ => self.term.residue(modulus),
        }
    }

    /// Skips the given number of terms, and moves to the term after them. Returns whether that term
    /// exists.
    #[inline]
    pub fn seek(&mut self, plan: &Plan, rule: DynRule<'_>, skipped: u64) -> bool {
        match (&self.state, &self.floor) {
            (State::BeforeStart, _) if skipped == 0 => {
                self.put(plan.start(rule), 0, 0);
                self.set_floor(plan, rule);
                true
            }
            (State::Fits, Some(floor)) if self.term < *floor => self.pass_end(),
            _ if plan.stops.target == Target::Endless => self.skip_endlessly(plan, rule, skipped),
            _ => match self.consumed() {
                Some(next) => self.move_to(plan, rule, next.saturating_add(skipped)),
                None => false,
            },
        }
    }

    /// Moves to the last term and returns true. Returns false if the last term has already been
    /// yielded or skipped. The trajectory must not be endless.
    pub fn seek_last(&mut self, plan: &Plan, rule: DynRule<'_>) -> bool {
        let Some(next) = self.consumed() else { return false };
        let last = self.look_ahead.reach(plan, rule, self.step, u64::MAX);
        if last < next { self.pass_end() } else { self.move_to(plan, rule, last) }
    }

    /// Runs the look-ahead until it is the given number of terms ahead of the cursor, or finds the
    /// end. The cursor does not move.
    ///
    /// Nothing is done if the fast way is already allowed for that many steps. Under 3n+1, nothing
    /// is done before the first term has been yielded or skipped.
    ///
    /// `budget` limits the work of this call. Returns false if the budget runs out first.
    #[cfg(feature = "std")]
    #[inline]
    pub fn prepare(
        &mut self,
        plan: &Plan,
        rule: DynRule<'_>,
        terms: u64,
        budget: &mut Budget,
    ) -> bool {
        // Under 3n+1, yielding the first term may set a floor, which makes looking ahead
        // unnecessary.
        if matches!(self.state, State::BeforeStart) && rule.counting().is_some() {
            return true;
        }
        let wanted = self.step.saturating_add(terms);
        wanted <= self.fast_until
            || self.look_ahead.reach_within(plan, rule, self.step, wanted, budget)
    }

    /// Moves the cursor forward by calling `jump`, which may take many steps at once. This is meant
    /// for a term that does not fit `i128`.
    ///
    /// `jump` receives the current position, and the greatest step number to which it may move. It
    /// returns the new position. If the current term is the last, `jump` is not called.
    pub fn jump_with(
        &mut self,
        plan: &Plan,
        rule: DynRule<'_>,
        jump: impl FnOnce(Position, u64) -> Position,
    ) {
        let known_step = self.look_ahead.reach(plan, rule, self.step, self.step.saturating_add(1));
        if known_step > self.step {
            let from = Position { term: self.take_term(rule), steps: self.step, odd_steps: 0 };
            let landing = jump(from, known_step);
            self.put(landing.term, landing.steps, known_step);
        }
    }

    /// Moves to the term at `step`, and returns whether it exists.
    #[inline(never)]
    fn move_to(&mut self, plan: &Plan, rule: DynRule<'_>, step: u64) -> bool {
        if step > plan.stops.max_steps {
            return self.pass_end();
        }
        let known_step = self.look_ahead.reach(plan, rule, self.step, step);
        if known_step < step {
            return self.pass_end();
        }
        let term = match (self.look_ahead.term_at(step), &self.state) {
            (Some(term), _) => term.clone(),
            (None, State::BeforeStart) => term_after(rule, plan.start(rule), step),
            (None, _) => term_after(rule, self.take_term(rule), step - self.step),
        };
        self.put(term, step, known_step);
        true
    }

    /// Works like [`seek`](Self::seek), for a trajectory that has no end. Such a trajectory may
    /// take more steps than `u64` can count, so this method moves relative to the current term.
    #[inline(never)]
    fn skip_endlessly(&mut self, plan: &Plan, rule: DynRule<'_>, skipped: u64) -> bool {
        let (term, next_step) = match self.state {
            State::BeforeStart => (plan.start(rule), 0),
            _ => (term_after(rule, self.take_term(rule), 1), self.step + 1),
        };
        let step = next_step.saturating_add(skipped).min(MAX_ENDLESS_STEP);
        self.put(term_after(rule, term, skipped), step, u64::MAX);
        true
    }

    /// Moves past the last term. It always returns false, which callers return to say "no term".
    #[inline]
    fn pass_end(&mut self) -> bool {
        (self.state, self.fast_until) = (State::AfterEnd, 0);
        false
    }

    /// Makes `term` the current term, and `step` its step number. The caller must know that the
    /// trajectory has a term at `known_step`.
    #[inline]
    fn put(&mut self, term: Wide, step: u64, known_step: u64) {
        (self.term, self.state) = State::of(term);
        self.step = step;
        self.fast_until = if matches!(self.state, State::Fits) { known_step } else { 0 };
    }

    /// Moves the current term out of the cursor. The caller must then call [`put`](Self::put).
    ///
    /// A user's rule might panic before that call. So under such a rule the term is copied, and the
    /// cursor stays valid.
    #[inline]
    fn take_term(&mut self, rule: DynRule<'_>) -> Wide {
        match (&mut self.state, rule.map()) {
            (State::DoesNotFit(term), Some(_)) => term.take(),
            (State::DoesNotFit(term), None) => term.clone(),
            (_, Some(_)) => Wide::from_int(mem::replace(&mut self.term, small(0))),
            (_, None) => Wide::of(&self.term),
        }
    }

    /// Sets the floor, if this trajectory has one. The cursor must be at the start.
    ///
    /// With a floor, the fast way is allowed all the way to `plan.stops.max_steps`.
    #[inline]
    fn set_floor(&mut self, plan: &Plan, rule: DynRule<'_>) {
        let applies = matches!(self.state, State::Fits)
            && rule.counting().is_some()
            && plan.stops.max_value.is_none()
            && self.term >= small(2);
        match plan.stops.target {
            Target::One if applies => self.floor = Some(small(2)),
            Target::BelowStart if applies => self.floor = Some(self.term.clone()),
            _ => return,
        }
        self.fast_until = plan.stops.max_steps;
    }
}
