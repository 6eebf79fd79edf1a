//! Printing the library's reports.

use std::ops::RangeInclusive;

use anyhow::Result;
use collatz_iter::survey::{
    Best, ClassRecords, Histogram, Record, RecordTable, Report, Verification,
};
use collatz_iter::{BigInt, Int};
use itertools::Itertools;

use super::saved::Saved;
use crate::number::Decimal;
use crate::output::{Cell, Format, Table};
use crate::setup::Setup;

pub trait Answer: Report + Saved {
    const COLUMNS: &[&str];

    /// Prints the rows after the first `printed` that no later start can change, and returns how
    /// many such rows there are.
    fn print_settled(&self, _table: &Table, _printed: usize) -> Result<usize> {
        Ok(0)
    }

    /// Prints the other rows and the notes, once every start is in.
    fn print_rest(
        &self,
        _table: &Table,
        _starts: &RangeInclusive<BigInt>,
        _walk: &Setup,
    ) -> Result<()> {
        Ok(())
    }
}

/// Prints one survey's answer, each row as soon as it is certain.
pub struct Printer {
    table: Table,
    printed: usize,
}

impl Printer {
    pub fn begin<A: Answer>(format: Format) -> Result<Self> {
        Ok(Self { table: Table::begin(format, A::COLUMNS)?, printed: 0 })
    }

    pub fn update(&mut self, so_far: &impl Answer) -> Result<()> {
        self.printed = so_far.print_settled(&self.table, self.printed)?;
        Ok(())
    }

    pub fn finish(
        mut self,
        answer: &impl Answer,
        starts: &RangeInclusive<BigInt>,
        setup: &Setup,
    ) -> Result<()> {
        self.update(answer)?;
        answer.print_rest(&self.table, starts, setup)
    }
}

/// Steps or a peak.
pub trait Value: Int {
    const COLUMNS: &[&str];

    fn cell(&self) -> Cell<'_>;
}

impl Value for u64 {
    const COLUMNS: &[&str] = &["start", "steps"];

    fn cell(&self) -> Cell<'_> {
        Cell::from(*self)
    }
}

impl Value for BigInt {
    const COLUMNS: &[&str] = &["start", "peak"];

    fn cell(&self) -> Cell<'_> {
        Cell::Term(self)
    }
}

fn print_record(table: &Table, Record { start, value }: &Record<BigInt, impl Value>) -> Result<()> {
    table.row(
        &[Cell::Term(start), value.cell()],
        format_args!("{}: {}", Decimal(start).start(), Decimal(&value.to_big()).peak()),
    )
}

impl<V: Value> Answer for RecordTable<BigInt, V> {
    const COLUMNS: &[&str] = V::COLUMNS;

    fn print_settled(&self, table: &Table, printed: usize) -> Result<usize> {
        self.records[printed..].iter().try_for_each(|record| print_record(table, record))?;
        Ok(self.records.len())
    }

    fn print_rest(&self, _: &Table, _: &RangeInclusive<BigInt>, setup: &Setup) -> Result<()> {
        setup.note_ends(self.ends.total(), self.ends, "did not reach the target");
        Ok(())
    }
}

impl<V: Value> Answer for Best<BigInt, V> {
    const COLUMNS: &[&str] = V::COLUMNS;

    fn print_rest(&self, table: &Table, _: &RangeInclusive<BigInt>, setup: &Setup) -> Result<()> {
        self.record.iter().try_for_each(|record| print_record(table, record))?;
        setup.note_ends(self.unreached, self.ends, "did not reach 1");
        Ok(())
    }
}

impl Answer for ClassRecords<BigInt> {
    const COLUMNS: &[&str] = u64::COLUMNS;

    fn print_rest(&self, table: &Table, _: &RangeInclusive<BigInt>, setup: &Setup) -> Result<()> {
        for (&value, start) in &self.least {
            print_record(table, &Record { start: start.clone(), value })?;
        }
        setup.note_unreached(self.ends);
        Ok(())
    }
}

impl Answer for Histogram {
    const COLUMNS: &[&str] = &["steps", "count"];

    fn print_rest(&self, table: &Table, _: &RangeInclusive<BigInt>, setup: &Setup) -> Result<()> {
        for (&steps, &count) in &self.counts {
            table.row(&[steps.into(), count.into()], format_args!("{steps}: {count}"))?;
        }
        setup.note_ends(self.unreached, self.ends, "did not reach 1");
        Ok(())
    }
}

impl Answer for Verification<BigInt> {
    const COLUMNS: &[&str] = &["from", "to", "walked", "exceptions"];

    fn print_rest(&self, table: &Table, starts: &RangeInclusive<BigInt>, _: &Setup) -> Result<()> {
        let (from, to, walked) = (starts.start(), starts.end(), self.walked);
        let exceptions = match &self.exceptions[..] {
            [] => "no exceptions".to_owned(),
            exceptions => format!(
                "exceptions {}",
                exceptions.iter().map(|start| Decimal(start).start()).format(" ")
            ),
        };
        table.row(
            &[Cell::Term(from), Cell::Term(to), Cell::Count(walked), Cell::Terms(&self.exceptions)],
            format_args!(
                "{} to {}: {exceptions} ({walked} walked)",
                Decimal(from).start(),
                Decimal(to).start()
            ),
        )
    }
}
