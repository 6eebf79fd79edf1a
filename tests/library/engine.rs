//! Tests the *engine*, which is the library's private code that runs any rule.
//!
//! Each rule here has one formula for each residue of the term, and many of the rules are random.
//! The tests compare the library with the *naive walk*, [`Arrows::walk`], which computes and stores
//! every term from the start on.
//!
//! After a rule has been used enough, the engine builds a table of *jumps*, which take several
//! steps at once. So the tests check rules both before and after heavy use. The engine has separate
//! code for *words*, which are terms that fit `i64` or `i128`, and for *huge* terms, which do not
//! fit `i128`.

use std::collections::BTreeMap;

use collatz_iter::survey::Survey;
use collatz_iter::{BigInt, End, Hailstone, Int, Overflow, Piecewise, Rule, Trajectory};
use futures::executor::block_on;
use itertools::{Either, Itertools, iproduct};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use proptest::prelude::*;

use crate::common::{any_start, seeded, two_to};
use crate::oracle::Walked;

/// The tests' own version of a rule with one branch for each residue modulo d, where d is the
/// length of the vector.
///
/// The entry r says what becomes of the term d·k + r. `Some((slope, offset))` takes that term to
/// slope·k + offset, and `None` halts. For example, `[Some((1, 0)), Some((6, 4))]` takes 2k to k
/// and 2k+1 to 6k+4, so it is the rule 3n+1.
#[derive(Clone, Debug)]
pub struct Arrows(pub Vec<Option<(i64, i64)>>);

impl Arrows {
    /// Returns the term after `n`, or `None` if the rule halts at `n`.
    pub fn next(&self, n: &BigInt) -> Option<BigInt> {
        // Dividing a huge term is slow, so the most common modulus uses a shift.
        let (k, r) = match self.0.len() {
            2 => (n >> 1, BigInt::from(n.bit(0))),
            modulus => n.div_mod_floor(&modulus.into()),
        };
        self.0[usize::try_from(r).unwrap()].map(|(slope, offset)| k * slope + offset)
    }

    /// Returns the same rule as the library's `Piecewise`, by writing it as text and parsing the
    /// text.
    pub fn rule(&self) -> Piecewise {
        let arrow = |(r, branch): (usize, &Option<(i64, i64)>)| match branch {
            Some((slope, offset)) => format!("{}k+{r} -> {slope}k{offset:+}", self.0.len()),
            None => format!("{}k+{r} -> halt", self.0.len()),
        };
        self.0.iter().enumerate().map(arrow).join(", ").parse().unwrap()
    }

    /// Follows the trajectory of `start` one step at a time, until it ends as `stops` says.
    fn walk(&self, start: &BigInt, stops: &Stops) -> Walked {
        let (mut terms, mut seen, mut term) = (Vec::new(), BTreeMap::new(), start.clone());
        let end = loop {
            let step = terms.len() as u64;
            terms.push(term.clone());
            let is_below = term.sign() == start.sign() && term.magnitude() < start.magnitude();
            let has_escaped =
                stops.max_value.as_ref().is_some_and(|max| term.magnitude() > max.magnitude());
            match (stops.until, self.next(&term), seen.insert(term.clone(), step)) {
                (Until::One, ..) if term == BigInt::ONE => break End::Reached,
                (Until::BelowStart, ..) if is_below || *start == BigInt::ONE => break End::Reached,
                (Until::One | Until::BelowStart, Some(next), _)
                    if term.is_zero() && next.is_zero() =>
                {
                    break End::Zero;
                }
                (_, None, _) => break End::Halted,
                (_, _, Some(earlier)) => break End::Cycle { length: step - earlier },
                _ if has_escaped => break End::Escaped,
                _ if step == stops.max_steps => break End::Limit,
                (_, Some(next), None) => term = next,
            }
        };
        Walked { terms, end }
    }
}

/// This makes `Arrows` a rule such as a user would write. The library cannot see its formulas, and
/// so must compute every term.
impl Rule for Arrows {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        self.next(&n.to_big()).map_or(Ok(n.clone()), T::from_big)
    }

    fn halts<T: Int>(&self, n: &T) -> bool {
        self.next(&n.to_big()).is_none()
    }
}

