//! The result of each start of a range, in order: what [`Survey`](super::Survey) and
//! [`Summaries`](super::Summaries) share.

use std::hint::cold_path;
use std::ops::Range;
use std::time::Duration;
use std::{mem, vec};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::pieces::{PIECE_TIME, Piece, Pieces, Sizing, narrow, successor};
use super::schedule::Schedule;
use super::scope::Scope;
use crate::integers::Int;
use crate::iter::walk::{End, Outcome, Plan, Summary, Walk};
use crate::kernels::collatz::lanes::InstructionSet;
use crate::kernels::collatz::range::totals;
use crate::rules::{Rule, describe};
use crate::runtime::clock::{Stopwatch, now};
use crate::runtime::threads::{self, Caller};

/// Larger pieces would share more work, but every thread holds several.
const PIECE_BITS: u64 = 16;

/// What is found of one start.
pub trait Verdict: Clone + Send + Sized + 'static {
    /// Makes it from a total stopping time and the step limit, if that is enough.
    const FROM_TOTAL: Option<fn(u32, u64) -> Self>;

    /// It is `None` if `is_patient` says no on the way.
    fn of(plan: &Plan<impl Int, impl Rule>, is_patient: impl Fn() -> bool) -> Option<Self>;
}

impl Verdict for Outcome {
    const FROM_TOTAL: Option<fn(u32, u64) -> Self> =
        Some(|steps, max_steps| Self { steps: steps.into(), end: End::Reached }.within(max_steps));

    #[inline]
    fn of(plan: &Plan<impl Int, impl Rule>, is_patient: impl Fn() -> bool) -> Option<Self> {
        plan.outcome_while(is_patient)
    }
}

impl Verdict for Summary {
    const FROM_TOTAL: Option<fn(u32, u64) -> Self> = None;

    #[inline]
    fn of(plan: &Plan<impl Int, impl Rule>, is_patient: impl Fn() -> bool) -> Option<Self> {
        plan.summary_while(is_patient)
    }
}

/// What was computed ahead for the first starts of a piece. The others are walked when asked for.
#[derive(Clone, Debug)]
struct Computed<A> {
    totals: vec::IntoIter<u32>,
    verdicts: vec::IntoIter<A>,
}

#[derive(Clone, Debug)]
pub struct Sweep<T, A> {
    /// Its hint is how long a piece may be walked ahead, if it may be at all.
    schedule: Schedule<'static, Option<Duration>, Computed<A>>,
    /// The next start and how many its piece has left, unless that is none.
    current: Option<(T, usize)>,
    computed: Computed<A>,
    /// A start that is walked ahead may diverge though nobody will ask for it. So it gets no more
    /// than twice the time that a start has taken that somebody did ask for.
    patience: Duration,
    is_walked_ahead: bool,
    /// The walk of the next start, if a stream has begun it.
    paused: Option<Box<Walk>>,
}

impl<A> Computed<A> {
    fn len(&self) -> usize {
        self.totals.len() + self.verdicts.len()
    }

    fn new(totals: Vec<u32>, verdicts: Vec<A>) -> Self {
        Self { totals: totals.into_iter(), verdicts: verdicts.into_iter() }
    }
}

fn compute<A: Verdict>(
    scope: &Scope<impl Rule>,
    piece: &mut Piece,
    patience: Option<Duration>,
) -> Computed<A> {
    if let (Some(_), Some((starts, counting))) = (A::FROM_TOTAL, scope.for_kernels(piece)) {
        return Computed::new(totals(InstructionSet::widest(), starts, counting), Vec::new());
    }
    let Some(patience) = patience else { return Computed::new(Vec::new(), Vec::new()) };
    let stopwatch: Stopwatch = piece.stopwatch;
    let verdict = |start: BigInt| A::of(&scope.plan(start), || stopwatch.elapsed() < patience);
    let verdicts: Vec<A> = piece.walk().map_while(verdict).collect();
    piece.truncate(piece.len().min(verdicts.len() + 1));
    Computed::new(Vec::new(), verdicts)
}

impl<T: Int, A: Verdict> Sweep<T, A> {
    /// A sweep of the starts of `scope` that lie in `rest`.
    pub fn new(scope: &Scope<impl Rule>, rest: Range<BigInt>) -> Self {
        // Only a built-in rule is sure to be fit for other threads.
        let shared = describe(&scope.rule).map(|rule| scope.with_rule(rule.to_rule()));
        let mut pieces: Pieces = match A::FROM_TOTAL {
            Some(_) => scope.pieces(PIECE_BITS),
            None => Pieces::new(scope.starts.clone(), Sizing::Walked),
        };
        pieces.restrict(rest);
        let nothing = || Computed::new(Vec::new(), Vec::new());
        let schedule = Schedule::new(pieces, move |piece, &patience| {
            shared.as_ref().map_or_else(nothing, |scope| compute(scope, piece, patience))
        });
        Self {
            schedule,
            current: None,
            computed: nothing(),
            patience: PIECE_TIME,
            is_walked_ahead: false,
            paused: None,
        }
    }

