//! Cuts a range of starts into blocks, and divides each block into classes.
//!
//! For fixed positive integers h and k, a *block* consists of the 2^k starts h·2^k + r, where 0 ≤ r
//! < 2^k. The number r is the start's *residue*. After k halvings, each start of the block has
//! become h·3^o + v. Here o is the number of odd steps, and v is called the *value*. Both depend
//! only on r. Residues with the same o and v form a *class*. After those k halvings, the starts of
//! a class have the same terms. So only the smallest start of the class, its *leader*, has to be
//! followed.
//!
//! For example, three halvings take both 8h + 4 and 8h + 5 to 3h + 2, with one odd step. So the
//! residues 4 and 5 form a class whose leader is 4. For h = 1, the trajectories are 12 → 6 → 3 → 5
//! and 13 → 20 → 10 → 5.
//!
//! The classes do not depend on h, so one table serves all blocks of the same size.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use crate::kernels::collatz::lanes::TermGroup;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::{Counting, Prefix, Side};
use crate::kernels::engine::range::Partition;

/// The possible choices of k. Each choice has its own table of classes. In a larger block, a
/// smaller fraction of the starts are leaders, but the table takes longer to build. Benchmark:
/// `surveys -- histogram`.
pub const BLOCK_BITS: [u32; 4] = [8, 12, 16, 20];

/// A block of 2^`bits` starts, the smallest of which is `first` = h·2^`bits`. If `bits` is 0, the
/// block is a single start.
///
/// Since h is at least 1, no start reaches 1 in fewer than `bits` halvings.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub first: u128,
    pub bits: u32,
}

impl Block {
    /// Removes a block from the front of `starts`, and returns the block. Returns `None` if
    /// `starts` is empty.
    ///
    /// The result is the largest block that fits in the range and is allowed by `accepts`. If no
    /// size in [`BLOCK_BITS`] is possible, the result is a single start.
    pub fn take(starts: &mut RangeInclusive<u128>, accepts: impl Fn(Self) -> bool) -> Option<Self> {
        let first = starts.next()?;
        let fits =
            |block: Self| first.trailing_zeros() >= block.bits && block.last() <= *starts.end();
        let blocks = BLOCK_BITS.into_iter().rev().map(|bits| Self { first, bits });
        let Some(block) = blocks.into_iter().find(|&block| fits(block) && accepts(block)) else {
            return Some(Self { first, bits: 0 });
        };
        // Remove the rest of the block. `next` has removed one start, and `nth(n)` removes n + 1.
        starts.nth((1 << block.bits) - 2);
        Some(block)
    }

    /// Returns the last start of the block.
    pub fn last(self) -> u128 {
        self.first | ((1 << self.bits) - 1)
    }
}

/// Which residues a table of classes covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResidueSet {
    All,
    /// Only the residues whose trajectories do not fall below their start within k halvings.
    Surviving,
}

/// A group of classes that have the same `odd_steps` and `followers`. They are stored next to each
/// other. A search for record-breaking starts can often reject a whole group with one test.
#[derive(Debug)]
pub struct Group {
    pub odd_steps: u32,
    /// A bit set that marks the blocks in which a search for records may be able to skip this
    /// group.
    ///
    /// A class is a *follower* if one of its members is on the trajectory of a smaller start. For
    /// example, the class of 47 is a follower, because 31 → 94 → 47 under the standard rule (n/2 or
    /// 3n+1). A search can skip a follower only if it has already covered the smaller start. That
    /// start is between about 1/3 and 8/9 times the member.
    ///
    /// The code recognises such a member by its remainder mod 9. For a given residue, that
    /// remainder depends only on the block's first start mod 9. So bit i is for the blocks whose
    /// first start is i mod 9. If the bit is set, every class of this group is a follower in those
    /// blocks.
    pub followers: u16,
    /// The indices of the classes in [`Classes`].
    pub classes: Range<usize>,
}

/// The table of classes for one size of block.
#[derive(Debug)]
pub struct Classes {
    pub groups: Vec<Group>,
    /// The residues of each class. `class_of` is empty unless the table covers
    /// [`ResidueSet::All`].
    pub residues: Partition,
    /// The value v of each class. If the residue r itself is taken as a start, v is its term after
    /// k halvings.
    pub values: Vec<u32>,
}

/// A residue with its number of odd steps and its value, packed into one integer.
///
/// The number of odd steps is in the highest bits, and the residue is in the lowest. So sorting
/// puts the members of each class together, with the leader first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedPrefix(u64);

impl PackedPrefix {
    /// The width of the field that holds the residue. A residue needs at most 20 bits. The 32 bits
    /// above this field hold the value.
    const RESIDUE_BITS: u32 = 24;

    fn new(odd_steps: u32, value: u64, residue: u32) -> Self {
        Self((u64::from(odd_steps) << u32::BITS | value) << Self::RESIDUE_BITS | u64::from(residue))
    }

    /// Returns the number of odd steps and the value, packed together. They identify the class.
    fn class(self) -> u64 {
        self.0 >> Self::RESIDUE_BITS
    }

