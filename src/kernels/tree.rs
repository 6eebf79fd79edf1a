//! Counts the nodes of a reverse tree of 3n+1, without visiting most of them.
//!
//! In a reverse tree, the children of a node are the numbers that reach it in one step. The tree is
//! pictured with its root at the bottom, so children lie one level *above* their parent. Nodes are
//! counted only up to a given level, which is called the *last level*. Two rules are supported. The
//! standard rule takes an odd n to 3n+1, and the shortcut rule takes it to (3n+1)/2. Both take an
//! even n to n/2.
//!
//! Every node n has its *double*, 2n, as a child. A *fork* is a node that also has an odd child.
//! The forks are numbered: fork k is the node 6k+4 under the standard rule, and 3k+2 under the
//! shortcut rule. Under both rules, its odd child is 2k+1. From a child of fork k, repeated
//! doubling usually leads to another fork, the *next fork*. The table below gives the number of the
//! next fork, and how many levels it lies above fork k.
//!
//! | child | if k is | next fork | levels, standard rule | levels, shortcut rule |
//! |---|---|---|---|---|
//! | the double | anything | 4k+2 | 2 | 2 |
//! | 2k+1 | 3q | 4q | 3 | 2 |
//! | 2k+1 | 3q+1 | none, because 2k+1 is a multiple of 3 | | |
//! | 2k+1 | 3q+2 | 2q+1 | 2 | 1 |
//!
//! Call a node and its repeated doubles a *line*. The tree consists of the line of its root, plus
//! one line for each fork. A fork's line begins at its odd child. Suppose that fork k lies j levels
//! below the last level. Its line then adds one node to the last level, and j nodes to the whole
//! tree. Write F(j, k) for the total number of nodes that are added by this fork and by all the
//! forks above it. [`CountedNodes`] says whether F counts the last level or the whole tree.
//!
//! For example, count the nodes on the third level above 16, under the standard rule. The node 16
//! is fork 2. Its next forks are fork 10 (the node 64) and fork 1 (the node 10), both two levels
//! higher. So
//!
//! ```text
//! F(3, 2) = 1 + F(1, 10) + F(1, 1) = 3.
//! ```
//!
//! The line of 16 itself adds one more node. The four nodes are 128, 21, 20 and 3.
//!
//! The table shows that only a fork's last base-3 digit decides how far away its next forks are.
//! Suppose that the last d digits of k are known. They give the last d digits of the next fork
//! above the double. But the next fork above the odd child is computed from q, which is k divided
//! by 3, so only d-1 of its digits are known. Each division thus uses up one digit, and a path of j
//! levels has only a few divisions. Therefore F(j, k) depends only on the last few base-3 digits of
//! k.
//!
//! For each small j, there is a table whose index is those digits. An entry is F(j, k), or
//! [`UNKNOWN`] if more digits are needed. A *search* follows the forks upwards, and stops at each
//! fork for which a table has the answer. The section "The reverse tree" of `docs/algorithms.md`
//! says why this is exact.

use alloc::vec;
use alloc::vec::Vec;

use super::collatz::Counting;
use crate::integers::Wide;

/// How many of the last base-3 digits of a fork's number k are kept. With more digits, the double
/// of the node 6k+4 would not fit 64 bits.
const MAX_DIGITS: u32 = 38;

/// A fork's number k is stored modulo this value.
const MODULUS: u64 = 3u64.pow(MAX_DIGITS);

/// A table is indexed by at most this many base-3 digits. This limits the memory: all the tables
/// together then take about 15 MB.
const MAX_TABLE_DIGITS: u32 = 12;

// Benchmark for the next three constants: `tree -- ratio`.

