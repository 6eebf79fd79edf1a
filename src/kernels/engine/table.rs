//! Building jump tables.
//!
//! Write a term as h·base + digit. While the coefficient of h is a multiple of the rule's modulus,
//! the digit alone decides which branch applies. [`Jump::of`] steps the coefficient and the digit
//! together for as long as that holds. Under 3n+1 with base 8, the digit 3 goes like this:
//!
//! ```text
//! 8h + 3  →  24h + 10  →  12h + 5  →  36h + 16  →  18h + 8  →  9h + 4
//! ```
//!
//! The coefficient 9 is odd, so the next branch depends on h, and the jump ends. Each entry also
//! records bounds on the terms inside its jump, so that a caller can tell whether it is safe to skip
//! them. The functions are `const`, because the tables of 3n+1 are built at compile time.

use alloc::vec::Vec;
use core::fmt;

use num_integer::Integer;

use super::{Branch, Shared, height};

/// The steps that a term's lowest digit decides. They take h·base + digit to h·multiplier + addend.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub multiplier: i64,
    pub addend: i64,
    /// Each term after the first is ±factor·(h + offset). These fields hold the minimum and the
    /// maximum of the factors and of the offsets.
    pub factors: [i64; 2],
    pub offsets: [i64; 2],
    /// The heights of the lowest, the highest and the last term, relative to the first term. A
    /// height is the base-2 logarithm of a magnitude, in fixed point. They ignore the offsets, so
    /// they are accurate only for huge terms.
    pub min_height: i64,
    pub max_height: i64,
    pub last_height: i64,
    /// This is 0 where the rule halts, and where a single step would overflow these fields.
    pub steps: u8,
    pub odd_steps: u8,
    /// Bit i is the parity of the term before step i.
    pub parities: u32,
    /// If the table has a root, the multiplier is ±root^`root_exponent` times a power of two.
    pub root_exponent: u8,
}

/// Multipliers and addends stay below this, so that the sum of two fits `i64`.
const COEFFICIENT_LIMIT: i128 = 1 << 62;

impl Jump {
    /// Without a limit a jump might never end, because a branch with the divisor 1 removes no
    /// factor from the coefficient of h.
    pub const MAX_STEPS: u8 = u32::BITS as u8;

    /// The approximate effort of computing one jump.
    pub const EFFORT: u64 = 256;

    /// The jump of `digit`. It ends early enough to determine each term modulo `known_modulus`.
    ///
    /// `modulus` must divide `known_modulus`, which must divide `base`. The parities are right only
    /// if `known_modulus` is even.
    pub const fn of(
        branches: &[Option<Branch>],
        modulus: u64,
        known_modulus: u64,
        base: u64,
        digit: u64,
    ) -> Self {
        let (mut multiplier, mut addend) = (base as i64, digit as i64);
        let (mut factors, mut offsets) = ([i64::MAX, 1], [i64::MAX, i64::MIN]);
        let (mut steps, mut parities) = (0, 0);
        while steps < Self::MAX_STEPS && multiplier % known_modulus as i64 == 0 {
            let residue = addend.rem_euclid(modulus as i64) as usize;
            let index = if residue < branches.len() { residue } else { branches.len() - 1 };
            let Some(branch) = branches[index] else { break };
            let product = (multiplier / branch.divisor as i64) as i128 * branch.multiplier as i128;
            let sum = addend as i128 * branch.multiplier as i128 + branch.addend as i128;
            let image = sum / branch.divisor as i128;
            if product.abs() >= COEFFICIENT_LIMIT || image.abs() >= COEFFICIENT_LIMIT {
                break;
            }
            parities |= (addend as u32 & 1) << steps;
            steps += 1;
            (multiplier, addend) = (product as i64, image as i64);
            let offset = (addend * multiplier.signum()).div_euclid(multiplier.abs());
            factors = widened(factors, multiplier.abs(), multiplier.abs());
            offsets = widened(offsets, offset, offset + 1);
        }
        if steps == 0 {
            (factors, offsets) = ([multiplier; 2], [0, 1]);
        }
        let first_height = height::of_factor(base);
        Self {
            multiplier,
            addend,
            factors,
            offsets,
            min_height: height::of_factor(factors[0] as u64) - first_height,
            max_height: height::of_factor(factors[1] as u64) - first_height,
            last_height: height::of_factor(multiplier.unsigned_abs()) - first_height,
            steps,
            odd_steps: parities.count_ones() as u8,
            parities,
            root_exponent: match root_of(branches, base) {
                Some(root @ 2..) => odd_part(multiplier).ilog(root) as u8,
                _ => 0,
            },
        }
    }
}

const fn odd_part(n: i64) -> u64 {
    n.unsigned_abs() >> n.trailing_zeros()
}

