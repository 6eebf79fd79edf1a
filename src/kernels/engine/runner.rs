use alloc::boxed::Box;
use alloc::vec::Vec;
use core::panic::AssertUnwindSafe;

use super::huge::{self, Landing, Trace, Workspace};
use super::words::{Word, WordStretch};
use super::{Band, Extent, JumpTable, Map, Peak, Stepper};
use crate::integers::Wide;
use crate::kernels::arithmetic::{Pace, Resumable, complete};

/// A term, and the steps that led to it.
#[derive(Clone, Debug)]
pub struct Position {
    pub term: Wide,
    pub steps: u64,
    pub odd_steps: u64,
}

impl Position {
    #[inline]
    pub fn start(term: Wide) -> Self {
        Self { term, steps: 0, odd_steps: 0 }
    }

    /// The position, with 0 left in place of its term.
    #[inline]
    pub fn take(&mut self) -> Self {
        Self { term: self.term.take(), ..*self }
    }

    #[inline]
    pub fn step(&mut self, rule: &impl Stepper) {
        self.steps += 1;
        self.odd_steps += u64::from(self.term.is_odd());
        rule.advance_wide(&mut self.term);
    }
}

/// How far one call of [`Runner::advance`] may go, and what it reports on the way.
#[derive(Debug)]
pub struct Stretch<'a> {
    pub band: Band<'a>,
    /// The step that it must not pass.
    pub last_step: u64,
    /// The steps after which terms of word size pause. A jump may go beyond.
    pub patience: u64,
    pub pace: Pace,
    pub peak: Option<&'a mut Peak>,
    /// Gets the digit of each jump within a huge one.
    pub digits: Option<&'a mut Vec<u32>>,
}

impl<'a> Stretch<'a> {
    #[inline]
    pub fn new(band: Band<'a>, last_step: u64, pace: Pace) -> Self {
        Self { band, last_step, patience: u64::MAX, pace, peak: None, digits: None }
    }
}

/// Terms of word size pause after so many steps: a few microseconds of a built-in rule.
const WORD_STEPS: u64 = 1 << 12;

/// A step of one's own rule may take any time, so a slice has few.
const SLICED_OWN_STEPS: u64 = 16;

/// A huge term that stopped at the edge of its band takes this many single steps before it tries to
/// jump again, about as many as one digit decides.
const STEPS_AT_AN_EDGE: u32 = 8;

/// A huge jump may be this many times as long as the last one was. That bounds the work lost in
/// splitting a term for a jump that then stops early.
const GROWTH: u64 = 16;

/// Moves along a trajectory, by the quickest means that the size of its term allows.
#[derive(Clone, Debug)]
pub struct Runner {
    pub at: Position,
    /// Of the terms since it was last set.
    pub extent: Extent,
    /// The most words of the next huge jump.
    most_words: u64,
    single_steps_due: u32,
    paused: Resumable<Landing>,
    workspace: Kept,
}

/// A clone begins without the workspace, which only saves time.
#[derive(Debug, Default)]
struct Kept(AssertUnwindSafe<Option<Box<Workspace>>>);

impl Clone for Kept {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Runner {
    #[inline]
    pub fn new(at: Position) -> Self {
        let extent = Extent::of(&at.term);
        Self {
            at,
            extent,
            most_words: u64::MAX,
            single_steps_due: 0,
            paused: Resumable::IDLE,
            workspace: Kept::default(),
        }
    }

    /// Makes the first huge jump short, for a caller that may want only a few terms.
    pub fn unhurried(self) -> Self {
        Self { most_words: GROWTH, ..self }
    }

    /// Moves to `step`, passing any term.
    pub fn run_to(&mut self, rule: &impl Stepper, step: u64) {
        while self.at.steps < step {
            self.advance(rule, Stretch::new(Band::NONZERO, step, Pace::Whole));
        }
    }

    /// Takes at least one step, and passes no term that halts or is outside the band.
    ///
    /// At a sliced pace it may stay where it is, and must then be called again in the same way.
    pub fn advance(&mut self, rule: &impl Stepper, mut stretch: Stretch<'_>) {
        let (before, map): (u64, Option<&Map>) = (self.at.steps, rule.as_map());
        let table: Option<&JumpTable> = map.and_then(Map::jumps);
        match (&self.at.term, table) {
            (&Wide::Small(term), _) => {
                if let Ok(word) = i64::try_from(term) {
                    self.run_words(rule, table, word, &mut stretch, 0);
                }
                if self.at.steps == before {
                    // Well inside `i64`, so that the two widths do not take turns.
                    self.run_words(rule, table, term, &mut stretch, 1 << 52);
                }
            }
            (Wide::Big(_), Some(table)) if self.single_steps_due == 0 => {
                self.jump(rule, table, &mut stretch);
                if !self.paused.is_idle() {
                    return;
                }
            }
            (Wide::Big(_), _) => {}
        }
        if self.at.steps == before {
            self.single_steps_due = self.single_steps_due.saturating_sub(1);
            self.at.step(rule);
        }
        self.extent.include(Extent::of(&self.at.term));
        if let Some(peak) = stretch.peak {
            peak.offer(&self.at.term, self.at.steps);
        }
        if let (Some(map), None) = (map, table) {
            // A step on a big term costs as much as 16 on a word, and more with its length.
            let weight: u64 =
                if self.at.term.bits() < 128 { 1 } else { 16 + self.at.term.bits() / 64 };
            map.pay_for_jumps((self.at.steps - before) * weight);
        }
    }

