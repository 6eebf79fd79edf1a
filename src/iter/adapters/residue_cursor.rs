//! Yielding the residues of a trajectory's terms, without computing each huge term.
//!
//! While the terms fit `i128`, a [`Cursor`] steps through them. A larger term takes a *huge jump*
//! instead, which is many steps at once and ends at a term called the *landing*. That jump is a
//! series of look-ups in a table, each by the term's lowest *digit* in the table's base. It records
//! those digits. The residues inside the jump are then *replayed* from those digits. During its own
//! short jump, a digit takes the same branches as its term. If the table suits the modulus, the
//! digit also has the same residues.
//!
//! For example, under 3n+1 with base 8, the digit 3 steps through 10, 5, 16 and 8. So for every h,
//! the term 8h + 3 is odd and is followed by an even, an odd and two even terms.

use alloc::boxed::Box;
use core::hint::cold_path;
use core::mem;

use crate::integers::Int;
use crate::iter::walk::{Cursor, Plan};
use crate::kernels::budget::Budget;
use crate::kernels::engine::{Band, Digits, DynRule, Map, Runner, Shared, Stretch};
use crate::rules::{Rule, erase, step_in_place};

/// From a huge term, `nth` replays up to this many terms instead of skipping them. The jump that it
/// replays then serves later calls too.
const MAX_REPLAYED_SKIP: u64 = 1 << 10;

/// The part of [`Residues`](super::Residues) that does not depend on its types.
#[derive(Clone, Debug)]
pub struct ResidueCursor {
    plan: Plan,
    pub modulus: u64,
    /// While a jump is being replayed, this is at the jump's landing.
    cursor: Cursor<i64>,
    replay: Replay,
}

#[derive(Clone, Debug, Default)]
struct Replay {
    /// The terms that have not been yielded yet. The landing is the last of them.
    terms_left: u64,
    digits: Digits,
    /// A small number that has the residue of the current term. It begins as the current digit. For
    /// the modulus 2 it holds that digit's parities instead, with the current one in the lowest bit.
    stand_in: i64,
    /// How many more terms `stand_in` can stand for.
    terms_left_in_digit: u8,
    /// A copy of the rule whose table suits the modulus. It is made only if the rule's own table
    /// does not.
    map: Option<Shared<Map>>,
    /// This takes the huge jumps. It is kept so that each jump can reuse the large multipliers of
    /// the earlier ones.
    runner: Option<Box<Runner>>,
}

impl Replay {
    /// Makes the next digit the stand-in. Returns false if no digit is left.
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

    /// The next residue. `modulus` must equal the field. It is an argument so that the compiler can
    /// make use of a constant modulus.
    #[inline(always)]
    pub fn next(&mut self, rule: &impl Rule, modulus: u64) -> Option<u64> {
        if self.replay.terms_left == 0 {
            if let Some(term) = self.cursor.step_fast(rule) {
                return Some(term.residue(modulus));
            }
            cold_path();
            if !(self.cursor.is_huge() && self.jump(erase(rule))) {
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
            return Some(self.cursor.residue(modulus));
        }
        Some(replay.stand_in.residue(modulus))
    }

    /// Folds the remaining residues. `modulus` must equal the field.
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

    pub fn nth(&mut self, rule: &impl Rule, skipped: u64) -> Option<u64> {
        if skipped <= self.replay.terms_left || skipped < MAX_REPLAYED_SKIP && self.cursor.is_huge()
        {
            return (0..=skipped).try_fold(0, |_, _| self.next(rule, self.modulus));
        }
        let skipped = skipped - mem::take(&mut self.replay.terms_left);
        self.seek(erase(rule), skipped)
    }

    pub fn count(&self, rule: DynRule<'_>) -> usize {
        self.plan.count_after(rule, self.consumed())
    }

    pub fn last(&mut self, rule: DynRule<'_>) -> Option<u64> {
        let landing = (self.replay.terms_left > 0).then(|| self.cursor.residue(self.modulus));
        self.cursor
            .seek_last(&self.plan, rule)
            .then(|| self.cursor.residue(self.modulus))
            .or(landing)
    }

    pub fn size_hint(&self) -> (usize, Option<usize>) {
        self.plan.size_hint_after(self.consumed())
    }

    fn consumed(&self) -> Option<u64> {
        Some(self.cursor.consumed()? - self.replay.terms_left)
    }

    fn seek(&mut self, rule: DynRule<'_>, skipped: u64) -> Option<u64> {
        self.cursor.seek(&self.plan, rule, skipped).then(|| self.cursor.residue(self.modulus))
    }

    /// Moves the huge term on, and stores the digits to replay. Returns false if the term is the
    /// last, or if the rule has no table that determines the residues.
    fn jump(&mut self, rule: DynRule<'_>) -> bool {
        let Some(own_map) = rule.map() else { return false };
        let Replay { map, runner, digits, terms_left, .. } = &mut self.replay;
        if map.is_none() && !own_map.jumps_determine(self.modulus) {
            // To make the other map, every branch must be copied. So that is done only after more
            // terms have been consumed than there are branches.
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
            let stretch = Stretch { digits: Some(digits), ..Stretch::new(Band::ALL, last_step) };
            runner.advance(DynRule::Map(map), stretch, &mut { Budget::ENDLESS });
            *terms_left = runner.at.steps - first_step;
            runner.at.take()
        });
        // The first digit stands for the term before the jump, which has already been yielded.
        self.replay.terms_left_in_digit = 0;
        self.replay.begin_digit(rule, self.modulus);
        self.replay.terms_left > 0
    }
}
