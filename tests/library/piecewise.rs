//! Reading, writing and reversing rules by residues.

use collatz_iter::{
    BigInt, Hailstone, Int, Piecewise, ReverseTree, ReversibleRule, Rule, Shortcut, Standard,
};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::{any_start, for_each_type, seeded};
use crate::engine::{Arrows, arrows};

fn rule(text: &str) -> Piecewise {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn check_step<T: Int>(n: &BigInt, arrows: &Arrows, rule: &Piecewise) {
    let Ok(narrow) = T::from_big(n.clone()) else { return };
    assert_eq!(
        (rule.step(&narrow), rule.halts(&narrow)),
        (arrows.step(&narrow), arrows.halts(&narrow))
    );
    let wide = rule.predecessors(n).map(|before| T::from_big(before.unwrap()));
    assert_eq!(rule.predecessors(&narrow).collect_vec(), wide.collect_vec());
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
    ];
    assert!(spellings.map(rule).iter().all_equal());
    assert_eq!(Piecewise::new([(-2, 0, -4), (3, 1, 2)]), Ok(rule(spellings[0])));
    assert_ne!(rule("n, n/2*2+2"), rule("halt, n+2"));
    assert_eq!(format!("{:?}", rule("2k -> -k, 2k+1 -> HALT")), "Piecewise(-n/2, halt)");
}

#[test]
fn each_fault_is_named() {
    let faults = [
        ("", "no branch"),
        ("n/2,, 3n+1", "is missing"),
        ("n/2, 7", "1 mod 2 is constant"),
        ("4k -> k, 2k+1 -> k", "no branch covers 2 mod 4; add one, such as `4n+2 -> halt`"),
        ("2k -> k, 3k+1 -> k", "two branches cover 4 mod 6"),
        ("2k -> k, 2k+1 -> k/2", "1 mod 2 is (n-1)/4, which is no integer at n = 3"),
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
    ];
    for (text, cause) in faults {
        let error = text.parse::<Piecewise>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    assert!(
        "(".repeat(99_999).parse::<Piecewise>().unwrap_err().to_string().contains("too deeply")
    );
    assert!(Piecewise::new([(1, 0, 0)]).unwrap_err().to_string().contains("0 mod 1 divides by 0"));
    assert!(Piecewise::new(std::iter::repeat((1, 0, 1))).is_err());
}

#[test]
fn the_greatest_modulus_and_coefficients_are_legal() {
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