/// Chooses between the methods `until_one`, `until_below_start` and `until_repeat`.
#[derive(Clone, Copy, Debug)]
enum Until {
    One,
    BelowStart,
    Repeat,
}

/// The conditions that end a trajectory.
#[derive(Clone, Debug)]
struct Stops {
    until: Until,
    max_steps: u64,
    max_value: Option<BigInt>,
}

impl Stops {
    /// Returns the library's trajectory of `start` under `rule`, with these conditions.
    fn of<T: Int, R: Rule>(&self, start: T, rule: R) -> Trajectory<T, R> {
        let terms = Hailstone::with_rule(start, rule);
        let ours = match self.until {
            Until::One => terms.until_one(),
            Until::BelowStart => terms.until_below_start(),
            Until::Repeat => terms.until_repeat(),
        };
        self.max_value.iter().cloned().fold(ours.max_steps(self.max_steps), Trajectory::max_value)
    }
}

/// Generates a random rule.
///
/// A branch multiplies the term by about slope/d. Most slopes are near d, so that the terms neither
/// grow nor shrink very fast. Rules of that kind have cycles and long trajectories.
pub fn arrows() -> impl Strategy<Value = Arrows> {
    let modulus = prop::sample::select(vec![1i64, 2, 2, 2, 2, 3, 3, 4, 4, 5, 6, 8, 12, 64]);
    // A rule can have negative slopes only if `signs` is 0, and can halt only if `halts` is 0.
    (modulus, 0..4u32, 0..5u32).prop_flat_map(|(d, signs, halts)| {
        let size =
            prop_oneof![60 => 1..=2 * d + 1, 10 => Just(d), 8 => Just(3 * d), 1 => 1..1i64 << 45];
        let slope = (size, 0..3u32)
            .prop_map(move |(size, sign)| if signs + sign == 0 { -size } else { size });
        let offset = prop_oneof![40 => -9..9i64, 4 => -9000..9000i64, 1 => -(1i64 << 55)..1 << 55];
        let branch = (slope, offset, 0..d as u32)
            .prop_map(move |(slope, offset, halt)| (halts + halt > 0).then_some((slope, offset)));
        prop::collection::vec(branch, d as usize).prop_map(Arrows)
    })
}

fn until() -> impl Strategy<Value = Until> {
    prop::sample::select(vec![Until::One, Until::BelowStart, Until::Repeat])
}

/// Uses the rule so much that it builds its jump table.
fn warm(rule: &impl Rule) {
    let huge = BigInt::from(7).pow(20_000);
    for start in 0..2000 {
        let _ = Hailstone::with_rule(&huge + start, rule).until_repeat().max_steps(1).outcome();
    }
}

/// Checks that the library's trajectory agrees with `walked`, the result of the naive walk, however
/// the trajectory is read. `modulus` is the argument for the method `residues`.
fn check(rule: &impl Rule, stops: &Stops, walked: &Walked, modulus: u64) {
    let (terms, ours) = (&walked.terms, stops.of(walked.terms[0].clone(), rule));
    let context = format!("from {} bits, {stops:?}", terms[0].bits());
    let (outcome, summary) = (ours.outcome(), ours.summary());
    assert_eq!((outcome.steps, outcome.end), (walked.steps(), walked.end), "{context}");
    assert_eq!((summary.outcome, summary.odd_steps), (outcome, walked.odd_steps()), "{context}");
    assert!(block_on(ours.summary_async()) == summary, "{context}");
    assert!((summary.peak, summary.peak_step) == walked.peak(), "{context}");
    assert_eq!(block_on(ours.outcome_async()), outcome, "{context}");
    assert!(ours.clone().eq(terms.iter().cloned()), "{context}");
    assert!(ours.clone().last().as_ref() == terms.last(), "{context}");
    assert!(ours.clone().max().as_ref() == terms.iter().max(), "{context}");
    assert!(ours.clone().min().as_ref() == terms.iter().min(), "{context}");
    let stride = terms.len() / 3 + 1;
    assert!(ours.clone().step_by(stride).eq(terms.iter().step_by(stride).cloned()), "{context}");

    let residues = terms.iter().map(|term| u64::try_from(term.mod_floor(&modulus.into())).unwrap());
    let (residues, endless) =
        (residues.collect_vec(), Hailstone::with_rule(terms[0].clone(), rule));
    assert!(endless.clone().nth(terms.len() - 1).as_ref() == terms.last(), "{context}");
    assert!(endless.residues(modulus).take(terms.len()).eq(residues.clone()), "{context}");
    assert!(ours.clone().residues(modulus).eq(residues.clone()), "{context}");
    let mut rest = ours.clone().residues(modulus);
    assert_eq!(rest.nth(stride / 2), Some(residues[stride / 2]), "{context}");
    let left = &residues[stride / 2 + 1..];
    assert_eq!((rest.clone().count(), rest.clone().last()), (left.len(), left.last().copied()));
    assert!(rest.step_by(stride).eq(left.iter().step_by(stride).copied()), "{context}");
    assert!(ours.parities().eq(terms.iter().map(|term| term.bit(0))), "{context}");
}