/// The root of a table: see [`JumpTable::root`]. It is 3 for 3n+1.
///
/// This runs for every entry, so it gives up on a rule with many branches.
const fn root_of(mut branches: &[Option<Branch>], base: u64) -> Option<u64> {
    if branches.len() > 16 || !base.is_power_of_two() {
        return None;
    }
    let mut root = 1;
    while let [branch, later @ ..] = branches {
        let odd = if let Some(branch) = branch { odd_part(branch.multiplier) } else { 1 };
        if odd != 1 {
            if root != 1 && root != odd {
                return None;
            }
            root = odd;
        }
        branches = later;
    }
    Some(root)
}

/// The smallest range that contains both `min..=max` and `low..=high`.
const fn widened([min, max]: [i64; 2], low: i64, high: i64) -> [i64; 2] {
    [if low < min { low } else { min }, if high > max { high } else { max }]
}

/// The jump of each digit below a base. Cloning is cheap.
#[derive(Clone)]
pub struct JumpTable {
    pub base: u64,
    entries: Entries,
    /// An odd number of which every multiplier is a power, apart from its sign and a power of two.
    pub root: Option<u64>,
    pub sizes: Sizes,
}

#[derive(Clone)]
enum Entries {
    Compiled(&'static [Jump]),
    Built(Shared<Vec<Jump>>),
}

/// What huge jumps need to know about the numbers in a table.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The mean of log|multiplier| / log(base), times 1024.
    pub mean_multiplier_length: u64,
    /// No multiplier has more bits than this.
    pub max_multiplier_bits: u32,
    /// If a term has at least this many bits, ignoring the offsets causes a relative error below
    /// 2^-52 in each term of its jump.
    pub min_term_bits: u32,
}

/// The smallest base. Its table fills 20 KiB, which fits a first-level cache.
pub const MIN_BASE: u64 = 1 << 8;

/// The largest base, which is twice the largest modulus of a `Piecewise`. Its table fills 10 MiB.
const MAX_BASE: u64 = 1 << 17;

impl JumpTable {
    /// The base for jumps that determine each term modulo `known_modulus`, or `None` if the table
    /// would be too large. The base is at least `min_base` if that is possible.
    ///
    /// Steps use up the factors that the branches divide by. So the base is `known_modulus` times
    /// a power of the least common multiple of the divisors.
    pub fn base_for(branches: &[Option<Branch>], known_modulus: u64, min_base: u64) -> Option<u64> {
        if known_modulus > MAX_BASE {
            return None;
        }
        let divisors = branches.iter().flatten().map(|branch| branch.divisor);
        let factor = divisors.fold(1, |multiple, divisor| divisor.lcm(&multiple)).max(2);
        let mut base = known_modulus;
        while base < min_base.max(16 * known_modulus) && base * factor <= MAX_BASE {
            base *= factor;
        }
        Some(base)
    }

    pub fn new(branches: &[Option<Branch>], entries: Vec<Jump>) -> Self {
        let (base, sizes) = (entries.len() as u64, Sizes::of(&entries));
        Self { base, entries: Entries::Built(entries.into()), root: root_of(branches, base), sizes }
    }

    pub const fn compiled(branches: &[Option<Branch>], entries: &'static [Jump]) -> Self {
        let (base, sizes) = (entries.len() as u64, Sizes::of(entries));
        Self { base, entries: Entries::Compiled(entries), root: root_of(branches, base), sizes }
    }

    #[inline]
    pub fn entries(&self) -> &[Jump] {
        match &self.entries {
            Entries::Compiled(entries) => entries,
            Entries::Built(entries) => entries,
        }
    }
}

impl Sizes {
    const fn of(entries: &[Jump]) -> Self {
        // A bitwise OR of magnitudes is as long as the longest of them.
        let (mut multipliers, mut offsets) = (1u64, 1u64);
        let (mut rest, mut total_height) = (entries, 0);
        while let [jump, later @ ..] = rest {
            multipliers |= jump.multiplier.unsigned_abs();
            offsets |= jump.offsets[0].unsigned_abs() | jump.offsets[1].unsigned_abs();
            total_height += jump.last_height as i128;
            rest = later;
        }
        let base = entries.len() as u64;
        let total_base_height = base as i128 * height::of_factor(base) as i128;
        // An offset is added to h, which is the term divided by the base.
        let (offset_bits, base_bits) = (offsets.ilog2() + 1, base.ilog2() + 1);
        Self {
            mean_multiplier_length: (1024 + 1024 * total_height / total_base_height) as u64,
            max_multiplier_bits: multipliers.ilog2() + 1,
            min_term_bits: offset_bits + base_bits + 53,
        }
    }
}

impl fmt::Debug for JumpTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JumpTable").field("base", &self.base).finish_non_exhaustive()
    }
}
