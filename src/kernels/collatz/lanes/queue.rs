//! A fixed-size queue of trajectories. It is used by the vector algorithms, which are called
//! *kernels*.
//!
//! Each trajectory is one row of `u64`s, such as a term and a count of steps. The rows are stored
//! by column, so that one vector load reads the same field of several trajectories. Each element of
//! the vector, called a *lane*, then belongs to one row.
//!
//! A kernel goes through the queue repeatedly. In each *pass*, it loads the rows one vector at a
//! time, advances them, and stores the unfinished rows back at the front. For example, let the rows
//! be A, B, C, D and E. If B and C finish, the queue then holds A, D and E. This keeps the vectors
//! full, and no branch depends on a term. The processor can also overlap the table look-ups that
//! advance different rows.

use super::Lanes;

/// The maximum number of lanes in any instruction set. A vector load or store may reach this far
/// past the last row.
const PADDING: usize = 8;

/// A bound on the number of rows, chosen so that a queue fits the first-level cache. Benchmark:
/// `surveys -- histogram`.
///
/// Every row index is below `CAPACITY`, so `index % CAPACITY` equals `index`. The code takes that
/// remainder anyway, so that the compiler can remove the bounds check.
const CAPACITY: usize = 1024;

/// A queue in which each row has `COLUMNS` numbers. It holds up to [`CAPACITY`] - [`PADDING`] rows.
pub struct Queue<const COLUMNS: usize> {
    columns: [[u64; CAPACITY + PADDING]; COLUMNS],
    /// The number of rows. During a pass it is out of date, and the kernel sets it afterwards.
    pub len: usize,
}

impl<const COLUMNS: usize> Queue<COLUMNS> {
    pub fn new() -> Self {
        Self { columns: [[0; CAPACITY + PADDING]; COLUMNS], len: 0 }
    }

    /// Returns the number of rows that can still be added.
    #[inline]
    pub fn room(&self) -> usize {
        CAPACITY - PADDING - self.len
    }

    /// Appends `rows`. The caller must not pass more than [`room`](Self::room) rows.
    #[inline]
    pub fn extend(&mut self, rows: impl Iterator<Item = [u64; COLUMNS]>) {
        let mut len = self.len;
        for row in rows {
            for (column, value) in self.columns.iter_mut().zip(row) {
                column[len % CAPACITY] = value;
            }
            len += 1;
        }
        self.len = len;
    }

    /// Makes the queue longer by the given number of rows. Returns the new part of each column, for
    /// the caller to fill in.
    #[inline(always)]
    pub fn grow(&mut self, rows: usize) -> [&mut [u64]; COLUMNS] {
        self.len += rows;
        self.columns.each_mut().map(|column| &mut column[self.len - rows..self.len])
    }

    /// Empties the queue, and yields the rows that it held.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = [u64; COLUMNS]> {
        (0..core::mem::take(&mut self.len))
            .map(|at| self.columns.each_ref().map(|column| column[at]))
    }

    /// Reads one vector from `column`, beginning at the row `at`.
    #[inline(always)]
    pub fn load<L: Lanes>(&self, lanes: L, column: usize, at: usize) -> L::Vector {
        lanes.load(&self.columns[column][at % CAPACITY..])
    }

    /// Writes some lanes of `vectors` as consecutive rows, beginning at the row `at`. Lane i is
    /// written if bit i of `bits` is set. `vectors` has one vector for each of the first `N`
    /// columns.
    ///
    /// Returns the index after the last row written. This method does not update `len`.
    #[inline(always)]
    pub fn store<L: Lanes, const N: usize>(
        &mut self,
        lanes: L,
        at: usize,
        vectors: [L::Vector; N],
        bits: u32,
    ) -> usize {
        for (column, vector) in self.columns.iter_mut().zip(vectors) {
            lanes.store_selected(vector, bits, &mut column[at % CAPACITY..]);
        }
        at + if L::WIDTH == 1 { bits & 1 } else { bits.count_ones() } as usize
    }
}
