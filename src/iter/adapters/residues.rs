use alloc::boxed::Box;
use alloc::vec::{self, Vec};
use core::hint::cold_path;
use core::iter::FusedIterator;

use crate::integers::Int;
use crate::iter::walk::{Cursor, Plan};
use crate::kernels::arithmetic::Pace;
use crate::kernels::engine::{Band, Jump, Map, Runner, Shared, Stepper, Stretch};
use crate::rules::{Rule, Standard};

/// Yields the remainder of each term by a modulus.
///
/// Made by [`Hailstone::residues`](crate::Hailstone::residues) and
/// [`Trajectory::residues`](crate::Trajectory::residues).
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(27u8).residues(10).take(5).eq([7, 2, 1, 4, 2]));
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Residues<T, R = Standard> {
    plan: Plan<T, R>,
    modulus: u64,
    /// While a jump is being replayed, it is at the jump's landing.
    cursor: Cursor<i64>,
    replay: Replay,
}

/// The terms within a huge jump. Each digit steps as its term does for as long as the digit's own
/// jump lasts, and has the same residues.
#[derive(Clone, Debug, Default)]
struct Replay {
    /// The rule with a table for this modulus, if its own does not serve and a huge term was met.
    map: Option<Shared<Map>>,
    digits: vec::IntoIter<u32>,
    /// Has the residues of the digit's terms: it is the digit, or for modulus 2 the parities as bits.
    stand_in: i64,
    /// The terms that `stand_in` has still to stand for.
    digit_terms: u8,
    /// The terms still to be yielded, the landing among them.
    terms: u64,
    runner: Option<Box<Runner>>,
}

impl<T: Int, R: Rule> Residues<T, R> {
    #[inline]
    #[track_caller]
    pub(crate) fn new(plan: Plan<T, R>, cursor: Cursor<i64>, modulus: u64) -> Self {
        assert!(modulus != 0, "the modulus must not be 0");
        Self { plan, modulus, cursor, replay: Replay::default() }
    }

    /// The next residue. The modulus is an argument so that a constant one folds.
    #[inline(always)]
    pub(super) fn next_mod(&mut self, modulus: u64) -> Option<u64> {
        if self.replay.terms > 0 {
            return Some(self.next_replayed(modulus));
        }
        if let Some(term) = self.cursor.step_freely(&self.plan.rule) {
            return Some(term.residue(modulus));
        }
        cold_path();
        self.jump_or_seek()
    }

    /// Like [`next_mod`](Self::next_mod), for `fold`.
    #[inline(always)]
    pub(super) fn fold_mod<A>(
        mut self,
        modulus: u64,
        mut all: A,
        mut add: impl FnMut(A, u64) -> A,
    ) -> A {
        while let Some(residue) = self.next_mod(modulus) {
            all = add(all, residue);
            if self.replay.terms == 0 {
                let add_residue = |all: A, term: &i64| add(all, term.residue(modulus));
                all = self.cursor.fold_freely(&self.plan.rule, all, add_residue);
            }
        }
        all
    }

    #[inline(always)]
    fn next_replayed(&mut self, modulus: u64) -> u64 {
        let replay: &mut Replay = &mut self.replay;
        replay.terms -= 1;
        if replay.digit_terms > 0 {
            replay.digit_terms -= 1;
            match modulus {
                2 => replay.stand_in >>= 1,
                _ => {
                    self.plan.rule.advance(&mut replay.stand_in).expect("a jump's terms fit a word")
                }
            }
        } else if let Some(digit) = replay.digits.next() {
            let map: Option<&Map> = replay.map.as_deref().or(self.plan.rule.as_map());
            let table = map.and_then(Map::jumps).expect("the table that gave the digits");
            let Jump { steps, parities, .. } = table.entries[digit as usize];
            replay.stand_in = if modulus == 2 { parities } else { digit }.into();
            replay.digit_terms = steps - 1;
        } else {
            return self.cursor.residue(modulus);
        }
        replay.stand_in.residue(modulus)
    }

    #[inline(never)]
    fn jump_or_seek(&mut self) -> Option<u64> {
        if self.cursor.is_huge() {
            self.jump();
        }
        if self.replay.terms == 0 {
            return self.seek(0);
        }
        Some(self.next_replayed(self.modulus))
    }

    /// Moves a huge term on, if the rule's branches are known, and keeps the digits to replay.
    fn jump(&mut self) {
        let Some(own) = self.plan.rule.as_map() else { return };
        if !own.tells(self.modulus) && self.replay.map.is_none() {
            let Some(map) = own.telling(self.modulus) else { return };
            self.replay.map = Some(Shared::new(map));
        }
        let Replay { map, runner, .. } = &mut self.replay;
        let (map, mut digits, mut terms): (&Map, Vec<u32>, u64) =
            (map.as_deref().unwrap_or(own), Vec::new(), 0);
        self.cursor.travel(&self.plan, |from, last_step| {
            let first_step: u64 = from.steps;
            let runner: &mut Runner =
                runner.get_or_insert_with(|| Runner::new(from.clone()).unhurried().into());
            runner.at = from;
            let stretch = Stretch::new(Band::NONZERO, last_step, Pace::Whole);
            runner.advance(map, Stretch { digits: Some(&mut digits), ..stretch });
            terms = runner.at.steps - first_step;
            runner.at.take()
        });
        let replay: &mut Replay = &mut self.replay;
        (replay.terms, replay.digit_terms) = (terms, 0);
        replay.digits = digits.into_iter();
        if replay.digits.len() > 0 {
            // The first digit's first term has been yielded.
            replay.terms += 1;
            self.next_replayed(self.modulus);
        }
    }

    fn seek(&mut self, skipped: u64) -> Option<u64> {
        self.cursor.seek(&self.plan, skipped).then(|| self.cursor.residue(self.modulus))
    }

    fn consumed(&self) -> Option<u64> {
        Some(self.cursor.consumed()? - self.replay.terms)
    }
}

impl<T: Int, R: Rule> Iterator for Residues<T, R> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        self.next_mod(self.modulus)
    }

    fn nth(&mut self, n: usize) -> Option<u64> {
        // For a few terms, a jump that is replayed beats steps of a huge term.
        if (n as u64) < self.replay.terms.max(1 << 10) && self.cursor.is_huge()
            || n as u64 <= self.replay.terms
        {
            (0..n).try_for_each(|_| self.next().map(drop))?;
            return self.next();
        }
        let skipped: u64 = n as u64 - core::mem::take(&mut self.replay.terms);
        self.seek(skipped)
    }

    #[inline]
    fn fold<A, F: FnMut(A, u64) -> A>(self, all: A, add: F) -> A {
        let modulus: u64 = self.modulus;
        self.fold_mod(modulus, all, add)
    }

    fn count(self) -> usize {
        self.plan.count_after(self.consumed())
    }

    fn last(mut self) -> Option<u64> {
        let landing: Option<u64> =
            (self.replay.terms > 0).then(|| self.cursor.residue(self.modulus));
        self.cursor.seek_last(&self.plan).then(|| self.cursor.residue(self.modulus)).or(landing)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.plan.size_hint_after(self.consumed())
    }
}

impl<T: Int, R: Rule> FusedIterator for Residues<T, R> {}
