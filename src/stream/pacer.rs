//! Deciding when to give way.
//!
//! The budget belongs to the thread, so that a loop over short streams uses it up too. Once a
//! *slice* of time has gone, there is a *rest*, in which every poll returns `Pending`. It lasts many
//! polls, because a combinator with items in hand absorbs the first few, and because tokio looks at
//! its timers only every 61.

use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use futures_core::Stream;

use crate::runtime::clock::recent;

const SLICE: Duration = Duration::from_millis(1);

/// A rest lasts this long and for so many polls, which costs a twentieth of the speed...
const MIN_REST: Duration = Duration::from_micros(40);
const MIN_REST_POLLS: u32 = 128;

/// ...but is over after this long in any case, for then other tasks are running.
const MAX_REST: Duration = Duration::from_micros(500);

/// Without a clock, a slice is so many items.
const SLICE_ITEMS: u32 = 1 << 14;

/// Items of unknown cost share a reading of the clock, which takes tens of ns, in fives.
pub const UNKNOWN_ITEMS: u32 = 5;

/// Items that take nanoseconds share one among so many.
pub const QUICK_ITEMS: u32 = 128;

#[derive(Clone, Copy)]
struct Budget {
    /// When the slice ends, or when the rest began.
    mark: Option<Instant>,
    /// The items of this slice.
    items: u32,
    rest: Option<Rest>,
    rests: u32,
}

#[derive(Clone, Copy)]
struct Rest {
    polls_left: u32,
    /// The address of the waker of the task that ran out of time.
    task: usize,
}

thread_local! {
    static BUDGET: RefCell<Budget> = const { RefCell::new(Budget { mark: None, items: 0, rest: None, rests: 0 }) };
}

impl Budget {
    /// Whether `task` may go on, having done so many `items` since it last asked.
    #[inline]
    fn allows(&mut self, time: Option<Instant>, task: usize, items: u32, has_paused: bool) -> bool {
        let Some(rest) = &mut self.rest else {
            self.items = self.items.saturating_add(items);
            // The time between two items may be a consumer's sleep, so one item never ends a slice.
            let is_over: bool = time.map_or(self.items >= SLICE_ITEMS, |time| {
                time >= *self.mark.get_or_insert_with(|| time + SLICE)
            });
            if !is_over || self.items < UNKNOWN_ITEMS {
                return true;
            }
            // The count varies, so that of two streams in one task either may come first afterwards.
            let rest = Rest { polls_left: MIN_REST_POLLS + self.rests % 7, task };
            *self =
                Self { mark: time, items: 0, rest: Some(rest), rests: self.rests.wrapping_add(1) };
            return false;
        };
        let elapsed: Option<Duration> = time.zip(self.mark).map(|(time, began)| time - began);
        rest.polls_left = rest.polls_left.saturating_sub(1);
        let is_done: bool =
            rest.polls_left == 0 && elapsed.is_none_or(|elapsed| elapsed >= MIN_REST);
        if is_done || elapsed >= Some(MAX_REST) {
            // Whoever has worked through the rest has spent that time of the next slice.
            let began: Option<Instant> = if has_paused { time } else { self.mark };
            (self.mark, self.rest) = (began.map(|began| began + SLICE), None);
            return has_paused || self.allows(time, task, items, has_paused);
        }
        // A task that did not use the slice up need not sit out the whole rest.
        has_paused && rest.task != task
    }
}

/// One stream's share in the thread's budget.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pacer {
    /// The items that may pass before the budget is asked again.
    credit: u32,
    /// The credit that was given last.
    granted: u32,
    has_paused: bool,
}

impl Pacer {
    /// Takes leave for one item out of the credit, if there is any.
    #[inline]
    pub fn has_credit(&mut self) -> bool {
        self.credit.checked_sub(1).map(|left| self.credit = left).is_some()
    }

