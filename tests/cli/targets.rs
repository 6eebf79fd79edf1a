//! Tests `--until` with numbers, which `sequence`, `steps` and `range` accept.

use collatz_iter::{BigInt, Hailstone};

use crate::shell::collatz;

#[test]
fn steps_to_other_terms_agree_with_the_oeis() {
    // These are terms of A344276 and A374192.
    assert_eq!(collatz("steps 5 -b 3 --until 3").ok(), "5: 9\n");
    let rule = "2k->k,6k+3->18k+10,else:k+1";
    assert_eq!(collatz(&format!("steps 15 --until 1,10 --rule {rule}")).ok(), "15: 7\n");
}

#[test]
fn a_trajectory_ends_at_its_first_target_or_else_as_usual() {
    assert_eq!(collatz("sequence 3 --until 8,5").ok(), "3\n10\n5\n");
    assert_eq!(collatz("sequence 1 --until 2").ok(), "1\n4\n2\n");
    assert_eq!(collatz("sequence 0 --until 2").ok(), "0\n");
    assert_eq!(collatz("steps -9 --until -1,-5").ok(), "-9: 11\n");
    assert_eq!(collatz("steps 7 --until 17 --peak").ok(), "7: 4 (2 odd), peak 34 at step 3\n");
    assert_eq!(collatz("steps 7 -a 5 --until 18 --max-steps 1e18").ok(), "7: 2\n");
    let range = collatz("range 0 5 --until 5 --max-steps 4 --format csv");
    assert!(range.err.contains("4 starts did not reach the target"), "{range:?}");
    let rows = "0,0,zero,\n1,3,cycle,3\n2,3,cycle,3\n3,2,reached,\n4,3,cycle,3\n5,0,reached,\n";
    assert!(range.ok().ends_with(rows));
}

#[test]
fn a_huge_start_skips_no_target() {
    let terms = Hailstone::new((BigInt::from(1) << 2100) - 1).until_repeat().collect::<Vec<_>>();
    for position in [0, 1, 9999].into_iter().chain(terms.len() - 7..terms.len() - 1) {
        let line = collatz(&format!("steps 2^2100-1 --until {}", terms[position])).ok();
        assert_eq!(line, format!("2^2100-1: {position}\n"));
    }
}

#[test]
fn commas_that_could_group_digits_are_refused() {
    collatz("steps 7 --until 1,100").fails(2, "1100 for one number, or '1, 100' for several");
    assert_eq!(collatz("steps 4000 --until 1,000").ok(), "4000: 2\n");
    collatz("steps 7 --until never").fails(2, "numbers such as");
    collatz("steps 7 --until 3,").fails(2, "--until");
}
