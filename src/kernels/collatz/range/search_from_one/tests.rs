//! Compares the search with the total stopping time of every start, found without any sieve.

use std::sync::LazyLock;

use itertools::{Itertools, iproduct};

use super::*;
use crate::kernels::collatz::witnesses::MAX_HALVINGS;
use crate::kernels::collatz::{Counting, steps_to_one};

const LAST: u128 = 1 << 22;

const COUNTINGS: [Counting; 2] = [Counting::Standard, Counting::Shortcut];

fn total(start: u128, counting: Counting) -> u64 {
    steps_to_one(start as i128, counting).unwrap()
}

/// The records up to [`LAST`].
fn records(counting: Counting) -> &'static [(u128, u64)] {
    static RECORDS: LazyLock<[Vec<(u128, u64)>; 2]> = LazyLock::new(|| {
        COUNTINGS.map(|counting| {
            let totals = (1..=LAST).map(|start| (start, total(start, counting)));
            totals.dedup_by(|earlier, later| later.1 <= earlier.1).collect()
        })
    });
    &RECORDS[counting as usize]
}

fn best_up_to(last: u128, counting: Counting) -> Option<u64> {
    records(counting).iter().rfind(|record| record.0 <= last).map(|record| record.1)
}

fn bounds_up_to(last: u128, counting: Counting) -> StepBounds {
    let bounds = StepBounds::new(counting);
    bounds.known().add(1..=last, None, records(counting).iter().copied());
    bounds
}

/// Runs the search in ranges of 2^15 starts. Each pair of ranges is searched in reverse order, as
/// two threads might do it.
fn search_from(search: &SearchFromOne<'_>, first: u128, remaining: u128) -> Vec<(u128, u64)> {
    let mut found = Vec::new();
    for pair in (first..LAST).step_by(1 << 16) {
        let best = best_up_to(pair - 1, search.bounds.counting);
        for first in [pair + (1 << 15), pair] {
            let records = search.run(first..=first + (1 << 15) - 1, best, remaining).records;
            found
                .extend(records.into_iter().map(|(start, steps)| (start, steps.narrow().unwrap())));
        }
    }
    found.into_iter().sorted().dedup_by(|earlier, later| later.1 <= earlier.1).collect()
}

#[test]
fn a_whole_or_resumed_search_finds_the_records_and_their_bounds() {
    for (counting, first) in iproduct!(COUNTINGS, [1, (9 << 16) + 1]) {
        let bounds = StepBounds::new(counting);
        let search = SearchFromOne::new(&bounds);
        let expected = records(counting).iter().filter(|record| record.0 >= first);
        assert_eq!(search_from(&search, first, LAST), expected.copied().collect_vec());
        assert!(search.latest_window.lock().unwrap().as_ref().unwrap().last >= LAST);
        for number in records(counting).iter().flat_map(|record| [record.0, record.0 + 1, LAST]) {
            assert_eq!(bounds.known().up_to(number), best_up_to(number, counting));
        }
        assert_eq!(bounds.known().up_to(LAST + 1), None);
    }
}

#[test]
fn a_record_that_the_caller_only_claims_gives_no_bound() {
    let bounds = StepBounds::new(Counting::Standard);
    SearchFromOne::new(&bounds).search(1 << 16..=1 << 17, Some(u64::MAX));
    assert_eq!(bounds.known().last(), (1 << 16) - 1);
}

#[test]
fn a_short_shard_does_not_search_the_earlier_starts() {
    let bounds = StepBounds::new(Counting::Standard);
    let search = SearchFromOne::new(&bounds);
    assert_eq!(search_from(&search, (48 << 16) + 1, 1 << 20), [(3_542_887, 583), (3_732_423, 596)]);
    assert_eq!(bounds.known().last(), (1 << 16) - 1);
}

#[test]
fn a_barrier_drops_only_points_from_which_the_record_is_out_of_reach() {
    for (counting, known, extra) in iproduct!(COUNTINGS, [1 << 17, 1 << 20, LAST], [0, 30, 200]) {
        let (first, last) = (3_000_000, 3_300_000);
        let best = best_up_to(first, counting).unwrap() + extra;
        let bounds = bounds_up_to(known, counting);
        let barrier = SearchFromOne::new(&bounds).barrier(first..=last, best);
        let mut dropped = 0;
        for halvings in 0..=MAX_HALVINGS {
            for odd in
                (0..).take_while(|&odd| coarse_height(odd, halvings) < barrier.level(halvings))
            {
                let term = last as f64 * 3f64.powi(odd as i32) / 2f64.powi(halvings as i32);
                let term = MIN_START.max(term as u128);
                let steps = counting.steps(halvings.into(), odd.into());
                assert!(term <= known && steps + best_up_to(term, counting).unwrap() <= best);
                dropped += 1;
            }
        }
        assert!(dropped > 1000);
    }
}

/// Records are so rare that a sieve could wrongly drop many starts without changing a result. So
/// this test lowers the value to beat, until many starts beat it.
#[test]
fn a_sieve_drops_no_start_that_beats_the_record() {
    for (counting, less) in iproduct!(COUNTINGS, [0, 40, 80, 120]) {
        let starts = 3_400_000..=3_800_000;
        let best = best_up_to(*starts.start(), counting).unwrap() - less;
        let bounds = bounds_up_to(LAST, counting);
        let barrier = SearchFromOne::new(&bounds).barrier(starts.clone(), best);
        let size = SieveSize { bits: 11, look_ahead_bits: 10, tables: LOOK_AHEAD_TABLES };
        let sieve = Sieve::new(Side::Positive, barrier, size);
        let is_winner =
            |&start: &u128| start % 3 != 2 && start % 9 != 4 && total(start, counting) > best;
        let winners = starts.clone().filter(is_winner).collect_vec();
        assert!(!winners.is_empty());
        for instructions in InstructionSet::available() {
            let survivors = sieve.leftovers(instructions, starts.clone()).survivors;
            assert!(winners.iter().all(|start| survivors.contains(start)), "{counting:?} {best}");
            assert!(less > 80 || survivors.len() < 20_000, "{counting:?} {best}");
        }
    }
}

/// Clones of a job share one search, so a window may be offered to a range that it does not suit.
#[test]
fn a_window_is_not_reused_for_a_lower_record_or_for_later_starts() {
    let bounds = bounds_up_to(LAST, Counting::Standard);
    let search = SearchFromOne::new(&bounds);
    let found = |first: u128, best| search.search(first..=first + 20_000, Some(best)).records.len();
    assert_eq!((found(3_730_000, 5000), found(3_730_000, 583)), (0, 1));
    assert!(search.window(&(7_000_000..=7_020_000), 600).unwrap().last >= 7_020_000);
}
