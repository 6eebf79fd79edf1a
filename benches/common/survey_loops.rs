//! The programs that a user would write instead of a survey.
//!
//! They search from 1 upwards, and follow a start only until it falls to an earlier start. The
//! terms must stay positive and fit `i64`, and every trajectory must end in a cycle.

use std::collections::BTreeSet;
use std::ops::Range;

/// How the trajectory of a start first leaves the terms that are at least as large as the start.
struct Fall {
    /// The first term below the start, or `None` if the trajectory enters a cycle before that.
    term: Option<i64>,
    steps: u64,
    peak: i64,
}

/// Follows `start` until a term is below it. Brent's method notices a cycle.
#[inline]
fn fall(start: i64, step: &impl Fn(i64) -> i64) -> Fall {
    let (mut term, mut mark, mut steps, mut peak) = (start, start, 0u64, start);
    loop {
        (term, steps) = (step(term), steps + 1);
        peak = peak.max(term);
        if term < start || term == mark {
            return Fall { term: (term < start).then_some(term), steps, peak };
        }
        if steps.is_power_of_two() {
            mark = term;
        }
    }
}

/// Returns the number of steps to the first repeated term, and the terms of the cycle.
fn walk_to_repeat(start: i64, step: &impl Fn(i64) -> i64) -> (u64, Vec<i64>) {
    let (mut seen, mut terms, mut term) = (BTreeSet::new(), Vec::new(), start);
    while seen.insert(term) {
        terms.push(term);
        term = step(term);
    }
    (terms.len() as u64, terms.into_iter().skip_while(|&earlier| earlier != term).collect())
}

/// The starts up to `last` that rise higher than every earlier start.
pub fn peak_records(last: i64, step: impl Fn(i64) -> i64) -> Vec<i64> {
    let mut best = 0;
    let is_record = |&start: &i64| {
        let peak = fall(start, &step).peak;
        let is_higher = peak > best;
        best = best.max(peak);
        is_higher
    };
    (1..=last).filter(is_record).collect()
}

/// The least term of each cycle, and how many of the starts up to `last` fall into that cycle.
pub fn cycle_shares(last: i64, step: impl Fn(i64) -> i64) -> Vec<(i64, u64)> {
    let (mut cycles, mut cycle_of) = (Vec::<(i64, u64)>::new(), vec![0u32; last as usize + 1]);
    for start in 1..=last {
        let index = match fall(start, &step).term {
            Some(earlier) => cycle_of[earlier as usize] as usize,
            None => {
                let least = walk_to_repeat(start, &step).1.into_iter().min().unwrap();
                cycles.iter().position(|&(known, _)| known == least).unwrap_or_else(|| {
                    cycles.push((least, 0));
                    cycles.len() - 1
                })
            }
        };
        cycle_of[start as usize] = index as u32;
        cycles[index].1 += 1;
    }
    cycles
}

/// The first start up to `last` that takes the most steps to repeat a term, and those steps.
pub fn longest_to_repeat(last: i64, step: impl Fn(i64) -> i64) -> (i64, u64) {
    // The flag is set if the start lies on a cycle. A trajectory that falls to such a start may
    // have entered the cycle earlier, so it is followed in full.
    let (mut known, mut best) = (vec![(0u32, false); last as usize + 1], (0, 0));
    for start in 1..=last {
        let Fall { term, steps, .. } = fall(start, &step);
        let (total, is_on_cycle) = match term.map(|earlier| known[earlier as usize]) {
            Some((rest, false)) => (steps + u64::from(rest), false),
            _ => {
                let (total, cycle) = walk_to_repeat(start, &step);
                (total, total == cycle.len() as u64)
            }
        };
        known[start as usize] = (total as u32, is_on_cycle);
        if total > best.1 {
            best = (start, total);
        }
    }
    best
}

/// The sum of the stopping times of `starts`. A start that never falls below itself adds nothing.
pub fn sum_of_stopping_times(starts: Range<i64>, step: impl Fn(i64) -> i64) -> u64 {
    starts
        .map(|start| fall(start, &step))
        .filter(|fall| fall.term.is_some())
        .map(|fall| fall.steps)
        .sum()
}

/// The same answer as [`cycle_shares`] under 3n+`addend`, as those who sweep many addends write it.
/// It follows only the odd terms. `addend` must be odd.
pub fn cycle_shares_of_3n_plus(last: u64, addend: u64) -> Vec<(u64, u64)> {
    let next_odd = |term: u64| (3 * term + addend) >> (3 * term + addend).trailing_zeros();
    let (mut cycles, mut cycle_of) = (Vec::<(u64, u64)>::new(), vec![0u32; last as usize + 1]);
    for start in 1..=last {
        let first = if start % 2 == 0 { start / 2 } else { next_odd(start) };
        let (mut term, mut mark, mut steps) = (first, start, 1u64);
        while term >= start && term != mark {
            if steps.is_power_of_two() {
                mark = term;
            }
            (term, steps) = (next_odd(term), steps + 1);
        }
        let index = if term < start {
            cycle_of[term as usize] as usize
        } else {
            let lap = std::iter::successors(Some(next_odd(mark)), |&term| Some(next_odd(term)));
            let least = lap.take_while(|&term| term != mark).fold(mark, u64::min);
            cycles.iter().position(|&(known, _)| known == least).unwrap_or_else(|| {
                cycles.push((least, 0));
                cycles.len() - 1
            })
        };
        cycle_of[start as usize] = index as u32;
        cycles[index].1 += 1;
    }
    cycles
}

/// The least term of each cycle that the starts up to `last` fall into, in the order of discovery.
pub fn cycle_search(last: i64, step: impl Fn(i64) -> i64) -> Vec<i64> {
    let mut cycles = Vec::new();
    for start in (1..=last).filter(|&start| fall(start, &step).term.is_none()) {
        let least = walk_to_repeat(start, &step).1.into_iter().min().unwrap();
        if !cycles.contains(&least) {
            cycles.push(least);
        }
    }
    cycles
}
