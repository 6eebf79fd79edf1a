//! Axes with round, whole ticks, for numbers of any size. Floats here only place marks.

use std::ops::Range;

use collatz_iter::BigInt;
use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MAX_TICKS: f64 = 9.0;

/// Such as `1,000,000`.
pub fn grouped(n: impl ToString) -> String {
    let text = n.to_string();
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    sign.to_owned() + &digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// Such as `10³⁰⁹`.
pub fn power_of_ten(exponent: u64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let digits = exponent.to_string().into_bytes().into_iter();
    "10".chars().chain(digits.map(|digit| RAISED[usize::from(digit - b'0')])).collect()
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub name: String,
    range: Range<f64>,
    /// Whether positions are base-10 logarithms.
    is_log: bool,
}

impl Axis {
    /// Covers `values`, with a little room at each end that is not zero.
    pub fn linear(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = values.into_iter().minmax().into_option().unwrap_or_default();
        let (most, room) =
            if most > least { (most, (most - least) / 40.0) } else { (least + 1.0, 0.5) };
        let range = if least == 0.0 { 0.0 } else { least - room }..most + room;
        Self { name: name.into(), range, is_log: false }
    }

    /// Covers whole decades, so that it has at least two ticks.
    pub fn log(name: &str, logs: impl IntoIterator<Item = f64>) -> Self {
        let decades = logs.into_iter().flat_map(|log| [log.floor(), log.ceil()]);
        Self { is_log: true, ..Self::linear(format!("{name} (log scale)"), decades) }
    }

    pub fn ticks(&self) -> Vec<f64> {
        let Range { start, end } = self.range;
        let rough = ((end - start) / MAX_TICKS).max(1.0);
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|unit| unit * decade >= rough).unwrap_or(10.0)
            * decade;
        ((start / step).ceil() as i64..=(end / step).floor() as i64)
            .map(|index| index as f64 * step)
            .collect()
    }

    pub fn label(&self, position: f64) -> String {
        match position.round() as i64 {
            exponent @ 0..=1 if self.is_log => 10i64.pow(exponent as u32).to_string(),
            exponent if self.is_log => power_of_ten(exponent as u64),
            value => grouped(value),
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let fraction = (value - self.range.start) / (self.range.end - self.range.start);
        first + (fraction * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.label(*value)
    }
}

/// A power of ten to count in, so that ticks stay short and positions stay within a double.
#[derive(Clone, Copy, Debug)]
pub struct Unit(u64);

impl Unit {
    pub fn for_largest(log: f64) -> Self {
        Self(if log < 10.0 { 0 } else { log as u64 - 2 })
    }

    pub fn name(self, quantity: &str) -> String {
        if self.0 == 0 {
            quantity.to_owned()
        } else {
            format!("{quantity} (in units of {})", power_of_ten(self.0))
        }
    }

    /// The position of the number with this sign (-1, 0 or 1) and [`log10`].
    pub fn position(self, sign: f64, log: f64) -> f64 {
        sign * 10f64.powf(log - self.0 as f64)
    }
}

/// The sign of `n`, for [`Unit::position`].
pub fn sign(n: &BigInt) -> f64 {
    f64::from(n.cmp(&BigInt::ZERO) as i8)
}
