//! Which terms have no witness within the next few halvings, 64 at a time.
//!
//! The terms of one residue class are v + h·3^o. Indexed by the term times the inverse of 3^o, a
//! table has those of consecutive h in consecutive bits.

use crate::kernels::collatz::Side;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{MARGIN, Witnesses, coarse_height};
use crate::kernels::engine::inverse_mod_2_64;

/// Few classes have more odd steps than this beyond the least, and nearly all their starts pass.
const TABLES: u32 = 5;

#[derive(Debug)]
struct Table {
    slack: i32,
    inverse: u64,
    /// The first word is repeated at the end, so that a read never wraps.
    words: Vec<u64>,
}

#[derive(Debug)]
pub struct LookAhead {
    bits: u32,
    least_odd_steps: u32,
    tables: Vec<Table>,
}

impl LookAhead {
    /// Looks `bits` halvings, at least 6, ahead of terms that are `halvings` from their start.
    pub fn new(side: Side, halvings: u32, bits: u32) -> Self {
        let slack = |odd_steps: u32| coarse_height(odd_steps, halvings) + MARGIN;
        let least_odd_steps = (0..).find(|&odd_steps| slack(odd_steps) >= 0).expect("heights rise");
        let table = |odd_steps: u32| Table {
            slack: slack(odd_steps),
            inverse: inverse_mod_2_64(POWERS_OF_THREE[odd_steps as usize]),
            words: vec![0; 1 << (bits - 6)],
        };
        let mut tables: Vec<Table> =
            (least_odd_steps..least_odd_steps + TABLES).map(table).collect();

        Witnesses::explore(side, bits, slack(least_odd_steps + TABLES - 1), |path| {
            for table in tables.iter_mut().rev().take_while(|table| path.depth <= table.slack) {
                let index = path.prefix.residue.wrapping_mul(table.inverse) % (1 << bits);
                table.words[index as usize / 64] |= 1 << (index % 64);
            }
        });
        tables.iter_mut().for_each(|table| table.words.push(table.words[0]));
        Self { bits, least_odd_steps, tables }
    }

    /// The table for so many odd steps, and the place of `term` in it.
    #[inline]
    fn place(&self, term: u64, odd_steps: u32) -> Option<(&Table, usize)> {
        let table = self.tables.get((odd_steps - self.least_odd_steps) as usize)?;
        Some((table, (term.wrapping_mul(table.inverse) % (1 << self.bits)) as usize))
    }

    /// A key that puts classes in the order in which their bits lie in memory.
    pub fn order(&self, value: u64, odd_steps: u32) -> u32 {
        odd_steps << self.bits | self.place(value, odd_steps).map_or(0, |(_, index)| index as u32)
    }

    /// Bit i is clear if `term` + i·3^`odd_steps` has a witness.
    #[inline]
    pub fn open(&self, term: u64, odd_steps: u32) -> u64 {
        self.place(term, odd_steps).map_or(u64::MAX, |(table, index)| {
            let [low, high] = [0, 1].map(|next| u128::from(table.words[index / 64 + next]));
            ((high << 64 | low) >> (index % 64)) as u64
        })
    }
}
