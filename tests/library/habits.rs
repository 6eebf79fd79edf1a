//! Tests several smaller features, with their edge cases: parity vectors, stopping times in
//! batches, the pruning of trees, printing, serde and rayon.
//!
//! A *start* is the first term of a trajectory. A *parity vector* says which terms of a trajectory
//! are odd. A *survey* asks a question about every start in a range. A *fold* is a method that
//! gives one result for a whole trajectory or survey.

use std::panic::catch_unwind;

use collatz_iter::prelude::*;
use collatz_iter::{
    BigInt, General, Hailstone, ParityVector, Piecewise, ReverseTree, Shortcut, Standard,
};
use collatz_iter::{stopping_time, total_stopping_time};
#[cfg(feature = "serde")]
use itertools::Itertools;
use num_integer::Integer;
use proptest::prelude::*;

use crate::common::{any_start, seeded};
use crate::specialisations;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_parity_vector_leads_to_its_least_start_and_its_cycle(parities in prop::collection::vec(any::<bool>(), 1..200)) {
        let (vector, len): (ParityVector, _) = (parities.iter().copied().collect(), parities.len());
        let start = vector.least_start();
        prop_assert!(start.bits() <= len as u64);
        prop_assert!(Hailstone::with_rule(start, Shortcut).parities().take(len).eq(parities.clone()));

        // The cycle consists of fractions with the denominator d. Their numerators follow the rule
        // (3n+d)/2.
        let (numerator, denominator) = vector.cycle().unwrap();
        let (mut term, d) = (numerator.clone(), BigInt::from(denominator));
        for odd in parities {
            prop_assert_eq!(term.is_odd(), odd);
            term = if odd { (3 * term + &d) / 2 } else { term / 2 };
        }
        prop_assert_eq!((numerator.gcd(&d), term), (BigInt::ONE, numerator));
        prop_assert_eq!(vector.to_string().parse(), Ok(vector));
    }

    #[test]
    fn batches_equal_one_start_at_a_time(starts in prop::collection::vec(any_start(), 0..600)) {
        // A start that does not fit `i128` ends a batch early, and only long batches use the SIMD
        // code. So the starts are tested twice: first without the large starts, and then all
        // together.
        for starts in [starts.iter().filter(|start| start.bits() < 127).cloned().collect(), starts] {
            let each = |fold: fn(BigInt) -> Option<u64>| starts.iter().map(move |start| (start.clone(), fold(start.clone())));
            prop_assert!(starts.iter().cloned().total_stopping_times().eq(each(total_stopping_time)));
            prop_assert!(starts.iter().cloned().stopping_times().eq(each(stopping_time)));
        }
    }
}

#[test]
fn batches_skip_and_count_as_they_step() {
    specialisations::check((-5..300).total_stopping_times());
    specialisations::check((-5..30).stopping_times());
}

/// Each parity vector belongs to exactly one cycle of fractions. The expected fractions are from
/// OEIS A226605.
#[test]
fn the_published_periods_give_their_rationals() {
    let cycle = |word: &str| {
        word.parse::<ParityVector>().unwrap().cycle().map(|(n, d)| format!("{n}/{d}")).unwrap()
    };
    assert_eq!(["1", "11110111000", "11011", "0"].map(cycle), ["-1/1", "-17/1", "-85/49", "0/1"]);
}

#[test]
fn pruning_leaves_the_values_whose_whole_way_is_kept() {
    let tree = ReverseTree::new(1).max_depth(16);
    let (threes, sevens) = (|n: &i32| n % 3 == 0, |n: &i32| n % 7 == 0);
    let is_kept =
        |&n: &i32| Hailstone::new(n).until_one().all(|term| !threes(&term) && !sevens(&term));
    let pruned = tree.clone().prune(threes).prune(sevens);
    assert!(pruned.clone().values().eq(tree.clone().values().filter(is_kept)));
    assert!(
        pruned.clone().depth_first().values().eq(tree
            .clone()
            .depth_first()
            .values()
            .filter(is_kept))
    );
    specialisations::check(pruned.clone().levels());
    specialisations::check(pruned);
    assert_eq!(tree.prune(|&n| n == 1).count(), 0);
}

