use std::num::NonZeroUsize;
use std::str::FromStr;

/// What `--column` names.
#[derive(Clone, Debug)]
pub enum Column {
    Number(NonZeroUsize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let Ok(number) = text.trim().parse::<i64>() else {
            return Ok(Self::Name(text.trim().to_owned()));
        };
        usize::try_from(number)
            .ok()
            .and_then(NonZeroUsize::new)
            .map(Self::Number)
            .ok_or("columns count from 1")
    }
}
