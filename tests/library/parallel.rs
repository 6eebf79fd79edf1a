//! Tests surveys on the threads of rayon.

use std::collections::HashSet;
use std::panic::catch_unwind;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use collatz_iter::survey::Survey;
use collatz_iter::{BigInt, Hailstone, Int, Overflow, Rule, Standard};
use rayon::prelude::*;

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
        assert_eq!(Survey::new(1..=3_000_000).peak_records().records.len(), 32);
        assert!(Hailstone::new(BigInt::from(3).pow(400_000)).parities().nth(900_000).is_some());
        *inside.lock().unwrap() = None;
    });
    assert_eq!(stolen.into_inner().unwrap(), 0);
    assert!(
        pool(16)
            .install(|| (0..40).all(|_| Survey::new(1u64..20_000).par_bridge().count() == 19_999))
    );
}

/// `par_bridge` holds a lock while it calls `next`. Here `next` calls `Survey::longest`, which
/// uses the same thread pool.
#[test]
fn folds_inside_a_bridge_do_not_deadlock() {
    let (sender, receiver) = std::sync::mpsc::channel();
    thread::spawn(move || {
        let longest = |index: u64| Survey::new(index * 20_000 + 1..(index + 1) * 20_000).longest();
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
    assert_eq!(pool(3).install(|| Survey::with_rule(1..20_000, &rule).histogram()).unreached, 0);
    let threads = rule.0.into_inner().unwrap();
    assert!(threads.len() > 1 && !threads.contains(&None));
}
