//! Reads and writes checkpoints, which are the files in which a long job saves its progress.
//!
//! A checkpoint says how far one shard of a job has got, and holds the shard's report so far. A job
//! that is not split has one shard.
//!
//! A checkpoint is one JSON object, which `docs/long-surveys.md` describes. [`Checkpoint::read`]
//! checks the name of the format, then the version, then the checksum, and only then the fields.
//! Every version that was ever released must stay readable.

use std::io::{BufReader, Read};

use anyhow::{Result, anyhow};
use collatz_iter::survey::Job;
use collatz_iter::{End, Hailstone};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::answer::Answer;
use super::saved::{SavedInteger, SavedReport};
use super::spec::{JobSpec, Shard};
use crate::failure::bad_input;
use crate::input::decode;
use crate::number::shorten;
use crate::output::note;

/// The value of the key `format` in every checkpoint.
const FORMAT: &str = "collatz-checkpoint";
/// The newest version of the format, which is the one that is written.
const VERSION: u64 = 3;

/// A longer file must name its format within this many bytes. So a large file that is no checkpoint
/// is never read into memory.
const HEAD_BYTES: u64 = 1_000_000;

/// The contents of a checkpoint file, apart from the keys `format`, `version` and `checksum`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    pub job: JobSpec,
    pub shard: Shard,
    /// Where the shard resumes. The report covers the shard's starts below this number.
    pub next: SavedInteger,
    pub report: SavedReport,
}

/// Returns the CRC-32 of the JSON text of `body`. `Value` prints with sorted keys and without white
/// space, so the layout of the file does not affect the checksum.
fn checksum(body: &Value) -> String {
    format!("crc32:{:08x}", crc32fast::hash(body.to_string().as_bytes()))
}

/// Returns the error for a file whose contents are wrong.
fn damaged(cause: impl std::fmt::Display) -> anyhow::Error {
    bad_input!("it is damaged or not a checkpoint: {}", shorten(&cause.to_string(), 300))
}

/// Returns the error for a file that the operating system could not read. The contents may still be
/// good, so the message does not call the file damaged.
fn unreadable(cause: impl std::fmt::Display) -> anyhow::Error {
    anyhow!("it cannot be read: {cause}")
}

impl Checkpoint {
    /// Returns the text of the file, with its format, version and checksum.
    pub fn to_json(&self) -> Result<String> {
        let mut body = serde_json::to_value(self)?;
        body["format"] = FORMAT.into();
        body["version"] = VERSION.into();
        body["checksum"] = checksum(&body).into();
        Ok(format!("{body}\n"))
    }

    /// Reads and checks a checkpoint.
    pub fn read(source: impl Read) -> Result<Self> {
        let (mut text, mut head) = (decode(source), Vec::new());
        text.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        if head.len() as u64 == HEAD_BYTES
            && !String::from_utf8_lossy(&head).contains(&format!("\"{FORMAT}\""))
        {
            return Err(damaged("its first megabyte does not name the format"));
        }
        let mut body = serde_json::from_reader::<_, Value>(BufReader::new(head.chain(text)))
            .map_err(|error| if error.is_io() { unreadable(error) } else { damaged(error) })?;
        match (body["format"].as_str(), body["version"].as_u64()) {
            (Some(FORMAT), Some(1..=VERSION)) => {}
            (Some(FORMAT), Some(version)) if version > VERSION => {
                return Err(bad_input!(
                    "it has the newer format version {version}, and this collatz reads up to {VERSION}; upgrade collatz"
                ));
            }
            _ => return Err(damaged("its format or version is missing or unknown")),
        }
        let stated = body.as_object_mut().and_then(|fields| fields.remove("checksum"));
        if stated != Some(checksum(&body).into()) {
            return Err(damaged("its checksum does not match"));
        }
        let checkpoint = serde_json::from_value::<Self>(body).map_err(damaged)?;
        if !checkpoint.shard.is_valid() {
            return Err(damaged("there is no such shard"));
        }
        Ok(checkpoint)
    }

    /// Whether the report must be computed again. Before release 2.0.0, the term 0 ended a
    /// trajectory under every rule. The report is outdated if that happened to a trajectory which
    /// now goes on.
    pub fn is_outdated(&self) -> bool {
        let from_zero = Hailstone::with_rule(0, self.job.setup().rule).until_one().max_steps(0);
        self.report.ends.is_some_and(|ends| ends.zero > 0) && from_zero.outcome().end != End::Zero
    }

    /// Returns a job for the rest of this checkpoint's shard, together with the report so far.
    /// `whole` must be the job for the whole range, before it is split into shards. If the report
    /// is outdated, the job covers the whole shard again.
    pub fn resume<A: Answer>(&self, whole: Job<'static, A>) -> Result<(Job<'static, A>, A)> {
        let (job, next) = (self.shard.of(whole), self.next.0.clone());
        let starts = job.remaining();
        if next < starts.start || next > starts.end {
            return Err(damaged("its next start is outside its range"));
        }
        let so_far = A::load(self.report.clone())
            .ok_or_else(|| damaged("its report does not match its job"))?;
        if self.is_outdated() {
            note(format_args!(
                "shard {} was saved when 0 ended a trajectory under every rule, so its starts are \
                 computed again",
                self.shard
            ));
            return Ok((job, A::default()));
        }
        Ok((job.resume(next, &so_far), so_far))
    }
}
