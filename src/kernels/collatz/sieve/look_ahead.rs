//! Bit tables that look a few halvings ahead, to drop starts 64 at a time.
//!
//! The sieve's first stage has already examined the first k halvings of each start.
//! Below, the *term* of a start means its term after those k halvings. The tables cover the next B
//! halvings. The caller chooses k and B.
//!
//! The low B bits of a term decide its next B halvings, so a table has one bit for each residue mod
//! 2^B. Whether a possible witness in those halvings is below the barrier also depends on the
//! term's height. That height depends on o, the number of odd steps so far. So each table is for
//! one value of o.
//!
//! The starts r + h·2^k, for one r and h = 0, 1, 2, …, form a *class*. They all have the same o.
//! Their terms are v + h·3^o, where v is the term of r. If the term were the index, the entries for
//! a class would be scattered over the table. So the term is multiplied by the inverse of 3^o mod
//! 2^B to give the index. Consecutive values of h then have consecutive entries, and one read
//! serves 64 starts.
//!
//! For example, four halvings take the starts 7, 23 and 39 to 13, 40 and 67. These terms are
//! 13 + h·27. With B = 6, the inverse of 27 mod 2^B is 19. Multiplying the terms by 19 mod 2^B
//! gives the indices 55, 56 and 57.

use super::{Barrier, SieveSize};
use crate::kernels::collatz::Side;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{WitnessState, coarse_height};
use crate::kernels::engine::inverse_mod_2_64;

/// The table for the classes that have taken o odd steps. A clear bit drops a start.
#[derive(Debug)]
struct BitTable {
    /// The height of the terms of these classes.
    height: i32,
    /// The inverse of 3^o mod 2^64.
    inverse: u64,
    /// The bits. The first `u64` is repeated at the end, so that a read of 64 bits never wraps
    /// around.
    words: Vec<u64>,
}

/// The tables for all the values of o that are covered. The field `bits` is B, the number of
/// halvings that the tables look ahead.
#[derive(Debug)]
pub struct WitnessTables {
    bits: u32,
    /// The number of odd steps that the first table is for. With fewer odd steps, a term would
    /// already be below the barrier. Each further table is for one more odd step.
    min_odd_steps: u32,
    tables: Vec<BitTable>,
}

impl WitnessTables {
    /// Builds the tables. `size.look_ahead_bits` must be at least 6, so that a table fills a whole
    /// `u64`, and at most 26, so that the result of [`order`](Self::order) fits.
    pub fn new(side: Side, barrier: &Barrier, size: SieveSize) -> Self {
        let (halvings, bits) = (size.bits, size.look_ahead_bits);
        assert!((6..=26).contains(&bits), "the tables cannot look {bits} halvings ahead");
        let height = |odd_steps: u32| coarse_height(odd_steps, halvings);
        let min_odd_steps = (0..)
            .find(|&odd_steps| height(odd_steps) >= barrier.level(halvings))
            .expect("the height grows with every odd step");
        let table = |odd_steps: u32| BitTable {
            height: height(odd_steps),
            inverse: inverse_mod_2_64(POWERS_OF_THREE[odd_steps as usize]),
            words: vec![0; 1 << (bits - 6)],
        };
        let max_odd_steps = min_odd_steps + size.tables - 1;
        let mut tables: Vec<BitTable> = (min_odd_steps..=max_odd_steps).map(table).collect();

        // A residue's `depth` says how far a possible witness would be below the barrier if the
        // term had the height 0. So the residue passes in each table whose height is at least the
        // depth. The last table has the greatest height, so no deeper residue needs a visit.
        let levels = barrier.levels_from(halvings);
        WitnessState::explore(side, bits, levels, height(max_odd_steps), |path| {
            for table in tables.iter_mut().rev().take_while(|table| path.depth <= table.height) {
                let index = path.prefix.residue.wrapping_mul(table.inverse) % (1 << bits);
                table.words[index as usize / 64] |= 1 << (index % 64);
            }
        });
        tables.iter_mut().for_each(|table| table.words.push(table.words[0]));
        Self { bits, min_odd_steps, tables }
    }

    /// If there is a table for `odd_steps`, returns that table and the index of `term` in it.
    #[inline]
    fn place(&self, term: u64, odd_steps: u32) -> Option<(&BitTable, usize)> {
        let table = self.tables.get((odd_steps - self.min_odd_steps) as usize)?;
        Some((table, (term.wrapping_mul(table.inverse) % (1 << self.bits)) as usize))
    }

    /// Returns a sort key for a class. When classes are sorted by this key, their bits are read in
    /// memory order. `value` is the term of the class for h = 0.
    pub fn order(&self, value: u64, odd_steps: u32) -> u32 {
        odd_steps << self.bits | self.place(value, odd_steps).map_or(0, |(_, index)| index as u32)
    }

    /// Tests the 64 terms `term` + i·3^`odd_steps`. Bit i of the result is clear if the table
    /// drops the start of term i. Otherwise the bit is set, and that start *passes*.
    #[inline]
    pub fn passing(&self, term: u64, odd_steps: u32) -> u64 {
        self.place(term, odd_steps).map_or(u64::MAX, |(table, index)| {
            let [low, high] = [0, 1].map(|next| u128::from(table.words[index / 64 + next]));
            ((high << 64 | low) >> (index % 64)) as u64
        })
    }
}
