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

/// A reading of the clock. It is `None` on a target without a clock.
type Time = Option<Instant>;

/// What a stream is told when it asks whether it may go on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Verdict {
    #[default]
    Work,
    Pause,
}

/// One stream's question whether it may go on.
#[derive(Clone, Copy)]
struct Request {
    time: Time,
    /// The task that polls the stream. A task is identified by the address of its waker.
    task: usize,
    /// The number of items that the stream has yielded since its previous request.
    items: u32,
    /// The answer to that previous request.
    previous: Verdict,
}

/// Where a thread is in its cycle of slices and rests.
#[derive(Clone, Copy)]
enum Period {
    /// No stream has run on the thread yet.
    Unused,
    Slice {
        began: Time,
        /// The number of items that have been counted towards the slice.
        items: u32,
    },
    Rest {
        began: Time,
        /// The number of polls that are still needed to reach the minimum for this rest.
        polls_left: u32,
        /// The task that used up the slice.
        task: usize,
    },
}

/// The slices and rests of one thread.
#[derive(Clone, Copy)]
struct TimeSlices {
    period: Period,
    /// The number of rests so far. It is used only to vary their lengths.
    rests: u32,
}

thread_local! {
    static TIME_SLICES: RefCell<TimeSlices> = const { RefCell::new(TimeSlices::UNUSED) };
}

impl TimeSlices {
    const UNUSED: Self = Self { period: Period::Unused, rests: 0 };

    /// Answers `request`. If the current slice or rest has lasted long enough, this method ends it.
    #[inline]
    fn decide(&mut self, request: Request) -> Verdict {
        let (began, polls_left, task) = match self.period {
            Period::Unused => return self.decide_in_slice(request, request.time, 0),
            Period::Slice { began, items } => return self.decide_in_slice(request, began, items),
            Period::Rest { began, polls_left, task } => (began, polls_left.saturating_sub(1), task),
        };
        let elapsed = request.time.zip(began).map(|(time, began)| time - began);
        let is_long_enough = polls_left == 0 && elapsed.is_none_or(|elapsed| elapsed >= MIN_REST);
        if !is_long_enough && elapsed < Some(MAX_REST) {
            // The task that used up the slice must wait for the end of the rest. Any other task
            // pauses once, and may then work until its next request.
            self.period = Period::Rest { began, polls_left, task };
            let has_waited = request.previous == Verdict::Pause && request.task != task;
            return if has_waited { Verdict::Work } else { Verdict::Pause };
        }
        match request.previous {
            Verdict::Pause => {
                self.period = Period::Slice { began: request.time, items: 0 };
                Verdict::Work
            }
            // This stream may have been working during the rest, and that time must count. So the
            // new slice is measured from the beginning of the rest, and may be over already.
            Verdict::Work => self.decide_in_slice(request, began, 0),
        }
    }

    /// Answers `request` in a slice that has counted `earlier_items`. If the slice is over, this
    /// method begins a rest.
    #[inline]
    fn decide_in_slice(&mut self, request: Request, began: Time, earlier_items: u32) -> Verdict {
        let items = earlier_items.saturating_add(request.items);
        let is_over = match request.time.zip(began) {
            Some((time, began)) => time >= began + SLICE,
            None => items >= SLICE_ITEMS,
        };
        // A slice can run out while the stream's consumer sleeps and no work is done. So a slice
        // does not end until it includes a few items. Otherwise a consumer that sleeps would have
        // to pause before every item.
        if !is_over || items < ITEMS_PER_READING {
            self.period = Period::Slice { began, items };
            return Verdict::Work;
        }
        // The number of polls varies from one rest to the next. Suppose that one task polls two
        // streams in turn. With a fixed number, every rest could end on a poll of the same stream,
        // and the other stream would never get a slice.
        let polls_left = MIN_REST_POLLS + self.rests % 7;
        self.period = Period::Rest { began: request.time, polls_left, task: request.task };
        self.rests = self.rests.wrapping_add(1);
        Verdict::Pause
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
    /// The answer to the latest call of `poll_time`.
    verdict: Verdict,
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
        self.verdict = ask(cx, std::mem::take(&mut self.granted).max(1), self.verdict);
        match self.verdict {
            Verdict::Work => Poll::Ready(()),
            Verdict::Pause => Poll::Pending,
        }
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

/// Asks the thread's [`TimeSlices`] whether the task may go on. If it must pause, this function wakes
/// the task, so that the executor will poll the task again.
#[inline(never)]
fn ask(cx: &Context<'_>, items: u32, previous: Verdict) -> Verdict {
    let request = Request { time: recent(), task: cx.waker().data().addr(), items, previous };
    let verdict = TIME_SLICES.with_borrow_mut(|slices| slices.decide(request));
    if verdict == Verdict::Pause {
        cx.waker().wake_by_ref();
    }
    verdict
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the time that is `micros` microseconds after a fixed origin.
    fn at(micros: u64) -> Option<Instant> {
        static ORIGIN: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        Some(*ORIGIN + Duration::from_micros(micros))
    }

    /// Makes a request with one item at each of the given times, which are in microseconds. Returns
    /// the times at which the stream had to pause.
    fn refusals(
        slices: &mut TimeSlices,
        times: impl IntoIterator<Item = u64>,
        task: usize,
    ) -> Vec<u64> {
        let mut previous = Verdict::Work;
        let is_refused = |&micros: &u64| {
            previous = slices.decide(Request { time: at(micros), task, items: 1, previous });
            previous == Verdict::Pause
        };
        times.into_iter().filter(is_refused).collect()
    }

    #[test]
    fn slow_items_during_the_rest_of_another_task_get_no_fresh_slice() {
        let mut slices = TimeSlices::UNUSED;
        assert_eq!(refusals(&mut slices, 0..1001, 1), [1000]);
        let request = Request { time: at(1010), task: 2, items: 1, previous: Verdict::Pause };
        assert_eq!(slices.decide(request), Verdict::Work);
        let (time, items, previous) = (at(76_010), ITEMS_PER_READING, Verdict::Work);
        assert_eq!(slices.decide(Request { time, items, previous, ..request }), Verdict::Pause);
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
        let request = Request { time: None, task: 1, items: 1, previous: Verdict::Work };
        let refused = (1..20_000).filter(|_| slices.decide(request) == Verdict::Pause);
        assert!(refused.eq(SLICE_ITEMS..SLICE_ITEMS + MIN_REST_POLLS));
    }
}
