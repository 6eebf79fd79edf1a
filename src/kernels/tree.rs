//! Counts the nodes of a reverse tree of 3n+1, without visiting most of them.
//!
//! The root is at the bottom. A node's children are the numbers that step to it, and they lie one
//! level *above* it. A *fork* is a node with two children. Fork number k is the node 6k+4 under the
//! standard rule, and 3k+2 under the shortcut rule. Under both rules, its children are its double
//! and 2k+1. From each child, doubling leads to the next fork:
//!
//! | child | if k is | next fork | levels above k, standard | levels above k, shortcut |
//! |---|---|---|---|---|
//! | the double | anything | 4k+2 | 2 | 2 |
//! | 2k+1 | 3q | 4q | 3 | 2 |
//! | 2k+1 | 3q+1 | none, because 2k+1 is a multiple of 3 | | |
//! | 2k+1 | 3q+2 | 2q+1 | 2 | 1 |
//!
//! A node that is not a fork has one child. So the tree is one line of nodes, plus one more line
//! for each fork. A fork that lies j levels below the last level adds one node to that level, and j
//! nodes to the whole tree. Write F(j, k) for the nodes that are added by fork k and all the forks
//! above it.
//!
//! For example, under the standard rule 16 is fork 2. Two levels up are fork 10 (the node 64) and
//! fork 1 (the node 10). So for the third level above 16,
//!
//! ```text
//! F(3, 2) = 1 + F(1, 10) + F(1, 1) = 3.
//! ```
//!
//! With the first line, that makes four nodes. They are 128, 21, 20 and 3.
//!
//! Only the way through 2k+1 divides k by 3, so F(j, k) depends only on the last few base-3 digits
//! of k. For small j, a table gives F(j, k) from those digits, or says that they are too few to
//! decide it. The forks are followed upwards until a table decides them. The section "The reverse
//! tree" of `docs/algorithms.md` says why this is exact.

use alloc::vec;
use alloc::vec::Vec;

use super::collatz::Counting;
use crate::integers::Wide;

/// The base-3 digits that are kept of a fork's number. With more, the double of the node 6k+4 would
/// not fit 64 bits.
const MAX_DIGITS: u32 = 38;

/// A fork's number k is stored modulo this value.
const MODULUS: u64 = 3u64.pow(MAX_DIGITS);

/// The most digits that index a table. All the tables together then take about 15 MB.
const MAX_TABLE_DIGITS: u32 = 12;

// The next three constants were tuned with the part `ratio` of the benchmark `tree`.

/// With d digits, F(j, k) is decided for every k up to some j. Tables are also built for a few
/// greater j, and their number is this percentage of d. Beyond those, too many entries would be
/// unknown.
const EXTRA_LEVELS_PERCENT: usize = 80;

/// The tables get another digit once this many forks have been searched for each entry of a new
/// table.
const FORKS_PER_ENTRY: u64 = 16;

/// The most levels that a search covers before it reaches the tables. With more, the forks of one
/// level would outgrow the processor's cache.
const MAX_SEARCHED_LEVELS: usize = 30;

/// A table entry that the digits do not decide, or that is too large for `u16`. Entries are added
/// with saturation, so any sum that includes this value is this value.
const UNKNOWN: u16 = u16::MAX;

/// Which of the nodes above a node are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counted {
    /// Only the nodes on the last level.
    LastLevel,
    /// The node itself, and the nodes on every level up to the last.
    AllLevels,
}

impl Counted {
    /// A line of `length` nodes ends on the last level. Returns how many of them are counted.
    fn of_line(self, length: usize) -> u64 {
        match self {
            Self::LastLevel => length.min(1) as u64,
            Self::AllLevels => length as u64,
        }
    }
}

