//! Follows many positive terms in vector lanes, until each one leaves a range called the *band*.
//!
//! ```text
//! while any term remains:
//!     add new terms to the queue until it is full
//!     for each vector of terms in the queue:
//!         take three rounds of 12 halvings, leaving a term unchanged once it is outside the band
//!         put the terms that are still inside back at the front of the queue
//!     report the terms that have left
//! ```
//!
//! For example, let the band begin at 65536. The first round takes 100000 to 220 in 14 standard
//! steps, so 220 is reported. The same round takes 100015 to 160208, which is still inside. The
//! second round takes that to 3169, which is reported with 36 steps. The caller looks up the
//! remaining steps to 1.
//!
//! The real code has two queues. A *narrow* term is below [`NARROW_LIMIT`] and fits one lane. A
//! *wide* term is split into a low and a high part, which take a lane each. Each pass works on the
//! longer queue, and a term moves to the other queue when its size changes. A wide term always
//! takes all three rounds of a pass.

use core::ops::Range;

use super::{InstructionSet, Kernel, Lanes, Queue, ROUND};
use crate::kernels::collatz::table::TAIL_LIMIT;
use crate::kernels::collatz::word::NARROW_LIMIT;
use crate::kernels::collatz::{Counting, Side};

/// Each term has a *tag*. Its low `STEP_BITS` bits count the steps, and the rest is the term's
/// index.
const STEP_BITS: u32 = 32;

/// With more rounds in a pass, less time would go on rewriting the queue. But more time would go on
/// lanes whose terms have already left the band.
const ROUNDS_PER_PASS: u32 = 3;

/// A wide term is high·2^`LOW_BITS` + low, with high ≥ 1. The 36 halvings of a pass leave it at
/// 2^18 or above, so it cannot pass 1 unnoticed.
const LOW_BITS: u32 = 54;

/// The high part must be below this limit, so that its product with 3^12 fits a lane.
const HIGH_LIMIT: u64 = 1 << 44;

/// A batch of terms to follow. Term i is `base` + `offsets[i]`, and has the index
/// `first_index` + i. Each term is already `steps` steps from its start.
#[derive(Clone, Copy, Debug)]
pub struct Terms<'a, V> {
    pub base: u128,
    pub offsets: &'a [V],
    pub first_index: usize,
    pub steps: u64,
}

/// The report that a term was outside the band at the end of a round.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub index: usize,
    /// The term, if it is narrow and below the band. Otherwise the caller must follow the start
    /// itself.
    pub term: Option<u64>,
    pub steps: u64,
}

/// The settings for following terms until they leave a band.
#[derive(Clone, Debug)]
pub struct Descent {
    pub counting: Counting,
    /// The band must begin at 2^12 or above, so that a round cannot pass 1 unnoticed.
    pub band: Range<u128>,
    /// Terms that fall below the band in fewer steps than this are not reported.
    pub min_steps: u64,
}

impl Descent {
    /// Returns a descent that stops each term once the table of small terms knows its steps to 1.
    pub fn to_tails(counting: Counting) -> Self {
        Self { counting, band: TAIL_LIMIT.into()..u128::MAX, min_steps: 0 }
    }

    /// Follows all the `terms`, and reports their exits in no particular order. A term beyond 2^98
    /// is too large for two lanes, and is reported as if it were above the band.
    #[inline]
    pub fn run<'a, V: Copy + Into<u64> + 'a>(
        self,
        instructions: InstructionSet,
        terms: impl Iterator<Item = Terms<'a, V>>,
        report: impl FnMut(Exit),
    ) {
        instructions.run(DescentKernel { descent: self, terms, report });
    }
}

/// The arguments of [`Descent::run`], as a [`Kernel`].
struct DescentKernel<I, F> {
    descent: Descent,
    terms: I,
    report: F,
}

/// The terms that are inside the band. The two queues together never hold more than one queue can,
/// so there is always room to move a term from one to the other.
struct Queues {
    /// Each row is a term and its tag.
    narrow: Queue<2>,
    /// Each row is the low part of a term, its tag and its high part.
    wide: Queue<3>,
}

impl Queues {
    #[inline(always)]
    fn room(&self) -> usize {
        self.narrow.room() - self.wide.len
    }

