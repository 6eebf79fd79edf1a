use anyhow::{Result, bail};
use clap::Args;
use collatz_iter::survey::{self, Cycle, Ends, Job, Report};

use crate::args::{Bounds, SetupFlags};
use crate::number::Decimal;
use crate::output::{Cell, FormatFlag, Progress, Table};

/// Every cycle must be remembered, and under a rule such as -p 1 each start has its own.
const MAX_CYCLES: usize = 250_000;
const MAX_BITS: u64 = 1 << 27;

#[derive(Args, Debug)]
pub struct Cycles {
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Cycles {
    pub fn run(self) -> Result<()> {
        let (setup, starts) = (self.setup.setup()?, self.bounds.starts());
        let table = Table::begin(self.output.format, &["least", "length", "first_start"])?;
        let progress = Progress::over(&starts);
        let (mut job, mut cycles) = (Job::cycles(&setup.survey(starts)), survey::Cycles::default());
        let mut bits = 0;
        while let Some(report) = job.next() {
            let printed = cycles.found.len();
            cycles.merge(report);
            for Cycle { least, length, first_start, .. } in &cycles.found[printed..] {
                let text = format_args!(
                    "{}: length {length}, first reached from {}",
                    Decimal(least).start(),
                    Decimal(first_start).start()
                );
                table.row(&[Cell::Term(least), (*length).into(), Cell::Term(first_start)], text)?;
                bits += least.bits() + first_start.bits();
            }
            let rest = job.remaining();
            if (cycles.found.len() > MAX_CYCLES || bits > MAX_BITS) && !rest.is_empty() {
                bail!(
                    "stopped before the start {}, at the limit of {MAX_CYCLES} cycles or 16 MiB of their terms; \
                     survey the rest of the range separately",
                    rest.start
                );
            }
            progress.reach(&rest.start);
        }
        let mut ends = Ends::default();
        (ends.halted, ends.escaped, ends.limited) = (cycles.halted, cycles.escaped, cycles.limited);
        setup.note_ends(ends.total(), ends, "repeated no term");
        Ok(())
    }
}
