//! Tests that iterators and streams compute nothing before it is asked for.

use std::cell::Cell;

use collatz_iter::prelude::*;
use collatz_iter::{
    Hailstone, Int, Overflow, ReverseTree, ReversibleRule, Rule, Standard, iterate,
};
use futures::StreamExt;
use futures::executor::block_on;

/// The rule 3n+1, with a count of the calls to `step` and `predecessors`.
#[derive(Default)]
struct Counted(Cell<u32>);

impl Rule for Counted {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        self.0.update(|calls| calls + 1);
        Standard.step(n)
    }
}

impl ReversibleRule for Counted {
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
        self.0.update(|calls| calls + 1);
        Standard.predecessors(n)
    }
}

/// Returns an iterator that yields `1..=items`, and panics if it is asked for another item.
fn tripwire(items: u32) -> impl Iterator<Item = u32> {
    (1..).inspect(move |&n| assert!(n <= items, "pulled too far"))
}

#[test]
fn building_an_iterator_computes_nothing() {
    let rule = Counted::default();
    let mut terms = Hailstone::with_rule(27, &rule);
    assert_eq!(terms.next(), Some(27));
    let _ = (terms.clone().checked(), terms.clone().take_until(|_| panic!()));
    let _ = (terms.clone().until_one().max_steps(3).parities(), terms.clone().until_below_start());
    drop(terms.until_one().outcome_async());
    let tree = ReverseTree::with_rule(1, &rule).max_depth(9).max_value(99);
    let _ = (tree.clone().levels(), tree.clone().checked(), tree.depth_first().values());
    assert_eq!(rule.0.get(), 0);

    let _ = tripwire(0).take_until(|_| true).records_by_key(|&n| n).into_stream();
    let _ = tripwire(0).into_stream().take_until_inclusive(|_| true).stopping_times();
}

#[test]
fn no_term_is_computed_ahead() {
    let rule = Counted::default();
    assert_eq!(Hailstone::with_rule(6, &rule).take_until(|&n| n == 1).count(), 9);
    assert_eq!(rule.0.take(), 8);
    assert_eq!(Hailstone::with_rule(6, &rule).nth(4), Some(16));
    assert_eq!(rule.0.take(), 4);
    assert_eq!(iterate(1, |_| panic!()).next(), Some(1));

    // One call finds the term that follows the root. Each other call finds the children of one
    // node.
    let tree = ReverseTree::with_rule(16, &rule);
    assert_eq!(tree.clone().levels().nth(1), Some(vec![32, 5]));
    assert_eq!(rule.0.take(), 2);
    assert_eq!(tree.depth_first().values().nth(2), Some(64));
    assert_eq!(rule.0.take(), 3);
}

#[test]
fn adapters_pull_no_more_than_they_yield() {
    assert_eq!(tripwire(3).take_until(|&n| n == 3).count(), 3);
    assert_eq!(tripwire(2).records_by_key(|&n| n).nth(1), Some(2));
    assert_eq!(block_on(tripwire(3).into_stream().take_until_inclusive(|&n| n == 3).count()), 3);
    assert_eq!(block_on(tripwire(1).into_stream().stopping_times().next()), Some((1, Some(0))));
}

#[test]
fn a_trajectory_looks_no_further_ahead_than_its_docs_say() {
    let sizes = [1, 30, 100, 300, 1000, 4000];
    for (tail, cycle) in itertools::iproduct!(sizes, sizes.into_iter().chain([u64::MAX / 2])) {
        let (calls, furthest) = (Cell::new(0), Cell::new(0));
        // The terms count up from 2^40, so they all have the same length in bits.
        let rule = collatz_iter::rule_fn(|term| {
            let next = u64::try_from(term).unwrap() - (1 << 40) + 1;
            calls.update(|calls| calls + 1);
            furthest.update(|furthest: u64| furthest.max(next));
            ((1 << 40) + if next == tail + cycle { tail } else { next }).into()
        });
        for (n, _) in (1..10_000).zip(Hailstone::with_rule(1u64 << 40, rule).until_repeat()) {
            assert!(furthest.get() <= 4 * n + 200, "{tail} {cycle} {n}");
            assert!(calls.get() <= 13 * n + 600, "{tail} {cycle} {n}");
        }
    }
}
