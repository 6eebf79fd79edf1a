//! Deciding when a stream or a future returns `Pending`, so that other tasks can run.
//!
//! Each thread alternates between a *slice*, in which its streams work, and a *rest*, in which they
//! return `Pending`. The slice belongs to the thread and not to one stream, so that a loop over many
//! short streams uses it up too.
//!
//! A rest lasts for many polls, for two reasons. While a combinator such as `buffered` still has
//! items, it does not pass `Pending` on to the runtime. And tokio looks at its timers only every 61
//! polls.

use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use futures_core::Stream;

use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;
use crate::runtime::clock::recent;

/// The length of a slice. The benchmark `latency` exercises this and the next three constants.
const SLICE: Duration = Duration::from_millis(1);

/// A rest lasts at least this long, which costs a twentieth of the speed.
const MIN_REST: Duration = Duration::from_micros(40);

/// A rest also lasts for at least this many polls.
const MIN_REST_POLLS: u32 = 128;

/// After this long a rest is over however few polls it has had, because other tasks have been running.
const MAX_REST: Duration = Duration::from_micros(500);

/// On a target without a clock, a slice is this many items.
const SLICE_ITEMS: u32 = 1 << 14;

/// Reading the clock takes tens of nanoseconds. So it is read only once for this many items, if
/// their cost is not known.
pub const ITEMS_PER_READING: u32 = 5;

/// The clock is read once for this many items, if each is known to take only nanoseconds.
pub const QUICK_ITEMS_PER_READING: u32 = 128;

/// The effort that long work may spend between two readings of the clock.
///
/// For a built-in rule it takes about 50 µs. A step of a user's rule may take any time, so such a
/// rule gets only a few steps.
#[inline]
pub fn budget_between_readings(rule: DynRule<'_>) -> Budget {
    Budget::new(if rule.map().is_some() { 1 << 15 } else { 16 })
}

/// Where a thread is in its cycle of slices and rests.
#[derive(Clone, Copy)]
struct TimeSlices {
    /// During a slice, this is when it ends. During a rest, this is when the rest began.
    boundary: Option<Instant>,
    /// The items of this slice.
    items: u32,
    rest: Option<Rest>,
    /// The number of rests so far.
    rests: u32,
}

#[derive(Clone, Copy)]
struct Rest {
    polls_left: u32,
    /// The task that used up the slice, identified by the address of its waker.
    task: usize,
}

thread_local! {
    static TIME_SLICES: RefCell<TimeSlices> = const { RefCell::new(TimeSlices::UNUSED) };
}

impl TimeSlices {
    const UNUSED: Self = Self { boundary: None, items: 0, rest: None, rests: 0 };

    /// Whether `task` may go on. It has yielded `items` items since it last asked, and `has_paused`
    /// is true if it was refused then.
    #[inline]
    fn allows(&mut self, time: Option<Instant>, task: usize, items: u32, has_paused: bool) -> bool {
        let Some(rest) = &mut self.rest else { return self.allows_in_slice(time, task, items) };
        let elapsed = time.zip(self.boundary).map(|(time, began)| time - began);
        rest.polls_left = rest.polls_left.saturating_sub(1);
        let is_long_enough =
            rest.polls_left == 0 && elapsed.is_none_or(|elapsed| elapsed >= MIN_REST);
        if is_long_enough || elapsed >= Some(MAX_REST) {
            // If this task kept working during the rest, its next slice is measured from the
            // beginning of the rest.
            let slice_began = if has_paused { time } else { self.boundary };
            (self.boundary, self.rest) = (slice_began.map(|began| began + SLICE), None);
            return has_paused || self.allows_in_slice(time, task, items);
        }
        // A task that did not use up the slice pauses only once.
        has_paused && rest.task != task
    }

    /// Whether the slice goes on. If it does not, a rest begins.
    #[inline]
    fn allows_in_slice(&mut self, time: Option<Instant>, task: usize, items: u32) -> bool {
        self.items = self.items.saturating_add(items);
        let is_over = match time {
            Some(time) => time >= *self.boundary.get_or_insert_with(|| time + SLICE),
            None => self.items >= SLICE_ITEMS,
        };
        // The consumer may have slept between two items, so a slice never ends before it has had a
        // few items.
        if !is_over || self.items < ITEMS_PER_READING {
            return true;
        }
        // The length of the rest is varied on purpose. Otherwise, if one task polled two streams in
        // turn, the same stream could get every slice.
        let rest = Rest { polls_left: MIN_REST_POLLS + self.rests % 7, task };
        *self =
            Self { boundary: time, items: 0, rest: Some(rest), rests: self.rests.wrapping_add(1) };
        false
    }
}

