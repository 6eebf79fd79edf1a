//! Reads starts from JSON objects. The starts are the values of the key that `--column` names.
//!
//! The file is one array or a series of values, such as one object on each line. Each of those
//! *items* is parsed on its own, so a long file needs little memory. Values stay raw text, which
//! keeps long numbers whole.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use anyhow::{Result, anyhow};
use itertools::Itertools;
use serde::de::{Deserializer as _, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::flags::Column;
use super::lines::{Lines, MAX_ROW_BYTES, is_comment};
use crate::failure::bad_input;
use crate::number::shorten;

/// The key is looked for at most this deep.
const MAX_DEPTH: u32 = 32;

/// Whether `text` has only opening brackets, so that an object may still follow.
pub fn is_opening(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || "[{".contains(c))
}

/// Whether `text` begins with an object and its first key, perhaps inside an array.
pub fn begins_object(text: &str) -> bool {
    let [brackets, _, after_key] = text.splitn(3, '"').collect_array().unwrap_or_default();
    is_opening(brackets)
        && brackets.trim_end().ends_with('{')
        && after_key.trim_start().starts_with(':')
}

/// Passes the text of each start to `take`, with the line on which its item ends. `is_array` says
/// whether the file is one array.
pub fn read(
    lines: Lines<impl BufRead>,
    is_array: bool,
    column: Option<&Column>,
    take: &mut dyn FnMut(u64, &str) -> Result<()>,
) -> Result<()> {
    let (line, item_bytes) = (Cell::new(0), Cell::new(0));
    let text = Text { lines, current: Cursor::default(), line: &line, item_bytes: &item_bytes };
    let mut take_item = |item: Box<RawValue>| {
        item_bytes.set(0);
        let mut starts = Vec::new();
        let found = match column {
            Some(column) => search(&item, column, 0, &mut starts),
            None => Err("it holds JSON objects; choose a key with --column".to_owned()),
        };
        let cause = match found {
            Ok(true) => return starts.into_iter().try_for_each(|start| take(line.get(), start)),
            Ok(false) => "an object lacks the chosen key".to_owned(),
            Err(cause) => cause,
        };
        let keys = entries(&item).into_iter().map(|(key, _)| key).join(", ");
        Err(bad_input!("line {}: {cause}; the outer keys are: {}", line.get(), shorten(&keys, 200)))
    };
    let invalid = |error: serde_json::Error| match error.is_io() {
        true => bad_input!("{}", io::Error::from(error)),
        false => bad_input!("it is not valid JSON: {error}"),
    };
    let mut parser = Deserializer::from_reader(BufReader::new(text));
    if is_array {
        let mut result = Ok(());
        let parsed = parser.deserialize_seq(EachItem(&mut take_item, &mut result));
        return result.and_then(|()| parsed.and_then(|()| parser.end()).map_err(invalid));
    }
    parser.into_iter().try_for_each(|item| take_item(item.map_err(invalid)?))
}

/// Pushes the values of the chosen key in `value` to `starts`, and returns whether the key occurs.
/// The key must be in one place, or else in every object of a collection.
fn search<'a>(
    value: &'a RawValue,
    column: &Column,
    depth: u32,
    starts: &mut Vec<&'a str>,
) -> Result<bool, String> {
    let entries = entries(value);
    let is_chosen = |index: usize, key: &str| match column {
        Column::Index(chosen) => index == *chosen,
        Column::Name(name) => {
            key.eq_ignore_ascii_case(name) || !key.is_ascii() && key.to_lowercase() == *name
        }
    };
    let items = items(value).unwrap_or_default();
    let is_searched =
        depth < MAX_DEPTH && (matches!(column, Column::Name(_)) || entries.is_empty());
    let (mut chosen, mut nested) = (0, 0);
    let keyed = entries.iter().enumerate().map(|(index, (key, it))| (is_chosen(index, key), *it));
    for (is_chosen, inner) in keyed.chain(items.iter().map(|&item| (false, item))) {
        if is_chosen {
            chosen += 1;
            push_values(inner, starts)?;
        } else if is_searched && inner.get().starts_with(['{', '[']) {
            nested += usize::from(search(inner, column, depth + 1, starts)?);
        }
    }
    if (1..items.len()).contains(&nested) {
        return Err("an object lacks the chosen key".to_owned());
    }
    if chosen + nested > 1 && nested < entries.len() {
        return Err(format!("the key {column} occurs in several places"));
    }
    Ok(chosen + nested > 0)
}

/// Pushes the value of the chosen key, or each item if it is an array. An object stands for its
/// values if it has only one key, or if its keys are row numbers, as in the JSON of pandas.
fn push_values<'a>(value: &'a RawValue, starts: &mut Vec<&'a str>) -> Result<(), String> {
    for item in items(value).unwrap_or_else(|| vec![value]) {
        let entries = entries(item);
        if entries.len() > 1 && !entries.iter().all(|(key, _)| key.parse::<u64>().is_ok()) {
            let keys = shorten(&entries.iter().map(|(key, _)| key).join(", "), 200);
            return Err(format!(
                "the chosen key holds an object with several keys; choose from {keys}"
            ));
        }
        starts.extend(entries.is_empty().then(|| item.get()));
        starts.extend(entries.iter().map(|(_, inner)| inner.get()));
    }
    Ok(())
}

/// The items of `value`, if it is an array.
fn items(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

/// The keys and values of `value` in their order, or nothing if it is not an object.
fn entries(value: &RawValue) -> Vec<(String, &RawValue)> {
    let parse = || Deserializer::from_str(value.get()).deserialize_map(Entries).ok();
    value.get().starts_with('{').then(parse).flatten().unwrap_or_default()
}

struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// Calls the function with each item of an array, until it fails. Its error is stored in the result.
struct EachItem<'a>(&'a mut dyn FnMut(Box<RawValue>) -> Result<()>, &'a mut Result<()>);

impl<'de> Visitor<'de> for EachItem<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            *self.1 = (self.0)(item);
            self.1.as_ref().map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

/// The lines of the file, with each comment replaced by an empty line.
struct Text<'a, R> {
    lines: Lines<R>,
    current: Cursor<String>,
    /// The number of the current line.
    line: &'a Cell<u64>,
    /// How much has been read since the previous item.
    item_bytes: &'a Cell<usize>,
}

impl<R: BufRead> Read for Text<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.fill_buf()?.is_empty() {
            let Some(text) = self.lines.next_line().map_err(io::Error::other)? else {
                return Ok(0);
            };
            self.current = Cursor::new(if is_comment(&text) { String::new() } else { text } + "\n");
            self.line.set(self.lines.line);
        }
        let length = self.current.read(buffer)?;
        self.item_bytes.update(|bytes| bytes + length);
        if self.item_bytes.get() > MAX_ROW_BYTES {
            let megabytes = MAX_ROW_BYTES / 1_000_000;
            return Err(io::Error::other(anyhow!(
                "an item is longer than the limit of {megabytes} MB"
            )));
        }
        Ok(length)
    }
}
