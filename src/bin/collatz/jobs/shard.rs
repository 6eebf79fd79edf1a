use std::fmt;
use std::str::FromStr;

use collatz_iter::survey::{Job, Report};
use serde::{Deserialize, Serialize};

use crate::args::count;

const MAX_SHARDS: u64 = 1_000_000;

/// Part `index`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MAX_SHARDS
    }

    pub fn of<A: Report>(self, job: Job<'static, A>) -> Job<'static, A> {
        job.shard(self.index - 1, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, total) = text.split_once('/').ok_or("type it as I/N, such as 3/8")?;
        let total = count(1..=MAX_SHARDS)(total).map_err(|cause| format!("N is wrong: {cause}"))?;
        let index = count(1..=total)(index).map_err(|cause| format!("I is wrong: {cause}"))?;
        Ok(Self { index, count: total })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
