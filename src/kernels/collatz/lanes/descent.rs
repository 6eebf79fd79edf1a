//! Following many positive terms in vector lanes until each leaves a band.
//!
//! Terms below [`NARROW_LIMIT`] fill one lane and wait in one queue. Larger ones fill two lanes and
//! wait in another. Each pass moves the longer queue on, and sorts its terms again.

use core::ops::Range;

use super::{InstructionSet, Kernel, Lanes, Queue, ROUND};
use crate::kernels::collatz::table::TAIL_LIMIT;
use crate::kernels::collatz::word::NARROW_LIMIT;
use crate::kernels::collatz::{Counting, Side};

/// A term's tag holds its steps, and above them its index.
const STEP_BITS: u32 = 32;

/// More rounds would spend less on packing the queue, and more on lanes that have stopped.
const ROUNDS_PER_PASS: u32 = 3;

/// A wide term is high·2^this + low. So it stays above 2^18 for a pass, and passes no 1.
const LOW_BITS: u32 = 54;

/// `high` must be below this for its product with 3^12 to fit.
const HIGH_LIMIT: u64 = 1 << 44;

/// The terms `base` + offset, with indices from `first_index`, each so many `steps` from its start.
#[derive(Clone, Copy, Debug)]
pub struct Terms<'a, V> {
    pub base: u128,
    pub offsets: &'a [V],
    pub first_index: usize,
    pub steps: u64,
}

/// Where a term left the band, at the end of a round.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub index: usize,
    /// The term, if it is below the band and narrow.
    pub term: Option<u64>,
    pub steps: u64,
}

#[derive(Clone, Debug)]
pub struct Descent {
    pub counting: Counting,
    /// It must begin at 2^12 or above, so that no round passes 1.
    pub band: Range<u128>,
    /// Terms that fall below the band in fewer steps than this are not reported.
    pub least_steps: u64,
}

impl Descent {
    pub fn to_tails(counting: Counting) -> Self {
        Self { counting, band: TAIL_LIMIT.into()..u128::MAX, least_steps: 0 }
    }

    /// Reports the exits in any order. A term beyond 2^98 counts as above the band.
    #[inline]
    pub fn run<'a, V: Copy + Into<u64> + 'a>(
        self,
        instructions: InstructionSet,
        terms: impl Iterator<Item = Terms<'a, V>>,
        report: impl FnMut(Exit),
    ) {
        instructions.run(Descending { descent: self, terms, report });
    }
}

struct Descending<I, F> {
    descent: Descent,
    terms: I,
    report: F,
}

/// Rows of a term or its low part, its tag, and its high part. Together they never fill one queue.
struct Queues {
    narrow: Queue<2>,
    wide: Queue<3>,
}

impl Queues {
    #[inline(always)]
    fn room(&self) -> usize {
        self.narrow.room() - self.wide.len
    }

