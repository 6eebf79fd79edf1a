//! Splits the text of a file into rows.
//!
//! A row is usually one line. It spans several lines in two cases. A backslash may continue a
//! number on the next line, as in the output of the calculator `bc`. Also, a quoted cell of CSV may
//! hold a line break.
//!
//! A row is *blank* if it holds nothing but white space, commas, semicolons and double quotes.
//! Blank rows are dropped. A `#` comment at the end of a row is dropped too, if it follows a number
//! and a space. A line that is only a comment is kept and marked as a comment, because it may be
//! the header of a table. A line that opens or closes a block of code in Markdown also counts as a
//! comment.

use std::collections::VecDeque;
use std::io::BufRead;

use anyhow::{Context, Result};

use super::cells::quoted_length;
use super::decode::to_text;
use crate::failure::bad_input;

/// The greatest allowed length of a line. Lines that are joined by backslashes count as one line.
/// The limit leaves room for a decimal number of 2^32 bits, which is the largest that the command
/// accepts.
const MAX_ROW_BYTES: usize = 1_300_000_000;

/// A quote that stays open for more lines than this is taken as a mistake.
const MAX_QUOTED_LINES: u64 = 1000;

/// [`Lines::peek_while`] looks at most this many lines ahead.
const MAX_PEEKED_LINES: usize = 1000;

/// One row of a file. It may hold data, a title or a comment.
#[derive(Debug)]
pub struct Row {
    /// The line on which the row begins, counted from 1.
    pub line: u64,
    pub text: String,
    pub is_comment: bool,
}

/// A reader of the rows of a file.
pub struct Lines<R> {
    source: R,
    /// Lines that have been read from `source` but not yet returned.
    peeked: VecDeque<String>,
    /// The number of the line that was asked for last.
    line: u64,
    after_carriage_return: bool,
    /// Whether [`next_row`](Self::next_row) has seen a comment, on a line of its own or at the end
    /// of a row.
    pub saw_comment: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        let peeked = VecDeque::new();
        Self { source, peeked, line: 0, after_carriage_return: false, saw_comment: false }
    }

    /// Discards the next `count` lines.
    pub fn skip(&mut self, count: u64) -> Result<()> {
        let last = self.line.saturating_add(count);
        while self.line < last && self.next_line()?.is_some() {}
        Ok(())
    }

    /// Joins the lines that follow any already peeked into one string, and leaves out the comment
    /// lines. Lines are added while `goes_on` returns true for the string so far, up to a limit of
    /// [`MAX_PEEKED_LINES`]. The lines are not consumed, and can still be read afterwards.
    pub fn peek_while(&mut self, goes_on: impl Fn(&str) -> bool) -> Result<String> {
        let mut text = String::new();
        while goes_on(&text)
            && self.peeked.len() < MAX_PEEKED_LINES
            && let Some(line) = self.read_line(self.line + self.peeked.len() as u64 + 1)?
        {
            if !is_comment_in_json(&line) {
                text += &line;
            }
            self.peeked.push_back(line);
        }
        Ok(text)
    }

    /// Returns the next line without joining lines or removing comments, even if it is blank.
    pub fn next_raw_row(&mut self) -> Result<Option<Row>> {
        let Some(text) = self.next_line()? else { return Ok(None) };
        Ok(Some(Row { line: self.line, is_comment: is_comment_in_json(&text), text }))
    }

    /// Returns the next row that is not blank.
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        while let Some(text) = self.next_line()? {
            let line = self.line;
            if is_comment(&text) || is_fence(&text) {
                self.saw_comment = true;
                return Ok(Some(Row { line, text, is_comment: true }));
            }
            let text = self.join(text)?;
            if !text.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"')) {
                return Ok(Some(Row { line, text, is_comment: false }));
            }
        }
        Ok(None)
    }

    /// Appends the lines that continue `text`. If the result ends with a comment, the comment is
    /// dropped.
    fn join(&mut self, mut text: String) -> Result<String> {
        let first = self.line;
        while let Some(head) = text.trim_end().strip_suffix('\\')
            && head.ends_with(|c: char| c.is_ascii_digit())
            && (self.line > first || !head.contains('#'))
        {
            text.truncate(head.len());
            let rest = self
                .next_line()?
                .filter(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()));
            let cut_short = || {
                bad_input!("line {first}: the number is cut short: no digits follow its backslash")
            };
            text += rest.ok_or_else(cut_short)?.trim_start();
            check_length(text.len(), self.line)?;
        }
        loop {
            if let Some(end) = end_of_data(&text) {
                self.saw_comment |= end < text.len();
                text.truncate(end);
                return Ok(text);
            }
            let rest = self.next_line()?.filter(|_| self.line - first <= MAX_QUOTED_LINES);
            text = text
                + "\n"
                + &rest.ok_or_else(|| bad_input!("line {first}: a quote is never closed"))?;
        }
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        self.line += 1;
        match self.peeked.pop_front() {
            None => self.read_line(self.line),
            peeked => Ok(peeked),
        }
    }

    /// Reads the next line from the source. A line ends in LF, CR or CR LF. `line` is the line
    /// number to use in error messages.
    fn read_line(&mut self, line: u64) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = self.source.fill_buf().context("cannot read it")?;
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.source.consume(1);
                continue;
            }
            let length =
                buffer.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r' | 0)).count();
            let end = buffer.get(length).copied();
            bytes.extend(&buffer[..length]);
            self.source.consume(length + usize::from(end.is_some()));
            self.after_carriage_return = end == Some(b'\r');
            check_length(bytes.len(), line)?;
            match end {
                Some(0) => {
                    return Err(bad_input!(
                        "line {line}: this is not text; save it as CSV or plain text, in UTF-8"
                    ));
                }
                None if length > 0 => {}
                None if bytes.is_empty() => return Ok(None),
                _ => break,
            }
        }
        // If several files were concatenated, the result may have byte-order marks in the middle. A
        // file from DOS may end with Ctrl-Z.
        let mut text = to_text(bytes);
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{1a}'));
        Ok(Some(text))
    }
}

