//! A search for inputs on which the library is much slower than a plain loop.
//!
//! Each case combines a rule, a kind of start, a limit on the number of steps, and a method of the
//! library. The rule is newly built, so it has no tables yet. A case has as many starts as the loop
//! can handle in about 5 ms. The loop calls `Rule::step`, and finds a cycle by Brent's method. It
//! uses the narrowest type that holds the terms. To allow for the cost of a call, 40 ns are added
//! to the loop's time for each start.
//!
//! The benchmark prints the slowest cases and a summary. If the command line has words, a case runs
//! only if its name contains one of them.

mod common;

use std::hint::black_box;
use std::time::Instant;

use collatz_iter::survey::Survey;
use collatz_iter::{
    BigInt, General, Hailstone, Int, Overflow, Piecewise, Rule, Shortcut, Standard, rule_fn,
};
use itertools::iproduct;

const LOOP_SECONDS: f64 = 5e-3;
const CALL_ALLOWANCE_SECONDS: f64 = 40e-9;
const PRINTED_CASES: usize = 20;
const LIMITS: [u64; 4] = [3, 40, 300, 5000];

/// The lengths of the starts, in bits. A negative number stands for negative starts.
const START_BITS: [i32; 7] = [12, 40, -40, 100, 200, -200, 4000];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fold {
    Outcome,
    Summary,
    BelowStart,
    Parities,
    Nth,
    Visit,
}

const FOLDS: [Fold; 6] =
    [Fold::Outcome, Fold::Summary, Fold::BelowStart, Fold::Parities, Fold::Nth, Fold::Visit];

/// A start. Its type is the narrowest one that can hold every term that the loop computes.
enum Start {
    I64(i64),
    I128(i128),
    Big(BigInt),
}

/// 3n+7, written as a user would write it.
struct Own;

impl Rule for Own {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        if n.residue(2) == 0 { n.mul_add_div(1, 0, 2) } else { n.mul_add_div(3, 7, 1) }
    }
}

/// Does the work of `fold` by taking one step at a time. It stops at the target of `fold`, when the
/// rule halts, after `limit` steps, or when it finds a cycle. The result depends on the terms, so
/// the compiler cannot remove the work.
fn plain_loop<T: Int>(
    rule: &impl Rule,
    start: &T,
    limit: u64,
    fold: Fold,
) -> Result<u64, Overflow> {
    let (zero, one) = (start.mul_add_div(0, 0, 1)?, start.mul_add_div(0, 1, 1)?);
    let is_last = |term: &T| match fold {
        Fold::Nth => false,
        Fold::BelowStart if *start > zero => zero <= *term && term < start,
        Fold::BelowStart => zero >= *term && term > start,
        _ => *term == one || *term == zero,
    };
    let (mut mark, mut term) = (start.clone(), start.clone());
    let (mut steps, mut length, mut interval) = (0, 0, 1);
    while length == 0 || term != mark {
        if steps == limit || is_last(&term) || rule.halts(&term) {
            return Ok(steps + black_box(&term).residue(2));
        }
        if length == interval {
            (mark, length, interval) = (term.clone(), 0, 2 * interval);
        }
        (term, length, steps) = (rule.step(&term)?, length + 1, steps + 1);
    }
    let step_times = |term: T, times: u64| (0..times).try_fold(term, |term, _| rule.step(&term));
    if fold == Fold::Nth {
        return Ok(step_times(term, (limit - steps) % length)?.residue(2));
    }
    let (mut behind, mut ahead) = (start.clone(), step_times(start.clone(), length)?);
    while behind != ahead {
        (behind, ahead, length) = (rule.step(&behind)?, rule.step(&ahead)?, length + 1);
    }
    Ok(length)
}

fn library<T: Int>(rule: &impl Rule, start: &T, limit: u64, fold: Fold) -> Result<u64, Overflow> {
    let mut terms = Hailstone::with_rule(start.clone(), rule);
    Ok(match fold {
        Fold::Outcome => terms.until_one().max_steps(limit).outcome().steps,
        Fold::Summary => terms.until_one().max_steps(limit).summary().peak_step,
        Fold::BelowStart => terms.until_below_start().max_steps(limit).outcome().steps,
        Fold::Parities => terms.until_one().max_steps(limit).parities().map(u64::from).sum(),
        Fold::Nth => terms.nth(limit as usize).map_or(0, |term| term.residue(2)),
        Fold::Visit => terms.until_one().max_steps(limit).map(|term| term.residue(2)).sum(),
    })
}

/// Returns the time in seconds that `plain_loop` or `library` takes for all the starts.
macro_rules! seconds {
    ($walk:ident, $rule:expr, $starts:expr, $limit:expr, $fold:expr) => {{
        let began = Instant::now();
        for start in black_box($starts) {
            let result = match start {
                Start::I64(start) => $walk($rule, start, $limit, $fold),
                Start::I128(start) => $walk($rule, start, $limit, $fold),
                Start::Big(start) => $walk($rule, start, $limit, $fold),
            };
            black_box(result.expect("the type holds every term"));
        }
        began.elapsed().as_secs_f64()
    }};
}

