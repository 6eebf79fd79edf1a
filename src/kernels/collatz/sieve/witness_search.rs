//! The third stage of the sieve. It receives the starts (first terms) that the first two stages did
//! not drop, and uses vector instructions to search for a witness of each start.
//!
//! A *witness* is a smaller number whose trajectory meets that of the start.
//!
//! The shortcut rule takes even n to n/2 and odd n to (3n+1)/2. Both cases divide by 2, so one such
//! step is called a *halving*. The search follows each trajectory for up to 96 more halvings. It
//! takes several halvings at once, as a *jump* that is looked up in a table.
//!
//! To find a witness, `witnesses.rs` needs only the pattern of odd and even terms. That pattern
//! depends only on the low bits of a term. So each *lane* (one element of a vector) holds only low
//! bits, and the cost does not depend on the size of the start.
//!
//! Sizes are compared as *heights*, which are base-2 logarithms. Each term has a *slack*: its
//! height minus the height of the start, plus a margin for error.
//!
//! From the pattern of odd and even terms in a jump, `witnesses.rs` finds a few numbers whose
//! trajectories meet one of those terms. Let m be the smallest such number for the next jump. The
//! table holds the jump's *depth*, which is the height of the current term minus the height of m.
//! If the depth is greater than the slack, then m is below the start. So m is a witness, and the
//! start is dropped.
//!
//! For example, four halvings take 39 to 67. Three of them begin at an odd term, so the height of
//! 67 above 39 is about 3·log2(3) - 4 = 0.75. The next jump of four halvings takes 67 to 38. One
//! halving also takes 25 to 38, so m is 25. The depth is the height of 67 above 25, which is 1.42.
//! That is greater than 0.75, so 25 is a witness of the start 39.
//!
//! The 96 halvings are taken in three *passes* over a queue of terms. Each pass removes the terms
//! for which it finds a witness.

use super::MAX_BITS;
use crate::kernels::collatz::Side;
use crate::kernels::collatz::lanes::{InstructionSet, Kernel, LaneJump, Lanes, Queue, ROUND};
use crate::kernels::collatz::witnesses::COARSE_DOUBLING;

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
/// those bits. So the two passes together must not exceed 64 halvings. To tune these values, run
/// `cargo bench --features cli --bench surveys -- verify`.
const LATER_PASSES: [u32; 2] = [2 * ROUND, 3 * ROUND];

/// Each term is stored with a `u64`, called its *tag*. This many high bits of the tag hold the
/// *offset*, which is the distance from the beginning of the range to the term's start.
pub const OFFSET_BITS: u32 = 40;

/// The other bits of the tag hold the slack.
const SLACK_BITS: u32 = u64::BITS - OFFSET_BITS;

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
    /// The slack, which is the same for all these terms.
    pub slack: i32,
}

/// A search for witnesses among the starts of one range.
pub struct WitnessSearch {
    instructions: InstructionSet,
    side: Side,
    /// The start from which offsets are measured.
    first: u128,
    /// Before the first pass, each row is the low part of a term, its tag and its high part. After
    /// that pass, the first element holds the known low bits of the term, and the third is unused.
    queue: Queue<3>,
    /// The number of starts searched so far in the current batch.
    walked: u64,
    /// The starts for which the search found no witness.
    pub survivors: Vec<u128>,
}

impl WitnessSearch {
    /// Prepares a search. The starts will be given as offsets from `first`.
    pub fn new(instructions: InstructionSet, side: Side, first: u128) -> Self {
        Self { instructions, side, first, queue: Queue::new(), walked: 0, survivors: Vec::new() }
    }

    /// Searches the starts of `batch`, and adds a start to `survivors` if no witness is found for
    /// it. Returns the number of starts searched.
    pub fn walk(&mut self, batch: &[Candidates]) -> u64 {
        self.instructions.run(SearchKernel { search: self, batch });
        std::mem::take(&mut self.walked)
    }

    /// Adds one row to the queue for each start whose bit is set in `passing`.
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
            // `enqueue` may have left more than `LOW_BITS` bits in the low part. Carry the extra
            // bits into the high part.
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

/// Advances every term in the queue by `HALVINGS` halvings, and removes the terms for which a
/// witness is found.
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
    slack: L::Vector,
    /// One bit for each lane in which a witness has been found.
    settled: u32,
}

impl<L: Lanes> Heights<L> {
    /// Splits each tag into its offset and its slack. The offset stays in the high bits.
    #[inline(always)]
    fn new(lanes: L, tags: L::Vector) -> Self {
        let offsets = lanes.and(tags, lanes.splat(u64::MAX << SLACK_BITS));
        Self { offsets, slack: lanes.low_bits(tags, SLACK_BITS), settled: 0 }
    }

    /// Sets a lane's bit in `settled` if the jump's depth is greater than the slack. Then adds the
    /// jump's change of height to the slack.
    #[inline(always)]
    fn jump(&mut self, lanes: L, entry: LaneJump<L::Vector>) {
        let fall = lanes.splat((L::HALVINGS as u64 * COARSE_DOUBLING as u64).wrapping_neg());
        self.settled |= lanes.bits(lanes.less(self.slack, entry.depth));
        self.slack = lanes.add(lanes.add(self.slack, fall), entry.rise);
    }

    /// Writes back the lanes for which no witness was found. They go into the queue, beginning at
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
        let unsettled = lanes.occupied(remaining) & !self.settled;
        queue.store(lanes, at, [terms, lanes.add(self.offsets, self.slack)], unsettled)
    }
}
