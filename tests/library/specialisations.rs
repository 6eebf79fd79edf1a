//! Tests that each overridden iterator method gives the same result as repeated calls to `next`.
//!
//! The library's iterators override methods such as `nth`, `count` and `last` to make them faster.

use std::fmt::Debug;

use collatz_iter::prelude::*;
use collatz_iter::{BigInt, General, Hailstone, ReverseTree, Shortcut, iterate};
use itertools::Itertools;

/// A wrapper that forwards only `next`, so that all its other methods are the defaults of
/// `Iterator`.
#[derive(Clone)]
struct OnlyNext<I>(I);

impl<I: Iterator> Iterator for OnlyNext<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }
}

/// Checks `nth` against `next`, from each of the first six positions of `iter`. The iterator may be
/// endless.
pub fn check_endless<I>(mut iter: I)
where
    I: Iterator<Item: PartialEq + Debug> + Clone,
{
    for _ in 0..6 {
        for skipped in [0, 1, 2, 7, 8, 9, 23, 24, 25, 60] {
            let (mut ours, mut plain) = (iter.clone(), OnlyNext(iter.clone()));
            assert_eq!(ours.nth(skipped), plain.nth(skipped));
            assert_eq!(ours.next(), plain.next());
            assert_eq!(ours.nth(skipped), plain.nth(skipped));
        }
        iter.next();
    }
}

/// Checks `nth`, `fold`, `count`, `last`, `max_by_key` and `size_hint` of a finite iterator against
/// `next`. Also checks that the iterator keeps returning `None` after its end.
pub fn check<I>(mut iter: I)
where
    I: Iterator<Item: PartialEq + Debug> + Clone,
{
    check_endless(iter.clone());
    let items = OnlyNext(iter.clone()).collect_vec();
    for offset in 0..items.len() + 3 {
        let rest = &items[offset.min(items.len())..];
        // These checks each read all the remaining items, so they run only near the two ends.
        if offset < 5 || rest.len() < 5 {
            let pushed = |mut all: Vec<_>, item| (all.push(item), all).1;
            assert_eq!(iter.clone().fold(Vec::new(), pushed), rest);
            assert_eq!(iter.clone().count(), rest.len());
            assert_eq!(iter.clone().last().as_ref(), rest.last());
            assert_eq!(iter.clone().nth(rest.len()), None);
            let printed = |item: &I::Item| format!("{item:?}");
            assert_eq!(
                iter.clone().max_by_key(printed).as_ref(),
                rest.iter().max_by_key(|item| printed(item))
            );
        }
        let (least, most) = iter.size_hint();
        assert!(least <= rest.len() && most.is_none_or(|most| rest.len() <= most));
        assert_eq!(iter.next().as_ref(), rest.first());
    }
}

/// Like [`check`], but also checks `max` and `min`.
fn check_ordered<I: Iterator<Item: Ord + Debug> + Clone>(iter: I) {
    assert_eq!(iter.clone().max(), OnlyNext(iter.clone()).max());
    assert_eq!(iter.clone().min(), OnlyNext(iter.clone()).min());
    check(iter);
}

#[test]
fn endless_sources() {
    for start in [27i64, 1, 0, -17, 1 << 40] {
        check_endless(Hailstone::new(start));
        check_endless(Hailstone::with_rule(BigInt::from(start), Shortcut));
        check_endless(Hailstone::with_rule(start, General::new(2, 1, 7).unwrap()));
        check_endless(Hailstone::new(start).residues(6));
        check_endless(Hailstone::new(BigInt::from(start).pow(9)).parities());
        check_endless(iterate(start, |n| n + 3));
    }
}

#[test]
fn trajectories_and_their_adapters() {
    for start in [27i64, 1, 2, 0, -1, -27, -17, (1 << 30) - 1] {
        for rule in [General::default(), General::new(2, 3, 5).unwrap()] {
            let terms = Hailstone::with_rule(start, rule);
            for trajectory in [
                terms.clone().until_one(),
                terms.clone().until_below_start(),
                terms.clone().until_repeat(),
            ] {
                for limit in [0, 1, 30, u64::MAX] {
                    check_ordered(trajectory.clone().max_steps(limit));
                    check_ordered(trajectory.clone().max_steps(limit).parities());
                    check(trajectory.clone().max_steps(limit).checked());
                }
                check(trajectory.clone().odd_terms());
                check_ordered(trajectory.records_by_key(|&n| n));
            }
            check_ordered(terms.take(200).take_until(|n| n % 16 == 0));
        }
    }
    check_ordered(Hailstone::new(BigInt::from(7).pow(99)).until_one().residues(12));
    check(Hailstone::new(27u8).checked());
    check(Hailstone::new(27u8).until_one().checked());
}

#[test]
fn trees() {
    for tree in [ReverseTree::new(1).max_depth(13), ReverseTree::new(-5).max_value(99)] {
        check(tree.clone());
        check(tree.clone().depth_first());
        check_ordered(tree.clone().values());
        check_ordered(tree.clone().depth_first().values());
        check_ordered(tree.levels());
    }
    check(ReverseTree::new(1u8).checked());
    check(ReverseTree::new(1u8).values().checked());
    check(ReverseTree::new(1u8).levels().checked());
    check(ReverseTree::new(1u8).depth_first().checked());
}

#[test]
fn size_hints_say_what_is_known() {
    assert_eq!(Hailstone::new(7).size_hint(), (usize::MAX, None));
    assert_eq!(Hailstone::new(7).until_one().size_hint(), (1, None));
    assert_eq!(Hailstone::new(7).until_one().max_steps(3).parities().size_hint(), (1, Some(4)));
    assert_eq!((0..9).take_until(|_| false).size_hint(), (1, Some(9)));
    assert_eq!((0..9).records_by_key(|&n| n).size_hint(), (1, Some(9)));
}
