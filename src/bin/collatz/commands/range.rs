//! The command `range`, which counts the steps from each start of a range.
//!
//! It prints one row for each start, in the same form as the command `steps`. But `steps` computes
//! one start at a time, whereas `range` uses the library's `Survey`, which computes many starts on
//! several threads. A survey cannot look for typed terms, so with those `range` works like `steps`.

use anyhow::Result;
use clap::Args;
use collatz_iter::BigInt;
use collatz_iter::survey::Ends;

use super::start_result::StartResult;
use crate::args::{Bounds, SetupFlags, Until, UntilParser};
use crate::number::Decimal;
use crate::output::{FormatFlag, Progress};

#[derive(Args, Debug)]
pub struct Range {
    #[command(flatten)]
    bounds: Bounds,
    /// Where to stop: one of the names below, or numbers such as 3 or 1,10 [default: one, but repeat
    /// if the rule can halt]
    #[arg(long, value_parser = UntilParser { allows_never: false })]
    until: Option<Until>,
    /// Also print the peak (the term farthest from zero), its step number, and how many steps begin
    /// at an odd term
    #[arg(long)]
    peak: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Range {
    pub fn run(self) -> Result<()> {
        let setup = self.setup.setup_until(self.until.as_ref())?;
        let starts = self.bounds.starts();
        let progress = Progress::over(&starts);
        let survey = setup.survey(starts);
        let results: Box<dyn Iterator<Item = (BigInt, StartResult)>> =
            if !setup.target_terms.is_empty() {
                Box::new(self.bounds.each_start().map(|start| {
                    let result = StartResult::of(&start, &setup, self.peak);
                    (start, result)
                }))
            } else if self.peak {
                Box::new(survey.summaries().map(|(start, it)| (start, StartResult::WithPeak(it))))
            } else {
                Box::new(survey.map(|(start, outcome)| (start, StartResult::Brief(outcome))))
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
