//! The command `range`, which prints one row for each start of a range.
//!
//! The rows are the same as those of `steps`, but a survey computes them, on several threads.

use anyhow::Result;
use clap::Args;
use collatz_iter::survey::Ends;
use itertools::Either;

use super::start_result::StartResult;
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
        let setup = self.setup.setup()?;
        let starts = self.bounds.starts();
        let progress = Progress::over(&starts);
        let survey = setup.survey(starts);
        let results = if self.peak {
            let summaries = survey.summaries();
            Either::Left(summaries.map(|(start, summary)| (start, StartResult::WithPeak(summary))))
        } else {
            Either::Right(survey.map(|(start, outcome)| (start, StartResult::Brief(outcome))))
        };
        let table = StartResult::table(self.output.format, self.peak)?;
        let mut ends = Ends::default();
        for (start, result) in progress.track(results) {
            result.print(&table, &start, Decimal(&start).start())?;
            ends.count(result.outcome().end);
        }
        setup.note_unreached(ends);
        Ok(())
    }
}