/// The tree contains 256. The condition of `prune` takes a `u8`, so it cannot be called with that
/// value.
#[test]
fn a_value_that_a_condition_cannot_be_asked_of_is_an_overflow() {
    let tree = || ReverseTree::new(1u8).max_depth(9).prune(|n| n % 3 == 0);
    assert!(catch_unwind(|| tree().count()).is_err() && tree().checked().any(|node| node.is_err()));
    assert_eq!(tree().max_value(255).count(), 14);
}

#[test]
fn rules_print_as_text_that_parses_to_the_same_map() {
    let general = |a, b| General::new(2, a, b).unwrap().to_string();
    let texts = [Standard.to_string(), Shortcut.to_string(), general(-1, 0), general(1, -7)];
    assert_eq!(texts, ["n/2, 3n+1", "n/2, (3n+1)/2", "n/2, -n", "n/2, n-7"]);
    assert!(texts.iter().all(|text| text.parse::<Piecewise>().unwrap().to_string() == *text));
    assert_eq!(General::new(5, 2, 3).unwrap().to_string(), "n/5 if that is an integer, else 2n+3");
    assert_eq!(
        Hailstone::new(2).until_one().outcome().to_string(),
        "reached its target after 1 step"
    );
}

#[test]
fn the_panic_suggests_the_next_wider_type() {
    let message = |walk: fn()| *catch_unwind(walk).unwrap_err().downcast::<String>().unwrap();
    let bare = message(|| _ = Hailstone::new(113_383).until_one().max());
    assert!(
        bare.contains("`i32`, which is the type of a bare literal: start from `i64`"),
        "{bare}"
    );
    let unsigned = message(|| _ = Hailstone::new(u64::MAX).nth(1));
    assert!(unsigned.contains("`u64`: start from `u128`, or from `BigInt`"), "{unsigned}");
}

