//! Vectors of `u64`, in the widest instruction set that the processor has.
//!
//! A [`Kernel`] is written once against [`Lanes`] and compiled for each instruction set.
//! [`Descent`] is the one that follows terms; see "Lanes" in `docs/algorithms.md`.

/// Whether the processor has all these features. Without `std`, only the compiler's target can say.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! has_feature {
    ($($name:tt),*) => {{
        #[cfg(feature = "std")]
        let has: bool = [$(std::is_x86_feature_detected!($name)),*].iter().all(|&has| has);
        #[cfg(not(feature = "std"))]
        let has: bool = cfg!(all($(target_feature = $name),*));
        has
    }};
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod descent;
mod entry;
mod portable;
mod queue;
mod scattered;

use core::ops::Range;

pub use descent::{Descent, Exit, Terms};
pub use entry::{Entry, PACKED_HALVINGS, packed, unpack};
pub use portable::Portable;
pub use queue::Queue;
pub use scattered::{UNKNOWN, scattered_totals};

use super::Side;

/// Kernels move in rounds of this many halvings, which every instruction set's jump divides.
pub const ROUND: u32 = 12;

/// The operations of an instruction set. Holding a value proves that the processor has them.
/// Arithmetic wraps.
pub trait Lanes: Copy {
    type Vector: Copy;
    type Mask: Copy;
    type Table;

    const WIDTH: usize;

    /// The halvings in one jump.
    const HALVINGS: u32;

    fn table(self, side: Side) -> Self::Table;

    /// The entries for the low bits of `terms`.
    fn look_up(self, table: &Self::Table, terms: Self::Vector) -> Entry<Self::Vector>;

    fn splat(self, value: u64) -> Self::Vector;

    /// The first `WIDTH` elements of `from`.
    fn load(self, from: &[u64]) -> Self::Vector;

    /// Writes the lanes whose bits are set to the front of `to`, and may overwrite `WIDTH`
    /// elements.
    fn store_selected(self, vector: Self::Vector, bits: u32, to: &mut [u64]);

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The product, where `narrow` is below 2^32.
    fn mul(self, wide: Self::Vector, narrow: Self::Vector) -> Self::Vector;

    fn shift_right(self, vector: Self::Vector, bits: u32) -> Self::Vector;

    fn shift_left(self, vector: Self::Vector, bits: u32) -> Self::Vector;

    /// The lanes in which a < b, as signed numbers.
    fn less(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;

    fn select(self, mask: Self::Mask, set: Self::Vector, clear: Self::Vector) -> Self::Vector;

    /// One bit for each lane.
    fn bits(self, mask: Self::Mask) -> u32;

    #[inline(always)]
    fn low_bits(self, vector: Self::Vector, bits: u32) -> Self::Vector {
        self.and(vector, self.splat((1 << bits) - 1))
    }

    /// The lanes that lie in `range`. One comparison serves for both ends, once the range is moved
    /// to the least signed numbers.
    #[inline(always)]
    fn within(self, vector: Self::Vector, range: &Range<u64>) -> Self::Mask {
        let shift: u64 = (1 << 63) - range.start;
        self.less(self.add(vector, self.splat(shift)), self.splat(range.end + shift))
    }

    /// The terms after the jump that `entry` describes.
    #[inline(always)]
    fn jump(self, terms: Self::Vector, entry: Entry<Self::Vector>) -> Self::Vector {
        self.add(self.mul(self.shift_right(terms, Self::HALVINGS), entry.multiplier), entry.addend)
    }

    /// The bits of the lanes that hold one of `remaining` elements, at least one.
    #[inline(always)]
    fn occupied(self, remaining: usize) -> u32 {
        (2 << (remaining - 1).min(Self::WIDTH - 1)) - 1
    }
}

/// Work for any instruction set. `run` and all that it calls with `lanes` must be
/// `#[inline(always)]`, or the instructions are called rather than used.
pub trait Kernel {
    fn run<L: Lanes>(self, lanes: L);
}

#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512(avx512::Avx512),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(avx2::Avx2),
    Portable,
}

impl InstructionSet {
    /// Those that this processor runs, the widest first.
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

    /// The widest, or with `std` the one that the variable `COLLATZ_LANES` names.
    pub fn widest() -> Self {
        #[cfg(feature = "std")]
        {
            static CHOSEN: std::sync::LazyLock<InstructionSet> = std::sync::LazyLock::new(|| {
                let name: String =
                    std::env::var("COLLATZ_LANES").unwrap_or_default().to_lowercase();
                let is_named =
                    |set: &InstructionSet| format!("{set:?}").to_lowercase().starts_with(&name);
                let named: Option<InstructionSet> = InstructionSet::available().find(is_named);
                named.or(InstructionSet::available().next()).unwrap_or(InstructionSet::Portable)
            });
            *CHOSEN
        }
        #[cfg(not(feature = "std"))]
        Self::available().next().unwrap_or(Self::Portable)
    }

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
