//! `collatz steps`, which counts the steps from each start to 1, or to another target.
//!
//! The command first handles the starts that were given as arguments, and then the starts from a
//! file or from standard input. It prints each result before it computes the next one.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use collatz_iter::survey::Ends;
use itertools::Itertools;

use super::start_result::StartResult;
use crate::args::{SetupFlags, Until, UntilParser, path};
use crate::failure::{BadInput, bad_input};
use crate::guard::is_cut_short;
use crate::input::{ReadFlags, read_starts};
use crate::number::{Decimal, Number};
use crate::output::{FormatFlag, Progress, note};

/// A start with more bits than this gets a progress spinner, because its trajectory may take a long
/// time to compute.
const SLOW_BITS: u64 = 100_000;

/// If `--max-steps` is greater than this, or `--max-value` has more bits than this, every start
/// gets a spinner. With such a high limit, even the trajectory of a small start may take a long
/// time to compute.
const SLOW_LIMIT: u64 = 10_000;

#[derive(Args, Debug)]
pub struct Steps {
    /// The starts (first terms); if you give neither starts nor --file, the starts are read from
    /// standard input
    #[arg(value_name = "N")]
    starts: Vec<Number>,
    /// Read starts from F, which may hold a list, a table, JSON or one start on each line; `-`
    /// means standard input
    #[arg(long, value_name = "F", value_parser = path())]
    file: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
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

impl Steps {
    pub fn run(self) -> Result<()> {
        let setup = self.setup.setup_until(self.until.as_ref())?;
        let file = match self.file {
            None if self.starts.is_empty() && io::stdin().is_terminal() => {
                return Err(bad_input!("no starts were given; try `collatz steps 27`, or --file"));
            }
            None if self.starts.is_empty() => Some("-".into()),
            None if !self.reading.is_empty() => {
                return Err(bad_input!(
                    "--column, --delimiter, --pattern and --skip need a file to read; add --file"
                ));
            }
            file => file,
        };
        let from_file = file.map(|file| open(&file)).transpose()?;
        note_split_number(&self.starts);

        // The table begins with its first row, so that a refused file prints nothing.
        let (mut table, mut ends) = (None, Ends::default());
        let begin_table = || StartResult::table(self.output.format, self.peak);
        let has_high_limit = setup.max_steps > Some(SLOW_LIMIT)
            || setup.max_value.as_ref().is_some_and(|max| max.bits() > SLOW_LIMIT);
        let mut answer = |start: Number| {
            let may_be_slow = has_high_limit || start.value.bits() > SLOW_BITS;
            let _progress = may_be_slow.then(|| Progress::spinner(format!("following {start}")));
            let result = StartResult::of(&start.value, &setup, self.peak);
            ends.limited += u64::from(is_cut_short(result.outcome().end));
            let table = match &table {
                Some(table) => table,
                None => table.insert(begin_table()?),
            };
            result.print(table, &setup, &start.value, &start)
        };
        self.starts.into_iter().try_for_each(&mut answer)?;
        if let Some((name, source)) = from_file {
            let mut note_on_file = |text| note(format_args!("{name}: {text}"));
            let read = read_starts(source, &self.reading, &mut answer, &mut note_on_file);
            read.map_err(|error| if error.is::<BadInput>() { error.context(name) } else { error })?;
        }
        if table.is_none() {
            begin_table()?;
        }
        // The note names the flag that replaces the guard. A user who gave a limit needs no note.
        if setup.is_guarded {
            setup.note_unreached(ends);
        }
        Ok(())
    }
}

/// Prints a note if the arguments may be one number that the shell has split, as in `670 617 279`.
fn note_split_number(starts: &[Number]) {
    let typed = starts.iter().join(" ");
    // The parts of a split number are plain digits. Only the first part may have a minus sign.
    let is_grouped = typed.bytes().all(|byte| byte.is_ascii_digit() || b" -".contains(&byte))
        && !typed[typed.len().min(1)..].contains('-');
    // Two numbers, as in `steps 27 703`, are usually meant as two starts. So two numbers get the
    // note only if the second begins with 0, as in `steps 27 003`.
    if is_grouped
        && (starts.len() > 2 || typed.contains(" 0"))
        && let Ok(whole) = typed.parse::<Number>()
    {
        note(format_args!(
            "these are {} starts; for one number, type {} or '{whole}'",
            starts.len(),
            Decimal(&whole.value).as_start()
        ));
    }
}

/// Opens a file of starts. Returns the file's name for use in messages, and its contents.
fn open(path: &Path) -> Result<(String, Box<dyn Read>)> {
    if path == "-" {
        return Ok(("standard input".to_owned(), Box::new(io::stdin())));
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| bad_input!("cannot open {name}: {error}"))?;
    Ok((name, Box::new(file)))
}
