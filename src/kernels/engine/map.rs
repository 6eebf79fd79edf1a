use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};

use num_bigint::BigInt;
use num_integer::Integer;

use super::earned::Earned;
use super::fates::Fates;
use super::{Branch, Fate, JumpTable, MIN_BASE, Stepper};
use crate::integers::{Int, Overflow};

/// A rule by residues, and the tables that it has earned.
#[derive(Clone, Debug)]
pub struct Map {
    pub modulus: u64,
    /// For each residue from 0, or `None` to halt. The last serves every later residue too.
    pub branches: Cow<'static, [Option<Branch>]>,
    shape: Shape,
    may_halt: bool,
    /// Within a jump, every term's residue mod this is known.
    grain: u64,
    compiled: Option<&'static JumpTable>,
    jumps: Earned<JumpTable>,
    /// For walks to a repeat, and for walks to 1.
    fates: [Earned<Fates>; 2],
}

/// Two branches are both computed and one selected, which is twice as quick as looking one up.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// n/2, or multiplier·n + addend.
    HalveOrMultiply {
        multiplier: i64,
        addend: i64,
    },
    /// 2k + r → slopes\[r]·k + offsets\[r].
    ByParity {
        slopes: [i64; 2],
        offsets: [i64; 2],
    },
    Listed,
}

impl Shape {
    fn of(modulus: u64, branches: &[Option<Branch>]) -> Option<Self> {
        let (2, &[Some(even), Some(odd)]) = (modulus, branches) else { return None };
        if even == Branch::new(1, 0, 2) && odd.divisor == 1 {
            return Some(Self::HalveOrMultiply { multiplier: odd.multiplier, addend: odd.addend });
        }
        let slope = |branch: Branch| branch.multiplier.checked_mul(2 / branch.divisor as i64);
        let offsets: [i64; 2] = [even.apply_word(0)?, odd.apply_word(1)?];
        Some(Self::ByParity { slopes: [slope(even)?, slope(odd)?], offsets })
    }
}

impl Map {
    /// Each branch must give an integer for its residues, and its divisor must divide `modulus`.
    pub fn new(modulus: u64, branches: Vec<Option<Branch>>) -> Self {
        Self {
            modulus,
            shape: Shape::of(modulus, &branches).unwrap_or(Shape::Listed),
            may_halt: branches.contains(&None),
            branches: branches.into(),
            // An even grain lets a jump count its odd steps.
            grain: modulus.lcm(&2),
            compiled: None,
            jumps: Earned::new(),
            fates: [Earned::new(), Earned::new()],
        }
    }

    /// A map by parity that never halts, with a table that was built at compile time.
    pub const fn compiled(
        branches: &'static [Option<Branch>; 2],
        table: &'static JumpTable,
    ) -> Self {
        Self {
            modulus: 2,
            branches: Cow::Borrowed(branches),
            shape: Shape::Listed,
            may_halt: false,
            grain: 2,
            compiled: Some(table),
            jumps: Earned::new(),
            fates: [Earned::new(), Earned::new()],
        }
    }

    /// Whether the map's jumps tell each term's residue mod `modulus`.
    pub fn tells(&self, modulus: u64) -> bool {
        self.grain.is_multiple_of(modulus)
    }

    /// The same map, with jumps that [tell](Self::tells) `modulus`, unless no table could.
    pub fn telling(&self, modulus: u64) -> Option<Self> {
        let grain: u64 = (self.grain / self.grain.gcd(&modulus)).checked_mul(modulus)?;
        JumpTable::base_for(&self.branches, grain, MIN_BASE)?;
        Some(Self { grain, ..Self::new(self.modulus, self.branches.to_vec()) })
    }

    #[inline]
    pub fn branch_at<T: Int>(&self, term: &T) -> Option<&Branch> {
        let last: u64 = self.branches.len() as u64 - 1;
        self.branches[term.residue(self.modulus).min(last) as usize].as_ref()
    }

    /// The next term. It may be `None` near the ends of `i64`, though that term would fit.
    #[inline(always)]
    fn step_word(&self, n: i64) -> Option<i64> {
        let odd: bool = n & 1 == 1;
        match self.shape {
            Shape::HalveOrMultiply { multiplier, addend } => {
                let risen: i64 = n.checked_mul(multiplier)?.checked_add(addend)?;
                Some(select_unpredictable(odd, risen, n >> 1))
            }
            Shape::ByParity { slopes, offsets } => {
                // Not rare, but this puts the commonest shape in a straight line.
                cold_path();
                let image = |r: usize| (n >> 1).checked_mul(slopes[r])?.checked_add(offsets[r]);
                Some(select_unpredictable(odd, image(1)?, image(0)?))
            }
            Shape::Listed => {
                cold_path();
                self.step_listed(n)
            }
        }
    }

    fn step_listed(&self, n: i64) -> Option<i64> {
        self.branch_at(&n).map_or(Some(n), |branch| branch.apply_word(n))
    }

    #[inline(always)]
    pub fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        if let Some(next) = n.as_word().and_then(|n| self.step_word(n)) {
            return T::fit_small(next.into());
        }
        cold_path();
        self.step_beyond_words(n.clone())
    }

    /// It takes the term by value, so that a caller's stays in a register.
    #[inline(never)]
    fn step_beyond_words<T: Int>(&self, n: T) -> Result<T, Overflow> {
        let Some(branch) = self.branch_at(&n) else { return Ok(n) };
        if let Some(next) = n.as_small().and_then(|n| branch.apply_small(n)) {
            return T::fit_small(next);
        }
        let mut big: BigInt = n.into_big();
        branch.apply_big(&mut big);
        T::fit_big(big)
    }

    #[inline]
    pub fn jumps(&self) -> Option<&JumpTable> {
        self.compiled.or_else(|| self.jumps.get())
    }

    /// Counts steps that were taken one by one, each weighted by the words of its term.
    pub fn pay_for_jumps(&self, work: u64) {
        if let Some(base) = JumpTable::base_for(&self.branches, self.grain, MIN_BASE) {
            let build = || JumpTable::new(&self.branches, self.modulus, self.grain, base);
            self.jumps.pay(work, base as usize * JumpTable::PRICE_PER_ENTRY, build);
        }
    }

    /// How the trajectory of `start` ends, if that is soon known from the fates of small terms and
    /// no magnitude on the way reaches `ceiling`.
    #[inline]
    pub fn fate(&self, start: i128, stops_at_one: bool, ceiling: i128) -> Option<Fate> {
        self.fates[usize::from(stops_at_one)].get()?.of(self, start, ceiling)
    }

    /// Counts a trajectory of so many steps, from a start that had no [`fate`](Self::fate).
    pub fn pay_for_fates(&self, steps: u64, stops_at_one: bool) {
        let build = || Fates::new(self, stops_at_one);
        self.fates[usize::from(stops_at_one)].pay(Fates::worth(steps), Fates::PRICE, build);
    }
}

impl Stepper for Map {
    #[inline(always)]
    fn advance<T: Int>(&self, term: &mut T) -> Result<(), Overflow> {
        self.step(term).map(|next| *term = next)
    }

    #[inline]
    fn is_halting<T: Int>(&self, term: &T) -> bool {
        self.may_halt && self.branch_at(term).is_none()
    }

    #[inline]
    fn as_map(&self) -> Option<&Map> {
        Some(self)
    }

    fn advance_big(&self, term: &mut BigInt) {
        if let Some(branch) = self.branch_at(term) {
            branch.apply_big(term);
        }
    }
}
