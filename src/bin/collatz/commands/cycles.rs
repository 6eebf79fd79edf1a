//! `collatz cycles`, which lists the cycles that a range of starts falls into.

use anyhow::{Result, bail};
use clap::Args;
use collatz_iter::BigInt;
use collatz_iter::survey::{self, Cycle, Ends, Job, Report};
use num_traits::ToPrimitive;

use crate::args::{Bounds, SetupFlags};
use crate::number::Decimal;
use crate::output::{Cell, FormatFlag, Progress, Table};

/// The command keeps every cycle in memory, and under a rule such as `-p 1` each start has its own
/// cycle. So it stops after this many cycles.
const MAX_CYCLES: usize = 250_000;

/// It also stops when the least terms and the first starts of the cycles have this many bits.
const MAX_BITS: u64 = 1 << 27;

/// The last two columns appear only with `--count`.
const COLUMNS: [&str; 5] = ["least", "length", "first_start", "starts", "odd_steps"];

#[derive(Args, Debug)]
pub struct Cycles {
    #[command(flatten)]
    bounds: Bounds,
    /// Also print how many starts fall into each cycle, and its odd steps. The cycles are then
    /// printed only when the survey has finished
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Cycles {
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
        let mut ends = Ends::default();
        (ends.halted, ends.escaped, ends.limited) = (cycles.halted, cycles.escaped, cycles.limited);
        setup.note_ends(ends.total(), ends, "repeated no term");
        Ok(())
    }
}

fn describe(Cycle { least, length, first_start, .. }: &Cycle<BigInt>) -> String {
    let (least, first_start) = (Decimal(least).start(), Decimal(first_start).start());
    format!("{least}: length {length}, first reached from {first_start}")
}

fn print_cycle(table: &Table, cycle: &Cycle<BigInt>) -> Result<()> {
    let cells = [Cell::Term(&cycle.least), cycle.length.into(), Cell::Term(&cycle.first_start)];
    table.row(&cells, describe(cycle))
}

/// Prints a cycle with its counts. `surveyed` is the number of starts that were examined.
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
