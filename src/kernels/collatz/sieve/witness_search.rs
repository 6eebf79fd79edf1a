//! The third stage of the sieve. It receives the starts that the first two stages did not drop, and
//! follows each for up to 96 more halvings with vector instructions.
//!
//! To find the possible witnesses, `witnesses.rs` needs only the pattern of odd and even terms.
//! That pattern depends only on the low bits of a term. So each lane holds only low bits, and the
//! cost does not depend on the size of the start.
//!
//! Each lane also holds its *rise*, the height that its odd steps have added. All the lanes have
//! taken the same number of halvings, so the rise gives the term's height. The table of jumps holds
//! each jump's *depth*, which is the height of the current term minus that of the jump's lowest
//! possible witness. If that witness is below the barrier, the start is dropped.
//!
//! For example, four halvings take 39 to 67. Three of them are odd, so the height of 67 is about
//! 3·log2(3) - 4 = 0.75. The next jump of four halvings takes 67 to 38. One halving also takes 25
//! to 38, so 25 is a possible witness. The depth is the height of 67 above 25, which is 1.42. That
//! is greater than 0.75, so 25 is below the start 39, which is the barrier of verification.
//!
//! The 96 halvings are taken in three *passes* over a queue of terms. Each pass removes the
//! starts that it drops.

use super::{MAX_BITS, Sieve};
use crate::kernels::collatz::lanes::{InstructionSet, Kernel, LaneJump, Lanes, Queue, ROUND};
use crate::kernels::collatz::witnesses::coarse_height;

/// The number of halvings in the first pass.
///
/// A term enters the queue in two parts, as high·2^`LOW_BITS` + low. The halvings of the first pass
/// depend only on the low part. Each halving divides high·2^`LOW_BITS` by 2, and each halving of an
/// odd term also multiplies it by 3. So after the pass, that part is high times a power of 3. The
/// pass ends by adding the two parts, which gives the low 64 bits of the new term.
const LOW_BITS: u32 = 3 * ROUND;

/// The numbers of halvings in the second and third passes.
///
/// Only the low 64 bits of a term are known after the first pass, and each halving uses up one of
/// those bits. So the two passes together must not exceed 64 halvings. Benchmark:
/// `surveys -- verify`.
const LATER_PASSES: [u32; 2] = [2 * ROUND, 3 * ROUND];

/// No pass has more than three rounds, and no round has more than two jumps.
const MAX_JUMPS_PER_PASS: usize = 6;

/// Each term is stored with a `u64`, called its *tag*. This many high bits of the tag hold the
/// *offset*, which is the distance from the beginning of the range to the term's start.
pub const OFFSET_BITS: u32 = 40;

/// The other bits of the tag hold the rise.
const RISE_BITS: u32 = u64::BITS - OFFSET_BITS;

// `enqueue` adds up to 63 times a power of 3 to a low part, and the sum must fit a lane.
const _: () = assert!(63 * 3u128.pow(MAX_BITS) + (1 << LOW_BITS) <= u64::MAX as u128);

/// Up to 64 starts that have the same residue mod 2^`bits`. Each has already taken `bits` halvings.
///
/// The start with index i has the offset `offset` + i·2^`bits`. Its current term is
/// `term` + i·`power`.
#[derive(Clone, Copy, Debug)]
pub struct Candidates {
    /// Bit i is set if the start with index i has passed the first two stages. Only those starts
    /// are searched.
    pub passing: u64,
    pub offset: u64,
    pub bits: u32,
    pub term: u128,
    pub power: u64,
    /// The rise, which is the same for all these terms.
    pub rise: i32,
}

/// A search for witnesses among the starts of one range.
pub struct WitnessSearch<'a> {
    instructions: InstructionSet,
    sieve: &'a Sieve,
    /// The start from which offsets are measured.
    first: u128,
    /// Before the first pass, each row is the low part of a term, its tag and its high part. After
    /// that pass, the first element holds the known low bits of the term, and the third is unused.
    queue: Queue<3>,
    /// The number of starts searched so far in the current batch.
    walked: u64,
    /// The starts that the search has not dropped.
    pub survivors: Vec<u128>,
}

impl<'a> WitnessSearch<'a> {
    /// Prepares a search. The starts will be given as offsets from `first`.
    pub fn new(instructions: InstructionSet, sieve: &'a Sieve, first: u128) -> Self {
        Self { instructions, sieve, first, queue: Queue::new(), walked: 0, survivors: Vec::new() }
    }

    /// Searches the starts of `batch`, and adds those that are not dropped to `survivors`.
    /// Returns the number of starts searched.
    pub fn walk(&mut self, batch: &[Candidates]) -> u64 {
        self.instructions.run(SearchKernel { search: self, batch });
        std::mem::take(&mut self.walked)
    }

    /// Adds one row to the queue for each start whose bit is set in `passing`.
    #[inline(always)]
    fn enqueue(&mut self, Candidates { mut passing, offset, bits, term, power, rise }: Candidates) {
        let (low, high) = (term as u64 % (1 << LOW_BITS), (term >> LOW_BITS) as u64);
        let (tag, tag_stride) = (offset << RISE_BITS | rise as u64, 1 << (bits + RISE_BITS));
        self.queue.extend(std::iter::from_fn(|| {
            let index = (passing != 0).then(|| u64::from(passing.trailing_zeros()))?;
            passing &= passing - 1;
            Some([low + index * power, tag + index * tag_stride, high])
        }));
    }