/// A table is built for each j for which the digits of the index determine every entry. *Extra*
/// tables are built for a few greater j, and may have unknown entries. This constant gives their
/// number, as a percentage of the number of digits in the index.
///
/// For example, suppose that the index has 10 digits. Under the standard rule, if j is at most 22,
/// these digits determine F(j, k) for every k. With 80%, extra tables are built for the next 8
/// values of j. For still greater j, too many entries would be unknown.
const EXTRA_LEVELS_PERCENT: usize = 80;

/// Larger tables are built only when the searches have done enough work to justify them. A table
/// for d digits has 3^d entries. The tables for d digits are built once the searches have handled
/// `FORKS_PER_ENTRY`·3^d forks.
const FORKS_PER_ENTRY: u64 = 16;

/// Roughly the greatest number of levels that a search may cover without a table. With more levels,
/// the forks of one level would not fit the processor's cache.
const MAX_SEARCHED_LEVELS: usize = 30;

/// The table entry that is used if the digits do not determine F(j, k), or if F(j, k) is too large
/// for `u16`. Entries are added with `saturating_add`, so a sum that includes `UNKNOWN` is also
/// `UNKNOWN`.
const UNKNOWN: u16 = u16::MAX;

/// Which nodes of a subtree are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CountedNodes {
    /// Only the nodes on the last level.
    LastLevel,
    /// The nodes on every level, from the subtree's root up to and including the last level.
    AllLevels,
}

impl CountedNodes {
    /// Returns how many nodes a line adds to the count. The line has `length` nodes and ends on the
    /// last level.
    fn of_line(self, length: usize) -> u64 {
        match self {
            Self::LastLevel => length.min(1) as u64,
            Self::AllLevels => length as u64,
        }
    }
}

/// A counter of the nodes in subtrees. It builds larger tables as it does more work.
#[derive(Clone)]
pub struct SubtreeCounter {
    /// Whether the rule is the standard rule or the shortcut rule.
    pub counting: Counting,
    pub counted: CountedNodes,
    /// `tables[j]` holds F(j, k).
    tables: Vec<LevelTable>,
    /// The number of base-3 digits in the index of the largest table.
    table_digits: u32,
    /// During a search, `forks[j]` holds the forks that lie j levels below the last level.
    forks: Vec<Vec<u64>>,
    /// The total number of forks that the searches have handled so far.
    forks_searched: u64,
}

impl SubtreeCounter {
    pub fn new(counting: Counting, counted: CountedNodes) -> Self {
        let (tables, forks) = (Vec::new(), Vec::new());
        Self { counting, counted, tables, table_digits: 0, forks, forks_searched: 0 }
    }

