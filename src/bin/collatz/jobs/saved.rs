//! Converts the library's reports to and from the form that a checkpoint holds.
//!
//! The file format must stay the same when the library's types change, so the reports are not
//! serialised directly. Each report is copied into a [`SavedReport`] by the trait [`Saved`]. Only
//! [`Ends`] and [`Cycle`] keep their own serde forms, which the library promises not to change.

use std::collections::BTreeMap;

use collatz_iter::survey::{
    Best, ClassRecords, Cycle, Cycles, Ends, Histogram, Record, RecordTable, Verification,
};
use collatz_iter::{BigInt, Int};
use serde::{Deserialize, Serialize};

use crate::number::{Decimal, Number};

/// An integer that is saved as a decimal string, because many JSON readers round long numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct SavedInteger(pub BigInt);

impl From<SavedInteger> for String {
    fn from(term: SavedInteger) -> Self {
        Decimal(&term.0).to_string()
    }
}

impl TryFrom<String> for SavedInteger {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        // `Number` also accepts expressions such as `2^64`, but a checkpoint may hold only
        // decimals.
        if !text.strip_prefix('-').unwrap_or(&text).bytes().all(|byte| byte.is_ascii_digit()) {
            return Err("a number is not in decimal".to_owned());
        }
        Ok(Self(text.parse::<Number>()?.value))
    }
}

/// The saved form of every type of report. A report fills in the fields that it has, and the other
/// fields are left out of the file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SavedReport {
    /// The histogram. Each pair holds a number of steps, and how many starts take that many steps.
    #[serde(skip_serializing_if = "Option::is_none")]
    counts: Option<Vec<(u64, u64)>>,
    /// The records. Each pair holds a start and its value. The value is a number of steps, or a
    /// peak (the term of greatest magnitude).
    #[serde(skip_serializing_if = "Option::is_none")]
    records: Option<Vec<(SavedInteger, SavedInteger)>>,
    /// The number of starts that did not reach their target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreached: Option<u64>,
    /// One counter for each reason why a start may fail to reach its target, which is usually 1.
    /// Entering a cycle is one such reason. It may be missing if its counts are 0, and version 1
    /// of the format never has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends: Option<Ends>,
    /// For `verify`, the number of starts whose terms had to be computed.
    #[serde(skip_serializing_if = "Option::is_none")]
    walked: Option<SavedInteger>,
    /// For `verify`, the starts that enter a cycle without first coming nearer zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    exceptions: Option<Vec<SavedInteger>>,
    /// For `cycles`, the cycles in the order of their first starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    cycles: Option<Vec<Cycle<BigInt>>>,
}

impl SavedReport {
    fn with_ends(self, ends: Ends) -> Self {
        Self { ends: Some(ends), ..self }
    }
}

/// Counts the trajectories that ended before any term repeated.
pub fn ends_of(cycles: &Cycles<BigInt>) -> Ends {
    let mut ends = Ends::default();
    (ends.halted, ends.escaped, ends.limited) = (cycles.halted, cycles.escaped, cycles.limited);
    ends
}

/// A report that can be kept in a checkpoint.
pub trait Saved: Sized {
    /// Returns the saved form of this report.
    fn save(&self) -> SavedReport;

    /// Rebuilds a report from its saved form. Returns `None` if one of this report's fields is
    /// missing or out of range. The exception is `ends`: if it is missing, its counts are taken as
    /// 0.
    fn load(saved: SavedReport) -> Option<Self>;
}

impl Saved for Histogram {
    fn save(&self) -> SavedReport {
        let counts = Some(self.counts.clone().into_iter().collect());
        SavedReport { counts, unreached: Some(self.unreached), ..SavedReport::default() }
            .with_ends(self.ends)
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut histogram = Self::default();
        histogram.ends = saved.ends.unwrap_or_default();
        histogram.counts = BTreeMap::from_iter(saved.counts?);
        histogram.unreached = saved.unreached?;
        Some(histogram)
    }
}

impl<V: Int> Saved for Vec<Record<BigInt, V>> {
    fn save(&self) -> SavedReport {
        let pairs = self.iter().map(|record| {
            (SavedInteger(record.start.clone()), SavedInteger(record.value.to_big()))
        });
        SavedReport { records: Some(pairs.collect()), ..SavedReport::default() }
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let record = |(start, value): (SavedInteger, SavedInteger)| {
            Some(Record { start: start.0, value: V::from_big(value.0).ok()? })
        };
        saved.records?.into_iter().map(record).collect()
    }
}

impl<V: Int> Saved for RecordTable<BigInt, V> {
    fn save(&self) -> SavedReport {
        self.records.save().with_ends(self.ends)
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut table = Self::default();
        table.ends = saved.ends.unwrap_or_default();
        table.records = Vec::load(saved)?;
        Some(table)
    }
}

impl Saved for ClassRecords<BigInt> {
    fn save(&self) -> SavedReport {
        let records =
            self.least.iter().map(|(&value, start)| Record { start: start.clone(), value });
        Vec::from_iter(records).save().with_ends(self.ends)
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut records = Self::default();
        records.ends = saved.ends.unwrap_or_default();
        records.least = Vec::<Record<BigInt, u64>>::load(saved)?
            .into_iter()
            .map(|record| (record.value, record.start))
            .collect();
        Some(records)
    }
}

impl<V: Int> Saved for Best<BigInt, V> {
    fn save(&self) -> SavedReport {
        SavedReport {
            unreached: Some(self.unreached),
            ..Vec::from_iter(self.record.clone()).save()
        }
        .with_ends(self.ends)
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut best = Self::default();
        best.ends = saved.ends.unwrap_or_default();
        best.unreached = saved.unreached?;
        best.record = Vec::load(saved)?.pop();
        Some(best)
    }
}

impl Saved for Verification<BigInt> {
    fn save(&self) -> SavedReport {
        let exceptions = Some(self.exceptions.iter().cloned().map(SavedInteger).collect());
        SavedReport {
            walked: Some(SavedInteger(self.walked.into())),
            exceptions,
            ..SavedReport::default()
        }
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut verification = Self::default();
        verification.walked = saved.walked?.0.try_into().ok()?;
        verification.exceptions = saved.exceptions?.into_iter().map(|term| term.0).collect();
        Some(verification)
    }
}

impl Saved for Cycles<BigInt> {
    fn save(&self) -> SavedReport {
        SavedReport { cycles: Some(self.found.clone()), ..SavedReport::default() }
            .with_ends(ends_of(self))
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let (mut cycles, ends) = (Self::default(), saved.ends.unwrap_or_default());
        (cycles.halted, cycles.escaped, cycles.limited) = (ends.halted, ends.escaped, ends.limited);
        cycles.found = saved.cycles?;
        Some(cycles)
    }
}