    /// Pauses at a magnitude below `narrow`.
    #[inline(always)]
    fn run_words<W: Word>(
        &mut self,
        rule: &impl Stepper,
        table: Option<&JumpTable>,
        term: W,
        stretch: &mut Stretch<'_>,
        narrow: W,
    ) {
        let ceiling: u128 = stretch.band.ceiling.map_or(u128::MAX, Wide::saturating_magnitude);
        let mut words = WordStretch::new(term, stretch.band.floor.saturating_magnitude(), ceiling);
        if let Some(peak) = &stretch.peak {
            words.highest = W::saturating(peak.term.saturating_magnitude());
        }
        let is_slow: bool = stretch.pace == Pace::Sliced && rule.as_map().is_none();
        let patience = stretch.patience.min(if is_slow { SLICED_OWN_STEPS } else { WORD_STEPS });
        let pauses = |steps: u64, magnitude: W| steps >= patience || magnitude < narrow;
        words.run(rule, table, stretch.last_step - self.at.steps, pauses);
        if words.steps == 0 {
            return;
        }
        if let (Some(peak), Some((term, steps))) = (&mut stretch.peak, words.peak) {
            peak.offer(&Wide::Small(term.into()), self.at.steps + steps);
        }
        self.extent.include(words.extent());
        self.at.term = Wide::Small(words.term.into());
        self.at.steps += words.steps;
        self.at.odd_steps += words.odd_steps;
    }

    #[inline(never)]
    fn jump(&mut self, rule: &impl Stepper, table: &JumpTable, stretch: &mut Stretch<'_>) {
        let from: Option<Position> = stretch.peak.is_some().then(|| self.at.clone());
        let landing: Option<Landing> = if self.paused.is_idle() {
            self.begin_jump(table, stretch)
        } else {
            self.paused.resume()
        };
        let Some(Landing { term, trace, workspace }) = landing else { return };
        *self.workspace.0 = Some(workspace);
        self.at = Position { term: term.into(), steps: trace.steps, odd_steps: trace.odd_steps };
        self.extent.include(trace.extent());
        self.most_words = trace.words.max(1).saturating_mul(GROWTH);
        self.single_steps_due = if trace.is_stopped { STEPS_AT_AN_EDGE } else { 0 };
        if let (Some(peak), Some(from), Some(suspects)) = (&mut stretch.peak, from, trace.suspects)
        {
            peak.take_back(rule, from, suspects);
        }
        if let (Some(digits), Some(recorded)) = (&mut stretch.digits, trace.digits) {
            **digits = recorded;
        }
    }

    fn begin_jump(&mut self, table: &JumpTable, stretch: &Stretch<'_>) -> Option<Landing> {
        let (trace, most_words) = (Trace::new(table, &self.at, stretch), self.most_words);
        let fresh = || Box::new(Workspace::new(table, stretch.pace));
        let workspace: Box<Workspace> = self.workspace.0.take().unwrap_or_else(fresh);
        if stretch.pace == Pace::Whole || huge::is_brief(&self.at.term) {
            let term = self.at.term.take().into_big();
            return Some(complete(huge::jump(table, term, trace, most_words, workspace)));
        }
        // The term stays, so that a clone can begin the jump again.
        let (table, term) = (table.clone(), self.at.term.clone().into_big());
        self.paused
            .begin(async move { huge::jump(&table, term, trace, most_words, workspace).await });
        None
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::kernels::engine::Branch;

    /// An extent that is too narrow would let a search overlook a repeat.
    #[test]
    fn the_extent_of_huge_jumps_holds_every_term_and_little_more() {
        for (multiplier, exponent) in itertools::iproduct!([3, 5], 300..340) {
            let branches = [Branch::new(1, 0, 2), Branch::new(multiplier, 1, 1)];
            let map = Map::new(2, branches.map(Some).into());
            map.pay_for_jumps(u64::MAX);
            let mut plain = Position::start(BigInt::from(7).pow(exponent).into());
            let (mut runner, mut extent) = (Runner::new(plain.clone()), Extent::of(&plain.term));
            runner.run_to(&map, 500);
            while plain.steps < 500 {
                plain.step(&map);
                extent.include(Extent::of(&plain.term));
            }
            let slack = [
                extent.least_bits.checked_sub(runner.extent.least_bits),
                runner.extent.most_bits.checked_sub(extent.most_bits),
            ];
            assert!(matches!(slack, [Some(0..2), Some(0..2)]), "{multiplier} {exponent} {slack:?}");
        }
    }
}
