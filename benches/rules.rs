//! Measures the library's speed under rules other than 3n+1. It is compared with the loops that a
//! user would write, and with C programs that use GMP.

mod common;

use std::hint::black_box;

use collatz_iter::survey::Survey;
use collatz_iter::{BigInt, General, Hailstone, Int, Overflow, Piecewise, Rule, Standard};
use common::{compare, loops, one_thread, run_c, sum_over, wanted};

/// The number of terms that [`visits`] takes from each `Hailstone`.
const TERMS: usize = 200;

struct Own;

impl Rule for Own {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        if n.residue(2) == 0 { n.mul_add_div(1, 0, 2) } else { n.mul_add_div(3, 7, 1) }
    }
}

fn rule(text: &str) -> Piecewise {
    black_box(text).parse().expect("a legal rule")
}

fn general(a: i64, b: i64) -> General {
    General::new(2, black_box(a), black_box(b)).expect("a legal rule")
}

fn outcomes(name: &str, starts: &[i64], rule: &impl Rule, b: i64) {
    let (a, b) = black_box((3, b));
    compare(
        &format!("outcome under {name}, against steps_to_end"),
        &|| sum_over(starts, |start| loops::steps_to_end(start, |n| loops::step(n, a, b))),
        &|| sum_over(starts, |start| Hailstone::with_rule(start, rule).until_one().outcome().steps),
    );
}

fn stopping_times(starts: &[i64]) {
    let (rule, (a, b)) = (general(3, 7), black_box((3, 7)));
    let by_hand = |start: i64| {
        let (mut term, mut steps) = (start, 0);
        while term >= start {
            (term, steps) = (loops::step(term, a, b), steps + 1);
        }
        steps
    };
    let trajectory = |start: i64| Hailstone::with_rule(start, &rule).until_below_start();
    compare("until_below_start under 3n+7, against step", &|| sum_over(starts, by_hand), &|| {
        sum_over(starts, |start| trajectory(start).outcome().steps)
    });
}

fn digest(terms: impl Iterator<Item = i64>) -> u64 {
    let mut digest = 0;
    for term in terms {
        digest ^= term;
    }
    digest as u64
}

fn visits(name: &str, starts: &[i64], rule: &impl Rule) {
    let (a, b) = black_box((3, 7));
    let by_hand = |mut term: i64, terms: usize| {
        let mut digest = term;
        for _ in 1..terms {
            term = loops::step(term, a, b);
            digest ^= term;
        }
        digest as u64
    };
    compare(
        &format!("visiting a Hailstone of {name}, against step"),
        &|| sum_over(starts, |start| by_hand(start, TERMS)),
        &|| sum_over(starts, |start| digest(Hailstone::with_rule(start, rule).take(TERMS))),
    );
    // The loop is told where each trajectory ends, but the library has to find that out.
    let trajectory = |start: i64| Hailstone::with_rule(start, rule).until_one();
    let counted: Vec<(i64, usize)> =
        starts.iter().map(|&start| (start, trajectory(start).count())).collect();
    compare(
        &format!("visiting a Trajectory of {name}, against step"),
        &|| sum_over(&counted, |(start, terms)| by_hand(start, terms)),
        &|| sum_over(starts, |start| digest(trajectory(start))),
    );
}

fn report(name: &str, theirs: f64, ours: f64) {
    println!("{:6.2}×  {name} ({ours:.3} s against {theirs:.3} s)", theirs / ours);
}

/// Returns the bit length of `term` and its lowest 64 bits, in the form that the C program prints.
fn fingerprint(term: &BigInt) -> String {
    format!(" {} {}", term.bits(), term.iter_u64_digits().next().unwrap_or(0))
}

fn long_walks() {
    if wanted("five") {
        let (expected, theirs) = run_c("relatives", "five", &[7, 4_000_000]);
        let (term, ours) =
            one_thread(|| Hailstone::with_rule(BigInt::from(7), general(5, 1)).nth(4_000_000));
        assert!(term.is_some_and(|term| expected.ends_with(&fingerprint(&term))));
        report("4,000,000 steps of 5n+1, against five", theirs, ours);
    }
    if wanted("kohl") {
        let (expected, theirs) = run_c("relatives", "kohl", &[3224]);
        let f6 = || rule("n/6, (5n+1)/6, (7n-2)/6, (11n+3)/6, (11n-2)/6, (11n-1)/6");
        let (outcome, ours) =
            one_thread(|| Hailstone::with_rule(3224, f6()).until_repeat().outcome());
        assert_eq!(expected.parse(), Ok(outcome.steps - 1));
        report("f6 from 3224, against kohl", theirs, ours);
    }
    if wanted("hydra") {
        let (expected, theirs) = run_c("relatives", "hydra", &[8, 26]);
        let terms = || Hailstone::with_rule(BigInt::from(8), rule("3n/2, (3n-1)/2"));
        let (term, ours) = one_thread(|| terms().nth(1 << 26));
        assert!(term.is_some_and(|term| expected.ends_with(&fingerprint(&term))));
        report("nth of Hydra at 2^26, against hydra", theirs, ours);
        let (odd, ours) =
            one_thread(|| terms().parities().take(1 << 26).map(u64::from).sum::<u64>());
        assert!(expected.starts_with(&format!("{odd} ")));
        report("the sum of those parities, against hydra", theirs, ours);
    }
}

fn growth(name: &str, rule: &Piecewise) {
    let terms = || Hailstone::with_rule(BigInt::from(8), rule);
    let [few, many] = [2_000_000, 20_000_000].map(|steps: usize| {
        let residues = one_thread(|| terms().residues(rule.modulus()).take(steps).sum::<u64>());
        [one_thread(|| terms().nth(steps)).1, residues.1]
    });
    let [nth, residues] = [0, 1].map(|fold| many[fold] / few[fold]);
    println!("ten times the steps of {name}: nth {nth:.1} times the time, residues {residues:.1}");
}

fn main() {
    let starts: Vec<i64> = common::starts().into_iter().map(|start| start as i64).collect();
    let negative: Vec<i64> = starts.iter().map(|start| -start).collect();
    outcomes("3n+7", &starts, &general(3, 7), 7);
    outcomes("3n-1", &starts, &general(3, -1), -1);
    outcomes("3n+1, negative", &negative, &Standard, 1);
    outcomes("one's own 3n+7", &starts, &Own, 7);
    stopping_times(&starts);
    visits("General", &starts, &general(3, 7));
    visits("Piecewise", &starts, &rule("n/2, 3n+7"));
    if wanted("cycles") {
        let survey = || Survey::with_rule(1..=100_000, general(3, 17_021)).max_steps(100_000);
        println!("cycles of 3n+17021 up to 10^5: {:.3} s", one_thread(|| survey().cycles()).1);
    }
    long_walks();
    if wanted("growth") {
        growth("Hydra", &rule("3n/2, (3n-1)/2"));
        growth("a map mod 3", &rule("3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> 7k+1"));
    }
}