    /// Moves as many terms from the front of `terms` into a queue as there is room for.
    #[inline(always)]
    fn fill<V: Copy + Into<u64>>(&mut self, terms: &mut Terms<'_, V>) {
        let (taken, rest) = terms.offsets.split_at(self.room().min(terms.offsets.len()));
        terms.offsets = rest;
        let (lows, tags);
        if terms.base < NARROW_LIMIT.into() {
            [lows, tags] = self.narrow.grow(taken.len());
            lows.fill(terms.base as u64);
        } else {
            let highs;
            [lows, tags, highs] = self.wide.grow(taken.len());
            lows.fill(terms.base as u64 % (1 << LOW_BITS));
            highs.fill((terms.base >> LOW_BITS).min(HIGH_LIMIT.into()) as u64);
        }
        lows.iter_mut().zip(taken).for_each(|(low, &offset)| *low += offset.into());
        for (tag, index) in tags.iter_mut().zip(terms.first_index as u64..) {
            *tag = index << STEP_BITS | terms.steps;
        }
        terms.first_index += taken.len();
    }
}

impl<'a, V, I, F> Kernel for DescentKernel<I, F>
where
    V: Copy + Into<u64> + 'a,
    I: Iterator<Item = Terms<'a, V>>,
    F: FnMut(Exit),
{
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        let mut queues = Queues { narrow: Queue::new(), wide: Queue::new() };
        let (mut stopped, mut pending) = (Queue::new(), self.terms.next());
        let floor = self.descent.narrow_band().start;
        loop {
            // New terms are added before each pass, so that no pass runs for only a few slow terms.
            while let Some(terms) = pending.as_mut().filter(|_| queues.room() > 0) {
                queues.fill(terms);
                if terms.offsets.is_empty() {
                    pending = self.terms.next();
                }
            }
            let is_narrow = queues.narrow.len >= queues.wide.len;
            match is_narrow {
                true if queues.narrow.len == 0 => return,
                true => self.descent.narrow_pass(lanes, &mut queues.narrow, &mut stopped),
                false => self.descent.wide_pass(lanes, &mut queues, &mut stopped),
            }
            for [term, tag] in stopped.drain() {
                let (index, steps) = ((tag >> STEP_BITS) as usize, tag % (1 << STEP_BITS));
                if is_narrow && term < floor {
                    (self.report)(Exit { index, term: Some(term), steps });
                } else if is_narrow && self.descent.band.end > term.into() {
                    // The term is still inside the band, but has outgrown one lane.
                    queues
                        .wide
                        .extend([[term % (1 << LOW_BITS), tag, term >> LOW_BITS]].into_iter());
                } else {
                    (self.report)(Exit { index, term: None, steps });
                }
            }
        }
    }
}

impl Descent {
    /// Returns the part of the band in which terms are narrow.
    #[inline(always)]
    fn narrow_band(&self) -> Range<u64> {
        let floor = self.band.start.min(NARROW_LIMIT.into()) as u64;
        floor..self.band.end.clamp(floor.into(), NARROW_LIMIT.into()) as u64
    }

    /// Takes one round in every lane. Returns the new terms, their tags with the steps added, and
    /// the product of the multipliers of the round's jumps.
    #[inline(always)]
    fn round<L: Lanes>(
        &self,
        lanes: L,
        table: &L::Table,
        [terms, tags]: [L::Vector; 2],
    ) -> [L::Vector; 3] {
        let first = lanes.look_up(table, terms);
        let (mut terms, mut odd_steps) = (lanes.jump(terms, first), first.odd_steps);
        let mut multipliers = first.multiplier;
        for _ in 1..ROUND / L::HALVINGS {
            let entry = lanes.look_up(table, terms);
            (terms, odd_steps) = (lanes.jump(terms, entry), lanes.add(odd_steps, entry.odd_steps));
            multipliers = lanes.mul(multipliers, entry.multiplier);
        }
        // The mask is all ones if odd steps count as extra steps, and otherwise zero.
        let counted = lanes.and(odd_steps, lanes.splat(self.counting.steps(0, u64::MAX)));
        [terms, lanes.add(lanes.add(tags, lanes.splat(ROUND.into())), counted), multipliers]
    }

    /// Returns the lanes whose terms have taken fewer than `min_steps` steps.
    #[inline(always)]
    fn too_soon<L: Lanes>(&self, lanes: L, tags: L::Vector) -> u32 {
        let min_steps = lanes.splat(self.min_steps.min(1 << STEP_BITS));
        lanes.bits(lanes.less(lanes.low_bits(tags, STEP_BITS), min_steps))
    }