    /// Takes all three passes over the queue, and moves the starts that remain to `survivors`.
    #[inline(always)]
    fn flush<L: Lanes>(&mut self, lanes: L) {
        let (queue, table) = (&mut self.queue, lanes.table(self.sieve.side));
        let thresholds = thresholds::<L>(self.sieve, 0);
        let (len, mut kept) = (queue.len, 0);
        for vector in 0..len.div_ceil(L::WIDTH) {
            let at = vector * L::WIDTH;
            let mut low = queue.load(lanes, 0, at);
            // `enqueue` may have left more than `LOW_BITS` bits in the low part. Carry the extra
            // bits into the high part.
            let mut high = lanes.add(queue.load(lanes, 2, at), lanes.shift_right(low, LOW_BITS));
            let mut heights = Heights::<L>::new(lanes, queue.load(lanes, 1, at));
            low = lanes.low_bits(low, LOW_BITS);
            for &threshold in &thresholds[..(LOW_BITS / L::HALVINGS) as usize] {
                let entry = lanes.look_up(&table, low);
                (low, high) = (lanes.jump(low, entry), lanes.mul(high, entry.multiplier));
                heights.jump(lanes, entry, threshold);
            }
            kept = heights.store(lanes, queue, kept, lanes.add(high, low), len - at);
        }
        self.walked += len as u64;
        queue.len = kept;
        later_pass::<L, { LATER_PASSES[0] }>(lanes, &table, queue, self.sieve, LOW_BITS);
        let taken = LOW_BITS + LATER_PASSES[0];
        later_pass::<L, { LATER_PASSES[1] }>(lanes, &table, queue, self.sieve, taken);
        let offsets = queue.drain().map(|[_, tag, _]| tag >> RISE_BITS);
        self.survivors.extend(offsets.map(|offset| self.first + u128::from(offset)));
    }
}

/// Returns a threshold for each jump of a pass. A start is dropped if its rise minus the jump's
/// depth is below the threshold. `taken` is the number of halvings in the earlier passes.
#[inline(always)]
fn thresholds<L: Lanes>(sieve: &Sieve, taken: u32) -> [u64; MAX_JUMPS_PER_PASS] {
    std::array::from_fn(|jump| {
        let halvings = sieve.bits + taken + jump as u32 * L::HALVINGS;
        (sieve.barrier.level(halvings + L::HALVINGS) - coarse_height(0, halvings)) as u64
    })
}

/// Advances every term in the queue by `HALVINGS` halvings, and removes the dropped starts.
#[inline(always)]
fn later_pass<L: Lanes, const HALVINGS: u32>(
    lanes: L,
    table: &L::Table,
    queue: &mut Queue<3>,
    sieve: &Sieve,
    taken: u32,
) {
    let thresholds = thresholds::<L>(sieve, taken);
    let (len, mut kept) = (queue.len, 0);
    for vector in 0..len.div_ceil(L::WIDTH) {
        let at = vector * L::WIDTH;
        let mut terms = queue.load(lanes, 0, at);
        let mut heights = Heights::<L>::new(lanes, queue.load(lanes, 1, at));
        for &threshold in &thresholds[..(HALVINGS / L::HALVINGS) as usize] {
            let entry = lanes.look_up(table, terms);
            terms = lanes.jump(terms, entry);
            heights.jump(lanes, entry, threshold);
        }
        kept = heights.store(lanes, queue, kept, terms, len - at);
    }
    queue.len = kept;
}

/// The arguments of [`WitnessSearch::walk`], as a [`Kernel`].
struct SearchKernel<'a, 's> {
    search: &'a mut WitnessSearch<'s>,
    batch: &'a [Candidates],
}

impl Kernel for SearchKernel<'_, '_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let mut batch = self.batch.iter();
        while batch.len() > 0 {
            // One `Candidates` adds up to 64 rows.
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
    rise: L::Vector,
    /// One bit for each lane whose start has been dropped.
    dropped: u32,
}

impl<L: Lanes> Heights<L> {
    /// Splits each tag into its offset and its rise. The offset stays in the high bits.
    #[inline(always)]
    fn new(lanes: L, tags: L::Vector) -> Self {
        let offsets = lanes.and(tags, lanes.splat(u64::MAX << RISE_BITS));
        Self { offsets, rise: lanes.low_bits(tags, RISE_BITS), dropped: 0 }
    }

    /// Drops the lanes in which the jump goes below the barrier, and adds the jump's rise.
    #[inline(always)]
    fn jump(&mut self, lanes: L, entry: LaneJump<L::Vector>, threshold: u64) {
        let min_rise = lanes.add(entry.depth, lanes.splat(threshold));
        self.dropped |= lanes.bits(lanes.less(self.rise, min_rise));
        self.rise = lanes.add(self.rise, entry.rise);
    }

    /// Writes back the lanes that were not dropped. They go into the queue, beginning at
    /// the row `at`. Returns the index after the last row written.
    ///
    /// `remaining` counts the rows from this vector's first row to the end of the queue. If it is
    /// less than the number of lanes, the extra lanes are ignored.
    #[inline(always)]
    fn store(
        self,
        lanes: L,
        queue: &mut Queue<3>,
        at: usize,
        terms: L::Vector,
        remaining: usize,
    ) -> usize {
        let kept = lanes.occupied(remaining) & !self.dropped;
        queue.store(lanes, at, [terms, lanes.add(self.offsets, self.rise)], kept)
    }
}
