//! The rows of a file: without blank ones, and with wrapped ones joined.

use std::io::BufRead;

use anyhow::{Context, Result};

use super::cells::quoted_length;
use super::decode::to_text;
use crate::failure::bad_input;

/// The digits of the largest number that may be read.
const LONGEST_ROW: usize = 1_300_000_000;

/// A quote that stays open for longer than this was never meant to.
const MAX_QUOTED_LINES: u64 = 1000;

#[derive(Debug)]
pub struct Row {
    /// The line on which it begins, from 1.
    pub line: u64,
    pub text: String,
    pub is_comment: bool,
}

/// The beginning of a file.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// Those above the first row.
    pub comments: &'a [&'a str],
    pub rows: &'a [&'a str],
}

pub struct Lines<R> {
    source: R,
    line: u64,
    after_carriage_return: bool,
    pub saw_comment: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        Self { source, line: 0, after_carriage_return: false, saw_comment: false }
    }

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

    /// Adds the lines that continue `text`, and drops a comment at its end.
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
            self.check_length(text.len())?;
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

    fn check_length(&self, length: usize) -> Result<()> {
        if length > LONGEST_ROW {
            return Err(bad_input!(
                "line {}: it is too long for a number of at most 2^32 bits",
                self.line
            ));
        }
        Ok(())
    }

    /// The next line, which ends in LF, CR or both.
    fn next_line(&mut self) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        self.line += 1;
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
            self.check_length(bytes.len())?;
            match end {
                Some(0) => {
                    return Err(bad_input!(
                        "line {}: this is not text; save it as CSV or plain text, in UTF-8",
                        self.line
                    ));
                }
                None if length > 0 => {}
                None if bytes.is_empty() => return Ok(None),
                _ => break,
            }
        }
        // Joining files leaves byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
        let mut text = to_text(bytes);
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{1a}'));
        Ok(Some(text))
    }
}

/// The line above or below a block of code in Markdown.
fn is_fence(line: &str) -> bool {
    line.trim().strip_prefix("```").is_some_and(|rest| rest.chars().all(char::is_alphabetic))
}

/// What a spreadsheet puts in a cell that it cannot compute, such as `#REF!`, is a bad row.
fn begins_comment(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after: &str = rest.trim_start_matches(|c: char| c.is_uppercase() || "/_0¡¿".contains(c));
    let name: &str = &rest[..rest.len() - after.len()];
    !(["N/A", "NV", "N/D", "GETTING_DATA"].contains(&name)
        || !name.is_empty() && after.starts_with(['!', '?']))
}

/// A spreadsheet quotes a comment that has a comma in it, and pads it with empty cells.
fn is_comment(line: &str) -> bool {
    let line: &str = line.trim_start();
    let is_alone: bool =
        line[quoted_length(line)..].chars().all(|c| c.is_whitespace() || ",;".contains(c));
    begins_comment(line.strip_prefix('"').filter(|_| is_alone).unwrap_or(line))
}

/// Where a comment after the data begins, or else the length; `None` inside a quoted cell.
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

/// Elsewhere a `#` is part of a cell, as in `Run #5,27`.
fn follows_number(text: &str) -> bool {
    text.ends_with([' ', '\t'])
        && text.trim_end().ends_with(|c: char| c.is_ascii_hexdigit() || c == ')')
        && text
            .split_whitespace()
            .next_back()
            .is_some_and(|word| word.contains(|c: char| c.is_ascii_digit()))
}
