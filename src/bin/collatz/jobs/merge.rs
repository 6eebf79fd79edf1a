//! Implements `collatz merge`, which joins the results of a job that was run in parts.
//!
//! A job asks a question about every number of a range. The range can be split into parts, called
//! shards. Each shard runs separately, and saves its result in a checkpoint file.
//!
//! All shards must come from the same job. Each shard must be finished, and must be given exactly
//! once. All faults are collected before any is reported, so that one error message lists every
//! shard that must be run again.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use collatz_iter::survey::Job;
use itertools::Itertools;

use super::answer::{Answer, Printer};
use super::checkpoint::Checkpoint;
use super::dispatch::{JobAction, dispatch};
use super::spec::{JobSpec, Shard};
use crate::failure::{BadInput, bad_input};
use crate::output::Format;

/// Reads the checkpoints at `paths`, and prints the result of the whole job in `format`.
pub fn merge(paths: &[PathBuf], format: Format) -> Result<()> {
    let (mut checkpoints, mut faults) = (Vec::new(), Vec::new());
    for path in paths {
        let opened = File::open(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => bad_input!("it cannot be opened: {error}"),
            _ => anyhow!("it cannot be opened: {error}"),
        });
        match opened.and_then(Checkpoint::read) {
            Ok(checkpoint) => checkpoints.push((path.as_path(), checkpoint)),
            Err(error) if error.is::<BadInput>() => {
                faults.push(format!("{}: {error}", path.display()));
            }
            Err(error) => faults.push(format!(
                "{}: {error}; it may hold a finished shard, so fix this before you rerun any shard",
                path.display()
            )),
        }
    }
    // The files may come from different jobs. Choose the job that has the most files, so that the
    // error blames the few files that differ. In a tie, `max_by_key` returns the last item. The
    // jobs are reversed, so that the job of the earliest file wins.
    let jobs = checkpoints.iter().map(|(_, checkpoint)| (&checkpoint.job, checkpoint.shard.count));
    let files_of = |&(spec, count): &(&JobSpec, u64)| {
        checkpoints.iter().filter(|(_, checkpoint)| belongs(checkpoint, spec, count)).count()
    };
    let Some((spec, count)) = jobs.unique().collect_vec().into_iter().rev().max_by_key(files_of)
    else {
        return Err(merge_error(&faults));
    };
    dispatch(spec, Shard::WHOLE, Merger { checkpoints: &checkpoints, count, faults, format })
}

/// Whether `checkpoint` is a part of the job `spec`, which has `count` shards.
fn belongs(checkpoint: &Checkpoint, spec: &JobSpec, count: u64) -> bool {
    checkpoint.shard.count == count && spec.continues(&checkpoint.job, checkpoint.shard)
}

/// Returns one error that lists all the `faults`, one on each line.
fn merge_error(faults: &[String]) -> anyhow::Error {
    bad_input!("cannot merge:\n  {}", faults.join("\n  "))
}

/// Checks and merges the checkpoints that could be read.
struct Merger<'a> {
    checkpoints: &'a [(&'a Path, Checkpoint)],
    /// The number of shards that the job has.
    count: u64,
    /// The messages about files that could not be read.
    faults: Vec<String>,
    format: Format,
}

impl JobAction for Merger<'_> {
    fn perform<A: Answer>(self, spec: &JobSpec, whole: Job<'static, A>) -> Result<()> {
        let Self { checkpoints, count, mut faults, format } = self;
        // `seen` maps the index of a shard to its file name. `finished` maps the index to the
        // shard's report, and to a job that is empty unless the report was outdated.
        let (mut seen, mut finished) = (BTreeMap::new(), BTreeMap::new());
        for (path, checkpoint) in checkpoints {
            let (name, shard) = (path.display(), checkpoint.shard);
            if !belongs(checkpoint, spec, count) {
                faults.push(format!(
                    "{name}: it is from another job, `{} --shard {shard}`",
                    checkpoint.job.name()
                ));
                continue;
            }
            if let Some(other) = seen.insert(shard.index, path.display()) {
                faults.push(format!("{name}: shard {shard} is repeated; {other} has it too"));
            }
            match checkpoint.resume(whole.clone()) {
                Ok((rest, report)) if rest.remaining().end == checkpoint.next.0 => {
                    finished.insert(shard.index, (report, rest));
                }
                Ok((_, report)) => match report.exceeded_limit() {
                    // Running the shard again would stop at the same start.
                    Some(limit) => {
                        return Err(merge_error(&[format!(
                            "{name}: shard {shard} has stopped at the limit of {limit}; split the \
                             job into more shards"
                        )]));
                    }
                    None => faults.push(format!("{name}: shard {shard} is unfinished")),
                },
                Err(error) => faults.push(format!("{name}: {error}")),
            }
        }
        let missing = as_ranges((1..=count).filter(|index| !seen.contains_key(index)), count);
        if !missing.is_empty() {
            faults.push(format!("missing: {missing}"));
        }
        let again = as_ranges((1..=count).filter(|index| !finished.contains_key(index)), count);
        if !again.is_empty() {
            faults.push(format!("to run again: {again}"));
            faults.push(format!(
                "to run a shard, type `collatz {} --shard I/{count} --checkpoint FILE`",
                spec.command(true)
            ));
        }
        if !faults.is_empty() {
            return Err(merge_error(&faults));
        }
        let mut answer = A::default();
        for (report, rest) in finished.into_values() {
            answer.merge(report);
            answer.merge(rest.run());
        }
        Printer::begin::<A>(spec, format, None)?.finish(&answer)
    }
}

/// Returns a list of shards as text, such as `2/9, 3/9, 5/9 to 9/9`. Five or more consecutive
/// shards are written as a range. `indices` must be in increasing order. `count` is the number of
/// shards in the whole job.
fn as_ranges(indices: impl Iterator<Item = u64>, count: u64) -> String {
    let runs = indices.map(|index| (index, index)).coalesce(|(first, last), next| {
        if next.0 == last + 1 { Ok((first, next.1)) } else { Err(((first, last), next)) }
    });
    let mut names = runs.map(|(first, last)| match last - first {
        0..4 => (first..=last).map(|index| format!("{index}/{count}")).join(", "),
        _ => format!("{first}/{count} to {last}/{count}"),
    });
    names.join(", ")
}
