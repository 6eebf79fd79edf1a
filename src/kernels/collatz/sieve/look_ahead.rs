//! Bit tables that look a few steps ahead to find witnesses, for 64 starts at once.
//!
//! A *start* is the first term of a trajectory. A *witness* of a start is a smaller number whose
//! trajectory meets that of the start.
//!
//! The shortcut rule takes even n to n/2 and odd n to (3n+1)/2. Both cases divide by 2, so one such
//! step is called a *halving*. A halving of an odd n is an *odd step*.
//!
//! The sieve's first stage has already looked for witnesses in the first k halvings of each start.
//! Below, the *term* of a start means its term after those k halvings. The tables cover the next B
//! halvings. The caller chooses k and B.
//!
//! The low B bits of a term decide its next B halvings, so a table has one bit for each residue mod
//! 2^B. From those halvings, `witnesses.rs` finds numbers whose trajectories meet that of the
//! start. Such a number is a witness only if it is below the start, and that depends on how far the
//! term has already risen. That rise depends on o, the number of odd steps taken so far. So each
//! table is for one value of o.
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

use crate::kernels::collatz::Side;
use crate::kernels::collatz::table::POWERS_OF_THREE;
use crate::kernels::collatz::witnesses::{MARGIN, WitnessState, coarse_height};
use crate::kernels::engine::inverse_mod_2_64;

/// The number of tables. In the first table, o is [`WitnessTables::min_odd_steps`]. In each further
/// table, o is greater by 1.
///
/// If a class has more odd steps than any table covers, no witness is found for any of its starts.
/// Such classes are rare, and a table would find witnesses for few of their starts. To tune this
/// value, run `cargo bench --features cli --bench surveys -- verify`.
const TABLE_COUNT: u32 = 5;

/// The table for the classes that have taken o odd steps. A set bit means that no witness was
/// found.
#[derive(Debug)]
struct BitTable {
    /// How far a term of these classes has risen above its start, plus a margin for error. The rise
    /// is a difference of *heights*, which are base-2 logarithms in fixed point. If the height of
    /// the term exceeds the height of a number by more than `slack`, that number is certainly below
    /// the start.
    slack: i32,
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
    /// already be below its start.
    min_odd_steps: u32,
    tables: Vec<BitTable>,
}

impl WitnessTables {
    /// Builds the tables for starts that have already taken the given number of halvings. `bits` is
    /// the number of halvings that the tables look ahead. It must be at least 6, so that a table
    /// fills a whole `u64`, and at most 26, so that the result of [`order`](Self::order) fits.
    pub fn new(side: Side, halvings: u32, bits: u32) -> Self {
        assert!((6..=26).contains(&bits), "the tables cannot look {bits} halvings ahead");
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

        // A residue's `depth` says how far its lowest possible witness lies below the term, as a
        // difference of heights. A table finds a witness only if that depth exceeds the table's
        // slack. So the residue's bit must be set in each table whose slack is at least the depth.
        // The last table has the greatest slack, so only the residues whose depth is at most that
        // slack need a visit.
        WitnessState::explore(side, bits, slack(min_odd_steps + TABLE_COUNT - 1), |path| {
            for table in tables.iter_mut().rev().take_while(|table| path.depth <= table.slack) {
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
    /// proves that the start of term i has a witness. Otherwise the bit is set, and that start
    /// *passes*.
    #[inline]
    pub fn passing(&self, term: u64, odd_steps: u32) -> u64 {
        self.place(term, odd_steps).map_or(u64::MAX, |(table, index)| {
            let [low, high] = [0, 1].map(|next| u128::from(table.words[index / 64 + next]));
            ((high << 64 | low) >> (index % 64)) as u64
        })
    }
}
