//! Converts the library's reports to and from the form that a checkpoint holds.
//!
//! The file format must stay the same when the library's types change, so the reports are not
//! serialized directly. Each report is copied into a [`SavedReport`] by the trait [`Saved`].

use std::collections::BTreeMap;

use collatz_iter::survey::{
    Best, ClassRecords, Ends, Histogram, Record, RecordTable, Verification,
};
use collatz_iter::{BigInt, Int};
use serde::{Deserialize, Serialize};

use crate::number::{Decimal, Number};

/// An integer as a decimal string, because readers of JSON round long numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Term(pub BigInt);

impl From<Term> for String {
    fn from(term: Term) -> Self {
        Decimal(&term.0).to_string()
    }
}

impl TryFrom<String> for Term {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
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
    #[serde(skip_serializing_if = "Option::is_none")]
    counts: Option<Vec<(u64, u64)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    records: Option<Vec<(Term, Term)>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreached: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends: Option<Ends>,
    #[serde(skip_serializing_if = "Option::is_none")]
    walked: Option<Term>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exceptions: Option<Vec<Term>>,
}

impl SavedReport {
    pub fn with_ends(self, ends: Ends) -> Self {
        Self { ends: (ends.total() > 0).then_some(ends), ..self }
    }
}

/// A report that can be kept in a checkpoint.
pub trait Saved: Sized {
    fn save(&self) -> SavedReport;

    /// Returns `None` if a field is missing or out of range.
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
        let pairs =
            self.iter().map(|record| (Term(record.start.clone()), Term(record.value.to_big())));
        SavedReport { records: Some(pairs.collect()), ..SavedReport::default() }
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let record = |(start, value): (Term, Term)| {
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
        let exceptions = Some(self.exceptions.iter().cloned().map(Term).collect());
        SavedReport { walked: Some(Term(self.walked.into())), exceptions, ..SavedReport::default() }
    }

    fn load(saved: SavedReport) -> Option<Self> {
        let mut verification = Self::default();
        verification.walked = saved.walked?.0.try_into().ok()?;
        verification.exceptions = saved.exceptions?.into_iter().map(|term| term.0).collect();
        Some(verification)
    }
}
