//! Prints the result of a survey as a table.
//!
//! A start is the first term of a trajectory. A survey asks a question about every start in a
//! range. The library returns the result as a report. Each question has its own type of report, and
//! each type implements [`Answer`].
//!
//! Several surveys give each start a value, for example its number of steps, and pick out some of
//! the starts. A *record* is such a start, together with its value. A [`RecordTable`] holds every
//! start whose value is greater than that of all smaller starts. [`Best`] holds the start with the
//! greatest value, and [`ClassRecords`] holds the least start for each number of steps.
//!
//! A row is *final* if it can be printed while the survey is still running. Only a `RecordTable`
//! has final rows: later starts can add rows to its end, but cannot change the earlier rows. The
//! rows of all other reports are printed when the survey has finished.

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

/// A report that the command can print and save.
pub trait Answer: Report + Saved {
    /// The names of the columns in CSV and JSON.
    const COLUMNS: &[&str];

    /// Prints the final rows that have not been printed yet. `printed` is the number of final rows
    /// that earlier calls have handled. Returns the total number of final rows so far.
    fn print_final(&self, _printer: &Printer, _printed: usize) -> Result<usize> {
        Ok(0)
    }

    /// Prints the remaining rows, and any notes. It is called once, when the survey has finished.
    fn print_rest(
        &self,
        _printer: &Printer,
        _starts: &RangeInclusive<BigInt>,
        _setup: &Setup,
    ) -> Result<()> {
        Ok(())
    }
}

/// Prints the result of one survey. A final row is printed without waiting for the survey to end.
pub struct Printer {
    table: Table,
    /// The number of final rows so far, including the rows that were skipped because of
    /// `min_start`.
    printed: usize,
    /// A record is not printed if its start is less than this number.
    min_start: Option<BigInt>,
}

impl Printer {
    /// Begins a table for a report of type `A`, and prints the header if the format has one.
    pub fn begin<A: Answer>(format: Format, min_start: Option<BigInt>) -> Result<Self> {
        Ok(Self { table: Table::begin(format, A::COLUMNS)?, printed: 0, min_start })
    }

    /// Prints the rows that have become final since the last call. `so_far` is the report for all
    /// the starts that have been examined.
    pub fn update(&mut self, so_far: &impl Answer) -> Result<()> {
        self.printed = so_far.print_final(self, self.printed)?;
        Ok(())
    }

    /// Prints everything that has not been printed yet. `answer` is the complete report.
    pub fn finish(
        mut self,
        answer: &impl Answer,
        starts: &RangeInclusive<BigInt>,
        setup: &Setup,
    ) -> Result<()> {
        self.update(answer)?;
        answer.print_rest(&self, starts, setup)
    }

    /// Prints the row for one record, unless its start is less than `min_start`.
    fn record(&self, Record { start, value }: &Record<BigInt, impl RecordValue>) -> Result<()> {
        if self.min_start.as_ref().is_some_and(|min| start < min) {
            return Ok(());
        }
        self.table.row(
            &[Cell::Term(start), value.cell()],
            format_args!("{}: {}", Decimal(start).as_start(), Decimal(&value.to_big()).as_peak()),
        )
    }
}

/// The value of a record. A `u64` is a number of steps. A `BigInt` is a peak, which is the term of
/// greatest magnitude that the start reaches.
pub trait RecordValue: Int {
    /// The names of the columns in a table of these records.
    const COLUMNS: &[&str];

    fn cell(&self) -> Cell<'_>;
}

impl RecordValue for u64 {
    const COLUMNS: &[&str] = &["start", "steps"];

    fn cell(&self) -> Cell<'_> {
        Cell::from(*self)
    }
}

impl RecordValue for BigInt {
    const COLUMNS: &[&str] = &["start", "peak"];

    fn cell(&self) -> Cell<'_> {
        Cell::Term(self)
    }
}

impl<V: RecordValue> Answer for RecordTable<BigInt, V> {
    const COLUMNS: &[&str] = V::COLUMNS;

    fn print_final(&self, printer: &Printer, printed: usize) -> Result<usize> {
        self.records[printed..].iter().try_for_each(|record| printer.record(record))?;
        Ok(self.records.len())
    }

    fn print_rest(&self, _: &Printer, _: &RangeInclusive<BigInt>, setup: &Setup) -> Result<()> {
        setup.note_ends(self.ends.total(), self.ends, "did not reach the target");
        Ok(())
    }
}

impl<V: RecordValue> Answer for Best<BigInt, V> {
    const COLUMNS: &[&str] = V::COLUMNS;

    fn print_rest(
        &self,
        printer: &Printer,
        _: &RangeInclusive<BigInt>,
        setup: &Setup,
    ) -> Result<()> {
        self.record.iter().try_for_each(|record| printer.record(record))?;
        setup.note_ends(self.unreached, self.ends, "did not reach 1");
        Ok(())
    }
}

impl Answer for ClassRecords<BigInt> {
    const COLUMNS: &[&str] = u64::COLUMNS;

    fn print_rest(
        &self,
        printer: &Printer,
        _: &RangeInclusive<BigInt>,
        setup: &Setup,
    ) -> Result<()> {
        for (&value, start) in &self.least {
            printer.record(&Record { start: start.clone(), value })?;
        }
        setup.note_unreached(self.ends);
        Ok(())
    }
}

impl Answer for Histogram {
    const COLUMNS: &[&str] = &["steps", "count"];

    fn print_rest(
        &self,
        printer: &Printer,
        _: &RangeInclusive<BigInt>,
        setup: &Setup,
    ) -> Result<()> {
        for (&steps, &count) in &self.counts {
            printer.table.row(&[steps.into(), count.into()], format_args!("{steps}: {count}"))?;
        }
        setup.note_ends(self.unreached, self.ends, "did not reach 1");
        Ok(())
    }
}

impl Answer for Verification<BigInt> {
    const COLUMNS: &[&str] = &["from", "to", "walked", "exceptions"];

    fn print_rest(
        &self,
        printer: &Printer,
        starts: &RangeInclusive<BigInt>,
        _: &Setup,
    ) -> Result<()> {
        // The survey looks for *exceptions*. An exception is a start whose trajectory enters a
        // cycle, and has no term that is nearer zero than the start. The start 1 is not an
        // exception, because reaching 1 counts as success. For many starts, a quick test proves
        // that they are not exceptions. `walked` counts the other starts, whose terms had to be
        // computed.
        let (from, to, walked) = (starts.start(), starts.end(), self.walked);
        let exceptions = match &self.exceptions[..] {
            [] => "no exceptions".to_owned(),
            exceptions => format!(
                "exceptions {}",
                exceptions.iter().map(|start| Decimal(start).as_start()).format(" ")
            ),
        };
        printer.table.row(
            &[Cell::Term(from), Cell::Term(to), Cell::Count(walked), Cell::Terms(&self.exceptions)],
            format_args!(
                "{} to {}: {exceptions} ({walked} walked)",
                Decimal(from).as_start(),
                Decimal(to).as_start()
            ),
        )
    }
}
