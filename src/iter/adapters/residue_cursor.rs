//! Yields the *residue* of each term of a trajectory. A residue is the remainder by a given
//! modulus. Most of the very large terms are never computed.
//!
//! While the terms fit `i128`, a [`Cursor`] steps through them one by one. A term that does not fit
//! `i128` is called *huge*, and single steps on it are slow. From a huge term, the cursor therefore
//! takes many steps at once. This is called a *huge jump*. The term at which the huge jump ends is
//! its *landing*.
//!
//! A huge jump consists of many look-ups in a table. Each look-up advances the trajectory by a few
//! steps. The number of entries in the table is called its *base*. The index for a look-up is the
//! current term modulo the base, and is called the term's *digit*. During a huge jump, these digits
//! are recorded.
//!
//! The residues of the skipped terms are then *replayed*: they are computed from the recorded
//! digits. A digit is a small number, so it is cheap to apply the rule to the digit itself. For the
//! few steps of one look-up, the rule chooses the same formulas for the digit as for the huge term.
//! Replaying also needs both sequences to have the same residues. If that is so for every digit, we
//! say that the table *suits* the modulus. [`Map::jumps_determine`] tests this. A huge jump can be
//! replayed only if its table suits the modulus. If no such table is available, the cursor takes
//! single steps even on huge terms.
//!
//! For example, take the rule 3n+1, the base 8 and the modulus 2. The digit 3 is followed by 10, 5,
//! 16 and 8. The term 8h + 3 is followed by 24h + 10, 12h + 5, 36h + 16 and 18h + 8. For every h,
//! both sequences are odd, even, odd, even, even.

use alloc::boxed::Box;
use core::mem;

use crate::hint::cold_path;
use crate::integers::Int;
use crate::iter::endless::{END_THE_TERMS, never_returns};
use crate::iter::walk::{Cursor, Plan, Target};
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, Digits, DynRule, Map, RunLimits, Runner, Shared};
use crate::rules::{Rule, erase, step_in_place};

/// The threshold between the two ways in which `nth` skips huge terms. A shorter skip replays the
/// terms, so that later calls can use the rest of the huge jump. A longer skip moves the cursor
/// directly, unless the skip ends within the current replay.
const MAX_REPLAYED_SKIP: u64 = 1 << 10;

/// The state of a [`Residues`](super::Residues) iterator, apart from its rule. This type has no
/// type parameters, so its code is compiled only once.
#[derive(Clone, Debug)]
pub struct ResidueCursor {
    /// The trajectory's first term, and the conditions under which the trajectory ends.
    plan: Plan,
    pub modulus: u64,
    /// The position in the trajectory. During a replay, the cursor is already at the landing.
    cursor: Cursor<i64>,
    replay: Replay,
}

/// The progress of the replay of one huge jump, and the data that is kept between huge jumps.
#[derive(Clone, Debug, Default)]
struct Replay {
    /// How many terms of the huge jump still have to be replayed, including the landing. The value
    /// is 0 when no replay is in progress.
    terms_left: u64,
    /// The recorded digits whose replay has not begun yet.
    digits: Digits,
    /// During a replay, this is a small number that has the same residue as the term being
    /// replayed. At the beginning of a look-up, it is the digit. The rule is then applied to it
    /// once for each later term of that look-up.
    ///
    /// If the modulus is 2, this field instead holds one parity bit for each term of the current
    /// look-up. The lowest bit belongs to the term being replayed, so a right shift moves to the
    /// next term.
    stand_in: i64,
    /// How many more terms can be replayed from `stand_in` before the next digit is needed.
    terms_left_in_digit: u8,
    /// A copy of the rule, with a table that suits the modulus. The copy is made only if the rule's
    /// own table does not suit the modulus.
    map: Option<Shared<Map>>,
    /// The runner that takes the huge jumps. It is kept because it stores large multipliers, which
    /// later huge jumps can reuse.
    runner: Option<Box<Runner>>,
}

impl Replay {
    /// Takes the next recorded digit, and sets `stand_in` from it. Returns false if no digit
    /// remains.
    #[inline]
    fn begin_digit(&mut self, rule: DynRule<'_>, modulus: u64) -> bool {
        let Some(digit) = self.digits.pop() else { return false };
        let table = self.map.as_deref().or(rule.map()).and_then(Map::jumps);
        let jump = &table.expect("a table gave the digits").entries()[digit];
        self.stand_in = if modulus == 2 { jump.parities.into() } else { digit as i64 };
        self.terms_left_in_digit = jump.steps - 1;
        true
    }
}

impl ResidueCursor {
    #[inline]
    pub fn new(plan: Plan, cursor: Cursor<i64>, modulus: u64) -> Self {
        Self { plan, modulus, cursor, replay: Replay::default() }
    }

    /// Returns the next residue.
    ///
    /// `modulus` must equal `self.modulus`. It is an argument so that the compiler can optimise for
    /// a caller that passes a constant.
    #[inline(always)]
    pub fn next(&mut self, rule: &impl Rule, modulus: u64) -> Option<u64> {
        if self.replay.terms_left == 0 {
            if let Some(term) = self.cursor.step_fast(rule) {
                return Some(term.residue(modulus));
            }
            cold_path();
            if !(self.cursor.is_huge() && self.jump(erase(rule), &mut { Budget::ENDLESS })) {
                return self.seek(erase(rule), 0);
            }
        }

        let replay = &mut self.replay;
        replay.terms_left -= 1;
        if replay.terms_left_in_digit > 0 {
            replay.terms_left_in_digit -= 1;
            match modulus {
                2 => replay.stand_in >>= 1,
                _ => step_in_place(rule, &mut replay.stand_in).expect("a digit's terms fit `i64`"),
            }
        } else if !replay.begin_digit(erase(rule), modulus) {
            // No digit remains, so this term is the landing.
            return Some(self.cursor.residue(modulus));
        }
        Some(replay.stand_in.residue(modulus))
    }

