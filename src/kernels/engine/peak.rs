use alloc::vec::Vec;

use super::height::{self, TOLERANCE};
use super::{Position, Runner, Stepper};
use crate::integers::Wide;

/// The first term of greatest magnitude so far.
///
/// A huge jump knows only heights, so it leaves suspects. Their terms are computed when the walk is
/// over, by which time nearly all have been beaten.
#[derive(Clone, Debug)]
pub struct Peak {
    pub term: Wide,
    pub step: u64,
    /// The suspects, and a position before the first of them.
    pending: Option<(Position, Suspects)>,
}

/// Steps from `after` + 1 to `through`, of which the highest term has about this `height`.
#[derive(Clone, Copy, Debug)]
struct Suspect {
    after: u64,
    through: u64,
    height: i128,
}

/// The jumps of digits that come within the tolerance of the greatest height, in order.
#[derive(Clone, Debug)]
pub struct Suspects {
    pub greatest: i128,
    list: Vec<Suspect>,
}

impl Suspects {
    /// Under some rules many heights tie. Beyond this many they are settled at once.
    const MAX_LEN: usize = 1 << 10;

    pub fn is_full(&self) -> bool {
        self.list.len() >= Self::MAX_LEN
    }

    #[inline]
    pub fn offer(&mut self, after: u64, through: u64, height: i128) {
        self.raise(height);
        if height >= self.greatest - TOLERANCE {
            self.list.push(Suspect { after, through, height });
        }
    }

    #[inline]
    fn raise(&mut self, height: i128) {
        if height > self.greatest {
            self.greatest = height;
            self.list.retain(|suspect| suspect.height >= height - TOLERANCE);
        }
    }
}

impl Peak {
    pub fn new(start: &Wide) -> Self {
        Self { term: start.clone(), step: 0, pending: None }
    }

    #[inline]
    pub fn offer(&mut self, term: &Wide, step: u64) {
        if term.cmp_magnitude(&self.term).then(self.step.cmp(&step)).is_gt() {
            (self.term, self.step) = (term.clone(), step);
        }
    }

    /// The suspects so far, for a huge jump to add to. It must [return](Self::take_back) them.
    pub(super) fn lend(&self) -> Suspects {
        let none = Suspects { greatest: 0, list: Vec::new() };
        let mut suspects = self.pending.as_ref().map_or(none, |(_, suspects)| suspects.clone());
        suspects.raise(height::of_term(&self.term));
        suspects
    }

    pub(super) fn take_back(&mut self, rule: &impl Stepper, from: Position, suspects: Suspects) {
        let earlier: Option<Position> = self.pending.take().map(|(position, _)| position);
        let Some(first) = suspects.list.first() else { return };
        let anchor: Position = earlier.filter(|_| first.after < from.steps).unwrap_or(from);
        if self.pending.insert((anchor, suspects)).1.is_full() {
            self.settle(rule);
        }
    }

    /// Computes the terms of the suspects.
    pub fn settle(&mut self, rule: &impl Stepper) {
        let Some((anchor, mut suspects)) = self.pending.take() else { return };
        suspects.raise(height::of_term(&self.term));
        let mut runner = Runner::new(anchor);
        for suspect in suspects.list {
            runner.run_to(rule, suspect.after);
            while runner.at.steps < suspect.through {
                runner.at.step(rule);
                self.offer(&runner.at.term, runner.at.steps);
            }
        }
    }
}
