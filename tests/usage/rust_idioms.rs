//! What a Rust programmer tries first. It needs the features `rayon` and `serde`.

use collatz_iter::prelude::*;
use collatz_iter::survey::{Histogram, Survey};
use collatz_iter::{
    BigUint, General, Hailstone, ParityVector, Piecewise, ReverseTree, Shortcut, Summary, rule_fn,
    stopping_time, total_stopping_time,
};
use futures::{StreamExt, executor::block_on};
use rayon::prelude::*;

#[test]
fn starts_may_be_borrowed() {
    assert!([27u64, 97].iter().map(total_stopping_time).eq([Some(111), Some(118)]));
    assert_eq!(stopping_time(&BigUint::from(27u8)), Some(96));
    assert_eq!((total_stopping_time(27), total_stopping_time::<u8>(27)), (Some(111), Some(111)));
}

#[test]
fn a_closure_can_be_a_rule() {
    let juggler = rule_fn(|n| if n.bit(0) { n.pow(3).sqrt() } else { n.sqrt() });
    assert!(Hailstone::with_rule(3, &juggler).until_one().eq([3, 5, 11, 36, 6, 2, 1]));
    assert_eq!(
        Hailstone::with_rule(37u8, &juggler).until_one().outcome().steps_if_reached(),
        Some(17)
    );
}

#[test]
fn a_tree_is_pruned_by_a_condition() {
    let tree = ReverseTree::new(1).max_depth(8).prune(|value| value % 3 == 0);
    assert_eq!(tree.clone().levels().last(), Some(vec![256, 40]));
    assert_eq!(tree.depth_first().count(), 13);
}

#[test]
fn results_and_rules_print() {
    assert!(Hailstone::new(-5).until_one().outcome().end.to_string().contains("cycle"));
    assert!(Hailstone::new(27).until_one().outcome().to_string().contains("111"));
    assert!(General::new(2, 5, -1).unwrap().to_string().contains("5n-1"));
}

#[test]
fn results_and_rules_serialise() {
    let summary = Hailstone::new(27).until_one().summary();
    let json = serde_json::to_string(&summary).unwrap();
    assert!(json.contains(r#""peak":"9232""#));
    assert_eq!(serde_json::from_str::<Summary>(&json).unwrap(), summary);

    let histogram = Survey::new(1..100).histogram();
    let json = serde_json::to_string(&histogram).unwrap();
    assert_eq!(serde_json::from_str::<Histogram>(&json).unwrap(), histogram);

    assert!(serde_json::from_str::<Piecewise>(r#""n/2, 3n+1""#).is_ok());
    assert!(serde_json::from_str::<Piecewise>(r#""n/2, 3n/2""#).is_err());
}

#[test]
fn a_survey_is_a_parallel_iterator() {
    let slow = Survey::new(1..=100).into_par_iter().filter(|(_, outcome)| outcome.steps > 100);
    assert_eq!(slow.count(), 15);
}

#[test]
fn streams_have_records() {
    let records = (1..20).into_stream().records_by_key(|&n| total_stopping_time(n));
    assert_eq!(block_on(records.collect::<Vec<_>>()), [1, 2, 3, 6, 7, 9, 18]);
}

#[test]
fn parities_lead_back_to_a_start_and_to_a_cycle() {
    let first: ParityVector = Hailstone::with_rule(27, Shortcut).parities().take(4).collect();
    assert_eq!((first.to_string(), first.least_start()), ("1101".into(), 11u8.into()));

    let cycle = |word: &str| word.parse::<ParityVector>().unwrap().cycle();
    assert_eq!(cycle("110"), Some(((-5).into(), 1u8.into())));
    assert_eq!(cycle("110100"), Some((23.into(), 37u8.into())));
    assert_eq!(cycle(""), None);
}
