//! Follows many positive terms of 3n+1 at once, until each term leaves a range called the *band*.
//!
//! Each term is held in a *lane*, which is one 64-bit element of a vector. Terms advance in
//! *rounds* of 12 halvings. Each iteration of the outer loop below is a *pass*:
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
//! For example, let the band begin at 65536. The first round takes 100000 to 220. That is below the
//! band, so 220 is reported, with 14 steps of the standard rule (n/2 or 3n+1). The same round takes
//! 100015 to 160208, which is still inside. The second round takes 160208 to 3169, which is
//! reported with 36 steps. The caller looks up the remaining steps to 1.
//!
//! The outline above has one queue, but the code has two: one for narrow terms and one for wide
//! terms. A *narrow* term is held in one lane, and must be below [`NARROW_LIMIT`]. A *wide* term is
//! split into a low and a high part, which take a lane each. Each pass works on the longer queue. A
//! narrow term becomes wide when it reaches `NARROW_LIMIT`, which is 2^55. A wide term becomes
//! narrow only when its high part is 0, that is, below 2^54. A wide term always takes all three
//! rounds of a pass, even if it leaves the band earlier.

use core::ops::Range;

use super::{InstructionSet, Kernel, Lanes, Queue, ROUND};
use crate::kernels::collatz::table::TAIL_LIMIT;
use crate::kernels::collatz::word::NARROW_LIMIT;
use crate::kernels::collatz::{Counting, Side};

/// Each term is stored with a `u64` called its *tag*. This many low bits of the tag hold the number
/// of steps so far. The high bits hold the index that identifies the term.
const STEP_BITS: u32 = 32;

/// The number of rounds that a pass takes before it writes the terms back to the queue.
///
/// With more rounds, less time would be spent on rewriting the queue. But more time would be wasted
/// on lanes whose terms have already left the band. Benchmark: `surveys -- histogram`.
const ROUNDS_PER_PASS: u32 = 3;

/// The number of bits in the low part of a wide term. A wide term equals high·2^`LOW_BITS` + low,
/// with high ≥ 1. After the 36 halvings of a pass, it is still at least 2^18. So the term cannot
/// reach 1 in the middle of a pass.
const LOW_BITS: u32 = 54;

/// The high part of a wide term must be below this limit. A round multiplies the high part by up to
/// 3^12, and the product must fit a lane.
const HIGH_LIMIT: u64 = 1 << 44;

/// A batch of terms to follow. Term i is `base` + `offsets[i]`. The index that identifies it is
/// `first_index` + i. `steps` is the number of steps that each term has already taken.
#[derive(Clone, Copy, Debug)]
pub struct TermGroup<'a, V> {
    pub base: u128,
    pub offsets: &'a [V],
    pub first_index: usize,
    pub steps: u64,
}

/// A report about a term that was outside the band at the end of a round. A term that is too large
/// for two lanes counts as above the band.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    /// The index that the term was given in [`TermGroup`].
    pub index: usize,
    /// The term, if it is narrow and below the band. `None` if it is wide or above the band. If the
    /// caller needs more information in that case, it must follow the trajectory again from the
    /// beginning, without this module.
    pub term: Option<u64>,
    pub steps: u64,
}

/// The settings for following terms until they leave a band.
#[derive(Clone, Debug)]
pub struct Descent {
    pub counting: Counting,
    /// The terms are followed while they are in this range. The range must begin at 2^12 or above,
    /// so that a term cannot reach 1 in the middle of a round.
    pub band: Range<u128>,
    /// A search for long trajectories has no use for the terms that fall quickly. So if a term
    /// falls below the band in fewer steps than this, it is not reported.
    pub min_steps: u64,
}

impl Descent {
    /// Returns the settings for following each term until it is below [`TAIL_LIMIT`]. From there,
    /// the function `tail` can look up the remaining steps to 1.
    pub fn to_tails(counting: Counting) -> Self {
        Self { counting, band: TAIL_LIMIT.into()..u128::MAX, min_steps: 0 }
    }

