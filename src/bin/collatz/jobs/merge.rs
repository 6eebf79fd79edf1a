//! Joining the checkpoints of a job's shards.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use collatz_iter::survey::Job;
use itertools::Itertools;

use super::answer::{Answer, Printer};
use super::checkpoint::Checkpoint;
use super::spec::{JobSpec, Task};
use crate::failure::bad_input;
use crate::output::Format;

pub fn merge(paths: &[PathBuf], format: Format) -> Result<()> {
    let (mut pieces, mut faults) = (Vec::new(), Vec::new());
    for path in paths {
        let opened = File::open(path).map_err(|error| bad_input!("it cannot be opened: {error}"));
        match opened.and_then(Checkpoint::read) {
            Ok(checkpoint) => pieces.push((path.as_path(), checkpoint)),
            Err(error) => faults.push(format!("{}: {error}", path.display())),
        }
    }
    // The job is the one that most files have, so that a stray file is the one that gets the blame.
    let jobs = pieces.iter().map(|(_, piece)| (&piece.job, piece.shard.count));
    #[expect(clippy::mutable_key_type, reason = "a rule's hash leaves out its tables")]
    let votes = jobs.clone().counts();
    let Some((spec, count)) = jobs.rev().max_by_key(|job| votes[job]) else {
        return Err(refusal(&faults));
    };
    spec.dispatch(Merger { pieces: &pieces, count, faults, format })
}

fn refusal(faults: &[String]) -> anyhow::Error {
    bad_input!("cannot merge:\n  {}", faults.join("\n  "))
}

struct Merger<'a> {
    pieces: &'a [(&'a Path, Checkpoint)],
    count: u64,
    faults: Vec<String>,
    format: Format,
}

impl Task for Merger<'_> {
    fn perform<A: Answer>(self, spec: &JobSpec, whole: Job<'static, A>) -> Result<()> {
        let Self { pieces, count, mut faults, format } = self;
        let (mut seen, mut finished) = (BTreeMap::new(), BTreeMap::new());
        for (path, piece) in pieces {
            let (name, shard) = (path.display(), piece.shard);
            if (&piece.job, shard.count) != (spec, count) {
                faults.push(format!(
                    "{name}: it is from another job, `{} --shard {shard}`",
                    piece.job
                ));
                continue;
            }
            if let Some(other) = seen.insert(shard.index, path.display()) {
                faults.push(format!("{name}: shard {shard} is repeated; {other} has it too"));
            }
            match piece.resume(whole.clone()) {
                Ok((rest, report)) if rest.remaining().is_empty() => {
                    drop(finished.insert(shard.index, report))
                }
                Ok(_) => faults.push(format!("{name}: shard {shard} is unfinished")),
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
            faults
                .push(format!("each runs as `collatz {spec} --shard I/{count} --checkpoint FILE`"));
        }
        if !faults.is_empty() {
            return Err(refusal(&faults));
        }
        let mut answer = A::default();
        finished.into_values().for_each(|report| answer.merge(report));
        Printer::begin::<A>(format)?.finish(&answer, &spec.starts(), &spec.setup())
    }
}

/// Such as `2/9, 3/9, 5/9 to 9/9`.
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
