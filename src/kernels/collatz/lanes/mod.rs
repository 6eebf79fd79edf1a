//! Follows several terms of 3n+1 at once, with the processor's vector instructions.
//!
//! A vector holds several `u64`s, each in its own *lane*. AVX-512 has eight lanes, AVX2 has four,
//! and the portable version has one. The trait [`Lanes`] lists the operations that the algorithms
//! need. An algorithm is written once, as a [`Kernel`], and is compiled for each instruction set.
//! [`InstructionSet`] chooses one of the sets at run time.
//!
//! The main operation is the *jump*, which takes a fixed number k of halvings in every lane. A jump
//! uses the low k bits of each term to look up a multiplier and an addend. It then computes
//! `(term >> k) * multiplier + addend`. In the code, k is 6 for AVX-512 and 12 otherwise. This
//! example has k = 2:
//!
//! ```text
//! terms        12   13   14   15
//! term >> 2     3    3    3    3
//! multiplier    1    3    3    9
//! addend        0    1    2    8
//! result        3   10   11   35
//! ```
//!
//! There are two kernels. [`Descent`] follows terms until they are small. The other kernel is in
//! `sieve/witness_search.rs`, and is given many starts. For each start, it looks for a smaller
//! start such that the two trajectories meet. See "Lanes" in `docs/algorithms.md`.

/// Whether the processor has all these features. Without `std`, the processor cannot be asked. The
/// macro then checks the features of the target for which the program was compiled.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! has_feature {
    ($($name:tt),*) => {{
        #[cfg(feature = "std")]
        let has = [$(std::is_x86_feature_detected!($name)),*].iter().all(|&has| has);
        #[cfg(not(feature = "std"))]
        let has = cfg!(all($(target_feature = $name),*));
        has
    }};
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod descent;
mod lane_jump;
mod portable;
mod queue;
mod scattered;

use core::ops::Range;

pub use descent::{Descent, Exit, TermGroup};
pub use lane_jump::{LaneJump, PACKED_HALVINGS, packed, unpack};
pub use portable::Portable;
pub use queue::Queue;
pub use scattered::{UNKNOWN, scattered_totals};

use super::Side;

/// Kernels advance in *rounds* of this many halvings, and stop following a term only at the end of
/// a round. In every instruction set, a round is a whole number of jumps. So a kernel stops at the
/// same terms with every set.
pub const ROUND: u32 = 12;

/// The vector operations of one instruction set. All arithmetic wraps on overflow.
///
/// A type that implements this trait must ensure that it can be constructed only on a processor
/// with those instructions. That is why these methods are safe to call.
pub trait Lanes: Copy {
    type Vector: Copy;
    /// One truth value for each lane.
    type Mask: Copy;
    /// The *jump table*, which holds the multipliers and addends. Its form is the one that
    /// `look_up` reads fastest.
    type Table;

    /// The number of lanes.
    const WIDTH: usize;

    /// The number of halvings in one jump.
    const HALVINGS: u32;

    /// Returns the jump table for positive terms or for negative terms, as `side` says. The table
    /// works on the magnitudes of the terms.
    fn table(self, side: Side) -> Self::Table;

    /// For each lane, returns the entry of `table` that the term's low bits select.
    fn look_up(self, table: &Self::Table, terms: Self::Vector) -> LaneJump<Self::Vector>;

    /// Returns a vector with `value` in every lane.
    fn splat(self, value: u64) -> Self::Vector;

    /// Reads the first `WIDTH` elements of `from`. Panics if there are fewer.
    fn load(self, from: &[u64]) -> Self::Vector;

    /// Writes the selected lanes to the front of `to`, in order and without gaps. Bit i of `bits`
    /// selects lane i.
    ///
    /// This method may overwrite all of the first `WIDTH` elements of `to`. It panics if `to` is
    /// shorter than that.
    fn store_selected(self, vector: Self::Vector, bits: u32, to: &mut [u64]);

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Multiplies in each lane. Every lane of `narrow` must be below 2^32.
    fn mul(self, wide: Self::Vector, narrow: Self::Vector) -> Self::Vector;