/// Counts the nodes above a given node. It builds larger tables as it does more work.
#[derive(Clone)]
pub struct SubtreeCounter {
    pub counting: Counting,
    pub counted: Counted,
    /// `tables[j]` holds F(j, k).
    tables: Vec<Table>,
    /// How many base-3 digits of k index the largest of the tables.
    table_digits: u32,
    /// During a search, `forks[j]` holds the forks that lie j levels below the last level.
    forks: Vec<Vec<u64>>,
    /// How many forks all searches so far have handled.
    forks_searched: u64,
}

impl SubtreeCounter {
    pub fn new(counting: Counting, counted: Counted) -> Self {
        let (tables, forks) = (Vec::new(), Vec::new());
        Self { counting, counted, tables, table_digits: 0, forks, forks_searched: 0 }
    }

    /// Counts the nodes above `node`, where the last level lies `levels` above it. The node must
    /// not be on a cycle.
    ///
    /// Returns `None` if that level is too far away. The caller should then ask about the children.
    pub fn count(&mut self, node: &Wide, mut levels: usize) -> Option<u64> {
        let line = self.counted.of_line(levels + 1);
        // Fork k is the node k·spacing + first_fork.
        let (spacing, first_fork) = if self.counting.is_shortcut() { (3, 2) } else { (6, 4) };
        let mut residue = node.residue(spacing * MODULUS);
        if residue.is_multiple_of(3) {
            // No fork lies above a multiple of 3.
            return Some(line);
        }
        if levels > self.tables.len() + MAX_SEARCHED_LEVELS
            || self.digits_needed(levels) > MAX_DIGITS
        {
            return None;
        }
        while residue % spacing != first_fork && levels > 0 {
            residue = 2 * residue % (spacing * MODULUS);
            levels -= 1;
        }
        let added = self.search(residue / spacing, levels);

        let digits = self.table_digits + 1;
        if digits <= MAX_TABLE_DIGITS && self.forks_searched >= FORKS_PER_ENTRY * 3u64.pow(digits) {
            self.build_tables(digits);
        }
        Some(line + added)
    }

    /// The number of levels from fork 3q+2 up to fork 2q+1. From fork 3q to fork 4q it is one level
    /// more.
    fn shortest_distance(&self) -> usize {
        if self.counting.is_shortcut() { 1 } else { 2 }
    }

    /// How many base-3 digits of k are enough to decide F(`levels`, k) for every k.
    fn digits_needed(&self, levels: usize) -> u32 {
        (levels.saturating_sub(1) / self.shortest_distance()) as u32
    }

    /// Computes F(`levels`, `fork`), by following the forks upwards one level at a time.
    fn search(&mut self, fork: u64, levels: usize) -> u64 {
        if self.forks.len() <= levels {
            self.forks.resize(levels + 1, Vec::new());
        }
        self.forks[levels].push(fork);

        let distance = self.shortest_distance();
        let mut added = 0;
        for level in (1..=levels).rev() {
            let (above, rest) = self.forks.split_at_mut(level);
            let forks = &mut rest[0];
            if forks.is_empty() {
                continue;
            }
            self.forks_searched += forks.len() as u64;
            if let Some(table) = self.tables.get(level) {
                added += table.remove_known(forks);
            }
            added += forks.len() as u64 * self.counted.of_line(level);

            // Level 0 stands for the last level and all the levels beyond it.
            let up = |distance: usize| level.saturating_sub(distance);
            above[up(2)].extend(forks.iter().map(|k| (4 * k + 2) % MODULUS));
            follow(forks, 0, |q| 4 * q % MODULUS, &mut above[up(distance + 1)]);
            follow(forks, 2, |q| 2 * q + 1, &mut above[up(distance)]);
            forks.clear();
        }
        // These forks are too high to add any node.
        self.forks[0].clear();
        added
    }

