//! Searches for witnesses of the starts that pass the sieves, for 96 more halvings in vector lanes.
//!
//! A witness is a smaller number whose trajectory meets that of the start, and `witnesses.rs` finds
//! one from parities alone. Parities depend only on the low bits of a term. So a lane holds those
//! bits, and a start of any size costs the same.
//!
//! A lane also holds the term's *slack*: its height above the start (a base-2 logarithm), plus a
//! margin for error. The jump table gives the *depth* of the lowest possible witness below the
//! term. If the depth is greater than the slack, that witness is below the start, and the start is
//! dropped.
//!
//! For example, four halvings take 39 to 67. Three of them are odd, so the height is
//! 3·log2(3) - 4 = 0.75. The next four halvings lead to 38, and show that 25 also steps to 38. The
//! depth of 25 below 67 is 1.42. That is greater than 0.75, so 25 is a witness of 39.

use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::{InstructionSet, Kernel, LaneJump, Lanes, Queue, ROUND};
use crate::kernels::collatz::witnesses::COARSE_DOUBLING;

/// A term enters the lanes as high·2^`LOW_BITS` + low. The first pass takes `LOW_BITS` halvings,
/// which depend only on the low part. It then adds the parts, which gives the low 64 bits of the
/// new term.
const LOW_BITS: u32 = 3 * ROUND;

/// The numbers of halvings in the later passes. Each halving uses up one of the 64 correct bits, so
/// their sum must not exceed 64.
const LATER_PASSES: [u32; 2] = [2 * ROUND, 3 * ROUND];

/// Each term has a *tag*. Its low `SLACK_BITS` bits hold the slack. The rest is the offset of the
/// start from the first start of the range.
const SLACK_BITS: u32 = 24;

/// Up to 64 starts of one residue class.
#[derive(Clone, Copy, Debug)]
pub struct Candidates {
    /// Bit i is set if the start at `offset` + i·2^`bits` has passed the sieves. The current term
    /// of that start is `term` + i·`power`.
    pub passing: u64,
    pub offset: u64,
    pub bits: u32,
    pub term: u128,
    pub power: u64,
    pub slack: i32,
}

/// A search for witnesses among the starts of one range.
pub struct WitnessSearch {
    instructions: InstructionSet,
    side: Side,
    /// The start from which offsets are measured.
    first: u128,
    /// Each row is the low part of a term, its tag and its high part.
    queue: Queue<3>,
    /// The number of starts of the current batch that have been searched.
    walked: u64,
    /// The starts for which the lanes found no witness.
    pub survivors: Vec<u128>,
}

impl WitnessSearch {
    /// Prepares a search among starts that are given as offsets from `first`.
    pub fn new(instructions: InstructionSet, side: Side, first: u128) -> Self {
        Self { instructions, side, first, queue: Queue::new(), walked: 0, survivors: Vec::new() }
    }

    /// Searches the starts of `batch`, and adds those without a witness to `survivors`. Returns the
    /// number of starts searched.
    pub fn walk(&mut self, batch: &[Candidates]) -> u64 {
        self.instructions.run(SearchKernel { search: self, batch });
        std::mem::take(&mut self.walked)
    }

    /// Adds one row to the queue for each start that has passed the sieves.
    #[inline(always)]
    fn enqueue(
        &mut self,
        Candidates { mut passing, offset, bits, term, power, slack }: Candidates,
    ) {
        let (low, high) = (term as u64 % (1 << LOW_BITS), (term >> LOW_BITS) as u64);
        let (tag, tag_stride) = (offset << SLACK_BITS | slack as u64, 1 << (bits + SLACK_BITS));
        self.queue.extend(std::iter::from_fn(|| {
            let index = (passing != 0).then(|| u64::from(passing.trailing_zeros()))?;
            passing &= passing - 1;
            Some([low + index * power, tag + index * tag_stride, high])
        }));
    }

