//! The command `range`, which counts the steps from each start of a range.
//!
//! It prints one row for each start, in the same form as the command `steps`. But `steps` computes
//! one start at a time, whereas `range` uses the library's `Survey`, which computes many starts on
//! several threads.

use anyhow::Result;
use clap::Args;
use collatz_iter::survey::Ends;
use itertools::Either;

use super::start_result::StartResult;
use crate::args::{Bounds, UntilFlags};
use crate::number::Decimal;
use crate::output::{FormatFlag, Progress};

#[derive(Args, Debug)]
pub struct Range {
    #[command(flatten)]
    bounds: Bounds,
    /// Also print the peak (the term farthest from zero), its step number, and how many steps begin
    /// at an odd term
    #[arg(long)]
    peak: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: UntilFlags,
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
        // The note after the table says how many starts did not reach the target. `ends` counts
        // them.
        let mut ends = Ends::default();
        for (start, result) in progress.track(results) {
            result.print(&table, &setup, &start, Decimal(&start).as_start())?;
            setup.count_unreached(&mut ends, result.outcome().end);
        }
        setup.note_unreached(ends);
        Ok(())
    }
}
