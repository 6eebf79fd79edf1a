//! Builds tables of *jumps*. A jump takes several steps of a trajectory at once.
//!
//! A rule has several linear formulas, called *branches*. The term's remainder by the rule's
//! *modulus* decides which branch applies. A table has a *base*, and holds one jump for each
//! remainder by that base. Write a term as h·base + digit, where the *digit* is that remainder. If
//! the coefficient of h is a multiple of the modulus, the choice of branch does not depend on h.
//! [`Jump::of`] can therefore apply the rule to the whole expression. It has to stop when the
//! coefficient is no longer such a multiple, and it may stop sooner. Under 3n+1 with base 8, the
//! digit 3 gives these steps:
//!
//! ```text
//! 8h + 3  →  24h + 10  →  12h + 5  →  36h + 16  →  18h + 8  →  9h + 4
//! ```
//!
//! The coefficient 9 is odd, so the next branch depends on h, and the jump ends. Its *multiplier*
//! is 9 and its *addend* is 4.
//!
//! Each table entry also holds bounds on the terms inside its jump. A caller uses the bounds to
//! tell whether it may skip those terms. Many functions here are `const`, because the tables of
//! 3n+1 are built at compile time.

use alloc::vec::Vec;
use core::fmt;

use num_integer::Integer;

use super::{Branch, Shared, height};

/// The steps that one digit decides. They take h·base + digit to h·`multiplier` + `addend`.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub multiplier: i64,
    pub addend: i64,
    /// Each term after the first can be written as ±factor·(h + offset). For example, 24h + 10 has
    /// the factor 24 and the offset 10/24. This field holds the least and the greatest factor.
    pub factors: [i64; 2],
    /// The least offset (rounded down), and the greatest offset (rounded down, plus 1).
    pub offsets: [i64; 2],
    /// The least height among the terms after the first, minus the height of the first term.
    ///
    /// A *height* is the base-2 logarithm of a magnitude, in fixed point. The three height fields
    /// ignore the offsets, so they are accurate only if h is very large.
    pub min_height: i64,
    /// The greatest height among the terms after the first, minus the height of the first term.
    pub max_height: i64,
    /// The height of the last term, minus the height of the first term.
    pub last_height: i64,
    /// The number of steps. It is 0 if the rule halts at this digit, or if the first step would
    /// already make the multiplier or the addend too large.
    pub steps: u8,
    /// How many of the steps begin at an odd term.
    pub odd_steps: u8,
    /// Bit i is 1 if step i begins at an odd term. The steps are numbered from 0.
    pub parities: u32,
    /// If the table has a [`root`](JumpTable::root), the multiplier is ±root^e times a power of
    /// two, and this field is e. Otherwise this field is 0.
    pub root_exponent: u8,
}

/// The magnitudes of multipliers and addends stay below this, so that the sum of any two fits
/// `i64`.
const COEFFICIENT_LIMIT: i128 = 1 << 62;

/// The term h·`multiplier` + `addend`, where h is an unknown integer.
#[derive(Clone, Copy, Debug)]
pub struct LinearTerm {
    pub multiplier: i64,
    pub addend: i64,
}

impl LinearTerm {
    /// Returns the next term. `modulus` must divide the multiplier, so that the branch does not
    /// depend on h.
    ///
    /// Returns `None` if the rule halts here, or if the multiplier or the addend would become too
    /// large.
    pub const fn step(self, branches: &[Option<Branch>], modulus: u64) -> Option<Self> {
        let residue = self.addend.rem_euclid(modulus as i64) as usize;
        // If there are fewer branches than residues, the last branch serves the remaining ones.
        let index = if residue < branches.len() { residue } else { branches.len() - 1 };
        let Some(branch) = branches[index] else { return None };
        let product = (self.multiplier / branch.divisor as i64) as i128 * branch.multiplier as i128;
        let sum = self.addend as i128 * branch.multiplier as i128 + branch.addend as i128;
        let image = sum / branch.divisor as i128;
        if product.abs() >= COEFFICIENT_LIMIT || image.abs() >= COEFFICIENT_LIMIT {
            return None;
        }
        Some(Self { multiplier: product as i64, addend: image as i64 })
    }
}

impl Jump {
    /// The maximum number of steps in a jump. It equals the number of bits in `parities`.
    ///
    /// Without a limit, a jump might never end. A branch with the divisor 1 removes no factor from
    /// the coefficient of h, so the coefficient can stay a multiple of the modulus for ever.
    pub const MAX_STEPS: u8 = u32::BITS as u8;

    /// The approximate cost of computing one jump. The unit is one step on a machine integer.
    pub const EFFORT: u64 = 256;

