//! Reads starts from JSON objects. The starts are the values of one key.
//!
//! The user chooses the key with `--column`. There may be one object on each line, as in the
//! command's own JSON output. The objects may also be inside an array. If the key is chosen by name
//! and not by position, they may be inside another object too. If the key holds an array or an
//! object, every value in it is a start. But the objects in such an array may have only one key.
//!
//! The text is scanned token by token, with a stack of the open brackets. A JSON library is not
//! used, because it would round a long number, and would hold a large array in memory. The scanner
//! also accepts the single quotes that Python prints.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::flags::Column;
use crate::number::shorten;

/// At most this many keys are remembered for messages.
const MAX_KEYS: usize = 50;

/// A stream of JSON objects, and how far it has been read.
#[derive(Clone, Debug)]
pub struct Objects {
    column: Option<Column>,
    /// The arrays and objects that are open, with the outermost first.
    open: Vec<Container>,
    /// The number of arrays and objects around the chosen key. It is `None` until that key has been
    /// seen.
    key_depth: Option<usize>,
    /// Whether the objects of each list have the chosen key. A list is identified by its depth, and
    /// by the key under which it lies.
    lists: BTreeMap<(usize, String), bool>,
    /// Whether the chosen key has held an object or an inner array with several values.
    has_mixed_values: bool,
    /// The keys that have been seen. An error message lists them, so that the user can choose one.
    keys: Vec<String>,
}

/// An array or an object whose closing bracket has not been read yet.
#[derive(Clone, Debug, Default)]
struct Container {
    is_object: bool,
    /// Whether the next token is a key rather than a value.
    expects_key: bool,
    key_count: usize,
    /// The object's latest key. An array has the key under which it lies.
    key: String,
    has_chosen_key: bool,
    /// Whether the value that is being read lies under the chosen key.
    is_chosen: bool,
}

/// Whether `text` begins with an object and its first key, perhaps inside an array.
pub fn begins_object(text: &str) -> bool {
    let (brackets, rest) = text.split_at(text.find(['"', '\'']).unwrap_or(0));
    brackets.trim_end().ends_with('{')
        && is_opening(brackets)
        && token_length(rest).is_some_and(|key| rest[key..].trim_start().starts_with(':'))
}

/// Whether `text` has only opening brackets and white space. If so, an object may still follow.
pub fn is_opening(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || "[{".contains(c))
}

impl Objects {
    pub fn new(column: Option<Column>) -> Self {
        let (open, lists, keys) = Default::default();
        Self { column, open, key_depth: None, lists, has_mixed_values: false, keys }
    }

