//! Decides when a stream or a future returns `Pending`, so that other tasks can run.
//!
//! Each thread alternates between two periods. During a *slice* of about a millisecond, the
//! thread's streams do their work. Then comes a *rest*. The task that used up the slice gets
//! `Pending` until the rest is over. During a rest, a stream in any other task alternates: it
//! returns `Pending` once, and may then do a little work.
//!
//! All the streams on a thread share one slice, so that a loop over many short streams also has to
//! pause. The thread-local [`TimeSlices`] records which period the thread is in.
//!
//! Returning `Pending` once would not be enough, for two reasons. First, it might never reach the
//! runtime: a combinator such as `buffered` can yield an item that it holds instead, and then poll
//! the stream again. Second, tokio looks at its timers only every 61 polls. A rest therefore lasts
//! for many polls.
//!
//! Each stream owns a [`Pacer`], which asks `TimeSlices` whether the stream may go on. Each request
//! reads the clock, and that is slow. So the pacer lets the stream yield several items between two
//! requests.

use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use futures_core::Stream;

use crate::kernels::budget::Budget;
use crate::kernels::engine::DynRule;
use crate::runtime::clock::recent;

/// The length of a slice. Benchmark, also for the next three constants: `latency`.
const SLICE: Duration = Duration::from_millis(1);

/// The minimum length of a rest. It is 4% of a slice, so a stream loses about 4% of its speed.
const MIN_REST: Duration = Duration::from_micros(40);

/// The minimum number of polls in a rest. It is more than twice tokio's interval of 61 polls.
const MIN_REST_POLLS: u32 = 128;

/// The maximum length of a rest. This limit overrides [`MIN_REST_POLLS`]. If this much time passes
/// before that number of polls is reached, then other tasks have already had their turn.
const MAX_REST: Duration = Duration::from_micros(500);

/// The number of items in a slice, on a target without a clock. At 60 ns for each item, the slice
/// lasts about a millisecond.
const SLICE_ITEMS: u32 = 1 << 14;

/// The number of items between two readings of the clock, if the cost of an item is not known.
///
/// A reading takes tens of nanoseconds, so a smaller number slows the stream down when items are
/// quick. A larger number delays the pause when items are slow. Benchmarks: `iterators` and
/// `latency`.
pub const ITEMS_PER_READING: u32 = 5;

/// The number of items between two readings of the clock, if each item is known to take only
/// nanoseconds. Benchmark: `iterators`.
pub const QUICK_ITEMS_PER_READING: u32 = 128;

/// Returns the amount of work that a long computation may do between two readings of the clock. The
/// unit is about one step on a machine word.
///
/// For a built-in rule, that work takes about 50 µs. A step of a user's rule may take any time, so
/// a user's rule gets only 8 steps. A walk may exceed them by 2, and may need 1 for its start. The
/// [`ITEMS_PER_READING`] items take one step each. So the documented bound is 8 + 2 + 1 + 5 = 16.
/// Benchmark: `latency`.
#[inline]
pub fn budget_between_readings(rule: DynRule<'_>) -> Budget {
    Budget::new(if rule.map().is_some() { 1 << 15 } else { 8 })
}

/// Where a thread is in its cycle of slices and rests.
#[derive(Clone, Copy)]
struct TimeSlices {
    /// During a slice, this is when the slice ends. During a rest, this is when the rest began. It
    /// is `None` before the first reading of the clock, and on a target without a clock.
    boundary: Option<Instant>,
    /// The number of items that have been counted towards the current slice.
    items: u32,
    /// The current rest, or `None` during a slice.
    rest: Option<Rest>,
    /// The number of rests so far. It is used only to vary their lengths.
    rests: u32,
}

/// The state of a rest that is in progress.
#[derive(Clone, Copy)]
struct Rest {
    /// The number of polls that are still needed to reach the minimum for this rest.
    polls_left: u32,
    /// The task that used up the slice. A task is identified by the address of its waker.
    task: usize,
}

thread_local! {
    static TIME_SLICES: RefCell<TimeSlices> = const { RefCell::new(TimeSlices::UNUSED) };
}

impl TimeSlices {
    /// The state of a thread on which no stream has run yet.
    const UNUSED: Self = Self { boundary: None, items: 0, rest: None, rests: 0 };

