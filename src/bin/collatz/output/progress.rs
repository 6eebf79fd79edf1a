//! Shows the progress of slow work on standard error, if standard error is a terminal.
//!
//! The display is either a bar or a spinner. A bar is for a survey, which is a computation over a
//! range of starts. A spinner is for work of unknown length.
//!
//! There is at most one display at a time. It is kept in a global variable, so that any code which
//! prints can hide the display for a moment. Every display starts out hidden. A background thread
//! calls [`tick`], which reveals the display after [`QUIET_TIME`], so a quick command shows
//! nothing.

use std::ops::{Range, RangeInclusive};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use collatz_iter::BigInt;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};
use num_traits::ToPrimitive;

use crate::number::log10;

/// A new display stays hidden for this long.
const QUIET_TIME: Duration = Duration::from_millis(400);

/// The length of every bar, as given to the crate indicatif. Progress is scaled to this fixed
/// length, because indicatif counts in `u64` and the number of starts may not fit `u64`.
const LENGTH: u64 = 1 << 40;

/// Locks and returns the current display, if there is one.
fn current() -> MutexGuard<'static, Option<ProgressBar>> {
    static CURRENT: Mutex<Option<ProgressBar>> = Mutex::new(None);
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Redraws the display, unless it should still be hidden.
pub fn tick() {
    if let Some(bar) = current().as_ref().filter(|bar| bar.elapsed() > QUIET_TIME) {
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.tick();
    }
}

/// Clears the display, runs `write`, and draws the display again.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match current().as_ref() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// A progress bar or a spinner. It is cleared from the terminal when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// All the starts of the survey, including any that an earlier run has done. The range is empty
    /// for a spinner.
    starts: Range<BigInt>,
    /// The first start that this run of the command works on. It is later than `starts.start` if
    /// the survey was resumed. The estimate of the time left counts only the starts from here on.
    first: BigInt,
}

impl Progress {
    /// Shows a bar and the time left for a survey of `starts`. The starts before `next` are already
    /// done.
    pub fn bar(starts: Range<BigInt>, next: &BigInt) -> Self {
        let mut progress = Self::show("{wide_bar} {percent:>3}%, {elapsed} so far{msg}", starts);
        progress.first = next.clone();
        progress.reach(next);
        progress
    }

    /// Shows a bar and the time left for a new survey of `starts`. No start is done yet.
    pub fn over(starts: &RangeInclusive<BigInt>) -> Self {
        Self::bar(starts.start().clone()..starts.end() + 1, starts.start())
    }

    /// Shows a spinner, the time so far and the text `work`, which says what is being done.
    pub fn spinner(work: String) -> Self {
        let progress = Self::show("{spinner} {elapsed} {wide_msg}", Range::default());
        progress.bar.set_message(work);
        progress
    }

    /// Creates a hidden display, and stores it as the current display. `template` gives the layout,
    /// in the syntax of the crate indicatif.
    fn show(template: &str, starts: Range<BigInt>) -> Self {
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let bar = ProgressBar::with_draw_target(Some(LENGTH), ProgressDrawTarget::hidden())
            .with_style(style);
        *current() = Some(bar.clone());
        Self { bar, first: starts.start.clone(), starts }
    }

    /// Returns an iterator that yields `items` and moves the bar. Each item counts as one start.
    pub fn track<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let mut next_update = 1;
        (1u64..).zip(items).map(move |(done, item)| {
            if done == next_update {
                self.reach(&(&self.starts.start + done));
                // Update the bar about a hundred times a second, however fast the items come. The
                // first estimates of the speed are poor, so the number of items until the next
                // update is limited to the number done so far.
                let items_per_second = done as f64 / self.bar.elapsed().as_secs_f64();
                next_update += (items_per_second / 100.0).clamp(1.0, done as f64) as u64;
            }
            item
        })
    }

    /// Moves the bar to show that the starts before `next` are done, and estimates the time left.
    pub fn reach(&self, next: &BigInt) {
        let Range { start, end } = &self.starts;
        let position = ((next - start) * LENGTH).checked_div(&(end - start));
        self.bar.set_position(position.and_then(|position| position.to_u64()).unwrap_or(LENGTH));
        if *next > self.first {
            // The time left is the time so far, multiplied by a ratio: the remaining starts divided
            // by the starts that this run has done. The ratio may be too large for a float, so the
            // code works with logarithms.
            let log_ratio = log10(&(end - next)) - log10(&(next - &self.first));
            let log_seconds = log_ratio + self.bar.elapsed().as_secs_f64().log10();
            self.bar.set_message(format!(", {} left", describe_time(log_seconds)));
        }
    }
}

/// Describes a time of 10^`log` seconds in words, such as "about 3 hours".
///
/// The time is given as a logarithm, because it may be too long for a `Duration` or an `f64`. That
/// can happen when a user mistypes the end of a range.
fn describe_time(log: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match log - YEAR.log10() {
        log_years if log_years >= 4.0 => format!("about 10^{log_years:.0} years"),
        _ => format!(
            "about {}",
            HumanDuration(Duration::try_from_secs_f64(10f64.powf(log)).unwrap_or_default())
        ),
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        current().take();
        self.bar.finish_and_clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_true_at_any_size() {
        assert_eq!(
            [1.0, 4.0, 9.0, 50.0, 900.0].map(describe_time),
            [
                "about 10 seconds",
                "about 3 hours",
                "about 32 years",
                "about 10^43 years",
                "about 10^893 years"
            ]
        );
        let progress = Progress::over(&(BigInt::ONE..=BigInt::ONE << 2000));
        progress.reach(&1000.into());
        assert!(progress.bar.message().contains("about 10^5"), "{}", progress.bar.message());
    }
}