    /// Scans `line`, which must be the next line of the file. Returns the values that lie under the
    /// chosen key.
    pub fn starts_in<'a>(&mut self, line: &'a str) -> Result<Vec<&'a str>, String> {
        let (mut starts, mut rest) = (Vec::new(), line.trim());
        while !rest.is_empty() {
            let length = token_length(rest).ok_or("a quote is never closed")?;
            let token = &rest[..length];
            rest = rest[length..].trim_start();
            let is_chosen = self.open.last().is_some_and(|it| it.is_chosen);
            match (token, self.open.last_mut()) {
                ("{" | "[", outer) => {
                    let key = outer.map(|it| it.key.clone()).unwrap_or_default();
                    let is_object = token == "{";
                    let expects_key = is_object;
                    self.open.push(Container {
                        is_object,
                        expects_key,
                        key,
                        is_chosen,
                        ..Default::default()
                    });
                }
                ("}" | "]", Some(inner)) if inner.is_object == (token == "}") => self.close()?,
                (",", Some(inner)) => {
                    inner.expects_key = inner.is_object;
                    let list_depth = self.key_depth.map(|it| it + usize::from(!inner.is_object));
                    self.has_mixed_values |= is_chosen && list_depth < Some(self.open.len());
                }
                (",", None) | (":", Some(_)) => {}
                ("}" | "]", _) | (_, None) => {
                    return Err(format!("`{}` is out of place in JSON", shorten(token, 60)));
                }
                (key, Some(inner)) if inner.expects_key => {
                    self.read_key(key.trim_matches(['"', '\'']))?
                }
                (value, _) if is_chosen => starts.push(value),
                _ => {}
            }
        }
        Ok(starts)
    }

    /// Decides whether the value that follows `key` holds starts.
    fn read_key(&mut self, key: &str) -> Result<(), String> {
        if self.keys.len() < MAX_KEYS && !self.keys.iter().any(|it| it == key) {
            self.keys.push(key.to_owned());
        }
        let depth = self.open.len();
        let Some((object, outer)) = self.open.split_last_mut() else { return Ok(()) };
        let is_inside_chosen = outer.last().is_some_and(|it| it.is_chosen);
        let matches = match &self.column {
            Some(Column::Name(name)) => key.to_lowercase() == name.to_lowercase(),
            Some(Column::Index(index)) => {
                object.key_count == *index && !outer.iter().any(|it| it.is_object)
            }
            None => false,
        };
        let earlier = std::mem::replace(&mut object.key, key.to_owned());
        if object.key_count > 0 && outer.last().is_some_and(|it| it.is_chosen && !it.is_object) {
            return Err(format!(
                "the chosen key holds objects with several keys, such as `{}` and `{}`; choose one \
                 of those with --column",
                shorten(&earlier, 60),
                shorten(key, 60)
            ));
        }
        object.expects_key = false;
        object.key_count += 1;
        object.is_chosen = matches || is_inside_chosen;
        if !matches || is_inside_chosen {
            return Ok(());
        }
        if object.has_chosen_key || *self.key_depth.get_or_insert(depth) != depth {
            return Err(format!(
                "the key `{key}` occurs in several places, so it is unclear which holds the starts"
            ));
        }
        object.has_chosen_key = true;
        Ok(())
    }

    /// Closes the innermost container.
    ///
    /// If an outermost container ends before the chosen key has been seen, this method fails. It
    /// also fails if only some objects of a list have the chosen key.
    ///
    /// The second check is skipped for an object that is the value of a key, because such objects
    /// need not be alike. For example, in `{"info": {}, "run": {"n": 27}}`, only `run` has the key
    /// `n`.
    fn close(&mut self) -> Result<(), String> {
        let depth = self.open.len();
        let Some(closed) = self.open.pop() else { return Ok(()) };
        let is_item = closed.is_object && self.open.last().is_none_or(|it| !it.is_object);
        let list = (depth, self.open.last().map(|it| it.key.clone()).unwrap_or_default());
        let has_key = closed.has_chosen_key;
        let is_unlike_others = is_item && *self.lists.entry(list).or_insert(has_key) != has_key;
        if is_unlike_others || depth == 1 && self.key_depth.is_none() {
            let keys = shorten(&self.keys.iter().join(", "), 200);
            return Err(match &self.column {
                Some(column) if has_key => format!("an earlier object has no key `{column}`"),
                Some(column) => format!("an object has no key {column}; the keys are: {keys}"),
                None => format!("it holds JSON objects; choose a key with --column: {keys}"),
            });
        }
        Ok(())
    }

    /// Returns a note if some of the values that were read may not be starts.
    pub fn doubt(&self) -> Option<String> {
        let note = "the chosen key holds an object or nested arrays, and every value in them is \
                    read as a start";
        self.has_mixed_values.then(|| note.to_owned())
    }

    /// Checks at the end of the file that every bracket has been closed.
    pub fn finish(&self) -> Result<(), String> {
        match self.open.is_empty() {
            true => Ok(()),
            false => Err("the JSON is cut short: a closing bracket is missing".to_owned()),
        }
    }
}

/// Returns the length of the first token of `text`. A token is a string, a punctuation mark or a
/// value without quotes. Returns `None` if `text` is empty, or if the string has no closing quote.
fn token_length(text: &str) -> Option<usize> {
    let quote = *text.as_bytes().first()?;
    if !matches!(quote, b'"' | b'\'') {
        return Some(text.find(['{', '}', '[', ']', ',', ':']).unwrap_or(text.len()).max(1));
    }
    let mut is_escaped = false;
    let inner_length = text.bytes().skip(1).position(|byte| {
        let is_end = byte == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    })?;
    Some(inner_length + 2)
}