#[cfg(feature = "serde")]
#[test]
fn values_come_back_from_json_and_bad_ones_are_refused() {
    use collatz_iter::Node;
    use collatz_iter::survey::{Job, ResidueClasses, Survey, verify};

    /// Serialises a value to JSON, checks that reading the text gives an equal value, and returns
    /// the text.
    macro_rules! json {
        ($value:expr) => {{
            let (value, text) = ($value, serde_json::to_string(&$value).unwrap());
            assert_eq!([value, serde_json::from_str(&text).unwrap()].iter().dedup().count(), 1);
            text
        }};
    }
    let survey = Survey::new(-9..9);
    assert_eq!(json!(General::new(2, 5, -1).unwrap()), r#"{"p":"2","a":"5","b":"-1"}"#);
    assert_eq!(
        json!(Hailstone::new(-1).until_one().outcome()),
        r#"{"steps":2,"end":{"cycle":{"length":2}}}"#
    );
    assert_eq!(json!(verify(-9..0)), r#"{"walked":"9","exceptions":["-1","-5"]}"#);
    let node = json!(ReverseTree::new(200).nth(1).unwrap());
    assert_eq!(node, r#"{"value":"400","depth":1,"parent":"200","closes_cycle":false}"#);
    let all = json!((
        survey.cycles(),
        survey.class_records(),
        survey.highest(),
        Job::peak_records_of(&survey).run(),
        Shortcut
    ));
    assert!(all.contains(r#""first_start":"-9""#) && all.contains(r#""cycled":9"#), "{all}");
    assert!(json!(ResidueClasses::new(9).class_of(27)).contains(r#""residue":"27""#));

    assert!(serde_json::from_str::<Node<u8>>(&node).unwrap_err().to_string().contains("`u8`"));
    let zero = serde_json::from_str::<General>(r#"{"p":"0","a":"3","b":"1"}"#);
    assert!(zero.unwrap_err().to_string().contains("p must not be 0"));
}

#[cfg(feature = "rayon")]
mod threads {
    use std::collections::HashSet;
    use std::sync::Mutex;
    use std::thread::{self, ThreadId};

    use collatz_iter::survey::{Job, Survey};
    use collatz_iter::{Int, Overflow, Rule};
    use rayon::prelude::*;

    use super::*;

    fn pool(threads: usize) -> rayon::ThreadPool {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
    }

    #[test]
    fn a_parallel_survey_has_the_remaining_items_in_order() {
        let mut survey = Survey::new(-3000..70_000).max_steps(200);
        survey.nth(99);
        assert_eq!(
            pool(5).install(|| survey.clone().into_par_iter().collect::<Vec<_>>()),
            survey.collect::<Vec<_>>()
        );
    }

    /// A rayon thread that waits for the pool runs other queued tasks in the meantime. `par_bridge`
    /// holds a lock while it calls `next`. If `next` ran another task that needs the same lock, the
    /// thread would deadlock.
    #[test]
    fn next_runs_no_other_task_of_the_pool() {
        // `inside` holds the ID of the thread that is calling the library. `stolen` counts the
        // other tasks that run on that thread during those calls.
        let (inside, stolen) = (Mutex::new(None::<ThreadId>), Mutex::new(0));
        pool(4).scope(|scope| {
            *inside.lock().unwrap() = Some(thread::current().id());
            for _ in 0..2000 {
                scope.spawn(|_| {
                    *stolen.lock().unwrap() +=
                        u32::from(*inside.lock().unwrap() == Some(thread::current().id()));
                    thread::sleep(std::time::Duration::from_micros(500));
                });
            }
            assert_eq!(Survey::new(-20_000..300_000).fold(0, |count, _| count + 1), 320_000);
            assert_eq!(Job::peak_records(3_000_000).flatten().count(), 32);
            assert!(Hailstone::new(BigInt::from(3).pow(400_000)).parities().nth(900_000).is_some());
            *inside.lock().unwrap() = None;
        });
        assert_eq!(stolen.into_inner().unwrap(), 0);
        assert!(
            pool(16).install(
                || (0..40).all(|_| Survey::new(1u64..20_000).par_bridge().count() == 19_999)
            )
        );
    }

    /// `par_bridge` holds a lock while it calls `next`. Here `next` calls `Survey::longest`, which
    /// uses the same thread pool.
    #[test]
    fn folds_inside_a_bridge_do_not_deadlock() {
        let (sender, receiver) = std::sync::mpsc::channel();
        thread::spawn(move || {
            let longest =
                |index: u64| Survey::new(index * 20_000 + 1..(index + 1) * 20_000).longest();
            let bridge = || (0..4).map(longest).par_bridge().count();
            sender.send(pool(32).install(|| (0..100).map(|_| bridge()).sum::<usize>()))
        });
        assert_eq!(receiver.recv_timeout(std::time::Duration::from_secs(120)), Ok(400));
    }

    #[test]
    fn a_panic_on_another_thread_reaches_the_caller() {
        /// The rule 3n+1, except that it panics at terms that are 9999 modulo 2^20.
        struct Failing;

        impl Rule for Failing {
            fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
                assert!(n.residue(1 << 20) != 9999, "the rule failed");
                Standard.step(n)
            }
        }

        let survey = || pool(3).install(|| Survey::with_rule(1..20_000, Failing).histogram());
        assert_eq!(catch_unwind(survey).unwrap_err().downcast_ref(), Some(&"the rule failed"));
    }

    #[test]
    fn folds_use_the_pool_inside_install() {
        /// The rule 3n+1, which also records the pool index of each thread that calls it. The index
        /// is `None` for a thread outside any pool.
        struct Noting(Mutex<HashSet<Option<usize>>>);

        impl Rule for Noting {
            fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
                self.0.lock().unwrap().insert(rayon::current_thread_index());
                Standard.step(n)
            }
        }

        let rule = Noting(Mutex::default());
        assert_eq!(
            pool(3).install(|| Survey::with_rule(1..20_000, &rule).histogram()).unreached,
            0
        );
        let threads = rule.0.into_inner().unwrap();
        assert!(threads.len() > 1 && !threads.contains(&None));
    }
}
