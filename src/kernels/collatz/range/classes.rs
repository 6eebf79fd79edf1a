//! Residues mod 2^k that have the same odd steps and value after k halvings share the rest of their
//! walk. They form a *class*, and only its least residue, the *leader*, is walked.

use std::ops::Range;
use std::sync::OnceLock;

use super::block::{BLOCK_BITS, Block};
use crate::kernels::collatz::lanes::Terms;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::{Counting, Prefix, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Residues {
    All,
    /// Those whose starts stay above themselves for k halvings.
    Surviving,
}

/// Classes that every sieve takes or leaves together.
#[derive(Debug)]
pub struct Group {
    pub odd_steps: u32,
    /// Bit i is set if, in a block whose first start is i mod 9, a member lies on the way up from a
    /// start between a third and eight ninths of itself.
    pub followers: u16,
    pub classes: Range<usize>,
}

#[derive(Debug, Default)]
pub struct Classes {
    pub groups: Vec<Group>,
    pub leaders: Vec<u32>,
    pub values: Vec<u32>,
    pub sizes: Vec<u32>,
    /// The class of each residue, for [`Residues::All`].
    pub class_of: Vec<u32>,
}

/// What the halvings make of one residue. Sorting puts each class together, leader first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedPrefix(u64);

impl PackedPrefix {
    const RESIDUE_BITS: u32 = 24;

    fn new(odd_steps: u32, value: u64, residue: u32) -> Self {
        Self((u64::from(odd_steps) << u32::BITS | value) << Self::RESIDUE_BITS | u64::from(residue))
    }

    fn class(self) -> u64 {
        self.0 >> Self::RESIDUE_BITS
    }

    fn odd_steps(self) -> u32 {
        (self.class() >> u32::BITS) as u32
    }

    /// It is below 3^20, which is below 2^32.
    fn value(self) -> u32 {
        self.class() as u32
    }

    fn residue(self) -> u32 {
        self.0 as u32 % (1 << Self::RESIDUE_BITS)
    }

    /// See [`Group::followers`]. An even start that is 1 mod 3 comes straight from an odd one.
    fn followers(self) -> u16 {
        let follows = |mod_9: u32| {
            Side::Positive.follows_smaller(mod_9)
                || self.residue().is_multiple_of(2) && mod_9 % 3 == 1
        };
        (0..9).map(|first| u16::from(follows(first + self.residue() % 9)) << first).sum()
    }

    /// One more halving after the first `halvings`, for the residue whose next bit is `bit`.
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
        let next: Prefix<u64> = prefix.refine(bit, Side::Positive);
        Self::new(next.odd_steps, next.value, next.residue as u32)
    }
}

impl Classes {
    /// The table for one of [`BLOCK_BITS`], built on first use.
    pub fn of(bits: u32, residues: Residues) -> &'static Self {
        static TABLES: [[OnceLock<Classes>; 2]; BLOCK_BITS.len()] =
            [const { [const { OnceLock::new() }; 2] }; _];
        let size = BLOCK_BITS.iter().position(|&size| size == bits).expect("the size of a block");
        TABLES[size][residues as usize].get_or_init(|| Self::build(bits, residues))
    }

    /// What the block's own halvings make of the leaders in `groups`, indexed by class.
    pub fn landings<'a>(
        &'a self,
        block: Block,
        groups: impl Iterator<Item = &'a Group>,
        counting: Counting,
    ) -> impl Iterator<Item = Terms<'a, u32>> {
        groups.map(move |Group { odd_steps, classes, .. }| Terms {
            base: (block.first >> block.bits)
                .saturating_mul(POWERS_OF_THREE[*odd_steps as usize].into()),
            offsets: &self.values[classes.clone()],
            first_index: classes.start,
            steps: counting.steps(block.bits.into(), (*odd_steps).into()),
        })
    }

    fn build(bits: u32, residues: Residues) -> Self {
        let mut prefixes = vec![PackedPrefix::new(0, 0, 0)];
        for index in 0..bits {
            let refined = |bit: bool| prefixes.iter().map(move |prefix| prefix.refine(index, bit));
            let survives =
                |prefix: &PackedPrefix| POWERS_OF_THREE[prefix.odd_steps() as usize] > 2 << index;
            let kept = |prefix: &PackedPrefix| residues == Residues::All || survives(prefix);
            prefixes = refined(false).chain(refined(true)).filter(kept).collect();
        }
        prefixes.sort_unstable();

        let group = |members: &[PackedPrefix]| {
            (
                members[0].odd_steps(),
                members.iter().fold(0, |bits, member| bits | member.followers()),
            )
        };
        let classes = prefixes.chunk_by(|a, b| a.class() == b.class());
        let mut classes: Vec<_> = classes.map(|members| (group(members), members)).collect();
        classes.sort_by_key(|&(group, _)| group);

        let mut table = Self::default();
        for grouped in classes.chunk_by(|a, b| a.0 == b.0) {
            let (first, (odd_steps, followers)) = (table.leaders.len(), grouped[0].0);
            table.groups.push(Group {
                odd_steps,
                followers,
                classes: first..first + grouped.len(),
            });
            table.leaders.extend(grouped.iter().map(|(_, members)| members[0].residue()));
            table.values.extend(grouped.iter().map(|(_, members)| members[0].value()));
            table.sizes.extend(grouped.iter().map(|(_, members)| members.len() as u32));
        }
        if residues == Residues::All {
            table.class_of = vec![0; 1 << bits];
            for (class, (_, members)) in (0..).zip(classes) {
                members.iter().for_each(|member| table.class_of[member.residue() as usize] = class);
            }
        }
        table
    }
}
