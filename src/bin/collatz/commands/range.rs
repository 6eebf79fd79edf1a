use anyhow::Result;
use clap::Args;
use collatz_iter::survey::Ends;
use itertools::Either;

use super::verdict::Verdict;
use crate::args::{Bounds, SetupFlags};
use crate::number::Decimal;
use crate::output::{FormatFlag, Progress};

#[derive(Args, Debug)]
pub struct Range {
    #[command(flatten)]
    bounds: Bounds,
    /// Also print the odd steps, the peak and the peak's step
    #[arg(long)]
    peak: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Range {
    pub fn run(self) -> Result<()> {
        let (setup, starts) = (self.setup.setup()?, self.bounds.starts());
        let progress = Progress::over(&starts);
        let verdicts = if self.peak {
            Either::Left(
                setup
                    .survey(starts)
                    .summaries()
                    .map(|(start, summary)| (start, Verdict::WithPeak(summary))),
            )
        } else {
            Either::Right(
                setup.survey(starts).map(|(start, outcome)| (start, Verdict::Brief(outcome))),
            )
        };
        let (table, mut ends) = (Verdict::table(self.output.format, self.peak)?, Ends::default());
        for (start, verdict) in progress.track(verdicts) {
            verdict.print(&table, &start, Decimal(&start).start())?;
            ends.count(verdict.outcome().end);
        }
        setup.note_unreached(ends);
        Ok(())
    }
}