    fn shift_right(self, vector: Self::Vector, bits: u32) -> Self::Vector;

    fn shift_left(self, vector: Self::Vector, bits: u32) -> Self::Vector;

    /// Returns the lanes in which a < b. The values are compared as signed numbers.
    fn less(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;

    /// In each lane, takes the value from `set` if the mask is true, and from `clear` if it is
    /// false.
    fn select(self, mask: Self::Mask, set: Self::Vector, clear: Self::Vector) -> Self::Vector;

    /// Converts a mask to an integer whose bit i stands for lane i.
    fn bits(self, mask: Self::Mask) -> u32;

    /// Keeps the given number of low bits in each lane, and clears the other bits.
    #[inline(always)]
    fn low_bits(self, vector: Self::Vector, bits: u32) -> Self::Vector {
        self.and(vector, self.splat((1 << bits) - 1))
    }

    /// Returns the lanes whose values lie in `range`.
    ///
    /// The method adds a constant that moves the lower end of the range to `i64::MIN`. Values below
    /// the range then wrap around, and become greater than its upper end. So one signed comparison
    /// tests both ends.
    #[inline(always)]
    fn within(self, vector: Self::Vector, range: &Range<u64>) -> Self::Mask {
        let shift = (1 << 63) - range.start;
        self.less(self.add(vector, self.splat(shift)), self.splat(range.end + shift))
    }

    /// Returns the terms after one jump. `entry` must be the result of `look_up` for `terms`.
    #[inline(always)]
    fn jump(self, terms: Self::Vector, entry: LaneJump<Self::Vector>) -> Self::Vector {
        self.add(self.mul(self.shift_right(terms, Self::HALVINGS), entry.multiplier), entry.addend)
    }

    /// Returns an integer in which bit i is set if lane i holds real data. `remaining` is the
    /// number of elements that are still to be loaded. With four lanes, 3 elements give `0b0111`,
    /// and 4 or more give `0b1111`. `remaining` must be at least 1.
    #[inline(always)]
    fn occupied(self, remaining: usize) -> u32 {
        (2 << (remaining - 1).min(Self::WIDTH - 1)) - 1
    }
}

/// An algorithm that can run with any instruction set.
///
/// `run` must be `#[inline(always)]`, and so must every function to which `lanes` is passed. Only
/// inlined code is compiled with the instruction set enabled. In other code, each vector operation
/// becomes a slow call.
pub trait Kernel {
    fn run<L: Lanes>(self, lanes: L);
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512(avx512::Avx512),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(avx2::Avx2),
    Portable,
}

impl InstructionSet {
    /// Returns the instruction sets that this processor has, with the widest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let candidates = [
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            avx2::Avx2::detect().map(Self::Avx2),
            Some(Self::Portable),
        ];
        candidates.into_iter().flatten()
    }

    /// Returns the widest instruction set that this processor has.
    ///
    /// With `std`, the environment variable `COLLATZ_LANES` can choose another set: `avx512`,
    /// `avx2` or `portable`. The variable is read once. Its value may be just the beginning of a
    /// name. A value that matches no available set is ignored.
    pub fn widest() -> Self {
        #[cfg(feature = "std")]
        {
            static CHOSEN: std::sync::LazyLock<InstructionSet> = std::sync::LazyLock::new(|| {
                let name = std::env::var("COLLATZ_LANES").unwrap_or_default().to_lowercase();
                let is_named =
                    |set: &InstructionSet| format!("{set:?}").to_lowercase().starts_with(&name);
                let named = InstructionSet::available().find(is_named);
                named.or(InstructionSet::available().next()).unwrap_or(InstructionSet::Portable)
            });
            *CHOSEN
        }
        #[cfg(not(feature = "std"))]
        Self::available().next().unwrap_or(Self::Portable)
    }

    /// Runs `kernel` with this instruction set.
    pub fn run(self, kernel: impl Kernel) {
        match self {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512(lanes) => lanes.run(kernel),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2(lanes) => lanes.run(kernel),
            Self::Portable => kernel.run(Portable),
        }
    }
}