    /// Takes all three passes over the queue, and moves the starts that remain to `survivors`.
    #[inline(always)]
    fn flush<L: Lanes>(&mut self, lanes: L) {
        let (queue, table) = (&mut self.queue, lanes.table(self.side));
        let (len, mut kept) = (queue.len, 0);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at = vector * L::WIDTH;
            let mut low = queue.load(lanes, 0, at);
            let mut high = lanes.add(queue.load(lanes, 2, at), lanes.shift_right(low, LOW_BITS));
            let mut heights = Heights::<L>::new(lanes, queue.load(lanes, 1, at));
            low = lanes.low_bits(low, LOW_BITS);
            for _ in 0..LOW_BITS / L::HALVINGS {
                let entry = lanes.look_up(&table, low);
                (low, high) = (lanes.jump(low, entry), lanes.mul(high, entry.multiplier));
                heights.jump(lanes, entry);
            }
            kept = heights.store(lanes, queue, kept, lanes.add(high, low), len - at);
        }
        self.walked += len as u64;
        queue.len = kept;
        later_pass::<L, { LATER_PASSES[0] }>(lanes, &table, queue);
        later_pass::<L, { LATER_PASSES[1] }>(lanes, &table, queue);
        let offsets = queue.drain().map(|[_, tag, _]| tag >> SLACK_BITS);
        self.survivors.extend(offsets.map(|offset| self.first + u128::from(offset)));
    }
}

/// Advances every term in the queue by `HALVINGS` halvings, and removes those that show a witness.
#[inline(always)]
fn later_pass<L: Lanes, const HALVINGS: u32>(lanes: L, table: &L::Table, queue: &mut Queue<3>) {
    let (len, mut kept) = (queue.len, 0);
    for vector in 0..len.div_ceil(L::WIDTH) {
        let at = vector * L::WIDTH;
        let mut terms = queue.load(lanes, 0, at);
        let mut heights = Heights::<L>::new(lanes, queue.load(lanes, 1, at));
        for _ in 0..HALVINGS / L::HALVINGS {
            let entry = lanes.look_up(table, terms);
            terms = lanes.jump(terms, entry);
            heights.jump(lanes, entry);
        }
        kept = heights.store(lanes, queue, kept, terms, len - at);
    }
    queue.len = kept;
}

/// The arguments of [`WitnessSearch::walk`], as a [`Kernel`].
struct SearchKernel<'a> {
    search: &'a mut WitnessSearch,
    batch: &'a [Candidates],
}

impl Kernel for SearchKernel<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let mut batch = self.batch.iter();
        while batch.len() > 0 {
            while self.search.queue.room() >= u64::BITS as usize
                && let Some(&candidates) = batch.next()
            {
                self.search.enqueue(candidates);
            }
            self.search.flush(lanes);
        }
    }
}

/// The unpacked tags of one vector of terms, during a pass.
struct Heights<L: Lanes> {
    offsets: L::Vector,
    slack: L::Vector,
    /// One bit for each lane in which a witness has been found.
    settled: u32,
}

impl<L: Lanes> Heights<L> {
    #[inline(always)]
    fn new(lanes: L, tags: L::Vector) -> Self {
        let offsets = lanes.and(tags, lanes.splat(u64::MAX << SLACK_BITS));
        Self { offsets, slack: lanes.low_bits(tags, SLACK_BITS), settled: 0 }
    }

    /// Checks whether the jump shows a witness, and then adds the jump's change of height to the
    /// slack.
    #[inline(always)]
    fn jump(&mut self, lanes: L, entry: LaneJump<L::Vector>) {
        let fall = lanes.splat((L::HALVINGS as u64 * COARSE_DOUBLING as u64).wrapping_neg());
        self.settled |= lanes.bits(lanes.less(self.slack, entry.depth));
        self.slack = lanes.add(lanes.add(self.slack, fall), entry.rise);
    }

    /// Writes the lanes that have no witness back to the queue, beginning at the row `at`. Returns
    /// the index after the last row written.
    #[inline(always)]
    fn store(
        self,
        lanes: L,
        queue: &mut Queue<3>,
        at: usize,
        terms: L::Vector,
        remaining: usize,
    ) -> usize {
        let unsettled = lanes.occupied(remaining) & !self.settled;
        queue.store(lanes, at, [terms, lanes.add(self.offsets, self.slack)], unsettled)
    }
}
