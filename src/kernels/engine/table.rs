use alloc::borrow::Cow;
use core::fmt;

use num_integer::Integer;

use super::Branch;
use super::height::of_factor;

/// The steps that a term's lowest digit decides: they take h·base + digit to h·multiplier + addend.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub multiplier: i64,
    pub addend: i64,
    /// Each term after the first has the magnitude of factor·(h + offset), for some factor and
    /// offset between these.
    pub factors: [i64; 2],
    pub offsets: [i64; 2],
    /// For huge terms: the heights over the first term of the lowest, the highest and the last.
    pub dip: i64,
    pub climb: i64,
    pub rise: i64,
    /// It is 0 where the rule halts, or where one step would outgrow these fields.
    pub steps: u8,
    pub odd_steps: u8,
    /// Bit i is the parity of the term before step i.
    pub parities: u32,
    /// If the table has a root, the multiplier is ±root^this times a power of two.
    pub root_exponent: u8,
}

/// Branches that do not divide use up nothing of the digit, and so could go on for ever.
const MAX_STEPS: u8 = u32::BITS as u8;

/// Multipliers and addends stay below this, so that the sum of two fits `i64`.
const COEFFICIENT_LIMIT: i128 = 1 << 62;

impl Jump {
    /// The jump of `digit`, for the arguments of [`JumpTable::new`].
    pub const fn of(
        branches: &[Option<Branch>],
        modulus: u64,
        grain: u64,
        base: u64,
        digit: u64,
    ) -> Self {
        let (mut multiplier, mut addend) = (base as i64, digit as i64);
        let (mut factors, mut offsets) = ([i64::MAX, 1], [i64::MAX, i64::MIN]);
        let (mut steps, mut parities): (u8, u32) = (0, 0);
        while steps < MAX_STEPS && multiplier % grain as i64 == 0 {
            let residue: usize = addend.rem_euclid(modulus as i64) as usize;
            let index: usize = if residue < branches.len() { residue } else { branches.len() - 1 };
            let Some(branch) = branches[index] else { break };
            let product = (multiplier / branch.divisor as i64) as i128 * branch.multiplier as i128;
            let sum = addend as i128 * branch.multiplier as i128 + branch.addend as i128;
            let image: i128 = sum / branch.divisor as i128;
            if product.abs() >= COEFFICIENT_LIMIT || image.abs() >= COEFFICIENT_LIMIT {
                break;
            }
            (steps, parities) = (steps + 1, parities | (addend as u32 & 1) << steps);
            (multiplier, addend) = (product as i64, image as i64);
            let offset: i64 = (addend * multiplier.signum()).div_euclid(multiplier.abs());
            factors = widened(factors, multiplier.abs(), multiplier.abs());
            offsets = widened(offsets, offset, offset + 1);
        }
        if steps == 0 {
            (factors, offsets) = ([multiplier; 2], [0, 1]);
        }
        let root_exponent: u8 = match root_of(branches, base) {
            Some(root @ 2..) => odd_part(multiplier).ilog(root) as u8,
            _ => 0,
        };
        let first: i64 = of_factor(base);
        let dip: i64 = of_factor(factors[0] as u64) - first;
        let climb: i64 = of_factor(factors[1] as u64) - first;
        let rise: i64 = of_factor(multiplier.unsigned_abs()) - first;
        Self {
            multiplier,
            addend,
            factors,
            offsets,
            dip,
            climb,
            rise,
            steps,
            odd_steps: parities.count_ones() as u8,
            parities,
            root_exponent,
        }
    }
}

const fn odd_part(n: i64) -> u64 {
    n.unsigned_abs() >> n.trailing_zeros()
}

/// The one odd number besides 1 that the branches multiply by, if there are few of them and the
/// base is a power of two.
const fn root_of(mut branches: &[Option<Branch>], base: u64) -> Option<u64> {
    if branches.len() > 16 || !base.is_power_of_two() {
        return None;
    }
    let mut root: u64 = 1;
    while let [branch, later @ ..] = branches {
        let odd: u64 = if let Some(branch) = branch { odd_part(branch.multiplier) } else { 1 };
        if odd != 1 && root != 1 && odd != root {
            return None;
        }
        (root, branches) = (if odd == 1 { root } else { odd }, later);
    }
    Some(root)
}