    /// Advances every narrow term by up to [`ROUNDS_PER_PASS`] rounds. A term that leaves the
    /// narrow part of the band moves to `stopped`, unless it fell too soon to be reported.
    #[inline(always)]
    fn narrow_pass<L: Lanes>(&self, lanes: L, narrow: &mut Queue<2>, stopped: &mut Queue<2>) {
        let (table, band) = (lanes.table(Side::Positive), self.narrow_band());
        let (len, mut kept, mut stopped_len) = (narrow.len, 0, 0);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at = vector * L::WIDTH;
            let (mut terms, mut tags) = (narrow.load(lanes, 0, at), narrow.load(lanes, 1, at));
            for _ in 0..ROUNDS_PER_PASS {
                let [next, counted, _] = self.round(lanes, &table, [terms, tags]);
                let inside = lanes.within(terms, &band);
                (terms, tags) =
                    (lanes.select(inside, next, terms), lanes.select(inside, counted, tags));
            }
            let (occupied, inside) =
                (lanes.occupied(len - at), lanes.bits(lanes.within(terms, &band)));
            let below = lanes.bits(lanes.within(terms, &(0..band.start)));
            let leaving = occupied & !inside & !(below & self.too_soon(lanes, tags));
            stopped_len = stopped.store(lanes, stopped_len, [terms, tags], leaving);
            kept = narrow.store(lanes, kept, [terms, tags], occupied & inside);
        }
        (narrow.len, stopped.len) = (kept, stopped_len);
    }

    /// Advances every wide term by [`ROUNDS_PER_PASS`] rounds. A term that has become narrow moves
    /// to the narrow queue. A term that leaves the band moves to `stopped`, unless it fell too soon
    /// to be reported.
    #[inline(always)]
    fn wide_pass<L: Lanes>(&self, lanes: L, queues: &mut Queues, stopped: &mut Queue<2>) {
        let (table, Queues { narrow, wide }) = (lanes.table(Side::Positive), queues);
        let high_part = |term: u128| (term >> LOW_BITS).min(HIGH_LIMIT.into()) as u64;
        // Only high parts are compared with the band. The low part of a new term may exceed
        // 2^LOW_BITS, so the ceiling is lowered by 1.
        let (floor, ceiling) =
            (high_part(self.band.start), high_part(self.band.end).saturating_sub(1));
        let (len, mut kept, mut stopped_len, mut narrow_len) = (wide.len, 0, 0, narrow.len);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at = vector * L::WIDTH;
            let (mut low, mut tags) = (wide.load(lanes, 0, at), wide.load(lanes, 1, at));
            let (mut high, occupied) = (wide.load(lanes, 2, at), lanes.occupied(len - at));
            let mut under_ceiling = occupied;
            for _ in 0..ROUNDS_PER_PASS {
                under_ceiling &= lanes.bits(lanes.less(high, lanes.splat(ceiling)));
                // The low part decides the round. The high part stands for high·2^LOW_BITS, which
                // the round multiplies by multipliers/2^ROUND. The two parts then exchange carries.
                let multipliers;
                [low, tags, multipliers] = self.round(lanes, &table, [low, tags]);
                high = lanes.mul(high, multipliers);
                low =
                    lanes.add(low, lanes.shift_left(lanes.low_bits(high, ROUND), LOW_BITS - ROUND));
                high = lanes.add(lanes.shift_right(high, ROUND), lanes.shift_right(low, LOW_BITS));
                low = lanes.low_bits(low, LOW_BITS);
            }
            let below = under_ceiling & lanes.bits(lanes.less(high, lanes.splat(floor)));
            let is_narrow = under_ceiling & !below & lanes.bits(lanes.less(high, lanes.splat(1)));
            let leaving = occupied & !under_ceiling | below & !self.too_soon(lanes, tags);
            stopped_len = stopped.store(lanes, stopped_len, [low, tags], leaving);
            narrow_len = narrow.store(lanes, narrow_len, [low, tags], is_narrow);
            kept = wide.store(lanes, kept, [low, tags, high], under_ceiling & !below & !is_narrow);
        }
        (wide.len, stopped.len, narrow.len) = (kept, stopped_len, narrow_len);
    }
}