    /// Replaces the tables by those that `digits` digits index.
    ///
    /// A table for d digits is computed from tables for d and d-1 digits. So this begins with
    /// tables for no digits, which have a single entry, and adds one digit at a time.
    fn build_tables(&mut self, digits: u32) {
        let always_decided = self.shortest_distance() * (digits as usize + 1);
        let count = always_decided + digits as usize * EXTRA_LEVELS_PERCENT / 100 + 1;

        let without_digits = |levels: usize| match self.digits_needed(levels) {
            0 => Table::new(vec![self.counted.of_line(levels) as u16]),
            _ => Table::new(vec![UNKNOWN]),
        };
        self.tables = (0..count).map(without_digits).collect();
        for digits in 1..=digits {
            let mut tables = Vec::with_capacity(count);
            for (levels, coarser) in self.tables.iter().enumerate() {
                let is_decided = self.digits_needed(levels) < digits;
                tables.push(if is_decided {
                    coarser.clone()
                } else {
                    self.next_table(&tables, digits)
                });
            }
            self.tables = tables;
        }
        self.table_digits = digits;
    }

    /// Computes the table that comes after the tables `earlier`, indexed by `digits` digits.
    /// `self.tables` must hold the tables for one digit fewer.
    fn next_table(&self, earlier: &[Table], digits: u32) -> Table {
        let levels = earlier.len();
        let own = self.counted.of_line(levels) as u16;
        let after_double = &earlier[levels - 2];
        let after_3q = &self.tables[levels - self.shortest_distance() - 1];
        let after_3q_plus_2 = &self.tables[levels - self.shortest_distance()];

        let mut entries = vec![0; 3usize.pow(digits)];
        for (q, triple) in (0..).zip(entries.chunks_exact_mut(3)) {
            let through_odd_child = [after_3q.get(4 * q), 0, after_3q_plus_2.get(2 * q + 1)];
            for remainder in 0..3 {
                let k = 3 * q + remainder as u64;
                triple[remainder] = own
                    .saturating_add(after_double.get(4 * k + 2))
                    .saturating_add(through_odd_child[remainder]);
            }
        }
        Table::new(entries)
    }
}

/// Appends `next(q)` to `found` for each of the `forks` that is 3q + `remainder`.
///
/// The processor cannot predict the remainders, so the loop has no branch on them. It always writes
/// a result, and moves on to the next slot only if the result is wanted.
#[inline]
fn follow(forks: &[u64], remainder: u64, next: impl Fn(u64) -> u64, found: &mut Vec<u64>) {
    let mut length = found.len();
    found.resize(length + forks.len(), 0);
    let slots = found.as_mut_slice();
    for &k in forks {
        slots[length] = next(k / 3);
        length += usize::from(k % 3 == remainder);
    }
    found.truncate(length);
}

/// F(j, k) for one j, indexed by k modulo the table's length, which is a power of 3.
#[derive(Clone)]
struct Table {
    entries: Vec<u16>,
    /// `u64::MAX` divided by the length, for taking remainders without a division.
    reciprocal: u64,
}

impl Table {
    fn new(entries: Vec<u16>) -> Self {
        Self { reciprocal: u64::MAX / entries.len() as u64, entries }
    }

    #[inline]
    fn get(&self, fork: u64) -> u16 {
        let length = self.entries.len() as u64;
        // This quotient is exact or one too small, so the remainder is below twice the length.
        let quotient = (u128::from(fork) * u128::from(self.reciprocal)) >> 64;
        let remainder = fork - quotient as u64 * length;
        let index = remainder.min(remainder.wrapping_sub(length));
        self.entries[index as usize]
    }

    /// Removes the `forks` whose entries are known, and returns the sum of those entries. Like
    /// [`follow`], it does not branch on the entries.
    fn remove_known(&self, forks: &mut Vec<u64>) -> u64 {
        let (mut sum, mut unknown) = (0, 0);
        let slots = forks.as_mut_slice();
        for index in 0..slots.len() {
            let entry = self.get(slots[index]);
            sum += u64::from(entry);
            slots[unknown] = slots[index];
            unknown += usize::from(entry == UNKNOWN);
        }
        forks.truncate(unknown);
        sum - unknown as u64 * u64::from(UNKNOWN)
    }
}