    fn odd_steps(self) -> u32 {
        (self.class() >> u32::BITS) as u32
    }

    /// Returns the value. It is below 3^20, and so fits 32 bits.
    fn value(self) -> u32 {
        self.class() as u32
    }

    fn residue(self) -> u32 {
        self.0 as u32 % (1 << Self::RESIDUE_BITS)
    }

    /// Returns the bits of [`Group::followers`] for this one residue.
    fn followers(self) -> u16 {
        // `follows_smaller` considers only the shortcut rule. The standard rule adds one case: an
        // even start that is 1 mod 3 has the form 6n+4, and is one step after 2n+1.
        let follows = |mod_9: u32| {
            Side::Positive.follows_smaller(mod_9)
                || self.residue().is_multiple_of(2) && mod_9 % 3 == 1
        };
        (0..9).map(|first| u16::from(follows(first + self.residue() % 9)) << first).sum()
    }

    /// Extends the residue by `bit`, which becomes its highest bit, and takes one more halving.
    /// `halvings` is the number of halvings so far. It is also the number of bits in the residue so
    /// far.
    fn refine(self, halvings: u32, bit: bool) -> Self {
        let (residue, odd_steps, value) =
            (self.residue().into(), self.odd_steps(), self.value().into());
        let prefix = Prefix::<u64> {
            residue,
            halvings,
            odd_steps,
            power: POWERS_OF_THREE[odd_steps as usize],
            value,
        };
        let next = prefix.refine(bit, Side::Positive);
        Self::new(next.odd_steps, next.value, next.residue as u32)
    }
}

impl Classes {
    /// Returns the table for blocks of 2^`bits` starts, and builds it on first use. `bits` must be
    /// in [`BLOCK_BITS`].
    pub fn of(bits: u32, residues: ResidueSet) -> &'static Self {
        static TABLES: [[OnceLock<Classes>; 2]; BLOCK_BITS.len()] =
            [const { [const { OnceLock::new() }; 2] }; _];
        let size = BLOCK_BITS.iter().position(|&size| size == bits).expect("the size of a block");
        TABLES[size][residues as usize].get_or_init(|| Self::build(bits, residues))
    }

    /// For each leader in `groups`, returns its term after the first `block.bits` halvings. There
    /// is one [`TermGroup`] for each group. The index of each term is the index of its class.
    ///
    /// A group's `base` is h·3^o, or `u128::MAX` if that does not fit. The inexact base does no
    /// harm, because the vector code does not follow terms that are so large.
    pub fn leader_terms<'a>(
        &'a self,
        block: Block,
        groups: impl Iterator<Item = &'a Group>,
        counting: Counting,
    ) -> impl Iterator<Item = TermGroup<'a, u32>> {
        groups.map(move |Group { odd_steps, classes, .. }| TermGroup {
            base: (block.first >> block.bits)
                .saturating_mul(POWERS_OF_THREE[*odd_steps as usize].into()),
            offsets: &self.values[classes.clone()],
            first_index: classes.start,
            steps: counting.steps(block.bits.into(), (*odd_steps).into()),
        })
    }

    /// Builds a table. This function extends the residues one bit at a time, sorts them into
    /// classes, and then sorts the classes into groups.
    fn build(bits: u32, residues: ResidueSet) -> Self {
        let mut prefixes = vec![PackedPrefix::new(0, 0, 0)];
        for index in 0..bits {
            let refined = |bit: bool| prefixes.iter().map(move |prefix| prefix.refine(index, bit));
            // After `index` + 1 halvings, a start has been multiplied by about 3^o/2^(`index` + 1).
            // If that factor is above 1, the term is not below the start.
            let survives =
                |prefix: &PackedPrefix| POWERS_OF_THREE[prefix.odd_steps() as usize] > 2 << index;
            let kept = |prefix: &PackedPrefix| residues == ResidueSet::All || survives(prefix);
            prefixes = refined(false).chain(refined(true)).filter(kept).collect();
        }
        prefixes.sort_unstable();

        // Returns the `odd_steps` and the `followers` of the group to which a class belongs.
        let group = |members: &[PackedPrefix]| {
            (
                members[0].odd_steps(),
                members.iter().fold(0, |bits, member| bits | member.followers()),
            )
        };
        let classes = prefixes.chunk_by(|a, b| a.class() == b.class());
        let mut classes: Vec<_> = classes.map(|members| (group(members), members)).collect();
        classes.sort_by_key(|&(group, _)| group);

        let (mut groups, mut first) = (Vec::new(), 0);
        for grouped in classes.chunk_by(|a, b| a.0 == b.0) {
            let (odd_steps, followers) = grouped[0].0;
            groups.push(Group { odd_steps, followers, classes: first..first + grouped.len() });
            first += grouped.len();
        }
        let values = classes.iter().map(|(_, members)| members[0].value()).collect();
        let members = classes.iter().map(|(_, members)| members.iter().map(|it| it.residue()));
        let indexed = if residues == ResidueSet::All { 1 << bits } else { 0 };
        Self { groups, residues: Partition::new(indexed, members), values }
    }
}