/// One stream's use of its thread's time. It holds a *credit* for each item that may pass before
/// the clock is read again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pacer {
    credits: u32,
    /// The number of credits that were granted last.
    granted: u32,
    has_paused: bool,
}

impl Pacer {
    /// Uses one credit, and returns false if none is left.
    #[inline]
    pub fn use_credit(&mut self) -> bool {
        self.credits.checked_sub(1).map(|left| self.credits = left).is_some()
    }

    /// Grants credits for `items` items, and uses the first of them.
    #[inline]
    pub fn grant(&mut self, items: u32) {
        (self.credits, self.granted) = (items - 1, items);
    }

    /// Reads the clock. If the stream must pause, this wakes the task and returns `Pending`.
    #[inline]
    pub fn poll_time(&mut self, cx: &Context<'_>) -> Poll<()> {
        self.has_paused = !may_go_on(cx, std::mem::take(&mut self.granted).max(1), self.has_paused);
        if self.has_paused { Poll::Pending } else { Poll::Ready(()) }
    }

    /// Polls a stream that may never return `Pending` by itself.
    #[inline]
    pub fn poll_stream<S: Stream>(
        &mut self,
        stream: Pin<&mut S>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<S::Item>> {
        if !self.use_credit() {
            ready!(self.poll_time(cx));
            self.grant(ITEMS_PER_READING);
        }
        stream.poll_next(cx)
    }
}

/// Asks the thread's time slices whether the task may go on, and wakes the task if it may not.
#[inline(never)]
fn may_go_on(cx: &Context<'_>, items: u32, has_paused: bool) -> bool {
    let (time, task) = (recent(), cx.waker().data().addr());
    let is_allowed =
        TIME_SLICES.with_borrow_mut(|slices| slices.allows(time, task, items, has_paused));
    if !is_allowed {
        cx.waker().wake_by_ref();
    }
    is_allowed
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(micros: u64) -> Option<Instant> {
        static ORIGIN: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        Some(*ORIGIN + Duration::from_micros(micros))
    }

    /// Asks at each of these microseconds, for one item each, and says which were refused.
    fn refusals(
        slices: &mut TimeSlices,
        times: impl IntoIterator<Item = u64>,
        task: usize,
    ) -> Vec<u64> {
        let mut has_paused = false;
        let is_refused = |&micros: &u64| {
            has_paused = !slices.allows(at(micros), task, 1, has_paused);
            has_paused
        };
        times.into_iter().filter(is_refused).collect()
    }

    #[test]
    fn slow_items_during_the_rest_of_another_task_get_no_fresh_slice() {
        let mut slices = TimeSlices::UNUSED;
        assert_eq!(refusals(&mut slices, 0..1001, 1), [1000]);
        assert!(slices.allows(at(1010), 2, 1, true));
        assert!(!slices.allows(at(76_010), 2, ITEMS_PER_READING, false));
    }

    #[test]
    fn a_slice_is_followed_by_a_rest_of_many_polls() {
        assert!(refusals(&mut { TimeSlices::UNUSED }, 0..2000, 1).into_iter().eq(1000..1128));
    }

    #[test]
    fn a_rest_outlasts_polls_that_come_quickly() {
        let times = (0..1001).chain([1010; 5000]).chain([1040]);
        assert_eq!(refusals(&mut { TimeSlices::UNUSED }, times, 1).len(), 5001);
    }

    #[test]
    fn a_consumer_that_sleeps_is_refused_once_in_six_polls() {
        assert_eq!(
            refusals(&mut { TimeSlices::UNUSED }, (0..120).map(|item| 2000 * item), 1).len(),
            20
        );
    }

    #[test]
    fn another_task_pauses_once_for_a_rest() {
        let mut slices = TimeSlices::UNUSED;
        refusals(&mut slices, 0..1001, 1);
        assert_eq!(refusals(&mut slices, [1001, 1002], 2), [1001]);
    }

    #[test]
    fn without_a_clock_items_and_polls_are_counted() {
        let mut slices = TimeSlices::UNUSED;
        let refused = (1..20_000).filter(|_| !slices.allows(None, 1, 1, false));
        assert!(refused.eq(SLICE_ITEMS..SLICE_ITEMS + MIN_REST_POLLS));
    }
}
