//! Walking the starts that pass the sieves, until their parities show a witness.
//!
//! Parities depend only on the low bits of a term, so the lanes carry those and a height. Starts
//! of any size therefore cost the same.

use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::{Entry, InstructionSet, Kernel, Lanes, Queue, ROUND};
use crate::kernels::collatz::witnesses::COARSE_DOUBLING;

/// A term enters the lanes as high·2^`LOW_BITS` + low. The first pass uses up `low`...
const LOW_BITS: u32 = 3 * ROUND;

/// ...and leaves 64 true bits of the term, which are enough for passes of so many halvings.
const LATER_PASSES: [u32; 2] = [2 * ROUND, 3 * ROUND];

/// A walk's tag holds its *slack*, which is its height plus the margin, and above that the offset
/// of its start.
const SLACK_BITS: u32 = 24;

/// Up to 64 starts of one residue class.
#[derive(Clone, Copy, Debug)]
pub struct Candidates {
    /// Bit i stands for the start at `offset` + i·2^`bits`, whose term is now `term` + i·`power`.
    pub open: u64,
    pub offset: u64,
    pub bits: u32,
    pub term: u128,
    pub power: u64,
    pub slack: i32,
}

pub struct Pursuit {
    instructions: InstructionSet,
    side: Side,
    first: u128,
    /// The low part of each term, its tag, and the high part.
    queue: Queue<3>,
    walked: u64,
    /// The starts in which the lanes saw no witness.
    pub survivors: Vec<u128>,
}

impl Pursuit {
    /// For starts at offsets from `first`.
    pub fn new(instructions: InstructionSet, side: Side, first: u128) -> Self {
        Self { instructions, side, first, queue: Queue::new(), walked: 0, survivors: Vec::new() }
    }

    /// Walks `batch`, and returns the number of its starts.
    pub fn walk(&mut self, batch: &[Candidates]) -> u64 {
        self.instructions.run(Pursuing { pursuit: self, batch });
        std::mem::take(&mut self.walked)
    }

    #[inline(always)]
    fn enqueue(&mut self, Candidates { mut open, offset, bits, term, power, slack }: Candidates) {
        let (low, high) = (term as u64 % (1 << LOW_BITS), (term >> LOW_BITS) as u64);
        let (tag, tag_stride) = (offset << SLACK_BITS | slack as u64, 1 << (bits + SLACK_BITS));
        self.queue.extend(std::iter::from_fn(|| {
            let index = (open != 0).then(|| u64::from(open.trailing_zeros()))?;
            open &= open - 1;
            Some([low + index * power, tag + index * tag_stride, high])
        }));
    }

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
        pass::<L, { LATER_PASSES[0] }>(lanes, &table, queue);
        pass::<L, { LATER_PASSES[1] }>(lanes, &table, queue);
        let offsets = queue.drain().map(|[_, tag, _]| tag >> SLACK_BITS);
        self.survivors.extend(offsets.map(|offset| self.first + u128::from(offset)));
    }
}

#[inline(always)]
fn pass<L: Lanes, const HALVINGS: u32>(lanes: L, table: &L::Table, queue: &mut Queue<3>) {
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

struct Pursuing<'a> {
    pursuit: &'a mut Pursuit,
    batch: &'a [Candidates],
}

impl Kernel for Pursuing<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let mut batch = self.batch.iter();
        while batch.len() > 0 {
            while self.pursuit.queue.room() >= u64::BITS as usize
                && let Some(&candidates) = batch.next()
            {
                self.pursuit.enqueue(candidates);
            }
            self.pursuit.flush(lanes);
        }
    }
}

/// The heights of one vector of walks, during a pass.
struct Heights<L: Lanes> {
    offsets: L::Vector,
    slack: L::Vector,
    settled: u32,
}

impl<L: Lanes> Heights<L> {
    #[inline(always)]
    fn new(lanes: L, tags: L::Vector) -> Self {
        let offsets = lanes.and(tags, lanes.splat(u64::MAX << SLACK_BITS));
        Self { offsets, slack: lanes.low_bits(tags, SLACK_BITS), settled: 0 }
    }

    #[inline(always)]
    fn jump(&mut self, lanes: L, entry: Entry<L::Vector>) {
        let fall = lanes.splat((L::HALVINGS as u64 * COARSE_DOUBLING as u64).wrapping_neg());
        self.settled |= lanes.bits(lanes.less(self.slack, entry.depth));
        self.slack = lanes.add(lanes.add(self.slack, fall), entry.rise);
    }

    #[inline(always)]
    fn store(
        self,
        lanes: L,
        queue: &mut Queue<3>,
        at: usize,
        terms: L::Vector,
        remaining: usize,
    ) -> usize {
        let open = lanes.occupied(remaining) & !self.settled;
        queue.store(lanes, at, [terms, lanes.add(self.offsets, self.slack)], open)
    }
}
