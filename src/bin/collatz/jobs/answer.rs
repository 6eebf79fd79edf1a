//! Prints the result of a survey as a table.
//!
//! The library returns the result as a report. Each question has its own type of report, and
//! each type implements [`Answer`].
//!
//! Several surveys give each start a value, for example its number of steps, and pick out some of
//! the starts. A *record* is such a start, together with its value. A [`RecordTable`] holds every
//! start whose value is greater than that of all smaller starts. [`Best`] holds the start with the
//! greatest value, and [`ClassRecords`] holds the least start for each number of steps.
//!
//! A row is *final* if it can be printed while the survey is still running. For example, later
//! starts can add rows to the end of a `RecordTable`, but cannot change its earlier rows. Any other
//! row is printed when the survey has finished.

use anyhow::Result;
use collatz_iter::survey::{
    Best, ClassRecords, Ends, Histogram, Record, RecordTable, Report, Verification,
};
use collatz_iter::{BigInt, Int};
use itertools::Itertools;

use super::saved::Saved;
use super::spec::{JobSpec, Question};
use crate::number::Decimal;
use crate::output::{Cell, Format, Table};

/// A report that the command can print and save.
pub trait Answer: Report + Saved {
    /// The names of the columns in CSV and JSON.
    fn columns(question: Question) -> &'static [&'static str];

    /// Counts the starts that did not reach the target, by the way in which they ended.
    fn ends(&self) -> Ends;

    /// The number of starts that did not reach the target. It exceeds the total of `ends` if a part
    /// of the report is from a checkpoint of version 1.
    fn unreached(&self) -> u64 {
        self.ends().total()
    }

    /// If the report has grown too large for the survey to go on, describes the limit.
    fn exceeded_limit(&self) -> Option<String> {
        None
    }

    /// Prints the final rows that have not been printed yet. `printed` is the number of final rows
    /// that earlier calls have handled. Returns the total number of final rows so far.
    fn print_final(&self, _printer: &Printer<'_>, _printed: usize) -> Result<usize> {
        Ok(0)
    }

    /// Prints the remaining rows. It is called once, when the survey has ended.
    fn print_rest(&self, _printer: &Printer<'_>) -> Result<()> {
        Ok(())
    }
}

/// Prints the result of one survey. A final row is printed without waiting for the survey to end.
pub struct Printer<'a> {
    pub spec: &'a JobSpec,
    pub table: Table,
    /// The number of final rows so far, including the rows that were skipped because of
    /// `min_start`.
    printed: usize,
    /// A record is not printed if its start is less than this number.
    min_start: Option<BigInt>,
}

impl<'a> Printer<'a> {
    /// Begins a table for a report of type `A`, and prints the header if the format has one.
    pub fn begin<A: Answer>(
        spec: &'a JobSpec,
        format: Format,
        min_start: Option<BigInt>,
    ) -> Result<Self> {
        let table = Table::begin(format, A::columns(spec.question))?;
        Ok(Self { spec, table, printed: 0, min_start })
    }

    /// Prints the rows that have become final since the last call. `so_far` is the report for all
    /// the starts that have been examined.
    pub fn update(&mut self, so_far: &impl Answer) -> Result<()> {
        self.printed = so_far.print_final(self, self.printed)?;
        Ok(())
    }

    /// Prints everything that has not been printed yet. `answer` is the complete report.
    pub fn finish(mut self, answer: &impl Answer) -> Result<()> {
        self.update(answer)?;
        answer.print_rest(&self)?;
        // These searches do not count the starts that fall to an earlier start.
        let is_search = matches!(
            self.spec.question,
            Question::Highest | Question::RecordsPeak | Question::Cycles
        );
        let prefix = if is_search { "at least " } else { "" };
        self.spec.setup().note_ends(prefix, answer.unreached(), answer.ends());
        Ok(())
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
    fn columns(_: Question) -> &'static [&'static str] {
        V::COLUMNS
    }

    fn print_final(&self, printer: &Printer<'_>, printed: usize) -> Result<usize> {
        self.records[printed..].iter().try_for_each(|record| printer.record(record))?;
        Ok(self.records.len())
    }

    fn ends(&self) -> Ends {
        self.ends
    }
}

impl<V: RecordValue> Answer for Best<BigInt, V> {
    fn columns(_: Question) -> &'static [&'static str] {
        V::COLUMNS
    }

    fn print_rest(&self, printer: &Printer<'_>) -> Result<()> {
        self.record.iter().try_for_each(|record| printer.record(record))
    }

    fn ends(&self) -> Ends {
        self.ends
    }

    fn unreached(&self) -> u64 {
        self.unreached
    }
}

impl Answer for ClassRecords<BigInt> {
    fn columns(_: Question) -> &'static [&'static str] {
        u64::COLUMNS
    }

    fn print_rest(&self, printer: &Printer<'_>) -> Result<()> {
        for (&value, start) in &self.least {
            printer.record(&Record { start: start.clone(), value })?;
        }
        Ok(())
    }

    fn ends(&self) -> Ends {
        self.ends
    }
}

impl Answer for Histogram {
    fn columns(_: Question) -> &'static [&'static str] {
        &["steps", "count"]
    }

    fn print_rest(&self, printer: &Printer<'_>) -> Result<()> {
        for (&steps, &count) in &self.counts {
            printer.table.row(&[steps.into(), count.into()], format_args!("{steps}: {count}"))?;
        }
        Ok(())
    }

    fn ends(&self) -> Ends {
        self.ends
    }

    fn unreached(&self) -> u64 {
        self.unreached
    }
}

impl Answer for Verification<BigInt> {
    fn columns(_: Question) -> &'static [&'static str] {
        &["from", "to", "walked", "exceptions"]
    }

    fn ends(&self) -> Ends {
        Ends::default()
    }

    fn print_rest(&self, printer: &Printer<'_>) -> Result<()> {
        // The survey looks for *exceptions*. An exception is a start whose trajectory enters a
        // cycle, and has no term that is nearer zero than the start. The start 1 is not an
        // exception, because reaching 1 counts as success. For many starts, a quick test proves
        // that they are not exceptions. `walked` counts the other starts, whose terms had to be
        // computed.
        let starts = printer.spec.starts();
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
