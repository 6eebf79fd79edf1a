//! The axes of a chart, with tick marks at round numbers.
//!
//! A position on an axis is a float. Positions are used only for drawing, so they need not be
//! exact. The integers in a chart may be too large for a float, so an axis scales them down. On a
//! logarithmic axis, the position of an integer is its base-10 logarithm. On a linear axis, the
//! position is the integer divided by a power of ten. That power is called the [`Unit`].

use std::ops::Range;

use collatz_iter::BigInt;
use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// Limits the number of ticks. The distance between neighbouring ticks is at least the length of
/// the axis divided by this number.
const MAX_INTERVALS: f64 = 9.0;

/// Returns the integer `n` with commas between groups of three digits, such as `1,000,000`.
pub fn grouped(n: impl ToString) -> String {
    let text = n.to_string();
    let (sign, digits) = text.split_at(usize::from(text.starts_with('-')));
    sign.to_owned() + &digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

/// Returns a power of ten as text with a superscript exponent, such as `10³⁰⁹`.
pub fn power_of_ten(exponent: u64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let digits = exponent.to_string().into_bytes().into_iter();
    "10".chars().chain(digits.map(|digit| RAISED[usize::from(digit - b'0')])).collect()
}

/// A horizontal or vertical axis. It implements the traits that the drawing library `plotters`
/// requires of an axis.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The text that is printed beside the axis.
    pub name: String,
    /// The positions of the two ends of the axis.
    range: Range<f64>,
    /// Whether positions are base-10 logarithms.
    is_log: bool,
}

impl Axis {
    /// Returns a linear axis that covers `values`, with a margin at each end. If the least value is
    /// 0, the axis begins exactly at 0.
    pub fn linear(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (min, max) = values.into_iter().minmax().into_option().unwrap_or_default();
        let (max, margin) = if max > min { (max, (max - min) / 40.0) } else { (min + 1.0, 0.5) };
        let start = if min == 0.0 { 0.0 } else { min - margin };
        Self { name: name.into(), range: start..max + margin, is_log: false }
    }

    /// Returns a logarithmic axis that covers `logs`, which are base-10 logarithms. Ticks appear
    /// only at powers of ten. If the range of `logs` would contain fewer than two ticks, each end
    /// of the axis is extended to a power of ten.
    pub fn log(name: &str, logs: impl IntoIterator<Item = f64>) -> Self {
        let (min, max) = logs.into_iter().minmax().into_option().unwrap_or_default();
        let ends = if min.ceil() < max.floor() { [min, max] } else { [min.floor(), max.ceil()] };
        Self { is_log: true, ..Self::linear(format!("{name} (log scale)"), ends) }
    }

    /// Returns the position at which the axis begins.
    pub fn min(&self) -> f64 {
        self.range.start
    }

    /// Returns the positions of the ticks. The distance between neighbouring ticks is a whole
    /// number, and is 1, 2 or 5 times a power of ten.
    pub fn ticks(&self) -> Vec<f64> {
        let Range { start, end } = self.range;
        let min_step = ((end - start) / MAX_INTERVALS).max(1.0);
        let decade = 10f64.powf(min_step.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|unit| unit * decade >= min_step).unwrap_or(10.0)
                * decade;
        ((start / step).ceil() as i64..=(end / step).floor() as i64)
            .map(|index| index as f64 * step)
            .collect()
    }

    /// Returns the text for the tick at `position`. A logarithmic axis has the labels 1, 10, 10²,
    /// 10³ and so on.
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

    /// Converts a position to a pixel coordinate. `first` and `last` are the pixel coordinates of
    /// the ends of the axis.
    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let fraction = (value - self.range.start) / (self.range.end - self.range.start);
        first + (fraction * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        // In `plotters`, the minor grid lines are called "light points". This axis has none.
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

/// The power of ten by which a linear axis divides its numbers. Only the exponent is stored. For
/// example, with `Unit(10)`, the number 3·10^12 has position 300.
///
/// A unit keeps the labels short, and keeps the positions within the range of a float.
#[derive(Clone, Copy, Debug)]
pub struct Unit(u64);

impl Unit {
    /// Chooses the unit for an axis. `log` is the base-10 logarithm of the largest number on the
    /// axis. If that number is below 10^10, the unit is 10^0. Otherwise the unit is chosen so that
    /// the position of that number is between 100 and 1000.
    pub fn for_largest(log: f64) -> Self {
        Self(if log < 10.0 { 0 } else { log as u64 - 2 })
    }

    /// Returns the name for an axis on which `quantity` is plotted. The name includes the unit,
    /// unless the unit is 1.
    pub fn name(self, quantity: &str) -> String {
        if self.0 == 0 {
            quantity.to_owned()
        } else {
            format!("{quantity} (in units of {})", power_of_ten(self.0))
        }
    }

    /// Returns the position of a number. `sign` is the number's sign, and `log` is the base-10
    /// logarithm of its magnitude.
    pub fn position(self, sign: f64, log: f64) -> f64 {
        sign * 10f64.powf(log - self.0 as f64)
    }
}

/// Returns the sign of `n` as -1, 0 or 1, for [`Unit::position`].
pub fn sign(n: &BigInt) -> f64 {
    f64::from(n.cmp(&BigInt::ZERO) as i8)
}