/// Returns a pseudorandom start whose length and sign are given by `bits`. The start is the same in
/// every run.
fn scattered_start(bits: i32, index: u64) -> BigInt {
    let mix = |n: u64| (n ^ n >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (length, limbs) = (bits.unsigned_abs(), bits.unsigned_abs().div_ceil(64));
    let limb = |place: u32| mix(mix(mix(1 + index * 1000 + u64::from(place))));
    let random = (0..limbs).fold(BigInt::ONE, |n, place| (n << 64) + limb(place));
    (random >> (64 * limbs + 1 - length)) * bits.signum()
}

/// Returns the library's time as a multiple of the loop's time.
fn time_case<R: Rule>(fresh_rule: &dyn Fn() -> R, bits: i32, limit: u64, fold: Fold) -> f64 {
    let (rule, limit, fold) = black_box((fresh_rule(), limit, fold));
    let narrowest = |index: usize| {
        let start = scattered_start(bits, index as u64);
        match (i64::try_from(&start), i128::try_from(&start)) {
            (Ok(start), _) if plain_loop(&rule, &start, limit, fold).is_ok() => Start::I64(start),
            (_, Ok(start)) if plain_loop(&rule, &start, limit, fold).is_ok() => Start::I128(start),
            _ => Start::Big(start),
        }
    };
    let time_loop = |starts: &[Start]| {
        seconds!(plain_loop, &rule, starts, limit, fold)
            + CALL_ALLOWANCE_SECONDS * starts.len() as f64
    };
    let mut starts = vec![narrowest(0)];
    while time_loop(&starts) < LOOP_SECONDS * 0.75 {
        starts.extend((starts.len()..=starts.len() * 3 / 2).map(narrowest));
    }
    let time_library = || {
        let rule = black_box(fresh_rule());
        seconds!(library, &rule, &starts, limit, fold)
    };
    time_library().min(time_library()) / time_loop(&starts).min(time_loop(&starts))
}

#[derive(Default)]
struct Grid {
    cases: Vec<(f64, String)>,
}

impl Grid {
    fn add<R: Rule>(&mut self, name: &str, fresh_rule: &dyn Fn() -> R) {
        for (bits, limit, fold) in iproduct!(START_BITS, LIMITS, FOLDS) {
            let case = format!("{name}; bits {bits}; limit {limit}; {fold:?}");
            if common::wanted(&case) {
                self.cases.push((time_case(fresh_rule, bits, limit, fold), case));
            }
        }
    }

    fn add_general(&mut self, p: i128, a: i128, b: i128) {
        self.add(&format!("General({p}, {a}, {b})"), &|| {
            General::new(p, a, b).expect("a legal rule")
        });
    }

    fn add_piecewise(&mut self, text: &str) {
        self.add(text, &|| text.parse::<Piecewise>().expect("a legal rule"));
    }

    fn print(mut self) {
        self.cases.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (ratio, case) in self.cases.iter().take(PRINTED_CASES) {
            println!("{ratio:6.2} times the loop: {case}");
        }
        let over = |bound: f64| self.cases.iter().filter(|(ratio, _)| *ratio > bound).count();
        if let Some((median, _)) = self.cases.get(self.cases.len() / 2) {
            let (all, over_4, over_10) = (self.cases.len(), over(4.0), over(10.0));
            println!(
                "{all} cases: median {median:.2}, {over_4} over 4 times, {over_10} over 10 times"
            );
        }
    }
}

fn main() {
    let mut grid = Grid::default();
    grid.add("Standard", &|| Standard);
    grid.add("Shortcut", &|| Shortcut);
    for (p, a, b) in [(2, 3, 7), (2, 5, 1), (2, -3, 1), (3, 2, 1), (2, 1, 1), (50_021, 1, 1)] {
        grid.add_general(p, a, b);
    }
    grid.add_general(2, (1 << 54) + 1, 1);
    grid.add_general(2, 3, (1 << 70) + 1);
    for text in ["3n/2, (3n-1)/2", "3n/2, n", "-n", "3k -> 5k+6, 3k+1 -> 5k+9, 3k+2 -> halt"] {
        grid.add_piecewise(text);
    }
    grid.add_piecewise("2n -> 3n, 4n+1 -> 3n+1, 4n-1 -> 3n-1");
    let triple = |residue: i64| {
        if residue % 2 == 0 { (1, 0, 2) } else { (3, 1 + 2 * (residue / 65_535), 1) }
    };
    grid.add("modulus 65536", &|| Piecewise::new((0..65_536).map(triple)).expect("a legal rule"));
    grid.add("own 3n+7", &|| Own);
    grid.add("rule_fn of 3n+1", &|| rule_fn(|n| if n.bit(0) { n * 3 + 1 } else { n >> 1 }));
    grid.print();

    for stride in [3, 2000] {
        let starts = || 1u64 << 40..(1 << 40) + 50_000 * stride as u64;
        let steps =
            |start: u64| plain_loop(&Standard, &start, u64::MAX, Fold::Outcome).expect("it fits");
        common::compare(
            &format!("Survey::step_by({stride}), against the loop"),
            &|| starts().step_by(stride).map(steps).sum(),
            // `plain_loop` adds the parity of the last term to its count, so add 1 here too.
            &|| Survey::new(starts()).step_by(stride).map(|(_, outcome)| outcome.steps + 1).sum(),
        );
    }
}
