//! Bit tables that tell, for 64 starts at once, which of them show no witness in the next halvings.
//!
//! The low B bits of a term decide its next B halvings, and so decide the witnesses that those
//! show. A table has one bit for each residue mod 2^B. Whether a witness is below the start also
//! depends on how high the term already is, so there is one table for each number o of odd steps
//! taken so far.
//!
//! The terms of one class of starts are v + h·3^o, which would be scattered over the table. So the
//! table is indexed by the term times the inverse of 3^o mod 2^B. Consecutive values of h then have
//! consecutive bits, and one read serves 64 starts.
//!
//! For example, the starts 7, 23 and 39 have the terms 13, 40 and 67 after four halvings, which are
//! 13 + h·27. The inverse of 27 mod 2^6 is 19. Multiplying the terms by 19 gives the indices 55, 56
//! and 57.

use crate::kernels::collatz::Side;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{MARGIN, Witnesses, coarse_height};
use crate::kernels::engine::inverse_mod_2_64;

/// There are tables for this many numbers of odd steps, beginning with the minimum. A class with
/// more odd steps is not sieved. Such classes are rare, and nearly all their starts would pass
/// anyway.
const TABLE_COUNT: u32 = 5;

/// The table for the classes that have taken o odd steps. A set bit means that no witness was
/// found.
#[derive(Debug)]
struct BitTable {
    /// The height of these terms above their starts, plus the margin. A witness must lie further
    /// than this below the term.
    slack: i32,
    /// The inverse of 3^o mod 2^64.
    inverse: u64,
    /// The bits. The first word is repeated at the end, so that a read of 64 bits never wraps
    /// around.
    words: Vec<u64>,
}

/// The tables for looking `bits` halvings ahead.
#[derive(Debug)]
pub struct WitnessTables {
    bits: u32,
    /// The odd steps of the first table. With fewer, a term would already be below its start.
    min_odd_steps: u32,
    tables: Vec<BitTable>,
}

impl WitnessTables {
    /// Builds the tables for terms that are `halvings` halvings from their starts. They look `bits`
    /// halvings ahead, which must be at least 6.
    pub fn new(side: Side, halvings: u32, bits: u32) -> Self {
        let slack = |odd_steps: u32| coarse_height(odd_steps, halvings) + MARGIN;
        let min_odd_steps = (0..)
            .find(|&odd_steps| slack(odd_steps) >= 0)
            .expect("the height grows with every odd step");
        let table = |odd_steps: u32| BitTable {
            slack: slack(odd_steps),
            inverse: inverse_mod_2_64(POWERS_OF_THREE[odd_steps as usize]),
            words: vec![0; 1 << (bits - 6)],
        };
        let mut tables: Vec<BitTable> =
            (min_odd_steps..min_odd_steps + TABLE_COUNT).map(table).collect();

        Witnesses::explore(side, bits, slack(min_odd_steps + TABLE_COUNT - 1), |path| {
            for table in tables.iter_mut().rev().take_while(|table| path.depth <= table.slack) {
                let index = path.prefix.residue.wrapping_mul(table.inverse) % (1 << bits);
                table.words[index as usize / 64] |= 1 << (index % 64);
            }
        });
        tables.iter_mut().for_each(|table| table.words.push(table.words[0]));
        Self { bits, min_odd_steps, tables }
    }

    /// Returns the table for `odd_steps` and the index of `term` in it, if there is such a table.
    #[inline]
    fn place(&self, term: u64, odd_steps: u32) -> Option<(&BitTable, usize)> {
        let table = self.tables.get((odd_steps - self.min_odd_steps) as usize)?;
        Some((table, (term.wrapping_mul(table.inverse) % (1 << self.bits)) as usize))
    }

    /// Returns a key that sorts classes into the order in which their bits lie in memory.
    pub fn order(&self, value: u64, odd_steps: u32) -> u32 {
        odd_steps << self.bits | self.place(value, odd_steps).map_or(0, |(_, index)| index as u32)
    }

    /// Returns a mask whose bit i is clear if the halvings from `term` + i·3^`odd_steps` show a
    /// witness of that term's start.
    #[inline]
    pub fn passing(&self, term: u64, odd_steps: u32) -> u64 {
        self.place(term, odd_steps).map_or(u64::MAX, |(table, index)| {
            let [low, high] = [0, 1].map(|next| u128::from(table.words[index / 64 + next]));
            ((high << 64 | low) >> (index % 64)) as u64
        })
    }
}
