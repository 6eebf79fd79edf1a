//! `collatz cycles`, which follows each start (first term) in a range and lists the cycles that are
//! reached.
//!
//! The library works through the range in pieces, and reports the cycles of each piece. The command
//! merges the results, and prints each new cycle immediately. With `--count`, it prints the cycles
//! at the end instead, because only then are the counts complete.
//!
//! A cycle is named by its `least` term, which is the term nearest zero. Among the starts that fall
//! into the cycle, the smallest is called `first_start`.

use anyhow::{Result, bail};
use clap::Args;
use collatz_iter::BigInt;
use collatz_iter::survey::{self, Cycle, Ends, Job, Report};
use num_traits::ToPrimitive;

use crate::args::{Bounds, SetupFlags};
use crate::number::Decimal;
use crate::output::{Cell, FormatFlag, Progress, Table};

/// A rule can have very many cycles: `-p 1` takes n to n/1, so each start is its own cycle. The
/// command keeps every cycle in memory. So once it has found more cycles than this, it begins no
/// further piece of the range. If any starts remain, it fails with an error.
const MAX_CYCLES: usize = 250_000;

/// For each cycle, the command keeps two numbers: `least` and `first_start`. When all these numbers
/// together have more than this many bits (16 MiB), it stops in the same way as at [`MAX_CYCLES`].
const MAX_BITS: u64 = 1 << 27;

/// The names of the columns in CSV and JSON. The last two appear only with `--count`.
const COLUMNS: [&str; 5] = ["least", "length", "first_start", "starts", "odd_steps"];

#[derive(Args, Debug)]
pub struct CyclesCommand {
    #[command(flatten)]
    bounds: Bounds,
    /// Also print how many starts fall into each cycle, and how many odd terms the cycle has; with
    /// this option, the cycles are printed only when the search has finished
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl CyclesCommand {
    pub fn run(self) -> Result<()> {
        let (setup, starts) = (self.setup.setup()?, self.bounds.starts());
        let columns = if self.count { &COLUMNS[..] } else { &COLUMNS[..3] };
        let table = Table::begin(self.output.format, columns)?;
        let progress = Progress::over(&starts);
        let (mut job, mut cycles) = (Job::cycles(&setup.survey(starts)), survey::Cycles::default());
        let first_start = job.remaining().start;

        let mut bits = 0;
        while cycles.found.len() <= MAX_CYCLES
            && bits <= MAX_BITS
            && let Some(report) = job.next()
        {
            let known = cycles.found.len();
            cycles.merge(report);
            for cycle in &cycles.found[known..] {
                bits += cycle.least.bits() + cycle.first_start.bits();
                if !self.count {
                    print_cycle(&table, cycle)?;
                }
            }
            progress.reach(&job.remaining().start);
        }

        let rest = job.remaining();
        if self.count {
            let surveyed = &rest.start - first_start;
            for cycle in &cycles.found {
                print_counted_cycle(&table, cycle, &surveyed)?;
            }
        }
        if !rest.is_empty() {
            bail!(
                "stopped before the start {}, at the limit of {MAX_CYCLES} cycles or 16 MiB of their terms; \
                 survey the rest of the range separately",
                rest.start
            );
        }
        // Tell the user about the trajectories that ended before any term repeated.
        let mut ends = Ends::default();
        (ends.halted, ends.escaped, ends.limited) = (cycles.halted, cycles.escaped, cycles.limited);
        setup.note_ends(ends.total(), ends, "repeated no term");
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
fn print_counted_cycle(table: &Table, cycle: &Cycle<BigInt>, surveyed: &BigInt) -> Result<()> {
    let Cycle { least, length, first_start, starts, odd_steps, .. } = cycle;
    let cells = [
        Cell::Term(least),
        (*length).into(),
        Cell::Term(first_start),
        (*starts).into(),
        (*odd_steps).into(),
    ];
    let percent = 100.0 * *starts as f64 / surveyed.to_f64().unwrap_or(f64::INFINITY);
    let plural = |count: &u64| if *count == 1 { "" } else { "s" };
    let text = format_args!(
        "{}, {starts} start{} ({percent:.2}%), {odd_steps} odd step{}",
        describe(cycle),
        plural(starts),
        plural(odd_steps)
    );
    table.row(&cells, text)
}