fn check_length(length: usize, line: u64) -> Result<()> {
    if length > MAX_ROW_BYTES {
        return Err(bad_input!("line {line}: it is too long for a number of at most 2^32 bits"));
    }
    Ok(())
}

/// Whether `line` opens or closes a block of code in Markdown.
fn is_fence(line: &str) -> bool {
    line.trim().strip_prefix("```").is_some_and(|rest| rest.chars().all(char::is_alphabetic))
}

/// Whether `text` begins with the `#` of a comment. A spreadsheet's error value, such as `#REF!`,
/// is not a comment. Such a value appears where a number should be, so it must be reported as an
/// error.
fn begins_comment(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/_0¡¿".contains(c));
    let name = &rest[..rest.len() - after.len()];
    !(["N/A", "NV", "N/D", "GETTING_DATA"].contains(&name)
        || !name.is_empty() && after.starts_with(['!', '?']))
}

/// Whether the whole line is a comment. A spreadsheet may have put the comment in quotes, and
/// added empty cells after it.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let is_alone =
        line[quoted_length(line)..].chars().all(|c| c.is_whitespace() || ",;".contains(c));
    begins_comment(line.strip_prefix('"').filter(|_| is_alone).unwrap_or(line))
}

/// Whether a reader of JSON should skip `line`. Standard JSON has no comments, but this program
/// tolerates them, including those that begin with `//`.
fn is_comment_in_json(line: &str) -> bool {
    is_comment(line) || is_fence(line) || line.trim_start().starts_with("//")
}

/// Returns the length of `text`, not counting a comment at its end. Returns `None` if the text ends
/// inside a quoted cell.
fn end_of_data(text: &str) -> Option<usize> {
    let (mut quoted, mut just_closed, mut before) = (false, false, b',');
    for (at, byte) in text.bytes().enumerate() {
        let opens = just_closed || matches!(before, b',' | b';' | b'\t' | b' ');
        just_closed = quoted && byte == b'"';
        match byte {
            b'"' => quoted = !quoted && opens,
            b'#' if !quoted && follows_number(&text[..at]) && begins_comment(&text[at..]) => {
                return Some(at);
            }
            _ => {}
        }
        before = byte;
    }
    (!quoted).then_some(text.len())
}

/// Whether `text` ends with a number and a space. Within a row, a `#` begins a comment only after
/// such text. So the `#` in `Run #5,27` stays a part of its cell.
fn follows_number(text: &str) -> bool {
    text.ends_with([' ', '\t'])
        && text.trim_end().ends_with(|c: char| c.is_ascii_hexdigit() || c == ')')
        && text
            .split_whitespace()
            .next_back()
            .is_some_and(|word| word.contains(|c: char| c.is_ascii_digit()))
}
