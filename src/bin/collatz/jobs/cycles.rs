//! Prints the result of `collatz cycles`.
//!
//! Each new cycle is printed as soon as it is found. With `--count`, the cycles are printed at the
//! end instead, because only then are the counts complete.
//!
//! A cycle is named by its `least` term, which is the term nearest zero. Among the starts that fall
//! into the cycle, the smallest is called `first_start`.

use anyhow::Result;
use collatz_iter::BigInt;
use collatz_iter::survey::{Cycle, Cycles, Ends};

use super::answer::{Answer, Printer};
use super::saved::ends_of;
use super::spec::Question;
use crate::number::Decimal;
use crate::output::{Cell, Table};

/// A rule can have very many cycles: `-p 1` takes n to n/1, so each start is its own cycle. The
/// command keeps every cycle in memory. So once it has found more cycles than this, it takes no
/// further piece of the range. If any starts remain, it fails with an error.
const MAX_CYCLES: usize = 250_000;

/// For each cycle, the command keeps two numbers: `least` and `first_start`. When all these numbers
/// together have more than this many bits (16 MiB), it stops in the same way as at [`MAX_CYCLES`].
const MAX_BITS: u64 = 1 << 27;

/// The names of the columns in CSV and JSON. The last two appear only with `--count`.
const COLUMNS: [&str; 5] = ["least", "length", "first_start", "starts", "odd_steps"];

impl Answer for Cycles<BigInt> {
    fn columns(question: Question) -> &'static [&'static str] {
        if question == Question::CycleCounts { &COLUMNS } else { &COLUMNS[..3] }
    }

    fn ends(&self) -> Ends {
        ends_of(self)
    }

    fn exceeded_limit(&self) -> Option<String> {
        let bits = self.found.iter().map(|cycle| cycle.least.bits() + cycle.first_start.bits());
        (self.found.len() > MAX_CYCLES || bits.sum::<u64>() > MAX_BITS)
            .then(|| format!("{MAX_CYCLES} cycles or 16 MiB of their terms"))
    }

    fn print_final(&self, printer: &Printer<'_>, printed: usize) -> Result<usize> {
        if printer.spec.question == Question::CycleCounts {
            return Ok(0);
        }
        self.found[printed..].iter().try_for_each(|cycle| print_cycle(&printer.table, cycle))?;
        Ok(self.found.len())
    }

    fn print_rest(&self, printer: &Printer<'_>) -> Result<()> {
        if printer.spec.question == Question::CycleCounts {
            let surveyed =
                self.ends().total() + self.found.iter().map(|cycle| cycle.starts).sum::<u64>();
            for cycle in &self.found {
                print_counted_cycle(&printer.table, cycle, surveyed)?;
            }
        }
        Ok(())
    }
}

/// Returns the line that describes a cycle in the text format, without the counts.
fn describe(Cycle { least, length, first_start, .. }: &Cycle<BigInt>) -> String {
    let (least, first_start) = (Decimal(least).as_start(), Decimal(first_start).as_start());
    format!("{least}: length {length}, first reached from {first_start}")
}

fn print_cycle(table: &Table, cycle: &Cycle<BigInt>) -> Result<()> {
    let cells = [Cell::Term(&cycle.least), cycle.length.into(), Cell::Term(&cycle.first_start)];
    table.row(&cells, describe(cycle))
}

/// Prints a cycle with the extra columns of `--count`. `surveyed` is the number of starts that were
/// examined. The text format uses this number to give the percentage of starts that fall into this
/// cycle.
fn print_counted_cycle(table: &Table, cycle: &Cycle<BigInt>, surveyed: u64) -> Result<()> {
    let Cycle { least, length, first_start, starts, odd_steps, .. } = cycle;
    let cells = [
        Cell::Term(least),
        (*length).into(),
        Cell::Term(first_start),
        (*starts).into(),
        (*odd_steps).into(),
    ];
    let percent = 100.0 * *starts as f64 / surveyed as f64;
    let plural = |count: &u64| if *count == 1 { "" } else { "s" };
    let text = format_args!(
        "{}, {starts} start{} ({percent:.2}%), {odd_steps} odd step{}",
        describe(cycle),
        plural(starts),
        plural(odd_steps)
    );
    table.row(&cells, text)
}
