use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use collatz_iter::End;
use collatz_iter::survey::Ends;

use super::verdict::Verdict;
use crate::args::{SetupFlags, path};
use crate::failure::bad_input;
use crate::input::{Column, Starts, decode};
use crate::number::{Number, shorten};
use crate::output::{FormatFlag, Progress, note};
use crate::setup::Target;

/// Without a step limit, smaller starts take too little time to show progress for.
const SLOW_BITS: u64 = 100_000;
const SLOW_LIMIT: u64 = 10_000;

#[derive(Args, Debug)]
pub struct Steps {
    /// The starts; without any, and without --file, they are read from standard input
    #[arg(value_name = "N")]
    starts: Vec<Number>,
    /// Read starts from F, one a line; `-` is standard input
    #[arg(long, value_name = "F", value_parser = path())]
    file: Option<PathBuf>,
    /// The column of a table to read, by number from 1 or by name
    #[arg(long, value_name = "C")]
    column: Option<Column>,
    /// What to count the steps to
    #[arg(long, value_enum, default_value = "one")]
    until: Target,
    /// Also print the odd steps, the peak and the peak's step
    #[arg(long)]
    peak: bool,
    #[command(flatten)]
    output: FormatFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

impl Steps {
    pub fn run(self) -> Result<()> {
        let setup = self.setup.setup()?;
        let file = match self.file {
            None if self.starts.is_empty() && io::stdin().is_terminal() => {
                return Err(bad_input!("no starts were given; try `collatz steps 27`, or --file"));
            }
            None if self.starts.is_empty() => Some("-".into()),
            None if self.column.is_some() => {
                return Err(bad_input!("--column needs a table to read; add --file"));
            }
            file => file,
        };
        let from_file = file.map(|file| read_starts(&file, self.column.as_ref())).transpose()?;

        let (table, mut ends) = (Verdict::table(self.output.format, self.peak)?, Ends::default());
        for start in self.starts.into_iter().map(Ok).chain(from_file.into_iter().flatten()) {
            let start = start?;
            let may_be_slow = start.value.bits() > SLOW_BITS
                || setup.max_steps > Some(SLOW_LIMIT)
                || setup.max_value.as_ref().is_some_and(|max| max.bits() > SLOW_LIMIT);
            let progress = may_be_slow.then(|| Progress::spinner(format!("following {start}")));
            let trajectory = setup.trajectory(start.value.clone(), self.until);
            let verdict = if self.peak {
                Verdict::WithPeak(trajectory.summary())
            } else {
                Verdict::Brief(trajectory.outcome())
            };
            verdict.print(&table, &start.value, &start)?;
            drop(progress);
            ends.limited += u64::from(verdict.outcome().end == End::Limit);
        }
        if self.setup.max_steps.is_none() {
            setup.note_ends(ends.total(), ends, "did not end");
        }
        Ok(())
    }
}

fn read_starts(
    path: &Path,
    column: Option<&Column>,
) -> Result<impl Iterator<Item = Result<Number>> + use<>> {
    let (name, source): (String, Box<dyn Read>) = if path == "-" {
        ("standard input".to_owned(), Box::new(io::stdin()))
    } else {
        let file = File::open(path)
            .map_err(|error| bad_input!("cannot open {}: {error}", path.display()))?;
        (path.display().to_string(), Box::new(file))
    };
    let text = decode(source).map_err(|error| bad_input!("cannot read {name}: {error}"))?;
    let starts = Starts::new(text, column).context(name.clone())?;
    for row in &starts.titles {
        note(format_args!(
            "{name}: line {} is taken as a title or header: {}",
            row.line,
            shorten(row.text.trim(), 60)
        ));
    }
    Ok(starts.map(move |start| start.with_context(|| name.clone())))
}