    /// Computes the jump of `digit`, under the rule with these `branches` and this `modulus`.
    ///
    /// A caller may need more than the branch of each skipped term. For example, it may need the
    /// term's parity when `modulus` is odd. It then passes a `known_modulus` that is greater than
    /// `modulus`. The jump continues only while the coefficient of h is a multiple of
    /// `known_modulus`. So for each term of the jump except the last, the digit determines the
    /// remainder by `known_modulus`.
    ///
    /// The jump also ends where the rule halts, after [`Self::MAX_STEPS`] steps, and before a step
    /// that would make the multiplier or the addend too large.
    ///
    /// `modulus` must divide `known_modulus`, and `known_modulus` must divide `base`. The fields
    /// `parities` and `odd_steps` are right only if `known_modulus` is even.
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
            let term = LinearTerm { multiplier, addend };
            let Some(next) = term.step(branches, modulus) else { break };
            parities |= (addend as u32 & 1) << steps;
            steps += 1;
            (multiplier, addend) = (next.multiplier, next.addend);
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

/// The magnitude of `n` without its factors of two. For example, the odd part of -12 is 3.
const fn odd_part(n: i64) -> u64 {
    n.unsigned_abs() >> n.trailing_zeros()
}

/// Finds the [`root`](JumpTable::root) for a table with this `base`.
///
/// There is a root if `base` is a power of two, and the multipliers of the branches all have the
/// same odd part. A multiplier whose odd part is 1 is ignored. This function runs for every table
/// entry, so to save time it returns `None` for a rule with more than 16 branches.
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

/// A table that holds the jump of each digit in `0..base`. Cloning it is cheap.
#[derive(Clone)]
pub struct JumpTable {
    pub base: u64,
    entries: Entries,
    /// An odd number r such that every jump's multiplier is ±r^e times a power of two, for some e.
    /// For example, r is 3 under 3n+1. This is `None` if no such number was found.
    pub root: Option<u64>,
    pub sizes: Sizes,
}

/// The jumps of a table. They were computed either at compile time or at run time.
#[derive(Clone)]
enum Entries {
    Compiled(&'static [Jump]),
    Built(Shared<Vec<Jump>>),
}

/// How large the numbers in a table are. The module `huge` needs these sizes when it combines many
/// jumps for a term that does not fit `i128`.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    /// The mean length of a multiplier, on a scale where the base has the length 1024. It is the
    /// mean of 1024·log|multiplier| / log(base).
    pub mean_multiplier_length: u64,
    /// No multiplier has more bits than this.
    pub max_multiplier_bits: u32,
    /// If a term has at least this many bits, [`Jump::offsets`] can be ignored. Ignoring the
    /// offsets then changes each term of the jump by less than 2^-52 of its value.
    pub min_term_bits: u32,
}

/// The usual minimum for a base. A table with this base takes 20 KiB, which fits a first-level
/// cache.
pub const MIN_BASE: u64 = 1 << 8;

/// The largest base. It is twice the largest modulus of a `Piecewise` rule, because a base must be
/// a multiple of both the modulus and 2. A table with this base takes 10 MiB.
const MAX_BASE: u64 = 1 << 17;

/// The factor by which a base must grow, if its jumps are to take one more step.
///
/// Each step divides the coefficient of h by the divisor of a branch. So the factor is the least
/// common multiple of the divisors, or 2 if they are all 1.
pub fn base_factor(branches: &[Option<Branch>]) -> u64 {
    let divisors = branches.iter().flatten().map(|branch| branch.divisor);
    divisors.fold(1, |multiple, divisor| divisor.lcm(&multiple)).max(2)
}

impl JumpTable {
    /// Chooses the base of a table. [`Jump::of`] describes the parameter `known_modulus`. Returns
    /// `None` if the table would be too large.
    ///
    /// The base is `known_modulus` times a power of [`base_factor`]. The exponent is increased
    /// until the base is at least [`MIN_BASE`] and at least 16 times `known_modulus`, but the base
    /// never exceeds [`MAX_BASE`]. For example, with a `known_modulus` of 6 and divisors of 3, the
    /// base is 6·3^4 = 486.
    pub fn base_for(branches: &[Option<Branch>], known_modulus: u64) -> Option<u64> {
        if known_modulus > MAX_BASE {
            return None;
        }
        let factor = base_factor(branches);
        let mut base = known_modulus;
        while base < MIN_BASE.max(16 * known_modulus) && base * factor <= MAX_BASE {
            base *= factor;
        }
        Some(base)
    }

    /// A table of jumps that were computed at run time. The base is the number of `entries`.
    pub fn new(branches: &[Option<Branch>], entries: Vec<Jump>) -> Self {
        let (base, sizes) = (entries.len() as u64, Sizes::of(&entries));
        Self { base, entries: Entries::Built(entries.into()), root: root_of(branches, base), sizes }
    }

    /// A table of jumps that were computed at compile time. The base is the number of `entries`.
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
        // Each of these two variables collects the bitwise OR of some magnitudes. The OR has as
        // many bits as the greatest magnitude.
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
        // An offset is added to h, which is the term divided by the base. So if the term's length
        // is at least `min_term_bits`, then h is at least 2^52 times as large as any offset.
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
