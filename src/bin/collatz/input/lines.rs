//! Turns the bytes of a file into rows of text.
//!
//! A row is usually one line. It spans several lines in two cases. A backslash may continue a
//! number on the next line, as in the output of the calculator `bc`. Also, a quoted cell of CSV may
//! hold a line break.
//!
//! Blank rows and the borders of a table are dropped. So is a `#` comment at the end of a row, if it
//! follows a number and a space. A line that is only a comment is kept and marked, because it may be
//! the header of a table.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

use anyhow::Result;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::failure::bad_input;

/// The greatest length of a row in a file of starts, and of an item of JSON.
pub const MAX_ROW_BYTES: usize = 200_000_000;

/// A quote may stay open for this many lines, and [`Lines::peek_while`] looks this far ahead.
const MAX_LINES_AHEAD: usize = 1000;

/// Drops a byte-order mark, and turns UTF-16 with such a mark into UTF-8.
pub fn decode(source: impl Read) -> impl BufRead {
    BufReader::new(
        DecodeReaderBytesBuilder::new().strip_bom(true).utf8_passthru(true).build(source),
    )
}

/// One row of a file. It may hold data, a title or a comment.
#[derive(Debug)]
pub struct Row {
    /// The line on which the row begins, counted from 1.
    pub line: u64,
    pub text: String,
    pub is_comment: bool,
}

/// A reader of the lines or the rows of a file.
pub struct Lines<R> {
    source: R,
    max_bytes: usize,
    /// Lines that have been read from `source` but not yet returned.
    peeked: VecDeque<String>,
    /// The number of the line that was asked for last.
    pub line: u64,
    after_carriage_return: bool,
    /// Whether [`next_row`](Self::next_row) has dropped a border or a comment.
    pub has_dropped_text: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R, max_bytes: usize) -> Self {
        let peeked = VecDeque::new();
        Self {
            source,
            max_bytes,
            peeked,
            line: 0,
            after_carriage_return: false,
            has_dropped_text: false,
        }
    }

    /// Returns the beginning of each of the next lines that is no comment, joined into one text.
    /// Lines are added while `goes_on` is true for that text. They can still be read afterwards.
    pub fn peek_while(&mut self, goes_on: impl Fn(&str) -> bool) -> Result<String> {
        let mut text = String::new();
        while goes_on(&text)
            && self.peeked.len() < MAX_LINES_AHEAD
            && let Some(line) = self.read_line(self.line + self.peeked.len() as u64 + 1)?
        {
            if !is_comment(&line) {
                text.extend(line.trim().chars().take(1000));
                self.peeked.push_back(line);
            } else {
                self.peeked.push_back(line.chars().take(1000).collect());
            }
        }
        Ok(text)
    }

    /// Returns the next row that is neither blank nor a border.
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        while let Some(text) = self.next_line()? {
            let (line, is_comment) = (self.line, is_comment(&text));
            let text = if is_comment { text } else { self.join(text)? };
            if is_border(&text) {
                self.has_dropped_text = true;
            } else if !text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c)) {
                return Ok(Some(Row { line, text, is_comment }));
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
            self.check_length(text.len(), first)?;
        }
        loop {
            if let Some(end) = end_of_data(&text) {
                self.has_dropped_text |= end < text.len();
                text.truncate(end);
                return Ok(text);
            }
            let rest = self.next_line()?.filter(|_| self.line - first <= MAX_LINES_AHEAD as u64);
            text = text
                + "\n"
                + &rest.ok_or_else(|| bad_input!("line {first}: a quote is never closed"))?;
            self.check_length(text.len(), first)?;
        }
    }

    /// Returns the next line as it is, even if it is blank or a comment.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.line += 1;
        match self.peeked.pop_front() {
            None => self.read_line(self.line),
            peeked => Ok(peeked),
        }
    }

    /// Reads the next line from the source. A line ends in LF, CR or CR LF. `line` is the line
    /// number to use in error messages.
    fn read_line(&mut self, line: u64) -> Result<Option<String>> {
        let mut bytes = Vec::with_capacity(64);
        loop {
            let buffer =
                self.source.fill_buf().map_err(|error| bad_input!("cannot read it: {error}"))?;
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
            self.check_length(bytes.len(), line)?;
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
        let mut text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if !text.is_ascii() || text.contains('\u{1a}') {
            text.retain(|c| !matches!(c, '\u{feff}' | '\u{1a}'));
        }
        Ok(Some(text))
    }

    fn check_length(&self, length: usize, line: u64) -> Result<()> {
        if length > self.max_bytes {
            let megabytes = self.max_bytes / 1_000_000;
            return Err(bad_input!("line {line}: it is longer than the limit of {megabytes} MB"));
        }
        Ok(())
    }
}

/// Whether `line` only draws a table, as `|---|:-:|` and `├───┼───┤` do.
fn is_border(line: &str) -> bool {
    let is_stroke = |c: char| "-=_|".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(|c| is_stroke(c) || "+:".contains(c) || c.is_whitespace())
        && line.chars().filter(|&c| is_stroke(c)).count() > 1
}

/// Whether `text` begins a comment. A spreadsheet's error value, such as `#N/A` or `#REF!`, does not.
fn begins_comment(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/_0¡¿".contains(c));
    let name = &rest[..rest.len() - after.len()];
    !(["N/A", "NV", "N/D", "GETTING_DATA"].contains(&name)
        || !name.is_empty() && after.starts_with(['!', '?']))
}

/// Whether the whole line is a comment, or the fence of a block of code in Markdown. A spreadsheet
/// may have put the comment in quotes, and added empty cells after it.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let is_one_cell = |inner: &&str| !inner.replace("\"\"", "").contains('"');
    let quoted = line
        .strip_prefix('"')
        .and_then(|it| it.trim_end_matches([',', ';', '\t', ' ']).strip_suffix('"'));
    begins_comment(quoted.filter(is_one_cell).unwrap_or(line))
        || ["//", "```", "~~~"].iter().any(|mark| line.starts_with(mark))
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