    /// Gives leave for so many `items`, the present one among them.
    #[inline]
    pub fn grant(&mut self, items: u32) {
        (self.credit, self.granted) = (items - 1, items);
    }

    /// Asks the budget for leave to go on.
    #[inline]
    pub fn poll_budget(&mut self, cx: &Context<'_>) -> Poll<()> {
        self.has_paused = !ask(cx, std::mem::take(&mut self.granted).max(1), self.has_paused);
        if self.has_paused { Poll::Pending } else { Poll::Ready(()) }
    }

    /// Asks leave for one item of unknown cost.
    #[inline]
    pub fn poll_item(&mut self, cx: &Context<'_>) -> Poll<()> {
        if !self.has_credit() {
            ready!(self.poll_budget(cx));
            self.grant(UNKNOWN_ITEMS);
        }
        Poll::Ready(())
    }

    /// Polls a stream that may never give way by itself.
    #[inline]
    pub fn poll_stream<S: Stream>(
        &mut self,
        stream: Pin<&mut S>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<S::Item>> {
        ready!(self.poll_item(cx));
        stream.poll_next(cx)
    }
}

/// Whether to go on. If not, the task has been woken.
#[inline(never)]
fn ask(cx: &Context<'_>, items: u32, has_paused: bool) -> bool {
    let (time, task): (Option<Instant>, usize) = (recent(), cx.waker().data().addr());
    let is_allowed: bool =
        BUDGET.with_borrow_mut(|budget| budget.allows(time, task, items, has_paused));
    if !is_allowed {
        cx.waker().wake_by_ref();
    }
    is_allowed
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRESH: Budget = Budget { mark: None, items: 0, rest: None, rests: 0 };

    fn at(micros: u64) -> Option<Instant> {
        static ORIGIN: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        Some(*ORIGIN + Duration::from_micros(micros))
    }

    /// Asks at each of these microseconds, for one item each, and says which were refused.
    fn refusals(
        budget: &mut Budget,
        times: impl IntoIterator<Item = u64>,
        task: usize,
    ) -> Vec<u64> {
        let mut has_paused = false;
        let is_refused = |&micros: &u64| {
            has_paused = !budget.allows(at(micros), task, 1, has_paused);
            has_paused
        };
        times.into_iter().filter(is_refused).collect()
    }

    #[test]
    fn slow_items_during_the_rest_of_another_task_earn_no_fresh_slice() {
        let mut budget = FRESH;
        assert_eq!(refusals(&mut budget, 0..1001, 1), [1000]);
        assert!(budget.allows(at(1010), 2, 1, true));
        assert!(!budget.allows(at(76_010), 2, UNKNOWN_ITEMS, false));
    }

    #[test]
    fn a_slice_is_followed_by_a_rest_of_many_polls() {
        assert!(refusals(&mut { FRESH }, 0..2000, 1).into_iter().eq(1000..1128));
    }

    #[test]
    fn a_rest_outlasts_polls_that_come_quickly() {
        let times = (0..1001).chain([1010; 5000]).chain([1040]);
        assert_eq!(refusals(&mut { FRESH }, times, 1).len(), 5001);
    }

    #[test]
    fn a_consumer_that_sleeps_is_refused_once_in_six_polls() {
        assert_eq!(refusals(&mut { FRESH }, (0..120).map(|item| 2000 * item), 1).len(), 20);
    }

    #[test]
    fn another_task_pauses_once_for_a_rest() {
        let mut budget = FRESH;
        refusals(&mut budget, 0..1001, 1);
        assert_eq!(refusals(&mut budget, [1001, 1002], 2), [1001]);
    }

    #[test]
    fn without_a_clock_items_and_polls_are_counted() {
        let mut budget = FRESH;
        let refused = (1..20_000).filter(|_| !budget.allows(None, 1, 1, false));
        assert!(refused.eq(SLICE_ITEMS..SLICE_ITEMS + MIN_REST_POLLS));
    }
}
