//! Tests the starts and the cycles that belong to a `ParityVector`.

use collatz_iter::{BigInt, Hailstone, ParityVector, Shortcut};
use num_integer::Integer;
use proptest::prelude::*;

use crate::common::seeded;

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
