//! Compares the library's iterators for 3n+1 with other crates and with hand-written loops. The
//! starts are pseudorandom numbers of 40 bits. Each side of a comparison returns a *digest*, such
//! as the XOR of all terms. Equal digests show that both sides did the same work.

mod common;

use std::collections::{HashSet, VecDeque};
use std::hint::black_box;

use collatz_iter::prelude::*;
use collatz_iter::{General, Hailstone, ReverseTree, Shortcut, stopping_time, total_stopping_time};
use common::{compare, loops, sum_over};
use futures::{Stream, StreamExt, executor::block_on, stream};

const TREE_DEPTH: usize = 55;

fn checked_loop(mut term: u64) -> u64 {
    let mut digest = term;
    while term != 1 {
        term = match term % 2 {
            0 => term / 2,
            _ => term.checked_mul(3).and_then(|n| n.checked_add(1)).expect("overflow"),
        };
        digest ^= term;
    }
    digest
}

fn digest(terms: impl Iterator<Item = u64>) -> u64 {
    let mut digest = 0;
    for term in terms {
        digest ^= term;
    }
    digest
}

fn digest_stream(terms: impl Stream<Item = u64>) -> u64 {
    block_on(terms.fold(0, |digest, term| std::future::ready(digest ^ term)))
}

fn queue_with_visited_set() -> u64 {
    let (mut queue, mut seen) = (VecDeque::from([(1u64, 0)]), HashSet::from([1u64]));
    let mut digest = 0;
    while let Some((value, depth)) = queue.pop_front() {
        digest ^= value;
        if depth < black_box(TREE_DEPTH) {
            let children = [Some(2 * value), (value % 6 == 4).then(|| (value - 1) / 3)];
            let unseen = children.into_iter().flatten().filter(|&child| seen.insert(child));
            queue.extend(unseen.map(|child| (child, depth + 1)));
        }
    }
    digest
}

fn stopping_times(starts: &[u64]) {
    let collatz = || sum_over(starts, |n| collatz::total_stopping_time(n) as u64);
    let use_collatz = || sum_over(starts, |n| use_collatz::total_stopping_time(n).unwrap());
    let each = || sum_over(starts, |n| total_stopping_time(n).unwrap());
    compare("total_stopping_time, against collatz", &collatz, &each);
    compare("total_stopping_time, against use-collatz", &use_collatz, &each);
    compare("count, against collatz", &collatz, &|| {
        sum_over(starts, |n| Hailstone::new(n).until_one().count() as u64 - 1)
    });
    compare("total_stopping_times, against collatz", &collatz, &|| {
        black_box(starts)
            .iter()
            .copied()
            .total_stopping_times()
            .map(|(_, steps)| steps.unwrap())
            .sum()
    });
    let general = black_box(General::default());
    compare("outcome under General(2, 3, 1), against collatz", &collatz, &|| {
        sum_over(starts, |n| Hailstone::with_rule(n, &general).until_one().outcome().steps)
    });
    let shortcut = |n: u64| Hailstone::with_rule(n, Shortcut);
    compare(
        "count under Shortcut, against take_until",
        &|| sum_over(starts, |n| shortcut(n).take_until(|&n| n == 1).count() as u64),
        &|| sum_over(starts, |n| shortcut(n).until_one().count() as u64),
    );
    let by_hand = || sum_over(starts, loops::stopping_time);
    compare("stopping_times, against the loop of stopping_time", &by_hand, &|| {
        black_box(starts).iter().copied().stopping_times().map(|(_, steps)| steps.unwrap()).sum()
    });
    compare("stopping_time, against its loop", &by_hand, &|| {
        sum_over(starts, |n| stopping_time(n).unwrap())
    });
}

fn other_folds(starts: &[u64]) {
    let (peak, trajectory) =
        (|| sum_over(starts, loops::peak), |n: u64| Hailstone::new(n).until_one());
    compare("max, against peak", &peak, &|| sum_over(starts, |n| trajectory(n).max().unwrap()));
    let plain = || {
        sum_over(starts, |n| Hailstone::new(n).take_until(|&n| n == 1).step_by(3).fold(0, u64::max))
    };
    compare("step_by on a Trajectory, against take_until", &plain, &|| {
        sum_over(starts, |n| trajectory(n).step_by(3).fold(0, u64::max))
    });
    let plain = || {
        sum_over(starts, |n| {
            Hailstone::new(n).take_until(|_| false).step_by(3).take(90).fold(0, u64::max)
        })
    };
    compare("step_by on a Hailstone, against take_until", &plain, &|| {
        sum_over(starts, |n| Hailstone::new(n).step_by(3).take(90).fold(0, u64::max))
    });
    compare("summary, against peak", &peak, &|| {
        sum_over(starts, |n| {
            let summary = black_box(trajectory(n).summary());
            summary.peak.try_into().unwrap()
        })
    });
    // There is no loop for negative starts, so the library is timed against the loop for positive
    // ones. The results differ, so `min(1)` turns both into 1 before `compare` checks them.
    let least = |n: u64| Hailstone::new(-(n as i64)).until_one().min().unwrap() as u64;
    compare("min below zero, against peak", &|| black_box(peak()).min(1), &|| {
        black_box(sum_over(starts, least)).min(1)
    });
    compare(
        "counting odd parities, against odd_terms",
        &|| sum_over(starts, loops::odd_terms),
        &|| sum_over(starts, |n| trajectory(n).parities().filter(|&odd| odd).count() as u64),
    );
}

fn visits(starts: &[u64]) {
    let by_hand = || sum_over(starts, checked_loop);
    let until_one = |n: u64| Hailstone::new(n).take_until(|&n| n == 1);
    compare("visiting by take_until, against a checked loop", &by_hand, &|| {
        sum_over(starts, |n| digest(until_one(n)))
    });
    compare("visiting by until_one, against a checked loop", &by_hand, &|| {
        sum_over(starts, |n| digest(Hailstone::new(n).until_one()))
    });

    let terms = || black_box(starts).iter().flat_map(|&n| until_one(n));
    compare(
        "into_stream of any iterator, against stream::iter",
        &|| digest_stream(stream::iter(terms())),
        &|| digest_stream(terms().into_stream()),
    );
    compare(
        "into_stream of each take_until, against stream::iter",
        &|| sum_over(starts, |n| digest_stream(stream::iter(until_one(n)))),
        &|| sum_over(starts, |n| digest_stream(until_one(n).into_stream())),
    );
    compare(
        "into_stream of each trajectory, against stream::iter",
        &|| sum_over(starts, |n| digest_stream(stream::iter(Hailstone::new(n).until_one()))),
        &|| sum_over(starts, |n| digest_stream(Hailstone::new(n).until_one().into_stream())),
    );
}

fn main() {
    let starts = common::starts();
    stopping_times(&starts);
    other_folds(&starts);
    visits(&starts);
    let tree = || ReverseTree::new(1u64).max_depth(black_box(TREE_DEPTH));
    compare("ReverseTree, against a queue with a visited set", &queue_with_visited_set, &|| {
        digest(tree().map(|node| node.value))
    });
}
