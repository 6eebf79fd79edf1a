use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use collatz_iter::End;
use collatz_iter::survey::Ends;
use itertools::Itertools;

use super::start_result::StartResult;
use crate::args::{SetupFlags, path};
use crate::failure::{BadInput, bad_input};
use crate::input::{Column, Delimiter, Found, Starts, decode};
use crate::number::{Decimal, Number};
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
    /// What separates the cells: none, tab, semicolon, bar, comma, space or one character [default: found from the rows]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delimiter: Option<Delimiter>,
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
            None if self.column.is_some() || self.delimiter.is_some() => {
                return Err(bad_input!(
                    "--column and --delimiter need a table to read; add --file"
                ));
            }
            file => file,
        };
        let from_file =
            file.map(|file| open(&file, self.column.as_ref(), self.delimiter)).transpose()?;
        note_split_number(&self.starts);

        let (table, mut ends) =
            (StartResult::table(self.output.format, self.peak)?, Ends::default());
        let is_far: bool = setup.max_steps > Some(SLOW_LIMIT)
            || setup.max_value.as_ref().is_some_and(|max| max.bits() > SLOW_LIMIT);
        let mut answer = |start: Number| {
            let may_be_slow: bool = is_far || start.value.bits() > SLOW_BITS;
            let _progress = may_be_slow.then(|| Progress::spinner(format!("following {start}")));
            let trajectory = setup.trajectory(start.value.clone(), self.until);
            let result = if self.peak {
                StartResult::WithPeak(trajectory.summary())
            } else {
                StartResult::Brief(trajectory.outcome())
            };
            ends.limited += u64::from(result.outcome().end == End::Limit);
            result.print(&table, &start.value, &start)
        };
        self.starts.into_iter().try_for_each(&mut answer)?;
        if let Some((name, starts)) = from_file {
            let read = starts.read(|found| match found {
                Found::Start(start) => answer(start),
                Found::Note(text) => {
                    note(format_args!("{name}: {text}"));
                    Ok(())
                }
            });
            read.map_err(|error| if error.is::<BadInput>() { error.context(name) } else { error })?;
        }
        if self.setup.max_steps.is_none() {
            setup.note_ends(ends.total(), ends, "did not end");
        }
        Ok(())
    }
}

/// `670 617 279` may be one number whose groups the shell has parted.
fn note_split_number(starts: &[Number]) {
    let typed: String = starts.iter().join(" ");
    let is_grouped: bool = typed.bytes().all(|byte| byte.is_ascii_digit() || b" -".contains(&byte))
        && !typed[typed.len().min(1)..].contains('-');
    // Two plain numbers, as in `steps 27 703`, are far more often two starts.
    if is_grouped
        && (starts.len() > 2 || typed.contains(" 0"))
        && let Ok(whole) = typed.parse::<Number>()
    {
        note(format_args!(
            "these are {} starts; for one number, type {} or '{whole}'",
            starts.len(),
            Decimal(&whole.value).start()
        ));
    }
}

/// The file's name for messages, and its starts.
fn open(
    path: &Path,
    column: Option<&Column>,
    delimiter: Option<Delimiter>,
) -> Result<(String, Starts<impl BufRead + use<>>)> {
    let (name, source): (String, Box<dyn Read>) = if path == "-" {
        ("standard input".to_owned(), Box::new(io::stdin()))
    } else {
        let file = File::open(path)
            .map_err(|error| bad_input!("cannot open {}: {error}", path.display()))?;
        (path.display().to_string(), Box::new(file))
    };
    let text = decode(source).map_err(|error| bad_input!("cannot read {name}: {error}"))?;
    let starts = Starts::new(text, column, delimiter).context(name.clone())?;
    Ok((name, starts))
}