/// Runs [`check`] with `stops`, and then with tighter limits, where an error of one would show.
///
/// The step limits are the exact number of steps, one less, and two thirds of that number. The
/// value limits are the greatest magnitude of a term, one less, and a value between that magnitude
/// and the start's.
fn check_near_the_end(
    arrows: &Arrows,
    rule: &impl Rule,
    start: &BigInt,
    stops: &Stops,
    modulus: u64,
) {
    let walked = arrows.walk(start, stops);
    check(rule, stops, &walked, modulus);
    let (steps, peak) = (walked.steps(), walked.peak().0.abs());
    let limits = [steps.saturating_sub(1), steps, steps * 2 / 3]
        .map(|max_steps| Stops { max_steps, ..stops.clone() });
    let bounds = [&peak - 1, peak.clone(), peak.sqrt() * start.abs().sqrt()]
        .map(|max| Stops { max_value: Some(max), ..stops.clone() });
    for stops in limits.iter().chain(&bounds) {
        check(rule, stops, &arrows.walk(start, stops), modulus);
    }
}

/// Generates a huge start of either sign, from 64-bit pieces called limbs. In a quarter of the
/// starts, the lower half of the bits is nearly all zeros or all ones.
fn huge_start() -> impl Strategy<Value = BigInt> {
    let limb = prop_oneof![4 => any::<u64>(), 1 => Just(0), 1 => Just(u64::MAX)];
    let size = prop::sample::select(vec![2usize, 3, 5, 20, 127, 129, 131, 270, 600]);
    let limbs = size.prop_flat_map(move |size| prop::collection::vec(limb.clone(), size));
    (limbs, any::<bool>(), 0..4u8, -2..2i8).prop_map(|(limbs, negative, form, offset)| {
        let random = limbs.iter().fold(BigInt::ONE, |n, &limb| (n << 64) + limb);
        let n = if form == 0 { (random << (64 * limbs.len())) + offset } else { random };
        if negative { -n } else { n }
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn words_end_as_the_naive_walk_does(
        arrows in arrows(), starts in prop::collection::vec(any_start(), 3), until in until(),
        max_steps in 0..400u64, modulus in 1..40u64,
    ) {
        let (rule, stops) = (arrows.rule(), Stops { until, max_steps, max_value: None });
        check_near_the_end(&arrows, &arrows, &starts[0], &stops, modulus);
        check_near_the_end(&arrows, &rule, &starts[0], &stops, modulus);
        warm(&rule);
        for start in &starts {
            check_near_the_end(&arrows, &rule, start, &stops, modulus);
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn huge_terms_end_as_the_naive_walk_does(
        arrows in arrows(), start in huge_start(), until in until(), max_steps in 0..2500u64, modulus in 1..40u64,
    ) {
        let rule = arrows.rule();
        warm(&rule);
        check_near_the_end(&arrows, &rule, &start, &Stops { until, max_steps, max_value: None }, modulus);
    }

    #[test]
    fn surveys_count_every_ending(arrows in arrows(), first in -99..99i64, max_value in 0..1i64 << 20) {
        let stops = |until| Stops { until, max_steps: 60, max_value: Some(max_value.into()) };
        let ends = |until| (first..first + 300).map(|start| arrows.walk(&start.into(), &stops(until)).end).collect_vec();
        let count = |ends: &[End], end| ends.iter().filter(|&&other| other == end).count() as u64;
        let (to_one, to_repeat) = (ends(Until::One), ends(Until::Repeat));
        for rule in [Either::Left(arrows.rule()), Either::Right(&arrows)] {
            let survey = Survey::with_rule(first..first + 300, rule).max_steps(60).max_value(max_value);
            let (cycles, histogram) = (survey.cycles(), survey.histogram());
            let (ours, kinds) = (histogram.ends, [End::Halted, End::Escaped, End::Limit]);
            prop_assert_eq!([cycles.halted, cycles.escaped, cycles.limited], kinds.map(|end| count(&to_repeat, end)));
            prop_assert_eq!([ours.halted, ours.escaped, ours.limited], kinds.map(|end| count(&to_one, end)));
            prop_assert_eq!((ours.zero, ours.total()), (count(&to_one, End::Zero), 300 - count(&to_one, End::Reached)));
            prop_assert_eq!(survey.longest().ends, ours);
            prop_assert!(survey.clone().summaries().map(|(_, summary)| summary.outcome.end).eq(to_one.clone()));
            let streamed = block_on(futures::StreamExt::collect::<Vec<_>>(survey.clone().summaries().into_stream()));
            prop_assert!(survey.clone().summaries().eq(streamed));
            prop_assert!(survey.map(|(_, outcome)| outcome.end).eq(to_one.clone()));
        }
    }
}

/// The engine changes from `i64` to `i128` at 2^56 for a user's rule, and near 2^63 for a built-in
/// rule. The rule here is 3n+7.
#[test]
fn trajectories_that_change_their_word_size_agree_with_single_steps() {
    let arrows = Arrows(vec![Some((1, 0)), Some((6, 10))]);
    let untils = [Until::One, Until::BelowStart];
    for (bits, offset, sign, until) in iproduct!([54, 56, 61, 63], -4..4, [1, -1], untils) {
        let stops = Stops { until, max_steps: 200, max_value: None };
        let walked = arrows.walk(&((two_to(bits) + offset) * sign), &stops);
        check(&arrows, &stops, &walked, 2);
        check(&arrows.rule(), &stops, &walked, 2);
    }
}

/// Under these rules, a trajectory can also reach zero, change its sign or halt.
#[test]
fn falls_below_small_starts_agree_with_single_steps() {
    let rules = [
        vec![Some((1, 0)), Some((6, 10))],
        vec![Some((1, 0)), Some((-6, -2))],
        vec![Some((1, -1)), Some((4, 1)), None],
    ];
    for arrows in rules.map(Arrows) {
        let rule = arrows.rule();
        for (start, max_steps) in iproduct!(-120..120i64, [0, 1, 3, 100]) {
            let stops = Stops { until: Until::BelowStart, max_steps, max_value: None };
            let (walked, ours) =
                (arrows.walk(&start.into(), &stops), stops.of(start, &rule).outcome());
            assert_eq!((ours.steps, ours.end), (walked.steps(), walked.end), "{start} {stops:?}");
        }
    }
}

/// A jump of a huge term takes thousands of steps by a recursion. The step limit here is high
/// enough for such a jump to finish without being cut short.
#[test]
fn long_walks_of_huge_terms_agree_with_single_steps() {
    let rules = [
        vec![Some((3, 0)), Some((3, 1))],
        vec![Some((1, 0)), Some((10, 6))],
        vec![Some((-1, 0)), Some((-3, 5))],
        vec![Some((2, 0)), Some((4, 1)), Some((4, 3))],
        vec![Some((1, 0)), Some((4, 3))],
        vec![Some((1, 0)), Some((4, -1)), Some((-5, 3)), Some((5, 9)), Some((13, 1)), Some((7, 0))],
    ];
    let starts = [BigInt::from(7).pow(7000), two_to(12_000) - 1, 1 - two_to(12_000) * 5];
    for (arrows, start) in iproduct!(rules.map(Arrows), starts) {
        let stops = Stops { until: Until::Repeat, max_steps: 19_000, max_value: None };
        check(&arrows.rule(), &stops, &arrows.walk(&start, &stops), 12);
    }
}

#[test]
fn cycles_of_huge_terms_and_terms_that_hover_are_exact() {
    // The terms of these rules stay near one size. The rules are:
    // - n → -n;
    // - the cycle 3k → 3k+1 → 3k+2 → 3k;
    // - n → n + 2;
    // - halve an even term and double an odd term.
    let rules = [
        vec![Some((-1, 0))],
        vec![Some((3, 1)), Some((3, 2)), Some((3, 0))],
        vec![Some((1, 2))],
        vec![Some((1, 0)), Some((4, 2))],
    ];
    let starts = [BigInt::from(7).pow(60) << 3u8, BigInt::from(7).pow(3500) << 200u8];
    for (arrows, start) in iproduct!(rules.map(Arrows), starts) {
        let (rule, stops) =
            (arrows.rule(), Stops { until: Until::Repeat, max_steps: 600, max_value: None });
        warm(&rule);
        check_near_the_end(&arrows, &rule, &start, &stops, 6);
    }
}

#[test]
fn a_rule_that_explodes_is_followed_little_further_than_it_is_asked() {
    /// The rule n → n². It panics if it is asked to square a term of 2^17 bits or more.
    struct Squaring;

    impl Rule for Squaring {
        fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
            assert!(n.to_big().bits() < 1 << 17, "looked too far ahead");
            T::from_big(n.to_big().pow(2))
        }
    }

    let terms = Hailstone::with_rule(BigInt::from(2), Squaring).until_one();
    // The 12th term is 2^2048, which has 2049 bits.
    assert_eq!(terms.take(12).map(|term| term.bits()).last(), Some(2049));
}

#[test]
fn a_short_limit_or_an_early_cycle_costs_few_steps() {
    /// A rule that counts the calls to `step`, and passes each call on to the `Piecewise`.
    struct Counted(Piecewise, std::cell::Cell<u64>);

    impl Rule for Counted {
        fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
            self.1.update(|steps| steps + 1);
            self.0.step(n)
        }
    }

    let steps_taken = |text: &str, start: BigInt, limit| {
        let rule = Counted(text.parse().unwrap(), 0.into());
        let _ = Hailstone::with_rule(start, &rule).until_one().max_steps(limit).summary();
        rule.1.get()
    };
    assert!(steps_taken("n/2, 5n+1", 7.into(), 3) <= 6);
    // This start becomes odd after two steps, and the rule leaves an odd term unchanged.
    assert!(steps_taken("3n/2, n", two_to(200) + 4, 1_000_000_000) < 20);
}

/// The rule takes 2^100000 to 3^100000 in 100,000 steps, and then stays there. The trajectory
/// enters that cycle in the middle of one long jump.
#[test]
fn a_long_way_to_a_huge_fixed_point_is_jumped() {
    let rule: Piecewise = "3n/2, n".parse().unwrap();
    let terms = Hailstone::with_rule(two_to(100_000), &rule).until_one().max_steps(1_000_000_000);
    let summary = terms.summary();
    assert_eq!((summary.outcome.steps, summary.outcome.end), (100_001, End::Cycle { length: 1 }));
    assert!((summary.peak, summary.peak_step) == (BigInt::from(3).pow(100_000), 100_000));
}

/// Under these rules many trajectories pass through 0, or halt there.
#[test]
fn zero_is_an_ordinary_term_unless_the_rule_takes_it_to_zero() {
    let rules = [
        vec![Some((1, 1))],
        vec![Some((1, -2))],
        vec![Some((1, 1)), Some((6, 6))],
        vec![Some((1, 3)), Some((1, 0))],
        vec![None, Some((1, 0))],
        vec![Some((1, 0)), Some((1, 0))],
    ];
    for arrows in rules.map(Arrows) {
        let rule = arrows.rule();
        for until in [Until::One, Until::BelowStart] {
            let stops = Stops { until, max_steps: 200, max_value: None };
            for start in (-9..9).map(BigInt::from).chain([two_to(20), -two_to(130)]) {
                let walked = arrows.walk(&start, &stops);
                check(&rule, &stops, &walked, 3);
                check(&arrows, &stops, &walked, 3);
            }
        }
    }
}
