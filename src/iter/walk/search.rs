//! Brent's method, with jumps: they pass no term whose magnitude is that of the mark.

use core::mem;

use super::{End, Stops, Target};
use crate::integers::Wide;
use crate::kernels::arithmetic::Pace;
use crate::kernels::engine::{Band, Extent, Peak, Position, Runner, Stepper, Stretch};
use crate::rules::{KNOWN_CYCLES, Rule, counting};

/// The mark stays for at least this much effort, which outweighs that of moving it.
const MIN_WINDOW: u64 = 64;

/// It stays for this part of the effort so far. A smaller part overshoots a short cycle less, and
/// takes more laps of a long one.
const WINDOW_DIVISOR: u64 = 4;

/// What one stretch of a search came to.
#[derive(Clone, Copy, Debug)]
pub enum Finding {
    Nothing,
    /// No term up to the horizon is the last.
    Clear,
    /// The current term is the last.
    Last(End),
    /// The current term is the mark, again.
    Lap {
        length: u64,
    },
}

#[derive(Clone, Debug)]
pub struct Search {
    pub start: Wide,
    /// Its extent is that of the terms since the mark.
    pub runner: Runner,
    pub mark: Position,
    /// The mark before that, unless it was the start.
    pub earlier_mark: Option<Position>,
    /// The extent of the terms up to the mark.
    past: Extent,
    /// The steps of small terms and the stretches of big ones, which cost about the same for as
    /// long as the size stays the same. Counted in steps, the mark would move at each huge jump.
    effort: u64,
    effort_at_move: u64,
}

impl Search {
    #[inline]
    pub fn new(start: Wide) -> Self {
        let mark = Position::start(start.clone());
        let (runner, past) = (Runner::new(mark.clone()), Extent::of(&start));
        Self {
            start,
            runner,
            mark,
            earlier_mark: None,
            past,
            effort: 0,
            effort_at_move: MIN_WINDOW,
        }
    }

    /// Goes one stretch towards deciding whether the trajectory ends by step `horizon`, which the
    /// search must not have passed without leaving its mark there. It may go twice as far, and
    /// reports to `peak` only up to the horizon.
    #[inline]
    pub fn go_on(
        &mut self,
        rule: &impl Rule,
        stops: &Stops,
        (horizon, pace): (u64, Pace),
        peak: Option<&mut Peak>,
    ) -> Finding {
        let steps: u64 = self.runner.at.steps;
        if let Some(end) = stops.end(rule, &self.start, &self.runner.at.term) {
            return Finding::Last(end);
        }
        if self.is_watching(rule)
            && steps > self.mark.steps
            && self.runner.at.term == self.mark.term
        {
            return Finding::Lap { length: steps - self.mark.steps };
        }
        if self.mark.steps < horizon && (steps >= horizon || self.effort >= self.effort_at_move) {
            self.move_mark();
        }
        let since_mark: u64 = steps - self.mark.steps;
        let (last_step, patience, peak) = if self.mark.steps < horizon {
            (horizon, self.effort_at_move - self.effort, peak)
        } else if self.has_cleared_mark(rule) {
            return Finding::Clear;
        } else {
            let more: u64 = since_mark.max(MIN_WINDOW).min(self.mark.steps - since_mark);
            (steps.saturating_add(more), u64::MAX, None)
        };

        let band: Band<'_> = match self.runner.at.term.cmp_magnitude(&self.mark.term).is_lt() {
            _ if !self.is_watching(rule) => stops.band(&self.start),
            true => stops.band(&self.start).below(&self.mark.term),
            false => stops.band(&self.start).above(&self.mark.term),
        };
        let is_small: bool = matches!(self.runner.at.term, Wide::Small(_));
        self.runner
            .advance(rule, Stretch { patience, peak, ..Stretch::new(band, last_step, pace) });
        self.effort += (self.runner.at.steps - steps).min(if is_small { u64::MAX } else { 1 });
        Finding::Nothing
    }

    /// A huge start of 3n+1 would only hinder the jumps. A later mark would find its cycle.
    #[inline]
    fn is_watching(&self, rule: &impl Rule) -> bool {
        self.mark.steps > 0 || matches!(self.start, Wide::Small(_)) || counting(rule).is_none()
    }

    fn move_mark(&mut self) {
        let earlier: Position = mem::replace(&mut self.mark, self.runner.at.clone());
        self.earlier_mark = (earlier.steps > 0).then_some(earlier);
        self.past.include(mem::replace(&mut self.runner.extent, Extent::of(&self.mark.term)));
        self.effort_at_move = self.effort + MIN_WINDOW.max(self.effort / WINDOW_DIVISOR);
    }

    /// Whether no term up to the mark is a repeat. If one were, the mark would lie on a cycle that
    /// is no longer than the way there, and has only terms from that way.
    fn has_cleared_mark(&self, rule: &impl Rule) -> bool {
        let beyond_known_cycles = || {
            let magnitude: u128 = self.mark.term.saturating_magnitude();
            KNOWN_CYCLES
                .iter()
                .copied()
                .flatten()
                .all(|term| magnitude > term.unsigned_abs().into())
        };
        self.runner.at.steps - self.mark.steps >= self.mark.steps
            || !self.past.contains(&self.runner.at.term)
            || counting(rule).is_some() && beyond_known_cycles()
    }
}

/// The term so many steps after `term`. Laps of a cycle are skipped.
pub fn term_after(rule: &impl Rule, mut term: Wide, steps: u64) -> Wide {
    // A search costs about as much to set up as so many steps.
    if steps < 16 {
        (0..steps).for_each(|_| rule.advance_wide(&mut term));
        return term;
    }
    let (mut search, stops) = (Search::new(term), Stops::at(Target::Endless));
    while search.runner.at.steps < steps {
        match search.go_on(rule, &stops, (steps, Pace::Whole), None) {
            Finding::Nothing | Finding::Clear => {}
            Finding::Last(_) => break,
            Finding::Lap { length } => {
                let taken: u64 = search.runner.at.steps;
                search.runner.run_to(rule, taken + (steps - taken) % length);
                break;
            }
        }
    }
    search.runner.at.term
}