const fn widened([least, most]: [i64; 2], low: i64, high: i64) -> [i64; 2] {
    [if low < least { low } else { least }, if high > most { high } else { most }]
}

/// The jump of each digit.
#[derive(Clone)]
pub struct JumpTable {
    pub base: u64,
    pub entries: Cow<'static, [Jump]>,
    /// An odd number of which every multiplier is a power, apart from its sign and a power of two.
    pub root: Option<u64>,
    /// The mean length of a multiplier, in 1024ths of that of the base.
    pub mean_size: u64,
    /// No jump's multiplier has more bits than this.
    pub multiplier_bits: u32,
    /// From this many bits on, the addends change no term within a jump by 2^-52 of itself.
    pub negligible_bits: u32,
}

/// The least base. Its table fills 20 KiB, which a first-level cache holds.
pub const MIN_BASE: u64 = 1 << 8;

/// The greatest, twice the greatest modulus of a `Piecewise`. Its table fills 10 MiB.
const GREATEST_BASE: u64 = 1 << 17;

impl JumpTable {
    /// An entry takes about as long to build as this many steps take.
    pub const PRICE_PER_ENTRY: usize = 128;

    /// The base for jumps that know each term mod `grain`, unless the table would be too large. It
    /// is the grain times a power of what the branches divide by, since that is what steps use up.
    pub fn base_for(branches: &[Option<Branch>], grain: u64, least: u64) -> Option<u64> {
        if grain > GREATEST_BASE {
            return None;
        }
        let divisors = branches.iter().flatten().map(|branch| branch.divisor);
        let used: u64 = divisors.fold(1, |all: u64, divisor| all.lcm(&divisor)).max(2);
        let mut base: u64 = grain;
        while base < least.max(16 * grain) && base * used <= GREATEST_BASE {
            base *= used;
        }
        Some(base)
    }

    /// `modulus` must divide `grain`, which must be even and divide `base`.
    pub fn new(branches: &[Option<Branch>], modulus: u64, grain: u64, base: u64) -> Self {
        let jump = |digit: u64| Jump::of(branches, modulus, grain, base, digit);
        let entries: Cow<'static, [Jump]> = (0..base).map(jump).collect();
        let (mean_size, multiplier_bits, negligible_bits) = sizes(&entries);
        Self {
            base,
            entries,
            root: root_of(branches, base),
            mean_size,
            multiplier_bits,
            negligible_bits,
        }
    }

    pub const fn compiled(branches: &[Option<Branch>], entries: &'static [Jump]) -> Self {
        let (mean_size, multiplier_bits, negligible_bits) = sizes(entries);
        let base: u64 = entries.len() as u64;
        Self {
            base,
            entries: Cow::Borrowed(entries),
            root: root_of(branches, base),
            mean_size,
            multiplier_bits,
            negligible_bits,
        }
    }
}

const fn sizes(entries: &[Jump]) -> (u64, u32, u32) {
    let (mut multipliers, mut offsets, mut rest) = (1u64, 1u64, entries);
    let mut rises: i128 = 0;
    while let [jump, later @ ..] = rest {
        multipliers |= jump.multiplier.unsigned_abs();
        offsets |= jump.offsets[0].unsigned_abs() | jump.offsets[1].unsigned_abs();
        (rises, rest) = (rises + jump.rise as i128, later);
    }
    let mean_size: i128 =
        1024 + 1024 * rises / (entries.len() as i128 * of_factor(entries.len() as u64) as i128);
    // An offset moves h by less than 2^(its bits), and h is the term over the base.
    (
        mean_size as u64,
        multipliers.ilog2() + 1,
        offsets.ilog2() + 2 + entries.len().ilog2() + 1 + 52,
    )
}

impl fmt::Debug for JumpTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JumpTable").field("base", &self.base).finish_non_exhaustive()
    }
}