    /// Returns whether a stream may go on working. If the current slice or rest has lasted long
    /// enough, this method ends it.
    ///
    /// `time` is the current time, if there is a clock. `task` identifies the task that polls the
    /// stream. `items` is the number of items that the stream has yielded since it last asked.
    /// `has_paused` is true if the stream's previous request was refused.
    #[inline]
    fn allows(&mut self, time: Option<Instant>, task: usize, items: u32, has_paused: bool) -> bool {
        let Some(rest) = &mut self.rest else { return self.allows_in_slice(time, task, items) };
        let elapsed = time.zip(self.boundary).map(|(time, began)| time - began);
        rest.polls_left = rest.polls_left.saturating_sub(1);
        let is_long_enough =
            rest.polls_left == 0 && elapsed.is_none_or(|elapsed| elapsed >= MIN_REST);
        if is_long_enough || elapsed >= Some(MAX_REST) {
            // The rest is over. If this stream has paused, the new slice begins at this moment. But
            // a stream in another task can work during a rest, as the end of this method shows. So
            // a stream that has not paused may have been working, and that time must count towards
            // a slice. In that case, the new slice is measured from the beginning of the rest, and
            // may be over already.
            let slice_began = if has_paused { time } else { self.boundary };
            (self.boundary, self.rest) = (slice_began.map(|began| began + SLICE), None);
            return has_paused || self.allows_in_slice(time, task, items);
        }
        // The rest goes on. The task that used up the slice must wait for the end of the rest. Any
        // other task pauses once, and may then work until its next request.
        has_paused && rest.task != task
    }

    /// Counts `items` towards the slice, and returns whether the slice goes on. If the slice is
    /// over, this method begins a rest, and stores `task` as the cause of the rest.
    #[inline]
    fn allows_in_slice(&mut self, time: Option<Instant>, task: usize, items: u32) -> bool {
        self.items = self.items.saturating_add(items);
        let is_over = match time {
            Some(time) => time >= *self.boundary.get_or_insert_with(|| time + SLICE),
            None => self.items >= SLICE_ITEMS,
        };
        // A slice can run out while the stream's consumer sleeps and no work is done. So a slice
        // does not end until it includes a few items. Otherwise a consumer that sleeps would have
        // to pause before every item.
        if !is_over || self.items < ITEMS_PER_READING {
            return true;
        }
        // The number of polls varies from one rest to the next. Suppose that one task polls two
        // streams in turn. With a fixed number, every rest could end on a poll of the same stream,
        // and the other stream would never get a slice.
        let rest = Rest { polls_left: MIN_REST_POLLS + self.rests % 7, task };
        *self =
            Self { boundary: time, items: 0, rest: Some(rest), rests: self.rests.wrapping_add(1) };
        false
    }
}

/// Tells one stream when to pause. The pacer holds one *credit* for each item that the stream may
/// yield before the clock is read again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pacer {
    /// The number of credits that are left.
    credits: u32,
    /// The number of items that the next call of `poll_time` counts towards the slice. That call
    /// resets this field to 0.
    granted: u32,
    /// Whether the latest call of `poll_time` returned `Pending`.
    has_paused: bool,
}

impl Pacer {
    /// Uses one credit and returns true. If there is no credit to use, returns false.
    #[inline]
    pub fn use_credit(&mut self) -> bool {
        self.credits.checked_sub(1).map(|left| self.credits = left).is_some()
    }

    /// Grants credits for the given number of items, and uses the first credit. `items` must be at
    /// least 1.
    #[inline]
    pub fn grant(&mut self, items: u32) {
        (self.credits, self.granted) = (items - 1, items);
    }

    /// Notes that the stream has spent a whole budget without yielding an item. That counts as
    /// enough items to end a slice.
    #[inline]
    pub fn count_spent_budget(&mut self) {
        self.granted = ITEMS_PER_READING;
    }

    /// Reads the clock. If the stream must pause, this method wakes the task and returns `Pending`.
    #[inline]
    pub fn poll_time(&mut self, cx: &Context<'_>) -> Poll<()> {
        self.has_paused = !may_go_on(cx, std::mem::take(&mut self.granted).max(1), self.has_paused);
        if self.has_paused { Poll::Pending } else { Poll::Ready(()) }
    }

    /// Polls `stream` for one item, or returns `Pending` if it is time to pause. So there are
    /// pauses even if `stream` is always ready.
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

/// Asks the thread's [`TimeSlices`] whether the task may go on, and returns the answer. If the
/// answer is no, this function wakes the task, so that the executor will poll the task again.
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

    /// Returns the time that is `micros` microseconds after a fixed origin.
    fn at(micros: u64) -> Option<Instant> {
        static ORIGIN: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        Some(*ORIGIN + Duration::from_micros(micros))
    }

    /// Calls `allows` with one item at each of the given times, which are in microseconds. Returns
    /// the times at which the answer was false.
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