    /// Works like `Iterator::fold` over the remaining residues. `modulus` must equal
    /// `self.modulus`.
    #[inline(always)]
    pub fn fold<A>(
        &mut self,
        rule: &impl Rule,
        modulus: u64,
        mut total: A,
        mut add: impl FnMut(A, u64) -> A,
    ) -> A {
        while let Some(residue) = self.next(rule, modulus) {
            total = add(total, residue);
            if self.replay.terms_left == 0 {
                total = self
                    .cursor
                    .fold_fast(rule, total, |total, term| add(total, term.residue(modulus)));
            }
        }
        total
    }

    /// Skips the given number of terms, and returns the residue of the term after them.
    pub fn nth(&mut self, rule: &impl Rule, skipped: u64) -> Option<u64> {
        if skipped <= self.replay.terms_left || skipped < MAX_REPLAYED_SKIP && self.cursor.is_huge()
        {
            return (0..=skipped).try_fold(0, |_, _| self.next(rule, self.modulus));
        }
        // The cursor is already at the landing, so it has passed the terms that were still to be
        // replayed.
        let skipped = skipped - mem::take(&mut self.replay.terms_left);
        self.seek(erase(rule), skipped)
    }

    /// Does a part of the work for the next residues, within `budget`. Returns how many of them
    /// `next` can then yield quickly, up to `wanted`. The result is 0 if more work is needed.
    #[cfg(feature = "std")]
    pub fn prepare(&mut self, rule: DynRule<'_>, wanted: u32, budget: &mut Budget) -> u32 {
        if self.replay.terms_left == 0 {
            if !self.cursor.prepare(&self.plan, rule, wanted.into(), budget) {
                return 0;
            }
            if !self.cursor.is_huge() {
                // Before the first term, the cursor does not know whether the start is huge.
                return if self.consumed() == Some(0) { 1 } else { wanted };
            }
            if !self.jump(rule, budget) {
                let is_paused = self.replay.runner.as_ref().is_some_and(|it| it.is_paused());
                return if is_paused { 0 } else { 1 };
            }
        }
        self.replay.terms_left.min(wanted.into()) as u32
    }

    /// Panics if the residues never end. `fold` names the method that needs them to end.
    #[track_caller]
    pub fn assert_ends(&self, fold: &str) {
        if self.plan.stops.target == Target::Endless {
            never_returns(fold, END_THE_TERMS);
        }
    }

    pub fn count(&self, rule: DynRule<'_>) -> usize {
        self.plan.count_after(rule, self.consumed())
    }

    pub fn last(&mut self, rule: DynRule<'_>) -> Option<u64> {
        // During a replay, the landing may be the last term. `seek_last` then returns false,
        // because the cursor is already there. But the landing's residue has not been yielded yet,
        // so that residue is the answer.
        let landing = (self.replay.terms_left > 0).then(|| self.cursor.residue(self.modulus));
        self.cursor
            .seek_last(&self.plan, rule)
            .then(|| self.cursor.residue(self.modulus))
            .or(landing)
    }

    pub fn size_hint(&self) -> (usize, Option<usize>) {
        self.plan.size_hint_after(self.consumed())
    }

    /// Returns how many residues have been yielded or skipped, or `None` if the iterator has ended.
    fn consumed(&self) -> Option<u64> {
        Some(self.cursor.consumed()? - self.replay.terms_left)
    }

    /// Moves the cursor over the given number of terms, and returns the residue of the term after
    /// them. This method must not be called during a replay.
    fn seek(&mut self, rule: DynRule<'_>, skipped: u64) -> Option<u64> {
        // A paused jump belongs to the term that the cursor is about to leave.
        self.replay.runner.take_if(|runner| runner.is_paused());
        self.cursor.seek(&self.plan, rule, skipped).then(|| self.cursor.residue(self.modulus))
    }

    /// Takes a huge jump from the current term, and prepares to replay it.
    ///
    /// If the current term is the last, if no available table suits the modulus, or if the jump
    /// pauses, this method returns false and the cursor does not move.
    fn jump(&mut self, rule: DynRule<'_>, budget: &mut Budget) -> bool {
        let Some(own_map) = rule.map() else { return false };
        let Replay { map, runner, digits, terms_left, .. } = &mut self.replay;
        if map.is_none() && !own_map.jumps_determine(self.modulus) {
            // The rule's own table does not suit the modulus, so another table is needed, in a copy
            // of the rule. Copying every formula (`branches`) could take longer than all the steps
            // of a short trajectory. So wait until the cursor has passed more terms than the rule
            // has formulas.
            if self.cursor.consumed() > Some(own_map.branches.len() as u64) {
                *map = own_map.with_jumps_that_determine(self.modulus).map(Shared::new);
            }
            if map.is_none() {
                return false;
            }
        }

        let map = map.as_deref().unwrap_or(own_map);
        *digits = Digits::default();
        self.cursor.jump_with(&self.plan, rule, |from, last_step| {
            let first_step = from.steps;
            let runner = runner.get_or_insert_with(|| Runner::new(from.clone()).into());
            runner.at = from;
            let limits = RunLimits { digits: Some(digits), ..RunLimits::new(Band::ALL, last_step) };
            runner.advance(DynRule::Map(map), limits, budget);
            *terms_left = runner.at.steps - first_step;
            runner.at.take()
        });
        // The first digit belongs to the term from which the huge jump began. That term has already
        // been yielded, so load its digit here without yielding a residue.
        self.replay.terms_left_in_digit = 0;
        self.replay.begin_digit(rule, self.modulus);
        self.replay.terms_left > 0
    }
}
