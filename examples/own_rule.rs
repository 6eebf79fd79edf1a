//! Implements the trait `Rule` for a rule of your own. The built-in type `Piecewise` cannot express
//! this rule, because its formulas are not linear.
//!
//! Pickover's juggler map takes an even n to floor(√n), and an odd n to floor(n·√n).

use collatz_iter::{Hailstone, Int, Overflow, Rule};
use itertools::Itertools;

#[derive(Clone)]
struct Juggler;

impl Rule for Juggler {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        if self.halts(n) {
            return Ok(n.clone());
        }
        let exponent = if n.residue(2) == 0 { 1 } else { 3 };
        T::from_big(n.to_big().pow(exponent).sqrt())
    }

    /// The trajectory halts at a negative term, because a negative number has no square root.
    fn halts<T: Int>(&self, n: &T) -> bool {
        n.to_big() < 0.into()
    }
}

fn main() {
    println!("{}", Hailstone::with_rule(9u8, Juggler).until_one().format(" → "));

    // The trajectory of 173 has terms that do not fit `u8`, so `summary` continues in a wider type.
    let summary = Hailstone::with_rule(173u8, Juggler).until_one().summary();
    println!("173 takes {} steps, and peaks at {}", summary.outcome.steps, summary.peak);

    println!("-9 ends as {:?}", Hailstone::with_rule(-9, Juggler).until_one().outcome().end);
}
