use std::ops::RangeInclusive;

/// The sizes of block that have a table of classes, in bits.
pub const BLOCK_BITS: [u32; 4] = [8, 12, 16, 20];

/// The positive starts h·2^bits + r for one h and every r. With 0 bits it is a single start.
///
/// Since h is at least 1, none of them passes 1 within `bits` halvings.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub first: u128,
    pub bits: u32,
}

impl Block {
    /// Takes from the front of `starts` the largest block that `suits`, or else one start.
    pub fn take(starts: &mut RangeInclusive<u128>, suits: impl Fn(Self) -> bool) -> Option<Self> {
        let first = starts.next()?;
        let fits =
            |block: Self| first.trailing_zeros() >= block.bits && block.last() <= *starts.end();
        let blocks = BLOCK_BITS.into_iter().rev().map(|bits| Self { first, bits });
        let Some(block) = blocks.into_iter().find(|&block| fits(block) && suits(block)) else {
            return Some(Self { first, bits: 0 });
        };
        starts.nth((1 << block.bits) - 2);
        Some(block)
    }

    pub fn last(self) -> u128 {
        self.first | ((1 << self.bits) - 1)
    }
}
