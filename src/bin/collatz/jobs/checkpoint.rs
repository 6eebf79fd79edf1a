//! The checkpoint format, which `docs/long-surveys.md` describes. Every version stays readable.

use std::io::Read;
use std::time::{Duration, Instant};

use anyhow::Result;
use collatz_iter::BigInt;
use collatz_iter::survey::{Ends, Job};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::answer::Answer;
use super::saved::{SavedReport, Term};
use super::shard::Shard;
use super::spec::JobSpec;
use crate::failure::bad_input;
use crate::input::decode;

const FORMAT: &str = "collatz-checkpoint";
const VERSION: u64 = 2;

/// Only a note depends on the recount, so it must not hold up the work.
const RECOUNT_TIME: Duration = Duration::from_secs(1);

#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    pub job: JobSpec,
    pub shard: Shard,
    /// The first start of the shard that the report does not cover.
    pub next: Term,
    pub report: SavedReport,
}

/// The CRC-32 of `body` without white space and with sorted keys, which is how `Value` prints.
fn checksum(body: &Value) -> String {
    format!("crc32:{:08x}", crc32fast::hash(body.to_string().as_bytes()))
}

fn damaged(cause: impl std::fmt::Display) -> anyhow::Error {
    bad_input!("it is damaged or not a checkpoint: {cause}")
}

impl Checkpoint {
    pub fn to_json(&self) -> Result<String> {
        let mut body = serde_json::to_value(self)?;
        // The oldest version that can hold it, so that as many releases as possible can read it.
        let version: u64 =
            if self.job.fits_version_1() && self.report.ends.is_none() { 1 } else { VERSION };
        (body["format"], body["version"]) = (FORMAT.into(), version.into());
        body["checksum"] = checksum(&body).into();
        Ok(format!("{body}\n"))
    }

    pub fn read(source: impl Read) -> Result<Self> {
        let mut body: Value =
            serde_json::from_reader(decode(source).map_err(damaged)?).map_err(damaged)?;
        match (body["format"].as_str(), body["version"].as_u64()) {
            (Some(FORMAT), Some(1..=VERSION)) => {}
            (Some(FORMAT), Some(version)) if version > VERSION => {
                return Err(bad_input!(
                    "it has the newer format version {version}, and this collatz reads up to {VERSION}; upgrade collatz"
                ));
            }
            _ => return Err(damaged("it does not name its format and version")),
        }
        let stated = body.as_object_mut().and_then(|fields| fields.remove("checksum"));
        if stated != Some(checksum(&body).into()) {
            return Err(damaged("its checksum does not match"));
        }
        let mut checkpoint: Self = serde_json::from_value(body).map_err(damaged)?;
        if !checkpoint.shard.is_valid() {
            return Err(damaged("there is no such shard"));
        }
        checkpoint.recount_ends();
        Ok(checkpoint)
    }

    /// Version 1 says how many starts did not reach 1, but not why. This follows the finished starts
    /// again until all those are found, or for [`RECOUNT_TIME`].
    fn recount_ends(&mut self) {
        let (Some(unreached @ 1..), None) = (self.report.unreached, self.report.ends) else {
            return;
        };
        let setup = self.job.setup();
        let first: BigInt =
            self.shard.of(Job::histogram(&setup.survey(self.job.starts()))).remaining().start;
        let (began, mut ends) = (Instant::now(), Ends::default());
        for piece in Job::histogram(&setup.survey(first..=&self.next.0 - 1)) {
            ends += piece.ends;
            if ends.total() >= unreached || began.elapsed() > RECOUNT_TIME {
                break;
            }
        }
        self.report = std::mem::take(&mut self.report).with_ends(ends);
    }

    /// What is left of this checkpoint's shard of `whole`, and the report so far.
    pub fn resume<A: Answer>(&self, whole: Job<'static, A>) -> Result<(Job<'static, A>, A)> {
        let (job, next) = (self.shard.of(whole), self.next.0.clone());
        let starts = job.remaining();
        if next < starts.start || next > starts.end {
            return Err(damaged("its next start is outside its range"));
        }
        let so_far = A::load(self.report.clone())
            .ok_or_else(|| damaged("its report does not suit its job"))?;
        Ok((job.resume(next, &so_far), so_far))
    }
}
