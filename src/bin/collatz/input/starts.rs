//! Reads a whole file of starts: by a pattern if one is given, as JSON if it begins like an object,
//! and otherwise as rows.

use std::io::Read;

use anyhow::Result;

use super::flags::ReadFlags;
use super::json;
use super::lines::{Lines, MAX_ROW_BYTES, decode};
use super::readings::{Found, Readings};
use crate::failure::bad_input;
use crate::number::{Number, read_cell, shorten};

/// Passes each start of `source` to `take`, and each remark about the file to `note`.
pub fn read_starts(
    source: impl Read,
    flags: &ReadFlags,
    take: &mut dyn FnMut(Number) -> Result<()>,
    note: &mut dyn FnMut(String),
) -> Result<()> {
    let mut take = |line: u64, text: &str| {
        let unreadable =
            |cause| bad_input!("line {line}: cannot read `{}`: {cause}", shorten(text, 60));
        take(read_cell(text).map_err(unreadable)?)
    };
    let mut lines = Lines::new(decode(source), MAX_ROW_BYTES);
    while lines.line < flags.skip.unwrap_or(0) && lines.next_line()?.is_some() {}

    if let Some(pattern) = &flags.pattern {
        let (first_group, mut has_matched) = (usize::from(pattern.captures_len() > 1), false);
        while let Some(text) = lines.next_line()? {
            let matches = pattern.captures_iter(&text);
            let starts =
                matches.filter_map(|groups| groups.iter().skip(first_group).flatten().next());
            for start in starts.filter(|start| !start.is_empty()) {
                has_matched = true;
                take(lines.line, start.as_str())?;
            }
        }
        return if has_matched {
            Ok(())
        } else {
            Err(bad_input!("nothing in it matches --pattern '{pattern}'"))
        };
    }

    let beginning = lines.peek_while(json::is_opening)?;
    if json::begins_object(&beginning) {
        return json::read(lines, beginning.starts_with('['), flags.column.as_ref(), &mut take);
    }

    let mut found = |found: Found<'_>| match found {
        Found::Start(line, text) => take(line, text),
        Found::Note(text) => {
            note(text);
            Ok(())
        }
    };
    let mut readings = Readings::new(flags);
    while let Some(row) = lines.next_row()? {
        readings.take(row, &mut found)?;
    }
    readings.finish(&mut found)
}