    /// Follows all the `terms`, and reports each [`Exit`] from the band, except those that
    /// `min_steps` rules out. The reports come in no particular order. A term beyond 2^98 is too
    /// large for two lanes, and is reported as if it were above the band.
    #[inline]
    pub fn run<'a, V: Copy + Into<u64> + 'a>(
        self,
        instructions: InstructionSet,
        terms: impl Iterator<Item = TermGroup<'a, V>>,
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

/// The terms that are still being followed. The total length of the two queues never exceeds the
/// capacity of one queue. So there is always room to move a term from one queue to the other.
struct Queues {
    /// Each row is a term and its tag.
    narrow: Queue<2>,
    /// Each row is the low part of a term, its tag and its high part.
    wide: Queue<3>,
}

impl Queues {
    /// Returns the number of terms that can still be added to the two queues together.
    #[inline(always)]
    fn room(&self) -> usize {
        self.narrow.room() - self.wide.len
    }

    /// Moves terms from the front of `terms` into a queue, until the queues are full or `terms` is
    /// empty. `terms.base` alone decides which queue is used.
    #[inline(always)]
    fn fill<V: Copy + Into<u64>>(&mut self, terms: &mut TermGroup<'_, V>) {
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
    I: Iterator<Item = TermGroup<'a, V>>,
    F: FnMut(Exit),
{
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        let mut queues = Queues { narrow: Queue::new(), wide: Queue::new() };
        // `stopped` receives the terms that leave a queue during a pass. `pending` is the batch
        // from which new terms are taken.
        let (mut stopped, mut pending) = (Queue::new(), self.terms.next());
        let floor = self.descent.narrow_band().start;
        loop {
            // New terms are added before each pass. Otherwise the last passes of each batch would
            // work on only the few terms that have long trajectories.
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

    /// Takes one round in every lane. A round consists of one or two *jumps*, each of which takes
    /// several halvings by one look-up. Returns the new terms, their updated tags, and the
    /// multiplier of the whole round. That multiplier is 3^k, where k is the number of halvings
    /// that began at an odd term.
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
        // Halving an odd term counts as two steps under the standard rule, and as one step under
        // the shortcut rule. So `odd_steps` is added through a mask. `Counting::steps` adds its
        // second argument to its first only under the standard rule. `steps(0, u64::MAX)` therefore
        // gives the mask: all ones for the standard rule, and zero for the shortcut rule.
        let counted = lanes.and(odd_steps, lanes.splat(self.counting.steps(0, u64::MAX)));
        [terms, lanes.add(lanes.add(tags, lanes.splat(ROUND.into())), counted), multipliers]
    }

    /// Returns a bit mask of the lanes whose number of steps is less than `min_steps`.
    #[inline(always)]
    fn too_soon<L: Lanes>(&self, lanes: L, tags: L::Vector) -> u32 {
        let min_steps = lanes.splat(self.min_steps.min(1 << STEP_BITS));
        lanes.bits(lanes.less(lanes.low_bits(tags, STEP_BITS), min_steps))
    }

    /// Advances every narrow term by up to [`ROUNDS_PER_PASS`] rounds. A term that leaves the
    /// narrow part of the band moves to `stopped`. But a term that falls below the band is
    /// discarded if its number of steps is less than `min_steps`.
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

    /// Advances every wide term by [`ROUNDS_PER_PASS`] rounds. A term whose high part has become 0
    /// moves to the narrow queue. A term that leaves the band moves to `stopped`. But a term that
    /// falls below the band is discarded if its number of steps is less than `min_steps`.
    #[inline(always)]
    fn wide_pass<L: Lanes>(&self, lanes: L, queues: &mut Queues, stopped: &mut Queue<2>) {
        let (table, Queues { narrow, wide }) = (lanes.table(Side::Positive), queues);
        let high_part = |term: u128| (term >> LOW_BITS).min(HIGH_LIMIT.into()) as u64;
        // Only the high parts are compared with the band. `fill` adds an offset to the low part
        // without carrying, so the high part of a new term may be 1 too small. To allow for that,
        // `ceiling` is 1 less than the high part of the band's upper end.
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
                // The low part alone decides which halvings begin at an odd term. The round turns
                // high·2^LOW_BITS into high·multipliers·2^(LOW_BITS - ROUND). So the lowest `ROUND`
                // bits of high·multipliers belong to the low part, and are added there. The bits of
                // the low part from `LOW_BITS` upwards are then carried into the high part.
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
