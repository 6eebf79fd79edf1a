//! One progress display at a time. It shows only on a terminal, and only once the work is slow.

use std::ops::{Range, RangeInclusive};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use collatz_iter::BigInt;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};
use num_traits::ToPrimitive;

use crate::number::log10;

const QUIET_TIME: Duration = Duration::from_millis(400);

/// The positions of a bar, whatever the number of starts.
const LENGTH: u64 = 1 << 40;

fn current() -> MutexGuard<'static, Option<ProgressBar>> {
    static CURRENT: Mutex<Option<ProgressBar>> = Mutex::new(None);
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn tick() {
    if let Some(bar) = current().as_ref().filter(|bar| bar.elapsed() > QUIET_TIME) {
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.tick();
    }
}

/// Runs `write` with the display out of its way.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match current().as_ref() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Clears its display when dropped.
pub struct Progress {
    bar: ProgressBar,
    starts: Range<BigInt>,
    /// The first start of this run.
    first: BigInt,
}

impl Progress {
    /// A bar with the time left, for a survey of `starts` that begins at `next`.
    pub fn bar(starts: Range<BigInt>, next: &BigInt) -> Self {
        let mut progress = Self::show("{wide_bar} {percent:>3}%, {elapsed} so far{msg}", starts);
        progress.first = next.clone();
        progress.reach(next);
        progress
    }

    /// A bar for a survey from its first start.
    pub fn over(starts: &RangeInclusive<BigInt>) -> Self {
        Self::bar(starts.start().clone()..starts.end() + 1, starts.start())
    }

    /// A spinner with the time so far, for work of unknown length.
    pub fn spinner(work: String) -> Self {
        let progress = Self::show("{spinner} {elapsed} {wide_msg}", Range::default());
        progress.bar.set_message(work);
        progress
    }

    fn show(template: &str, starts: Range<BigInt>) -> Self {
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let bar = ProgressBar::with_draw_target(Some(LENGTH), ProgressDrawTarget::hidden())
            .with_style(style);
        *current() = Some(bar.clone());
        Self { bar, first: starts.start.clone(), starts }
    }

    /// Shows the progress of whoever takes the items, each of which is one start.
    pub fn track<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        let mut next_look: u64 = 1;
        (1..).zip(items).map(move |(done, item): (u64, T)| {
            if done == next_look {
                self.reach(&(&self.starts.start + done));
                // About a hundred looks a second, however quick the items are.
                next_look += (done as f64 / self.bar.elapsed().as_secs_f64() / 100.0)
                    .clamp(1.0, done as f64) as u64;
            }
            item
        })
    }

    /// Says that the starts before `next` are done.
    pub fn reach(&self, next: &BigInt) {
        let Range { start, end } = &self.starts;
        let position = ((next - start) * LENGTH).checked_div(&(end - start));
        self.bar.set_position(position.and_then(|position| position.to_u64()).unwrap_or(LENGTH));
        if *next > self.first {
            let ratio: f64 = log10(&(end - next)) - log10(&(next - &self.first));
            self.bar.set_message(format!(
                ", {} left",
                time(ratio + self.bar.elapsed().as_secs_f64().log10())
            ));
        }
    }
}

/// A time of 10^`log` seconds. A mistyped bound can make that more than any `Duration` holds.
fn time(log: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match log - YEAR.log10() {
        years if years >= 4.0 => format!("about 10^{years:.0} years"),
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
            [1.0, 4.0, 9.0, 50.0, 900.0].map(time),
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