    /// Counts the nodes of the subtree whose root is `node`. `levels` is the distance from `node`
    /// up to the last level. Unless `levels` is 0, `node` must not be on a cycle.
    ///
    /// Returns `None` if the last level is too far away for one search. The caller should then
    /// count the subtree of each child instead.
    pub fn count(&mut self, node: &Wide, mut levels: usize) -> Option<u64> {
        let line = self.counted.of_line(levels + 1);
        // Fork k is the node k·spacing + first_fork.
        let (spacing, first_fork) = if self.counting.is_shortcut() { (3, 2) } else { (6, 4) };
        let mut residue = node.residue(spacing * MODULUS);
        if residue.is_multiple_of(3) {
            // The doubles of a multiple of 3 are multiples of 3 too, and none of them is a fork.
            return Some(line);
        }
        if levels > self.tables.len() + MAX_SEARCHED_LEVELS
            || self.digits_needed(levels) > MAX_DIGITS
        {
            return None;
        }
        // Double the node until it is a fork, or until it reaches the last level.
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

    /// The fewest levels between a fork and the next fork above its odd child. That is the distance
    /// from fork 3q+2 to fork 2q+1. From fork 3q to fork 4q, the distance is one level more.
    fn shortest_distance(&self) -> usize {
        if self.counting.is_shortcut() { 1 } else { 2 }
    }

    /// How many base-3 digits of k are enough to determine F(`levels`, k) for every k.
    ///
    /// A path from a fork through its odd child to the next fork uses up one digit. Such a path has
    /// a length of at least `shortest_distance`, and matters only if it ends below the last level.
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

            // Queue the next forks, using the formulas at the top of this file. A fork on the last
            // level or beyond it goes into `self.forks[0]`.
            let up = |distance: usize| level.saturating_sub(distance);
            above[up(2)].extend(forks.iter().map(|k| (4 * k + 2) % MODULUS));
            follow(forks, 0, |q| 4 * q % MODULUS, &mut above[up(distance + 1)]);
            follow(forks, 2, |q| 2 * q + 1, &mut above[up(distance)]);
            forks.clear();
        }
        // Forks on the last level or beyond it add no node.
        self.forks[0].clear();
        added
    }

    /// Replaces the tables by new ones. Each new table's index has at most the given number of
    /// base-3 digits.
    ///
    /// A table for d digits is computed from the tables for smaller j. Those tables have d or d-1
    /// digits. So this function begins with 0 digits, where each table has a single entry. It then
    /// adds one digit at a time.
    fn build_tables(&mut self, digits: u32) {
        let always_decided = self.shortest_distance() * (digits as usize + 1);
        let count = always_decided + digits as usize * EXTRA_LEVELS_PERCENT / 100 + 1;

        let without_digits = |levels: usize| match self.digits_needed(levels) {
            0 => LevelTable::new(vec![self.counted.of_line(levels) as u16]),
            _ => LevelTable::new(vec![UNKNOWN]),
        };
        self.tables = (0..count).map(without_digits).collect();
        for digits in 1..=digits {
            let mut tables = Vec::with_capacity(count);
            for (levels, coarser) in self.tables.iter().enumerate() {
                // If fewer digits already determine every entry, the smaller table is kept.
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

    /// Computes the table of F(j, k) for j = `earlier.len()`. Its index has the given number of
    /// digits.
    ///
    /// `earlier` holds the new tables for every smaller j. `self.tables` must hold the tables for
    /// one digit fewer. Each entry is a sum: the nodes that the fork's own line adds, plus F for
    /// each of its next forks.
    fn next_table(&self, earlier: &[LevelTable], digits: u32) -> LevelTable {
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
        LevelTable::new(entries)
    }
}

/// For each number in `forks` that has the form 3q + `remainder`, appends `next(q)` to `found`.
///
/// The processor cannot predict the remainders, so the loop does not branch on them. It writes a
/// result for every fork, but advances to the next slot only if the remainder matches. An unwanted
/// result is overwritten or cut off.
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

/// The values F(j, k) for one j. The table's length is a power of 3, and the index is k modulo that
/// length.
#[derive(Clone)]
struct LevelTable {
    entries: Vec<u16>,
    /// `u64::MAX` divided by the length, for taking remainders without a division.
    reciprocal: u64,
}

impl LevelTable {
    fn new(entries: Vec<u16>) -> Self {
        Self { reciprocal: u64::MAX / entries.len() as u64, entries }
    }

    /// Returns F(j, k) for k = `fork`, or [`UNKNOWN`].
    #[inline]
    fn get(&self, fork: u64) -> u16 {
        let length = self.entries.len() as u64;
        // This quotient is exact or one too small, so the remainder is below twice the length.
        let quotient = (u128::from(fork) * u128::from(self.reciprocal)) >> 64;
        let remainder = fork - quotient as u64 * length;
        // If the remainder is too large, subtracting the length corrects it. Otherwise the
        // subtraction wraps round to a very large number, and `min` keeps the remainder.
        let index = remainder.min(remainder.wrapping_sub(length));
        self.entries[index as usize]
    }

    /// Removes the `forks` whose entries are known, and returns the sum of those entries.
    ///
    /// Like [`follow`], the loop avoids a branch that the processor cannot predict. It adds every
    /// entry to the sum, and subtracts the `UNKNOWN` entries at the end.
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
