//! Tests that `Piecewise` rules are parsed, displayed, applied and reversed correctly.
//!
//! A `Piecewise` rule has one formula, called a *branch*, for each residue class of the term. To
//! reverse a rule is to find the *predecessors* of a term, which are the numbers that step to it.
//! Some tests compare a rule with [`Arrows`], the tests' own simple version of such a rule.

use collatz_iter::{
    BigInt, Hailstone, Int, Piecewise, ReverseTree, ReversibleRule, Rule, Shortcut, Standard,
};
use itertools::Itertools;
use num_integer::Integer;
use proptest::prelude::*;

use crate::common::{any_start, for_each_type, seeded};
use crate::engine::{Arrows, arrows};

fn rule(text: &str) -> Piecewise {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Checks one step from `n` in the type `T` against `arrows`. Also checks that the predecessors of
/// `n` in `T` agree with those in `BigInt`. Does nothing if `n` does not fit `T`.
fn check_step<T: Int>(n: &BigInt, arrows: &Arrows, rule: &Piecewise) {
    let Ok(narrow) = T::from_big(n.clone()) else { return };
    assert_eq!(
        (rule.step(&narrow), rule.halts(&narrow)),
        (arrows.step(&narrow), arrows.halts(&narrow))
    );
    let wide = rule.predecessors(n).map(|before| T::from_big(before.unwrap()));
    assert_eq!(rule.predecessors(&narrow).collect_vec(), wide.collect_vec());
}

/// A formula with floors, which the tests evaluate directly and also write as text.
#[derive(Clone, Debug)]
enum RandomFormula {
    /// a·k + b.
    Linear(i64, i64),
    /// floor(formula / divisor).
    Floor(Box<RandomFormula>, i64),
    /// first + factor·second.
    Sum(Box<RandomFormula>, i64, Box<RandomFormula>),
}

impl RandomFormula {
    fn text(&self) -> String {
        match self {
            Self::Linear(a, b) => format!("{a}k{b:+}"),
            Self::Floor(inner, divisor) => format!("floor(({})/{divisor})", inner.text()),
            Self::Sum(first, factor, second) => {
                format!("{}{factor:+}({})", first.text(), second.text())
            }
        }
    }

    fn value(&self, k: &BigInt) -> BigInt {
        match self {
            Self::Linear(a, b) => k * a + b,
            Self::Floor(inner, divisor) => inner.value(k).div_floor(&BigInt::from(*divisor)),
            Self::Sum(first, factor, second) => first.value(k) + second.value(k) * factor,
        }
    }

    /// Whether the formula stays bounded as k grows, which means that its slope is 0. A rule must
    /// not have such a branch.
    fn is_bounded(&self) -> bool {
        // The formula is a linear part plus a periodic part. At most three divisors are nested, and
        // each divides 6, so the period divides 6·6·6. The two values therefore differ only by the
        // linear part.
        self.value(&BigInt::from(6 * 6 * 6)) == self.value(&BigInt::ZERO)
    }
}

/// Generates a formula that is nested up to three levels deep, and whose slope is not 0.
fn any_formula() -> impl Strategy<Value = RandomFormula> {
    let linear = (-5i64..=5, -9i64..=9).prop_map(|(a, b)| RandomFormula::Linear(a, b));
    let formula = linear.prop_recursive(3, 8, 2, |inner| {
        let inner = inner.prop_map(Box::new);
        let divisor = prop::sample::select(vec![-3, -2, 2, 3, 6]);
        prop_oneof![
            2 => (inner.clone(), divisor).prop_map(|(inner, by)| RandomFormula::Floor(inner, by)),
            1 => (inner.clone(), -3i64..=3, inner).prop_map(|(x, by, y)| RandomFormula::Sum(x, by, y)),
        ]
    });
    formula.prop_filter("a constant branch", |formula| !formula.is_bounded())
}

/// Returns the integers from -30 to 29, which cover many residues with both signs, and then `n`.
fn terms_to_check(n: BigInt) -> impl Iterator<Item = BigInt> {
    (-30..30).map(BigInt::from).chain([n])
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn listed_floors_agree_with_direct_evaluation(
        formulas in prop::collection::vec(any_formula(), 1..5),
        n in any_start(),
    ) {
        let ours = rule(&formulas.iter().map(RandomFormula::text).join(", "));
        for n in terms_to_check(n) {
            let residue = usize::try_from(n.mod_floor(&formulas.len().into())).unwrap();
            prop_assert_eq!(ours.step(&n), Ok(formulas[residue].value(&n)));
        }
    }

    #[test]
    fn with_else_the_first_match_agrees_with_direct_evaluation(
        cases in prop::collection::vec(
            (prop::sample::select(vec![-4, -2, 2, 3, 4, 6]), -7..7, any_formula(), any::<bool>()),
            0..4,
        ),
        otherwise in any_formula(),
        n in any_start(),
    ) {
        let branches = cases.iter().map(|(modulus, member, formula, as_arrow)| match as_arrow {
            true => format!("{modulus}k{member:+} -> {}", formula.text()),
            false => format!("g({modulus}k{member:+}) = {}", formula.text()),
        });
        let ours = rule(&branches.chain([format!("else {}", otherwise.text())]).join(", "));
        for n in terms_to_check(n) {
            let matched = cases.iter().find_map(|&(modulus, member, ref formula, _)| {
                let (k, remainder) = (&n - BigInt::from(member)).div_rem(&BigInt::from(modulus));
                (remainder == BigInt::ZERO).then(|| formula.value(&k))
            });
            prop_assert_eq!(ours.step(&n), Ok(matched.unwrap_or_else(|| otherwise.value(&n))));
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_rule_steps_prints_and_reverses_as_it_was_written(arrows in arrows(), n in any_start()) {
        let ours = arrows.rule();
        for_each_type!(check_step(&n, &arrows, &ours));
        prop_assert_eq!(&rule(&ours.to_string()), &ours);

        let before = ours.predecessors(&n).map(Result::unwrap).collect_vec();
        prop_assert!(before.iter().all_unique() && before.iter().all(|m| arrows.next(m).as_ref() == Some(&n)));
        prop_assert!(arrows.next(&n).is_none_or(|next| ours.predecessors(&next).contains(&Ok(n.clone()))));
    }

    #[test]
    fn any_text_is_refused_or_parses_back(
        pieces in prop::collection::vec(prop::sample::select(vec![
            "n", "n", "k", "2", "3", "1", "0", "65536", "9223372036854775807", "99999999999999999999",
            "+", "-", "−", "*", "/", "/2", "(", ")", ",", ", ", ";", "\n", "->", "→", "halt", " ", "^", "é",
            "floor(", "ceil(", "⌊", "⌋", "f(", ")=", "else ", " if ", "even", "%", "==", "mod", ".", "otherwise",
        ]), 0..14),
    ) {
        if let Ok(ours) = pieces.concat().parse::<Piecewise>() {
            prop_assert_eq!(rule(&ours.to_string()), ours);
        }
    }
}

#[test]
fn every_spelling_of_a_map_is_the_same_rule() {
    let spellings = [
        "n/2, (3n+1)/2",
        " x / 2 ;\r\n (3 * x + 1) / 2 ;\n",
        "2k+1 => 3k+2\n2k => k",
        "2m → m, 2m−1 → 3m−1",
        "-2k -> -k, 1+4j -> 2(3j+1), 4j-1 -> 6j-1",
        "n/2, 3n/2+1/2, n/2, (6n+2)/4",
        "f(2n) = n, f(2n+1) = 3n+2",
        "T (2k) := k; T(2k-1)=3k-1",
        "f(2) -> f, f(2)+1 -> f(3)+2",
        "Col_2(2n) = n, 2k+1 -> 3k+2",
        "2k -> k, else (3n+1)/2",
        "2k -> k\nELSE -> ceil(3k/2)",
        "2k+1 -> 3k+2, else: n/2",
        "f(2n) = n, else f(n) = (3n+1)/2",
        "floor(n/2), n + floor(n/2) + 1",
        "n/2 if n is even, (3n+1)/2 if n is odd",
        "a(n) = (3n+1)/2 if n odd, n/2 if n even.",
        "x/2, if x is even; (3x+1)/2, otherwise",
        "n -> n/2 for even n; otherwise, ceiling(3n/2)",
        "n/2 if n%2==0 else (3*n+1)/2",
        "n/2 when n is divisible by 4 else n/2 if (n mod 4) is 2 else (3n+1)/2",
        "n/2 if n ≡ 0 (mod 2); (3n+1)/2 if n is congruent to −1 modulo 2",
        "C(2k) -> C(k), C(2k+1) -> C(3k+2)",
        "C(2k) --> C(k), else C((3k+1)/2)",
        "n/2 (if n is even), and (3n+1)/2 (otherwise)",
        "k(2+0k) -> k, else (3k+1)/2",
    ];
    assert!(spellings.map(rule).iter().all_equal());
    assert_eq!(Piecewise::new([(-2, 0, -4), (3, 1, 2)]), Ok(rule(spellings[0])));
    assert_ne!(rule("n, n/2*2+2"), rule("halt, n+2"));
    assert_eq!(format!("{:?}", rule("2k -> -k, 2k+1 -> HALT")), "Piecewise(-n/2, halt)");
}

#[test]
fn conditions_may_have_any_modulus() {
    let terms = |text, start| Hailstone::with_rule(start, rule(text)).until_one().collect_vec();
    let thirds = "n/3 if n ≡ 0 (mod 3); 4n+2 if n ≡ 1 (mod 3); 4n+1 if n mod 3 = 2";
    assert_eq!(terms(thirds, 4), [4, 18, 6, 2, 9, 3, 1]);
    assert_eq!(terms("4k -> k, else k + ceiling(k/4)", 5), [5, 7, 9, 12, 3, 4, 1]);
    assert_eq!(rule("halt if n = 2 mod 3, n+1 otherwise"), rule("n+1, n+1, halt"));
}

#[test]
fn a_floor_gives_each_residue_its_own_formula() {
    let spellings = [
        "2k -> 3k, 2k+1 -> 3k+1",
        "floor(3n/2)",
        "n + Floor (n/2)",
        "f(n) = ⌊3n/2⌋",
        "2n - ⌈n/2⌉",
        "-ceil(-3n/2)",
        "floor(floor(9n/2)/3)",
        "floor(n/2) + floor(3/2)n",
        "else 3floor(n/2) + n - 2⌊n/2⌋",
    ];
    for text in spellings {
        assert_eq!(rule(text).to_string(), "3n/2, (3n-1)/2", "{text}");
    }
    assert_eq!(rule("floor(3n/2)").step(&-3), Ok(-5));
    assert_eq!(rule("2k -> floor(k/2), 2k+1 -> halt").to_string(), "n/4, halt, (n-2)/4, halt");
    assert_eq!(rule("floor(n/65536)").modulus(), 1 << 16);
}

#[test]
fn with_else_the_first_branch_that_matches_applies() {
    let small_primes = rule("2k -> k, 3k -> k, else 5k+1");
    assert_eq!(small_primes, rule("n/2, 5n+1, n/2, n/3, n/2, 5n+1"));
    assert!(Hailstone::with_rule(7, small_primes).until_one().eq([7, 36, 18, 9, 3, 1]));
    assert_eq!(rule("3k -> k, 2k -> k, else halt"), rule("n/3, halt, n/2, n/3, n/2, halt"));
    // A formula needs to be an integer only where it applies.
    assert_eq!(rule("2k -> k, 3k -> (k+1)/2, else n").step(&9), Ok(2));
}

#[test]
fn each_fault_is_named() {
    let faults = [
        ("", "no branch"),
        ("n/2,, 3n+1", "is missing"),
        ("n/2, 7", "1 mod 2 is constant"),
        ("4k -> k, 2k+1 -> k", "no branch covers 2 mod 4; add one, such as `4n+2 -> halt`"),
        ("2k -> k, 3k+1 -> k", "two branches cover 4 mod 6"),
        ("2k -> k, 2k+1 -> k/2", "1 mod 2 is (n-1)/4, which is not an integer at n = 3"),
        ("n/2, 2k+1 -> k", "has no arrow"),
        ("0 -> halt", "residue class"),
        ("2k -> n", "two different letters"),
        ("n*n", "not linear"),
        ("1/n", "not linear"),
        ("n^2", "linear formula"),
        ("n/0", "divides by 0"),
        ("(n", "has no `)`"),
        ("n)", "has no `(`"),
        ("65537k -> k", "above 65536"),
        ("256k -> k, 257k+1 -> k", "above 65536"),
        ("9223372036854775808n", "64 bits"),
        ("floor n/2", "need parentheses"),
        ("floor(n/2", "has no `)`"),
        ("⌊n/2)", "has no `⌋`"),
        ("floor()", "is missing"),
        ("sqrt(n)", "`sqrt` is not expected"),
        ("floors(n)", "`floors` is not expected"),
        ("3k -> k, else 2k - (k % 3)", "`%` is not expected"),
        ("(n^2", "`^` is not expected"),
        ("floor(2.5n)", "`2.5` has a decimal point; write `5n/2`"),
        ("A(4n,m) -> A(9n+11,m-3), A(4n+1,m) -> halt", "a rule has one variable"),
        ("A(2k) -> B(k), A(2k+1) -> halt", "another name, `B`"),
        ("C(2k) -> C(k), C(2k+1) -> Halt(k)", "`Halt` is not expected"),
        ("n/2 if n is prime, else n+1", "`prime` is not expected in its condition"),
        ("n/2 if 3n mod 2 = 0, else n+1", "`n` is not expected in its condition"),
        ("n/2 if n % 2, else n+1", "incomplete, since it has no `=`"),
        ("n+1 if (n-1) % 3, else 2n", "its condition has no `=`"),
        ("n+1 if n 1 mod 3, else 2n", "its condition has no `=`"),
        (
            "5x+1, x/2",
            "wrong order, since the first is for even terms and the second for odd terms; write `x/2, 5x+1`",
        ),
        ("3x-1 (x odd), x/2 (x even)", "put `if` before a condition"),
        ("3x-1 (x is odd), x/2 (x is even)", "put `if` before a condition"),
        ("n/2 if n % 2 != 1, else n+1", "`!` is not expected"),
        ("n+1 if n % 2 == -1, else n", "never -1"),
        ("n if n ≡ 0 mod 0", "must be positive"),
        ("n/2 if k is even, else n+1", "two different letters, `n` and `k`"),
        ("n/2 if n%2==0 else (3n+1 if n%4==1 else 3n-1)", "`if` is not expected"),
        ("C(2k) -> C(3k), C(2k+1) -> C(1)", "is constant"),
        ("if n is even, n/2", "must follow its formula"),
        ("2k -> k if k is even, else n", "takes no residue class"),
        ("n/2 if n is even, 3n+1", "give every branch a condition"),
        ("n floor(n/2)", "not linear"),
        ("n/floor(1/2)", "divides by 0"),
        ("n - 2floor(n/2)", "is constant"),
        ("floor(n/2)/2", "is n/4 for 0 mod 2, which is not an integer at n = 2"),
        ("floor(n/65537)", "rounding in the branch for 0 mod 1 needs a modulus above 65536"),
        ("floor(170141183460469231731687303715884105727n/2)", "64 bits"),
        ("floor(k/2) -> k", "residue class"),
        ("2n = n", "such as `f(2n+1)`"),
        ("f(1) = 1", "residue class"),
        ("f(2n) = n, g(2n+1) = n", "another name"),
        ("f(2n) = n, f(3n) = n", "two branches cover 0 mod 6"),
        ("f(2n) = n, 3n+1", "has no arrow or `=`"),
        ("n/2, else 3n+1", "give every branch a condition"),
        ("else n, 2k -> k", "must be the last"),
        ("2k -> k else 3k+1", "put a comma before it"),
        ("2k -> k, else 2k+1 -> k", "takes no residue class"),
        ("2k -> k, else", "is missing"),
        ("2k -> k, else 1", "the `else` branch is constant"),
        ("2k -> k, else n/2", "the `else` branch is n/2, which is not an integer at n = 1"),
    ];
    for (text, cause) in faults {
        let error = text.parse::<Piecewise>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
        assert_eq!(rule(error.rsplit('`').nth(1).unwrap()), rule("n/2, 3n+1"));
    }
    let many_roundings = "floor(n/65536)+".repeat(8000) + "n";
    assert!(many_roundings.parse::<Piecewise>().unwrap_err().to_string().contains("1048576"));
    for opening in ["(", "floor(", "⌈"] {
        let error = opening.repeat(99_999).parse::<Piecewise>().unwrap_err();
        assert!(error.to_string().contains("too deeply"));
    }
    assert!(Piecewise::new([(1, 0, 0)]).unwrap_err().to_string().contains("0 mod 1 divides by 0"));
    assert!(Piecewise::new(std::iter::repeat((1, 0, 1))).is_err());
}

#[test]
fn the_greatest_modulus_and_coefficients_are_legal() {
    // The branch for r takes 2^16·k + r to (r % 5 + 1)·k. So k = 9 and r = 7 give 3·9 = 27.
    let finest =
        Piecewise::new((0..1 << 16).map(|r| (r % 5 + 1, -r * (r % 5 + 1), 1 << 16))).unwrap();
    assert_eq!((finest.modulus(), finest.step(&(9 << 16 | 7))), (1 << 16, Ok(27)));
    let extreme = Piecewise::new([(i64::MIN, i64::MIN, 1), (i64::MAX, i64::MAX, 2)]).unwrap();
    assert_eq!(rule(&extreme.to_string()), extreme);
    assert_eq!(extreme.step(&-3i128), Ok(-i128::from(i64::MAX)));
}

#[test]
fn a_rule_that_is_3n_plus_1_has_the_same_tree_and_a_halting_root_closes_no_cycle() {
    let (standard, shortcut) = (rule("n/2, 3n+1"), rule("n/2, (3n+1)/2"));
    assert!(
        ReverseTree::with_rule(1, &standard)
            .take(99)
            .eq(ReverseTree::with_rule(1, Standard).take(99))
    );
    assert!(
        ReverseTree::with_rule(1, &shortcut)
            .take(99)
            .eq(ReverseTree::with_rule(1, Shortcut).take(99))
    );
    assert_eq!(Hailstone::with_rule(27, &shortcut).until_one().count(), 71);
    assert!(ReverseTree::with_rule(3, rule("n/2, halt")).take(4).all(|node| !node.closes_cycle));
}
