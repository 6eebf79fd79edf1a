//! The type [`StepCounts`], which groups starts by their number of steps.

/// The starts that take one number of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepGroup {
    pub count: u64,
    /// The smallest of the starts, as an offset from the beginning of the range. Callers cut a long
    /// range into short pieces, so the offset fits `u64`.
    pub least: u64,
}

/// A [`StepGroup`] for each number of steps. The memory is in proportion to the greatest number.
#[derive(Debug, Default)]
pub struct StepCounts(Vec<StepGroup>);

impl StepCounts {
    /// Adds a class of `size` starts, each of which takes `steps` steps.
    ///
    /// `block_offset` is the offset of the class's block within the range. `digit` returns the
    /// offset of the leader within that block. `digit` is a closure because its result is seldom
    /// needed, and is slow to load.
    #[inline(always)]
    pub fn add(&mut self, steps: u64, size: u32, block_offset: u64, digit: impl Fn() -> u64) {
        if self.0.len() <= steps as usize {
            self.grow_to(steps as usize);
        }
        let StepGroup { count, least } = &mut self.0[steps as usize];
        *count += u64::from(size);
        if *least > block_offset {
            *least = (block_offset + digit()).min(*least);
        }
    }

    #[cold]
    fn grow_to(&mut self, steps: usize) {
        self.0.resize(steps + 1, StepGroup { count: 0, least: u64::MAX });
    }

    /// Yields each number of steps that occurs, together with its group.
    pub fn into_groups(self) -> impl Iterator<Item = (u64, StepGroup)> {
        (0..).zip(self.0).filter(|(_, group)| group.count > 0)
    }
}
