//! Reads the state file of `collatz step`. The file must hold one number and nothing else, not even
//! a comment. Anything else would be lost when the file is rewritten.

use std::fs::File;

use anyhow::Result;
use collatz_iter::BigInt;

use super::cells::has_leading_zero;
use super::lines::{Lines, decode};
use crate::failure::bad_input;
use crate::number::{has_number_syntax, read_cell, shorten};

/// The greatest size of the file. It leaves room for the digits of any number of 2^32 bits.
const MAX_BYTES: usize = 1_300_000_000;

/// Returns the term in `file`.
pub fn read(file: File) -> Result<BigInt> {
    if file.metadata()?.len() > MAX_BYTES as u64 {
        return Err(bad_input!("it is larger than the limit of {} MB", MAX_BYTES / 1_000_000));
    }
    let mut lines = Lines::new(decode(file), MAX_BYTES);
    let row = lines.next_row()?.ok_or_else(|| bad_input!("it holds no number"))?;
    if row.is_comment || lines.next_row()?.is_some() || lines.has_dropped_text {
        return Err(bad_input!("it must hold one number and nothing else"));
    }
    let (text, shown) = (row.text.trim(), || shorten(row.text.trim(), 60));
    if may_be_list(text) {
        return Err(bad_input!(
            "`{}` could be several numbers; write one number in plain digits",
            shown()
        ));
    }
    Ok(read_cell(text).map_err(|cause| bad_input!("cannot read `{}`: {cause}", shown()))?.value)
}

/// Whether `text` could be a list, such as `703 871` or `100,200,300`. A number in a list has no
/// leading zero, so `1,000` is not a list.
fn may_be_list(text: &str) -> bool {
    let items =
        text.split(|c: char| c.is_whitespace() || ",\"".contains(c)).filter(|it| !it.is_empty());
    items.clone().nth(1).is_some()
        && items.clone().all(|it| has_number_syntax(it) && !has_leading_zero(it))
}
