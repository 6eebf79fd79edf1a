use super::Lanes;

/// The most lanes of any instruction set. Vectors may reach this far past the end of a queue.
const PADDING: usize = 8;

/// Walks in progress, in columns of `u64`.
///
/// A pass over a queue moves every walk on and packs those that remain at the front. So vectors
/// stay full, no branch depends on a walk, and the processor overlaps the table look-ups of many.
pub struct Queue<const COLUMNS: usize> {
    columns: [[u64; CAPACITY + PADDING]; COLUMNS],
    pub len: usize,
}

/// Small enough for the first-level cache. Rows stay below it, so reducing an index by it changes
/// nothing and spares the bounds check.
const CAPACITY: usize = 1024;

impl<const COLUMNS: usize> Queue<COLUMNS> {
    pub fn new() -> Self {
        Self { columns: [[0; CAPACITY + PADDING]; COLUMNS], len: 0 }
    }

    #[inline]
    pub fn room(&self) -> usize {
        CAPACITY - PADDING - self.len
    }

    /// Appends at most [`room`](Self::room) rows.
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

    /// The next `rows` of each column, to be filled in.
    #[inline(always)]
    pub fn grow(&mut self, rows: usize) -> [&mut [u64]; COLUMNS] {
        self.len += rows;
        self.columns.each_mut().map(|column| &mut column[self.len - rows..self.len])
    }

    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = [u64; COLUMNS]> {
        (0..core::mem::take(&mut self.len))
            .map(|at| self.columns.each_ref().map(|column| column[at]))
    }

    #[inline(always)]
    pub fn load<L: Lanes>(&self, lanes: L, column: usize, at: usize) -> L::Vector {
        lanes.load(&self.columns[column][at % CAPACITY..])
    }

    /// Writes the lanes whose `bits` are set as the rows from `at`, and returns where they end.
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
