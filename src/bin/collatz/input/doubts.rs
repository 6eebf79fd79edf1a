//! Files that are read one way but may have been meant another. Each gets a note.

use collatz_iter::BigInt;

use super::layout::Layout;
use super::lines::Row;
use super::title::header;
use crate::number::{looks_like_number, shorten};

/// Programs wrap a long number at about this width or more.
const WRAPPED_DIGITS: usize = 50;

#[derive(Default)]
pub struct Doubts {
    starts: u64,
    saw_bullet: bool,
    /// The digits of the first start, and how many starts from there have just as many.
    even: (usize, u64),
    last_digits: usize,
    sum: BigInt,
    /// The last row, if it has a label and holds the sum of those before it.
    total_line: Option<u64>,
}

impl Doubts {
    /// A table of rows like `27,111`, with no header to confirm its columns.
    pub fn of_layout(layout: Layout, rows: &[&str]) -> Option<String> {
        let (titles, data) = rows.split_at(layout.titles);
        let is_table: bool = layout.is_chosen && layout.width > 1;
        let is_confirmed: bool =
            header(titles).is_some_and(|top| layout.delimiter.split(top).count() == layout.width);
        (is_table && !is_confirmed && data.iter().all(|row| looks_like_number(row))).then(|| {
            let first: String = shorten(data[0].trim(), 60);
            format!("`{first}` is read as columns; if each row is one number, add --delimiter none")
        })
    }

    pub fn of_comment(&self, row: &Row, layout: Layout) -> Option<String> {
        let text: &str = row.text.trim();
        let is_data: bool = match layout.delimiter.0 {
            None => text
                .strip_prefix('#')
                .is_some_and(|rest| !rest.starts_with(' ') && looks_like_number(rest)),
            Some(_) => {
                layout.cell(text).is_ok_and(|cell| looks_like_number(cell.trim_start_matches('#')))
            }
        };
        let (line, text) = (row.line, shorten(text, 60));
        is_data.then(|| {
            format!("line {line} is skipped as a comment, though it looks like data: {text}")
        })
    }

    pub fn of_start(&mut self, row: &Row, cell: &str, start: &BigInt) -> Option<String> {
        let is_total: bool =
            self.starts > 1 && *start == self.sum && row.text.contains(char::is_alphabetic);
        self.total_line = is_total.then_some(row.line);
        self.sum += start;

        self.last_digits =
            if cell.bytes().all(|byte| byte.is_ascii_digit()) { cell.len() } else { 0 };
        if self.starts == 0 || self.even == (self.last_digits, self.starts) {
            self.even = (self.last_digits, self.starts + 1);
        }
        self.starts += 1;

        let is_first_bullet: bool =
            cell.starts_with("- ") && !std::mem::replace(&mut self.saw_bullet, true);
        is_first_bullet.then(|| {
            format!(
                "line {}: `-` is read as a minus sign; if it marks a list, leave it out",
                row.line
            )
        })
    }

    pub fn at_end(&self) -> Option<String> {
        let (starts, (digits, even)) = (self.starts, self.even);
        if digits >= WRAPPED_DIGITS
            && even + 1 == starts
            && (1..digits).contains(&self.last_digits)
            && even > 1
        {
            return Some(format!(
                "its {starts} lines are read as {starts} starts; if they are one number wrapped over several \
                 lines, end all but the last with a backslash"
            ));
        }
        let line: u64 = self.total_line?;
        Some(format!(
            "line {line} is read as a start, though it is the sum of the others and may be a total"
        ))
    }
}