    /// Takes as many of `terms` as there is room for.
    #[inline(always)]
    fn fill<V: Copy + Into<u64>>(&mut self, terms: &mut Terms<'_, V>) {
        let taken: &[V];
        (taken, terms.offsets) = terms.offsets.split_at(self.room().min(terms.offsets.len()));
        let (lows, tags): (&mut [u64], &mut [u64]);
        if terms.base < NARROW_LIMIT.into() {
            [lows, tags] = self.narrow.grow(taken.len());
            lows.fill(terms.base as u64);
        } else {
            let highs: &mut [u64];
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

impl<'a, V, I, F> Kernel for Descending<I, F>
where
    V: Copy + Into<u64> + 'a,
    I: Iterator<Item = Terms<'a, V>>,
    F: FnMut(Exit),
{
    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        let mut queues = Queues { narrow: Queue::new(), wide: Queue::new() };
        let (mut stopped, mut pending): (Queue<2>, _) = (Queue::new(), self.terms.next());
        let floor: u64 = self.descent.narrow_band().start;
        loop {
            // Topping up the stragglers with new terms keeps every pass long.
            while let Some(terms) = pending.as_mut().filter(|_| queues.room() > 0) {
                queues.fill(terms);
                if terms.offsets.is_empty() {
                    pending = self.terms.next();
                }
            }
            let is_narrow: bool = queues.narrow.len >= queues.wide.len;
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
    #[inline(always)]
    fn narrow_band(&self) -> Range<u64> {
        let floor: u64 = self.band.start.min(NARROW_LIMIT.into()) as u64;
        floor..self.band.end.clamp(floor.into(), NARROW_LIMIT.into()) as u64
    }

    /// One round of `terms`: what they become, their tags, and the multipliers.
    #[inline(always)]
    fn round<L: Lanes>(
        &self,
        lanes: L,
        table: &L::Table,
        [terms, tags]: [L::Vector; 2],
    ) -> [L::Vector; 3] {
        let first = lanes.look_up(table, terms);
        let (mut terms, mut odd_steps) = (lanes.jump(terms, first), first.odd_steps);
        let mut multipliers: L::Vector = first.multiplier;
        for _ in 1..ROUND / L::HALVINGS {
            let entry = lanes.look_up(table, terms);
            (terms, odd_steps) = (lanes.jump(terms, entry), lanes.add(odd_steps, entry.odd_steps));
            multipliers = lanes.mul(multipliers, entry.multiplier);
        }
        let counted = lanes.and(odd_steps, lanes.splat(self.counting.steps(0, u64::MAX)));
        [terms, lanes.add(lanes.add(tags, lanes.splat(ROUND.into())), counted), multipliers]
    }

    /// The lanes whose steps are too few to report.
    #[inline(always)]
    fn too_soon<L: Lanes>(&self, lanes: L, tags: L::Vector) -> u32 {
        let least: L::Vector = lanes.splat(self.least_steps.min(1 << STEP_BITS));
        lanes.bits(lanes.less(lanes.low_bits(tags, STEP_BITS), least))
    }

    /// Moves the terms on, and those that leave the narrow band and matter to `stopped`.
    #[inline(always)]
    fn narrow_pass<L: Lanes>(&self, lanes: L, narrow: &mut Queue<2>, stopped: &mut Queue<2>) {
        let (table, band) = (lanes.table(Side::Positive), self.narrow_band());
        let (len, mut kept, mut out): (usize, usize, usize) = (narrow.len, 0, 0);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at: usize = vector * L::WIDTH;
            let (mut terms, mut tags) = (narrow.load(lanes, 0, at), narrow.load(lanes, 1, at));
            for _ in 0..ROUNDS_PER_PASS {
                let [next, counted, _] = self.round(lanes, &table, [terms, tags]);
                let inside: L::Mask = lanes.within(terms, &band);
                (terms, tags) =
                    (lanes.select(inside, next, terms), lanes.select(inside, counted, tags));
            }
            let (occupied, inside) =
                (lanes.occupied(len - at), lanes.bits(lanes.within(terms, &band)));
            let below: u32 = lanes.bits(lanes.within(terms, &(0..band.start)));
            let leaving: u32 = occupied & !inside & !(below & self.too_soon(lanes, tags));
            out = stopped.store(lanes, out, [terms, tags], leaving);
            kept = narrow.store(lanes, kept, [terms, tags], occupied & inside);
        }
        (narrow.len, stopped.len) = (kept, out);
    }

    /// Moves the terms on, those that have become narrow to their queue, and those that leave the
    /// band and matter to `stopped`.
    #[inline(always)]
    fn wide_pass<L: Lanes>(&self, lanes: L, queues: &mut Queues, stopped: &mut Queue<2>) {
        let (table, Queues { narrow, wide }) = (lanes.table(Side::Positive), queues);
        let high_part = |term: u128| (term >> LOW_BITS).min(HIGH_LIMIT.into()) as u64;
        // A low part may exceed 2^LOW_BITS when it enters, which the ceiling allows for.
        let (floor, ceiling) =
            (high_part(self.band.start), high_part(self.band.end).saturating_sub(1));
        let (len, mut kept, mut out, mut narrowed) = (wide.len, 0, 0, narrow.len);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at: usize = vector * L::WIDTH;
            let (mut low, mut tags) = (wide.load(lanes, 0, at), wide.load(lanes, 1, at));
            let (mut high, occupied) = (wide.load(lanes, 2, at), lanes.occupied(len - at));
            let mut under: u32 = occupied;
            for _ in 0..ROUNDS_PER_PASS {
                under &= lanes.bits(lanes.less(high, lanes.splat(ceiling)));
                let multipliers: L::Vector;
                [low, tags, multipliers] = self.round(lanes, &table, [low, tags]);
                high = lanes.mul(high, multipliers);
                low =
                    lanes.add(low, lanes.shift_left(lanes.low_bits(high, ROUND), LOW_BITS - ROUND));
                high = lanes.add(lanes.shift_right(high, ROUND), lanes.shift_right(low, LOW_BITS));
                low = lanes.low_bits(low, LOW_BITS);
            }
            let below: u32 = under & lanes.bits(lanes.less(high, lanes.splat(floor)));
            let is_narrow: u32 = under & !below & lanes.bits(lanes.less(high, lanes.splat(1)));
            let leaving: u32 = occupied & !under | below & !self.too_soon(lanes, tags);
            out = stopped.store(lanes, out, [low, tags], leaving);
            narrowed = narrow.store(lanes, narrowed, [low, tags], is_narrow);
            kept = wide.store(lanes, kept, [low, tags, high], under & !below & !is_narrow);
        }
        (wide.len, stopped.len, narrow.len) = (kept, out, narrowed);
    }
}