    pub fn rest(&self) -> Range<BigInt> {
        let Range { start, end } = self.schedule.rest();
        self.current.as_ref().map_or(start, |(next, _)| next.to_big())..end
    }

    pub fn remaining(&self) -> BigInt {
        let Range { start, end } = self.rest();
        end - start
    }

    /// The next start, and its verdict if that has been computed. Without a `caller`, no other
    /// thread is used and no start is walked.
    #[inline(always)]
    pub fn take(&mut self, max_steps: u64, caller: Option<Caller>) -> Option<(T, Option<A>)> {
        if self.current.is_none() {
            self.begin_piece(caller)?;
        }
        let verdict: Option<A> = match (A::FROM_TOTAL, self.computed.totals.next()) {
            (Some(from_total), Some(steps)) => Some(from_total(steps, max_steps)),
            _ => self.computed.verdicts.next(),
        };
        let (next, left) = self.current.as_mut()?;
        *left -= 1;
        if *left == 0 {
            return self.current.take().map(|(start, _)| (start, verdict));
        }
        Some((mem::replace(next, successor(next)), verdict))
    }

    #[cold]
    fn begin_piece(&mut self, caller: Option<Caller>) -> Option<()> {
        self.is_walked_ahead = caller.is_some() && threads::count() > 1 && now().is_some();
        let patience: Option<Duration> = self.is_walked_ahead.then_some(self.patience);
        let (piece, computed) = self.schedule.next(&patience, caller)?;
        self.current = Some((narrow(piece.starts.start.clone()), piece.len()));
        self.computed = computed;
        Some(())
    }

    #[inline(always)]
    pub fn next(&mut self, scope: &Scope<impl Rule>, caller: Option<Caller>) -> Option<(T, A)> {
        if let (Some(from_total), Some((next, left @ 2..))) = (A::FROM_TOTAL, &mut self.current)
            && let Some(steps) = self.computed.totals.next()
        {
            *left -= 1;
            let start: T = mem::replace(next, successor(next));
            return Some((start, from_total(steps, scope.stops.max_steps)));
        }
        cold_path();
        let (start, verdict) = self.take(scope.stops.max_steps, caller)?;
        let verdict: A = verdict.or_else(|| self.walk(scope, &start))?;
        Some((start, verdict))
    }

    fn walk(&mut self, scope: &Scope<impl Rule>, start: &T) -> Option<A> {
        self.paused = None;
        let is_timed: bool = self.is_walked_ahead && describe(&scope.rule).is_some();
        let stopwatch: Option<Stopwatch> = is_timed.then(Stopwatch::start);
        let verdict: Option<A> = A::of(&scope.plan(start.clone()), || true);
        self.patience = self.patience.max(2 * stopwatch.map_or(Duration::ZERO, Stopwatch::elapsed));
        verdict
    }

    /// Moves past `skipped` starts without computing them.
    pub fn pass_over(&mut self, skipped: BigInt) {
        match skipped.to_usize() {
            Some(skipped) if skipped <= self.computed.len() => {
                (0..skipped).for_each(|_| _ = self.take(0, None))
            }
            _ => {
                let Range { start, end } = self.rest();
                self.paused = None;
                self.schedule.restrict((start + skipped).min(end.clone())..end);
                (self.current, self.computed) = (None, Computed::new(Vec::new(), Vec::new()));
            }
        }
    }
}

impl<T: Int> Sweep<T, Outcome> {
    /// Does a slice of the work ahead, and says how many items can now be taken at once.
    pub fn prepare(&mut self, scope: &Scope<impl Rule>) -> usize {
        if self.current.is_none() && self.begin_piece(None).is_none() {
            return 1;
        }
        if let (Some((start, _)), 0) = (&self.current, self.computed.len())
            && let Some(outcome) = scope.plan(start.clone()).outcome_in_slices(&mut self.paused)
        {
            self.computed.verdicts = vec![outcome].into_iter();
        }
        self.computed.len()
    }
}

/// Makes a type with the fields `scope` and `sweep` an iterator of starts and their `$verdict`s.
macro_rules! sweeping {
    ($survey:ident, $verdict:ty) => {
        impl<T: Int, R: Rule> Iterator for $survey<T, R> {
            type Item = (T, $verdict);

            #[inline(always)]
            fn next(&mut self) -> Option<Self::Item> {
                self.sweep.next(&self.scope, Some($crate::runtime::threads::Caller::Next))
            }

            fn nth(&mut self, n: usize) -> Option<Self::Item> {
                self.sweep.pass_over(n.into());
                self.next()
            }

            fn last(mut self) -> Option<Self::Item> {
                self.sweep.pass_over((self.sweep.remaining() - 1u8).max(num_bigint::BigInt::ZERO));
                self.next()
            }

            fn count(self) -> usize {
                self.sweep.remaining().try_into().expect("more starts than `usize` can count")
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let remaining: Option<usize> = self.sweep.remaining().try_into().ok();
                (remaining.unwrap_or(usize::MAX), remaining)
            }
        }

        impl<T: Int, R: Rule> std::iter::FusedIterator for $survey<T, R> {}
    };
}

pub(super) use sweeping;
