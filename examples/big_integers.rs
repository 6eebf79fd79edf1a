//! Shows what happens when a term overflows, and then computes the trajectory of a 100,000-bit
//! number.
//!
//! Big integers use the same iterators as primitive integers. If the first term has b bits, taking
//! one step at a time costs time proportional to b². Methods such as `summary` and `step_by` take
//! many steps at once, so their time grows more slowly than that.

use collatz_iter::{BigUint, Hailstone};

fn main() {
    // A term that does not fit its type never wraps around. `checked` reports it as an error.
    if let Some(overflow) = Hailstone::new(u64::MAX).checked().find_map(Result::err) {
        println!("from {}, {overflow}", u64::MAX);
    }
    if let Some(term) = Hailstone::new(BigUint::from(u64::MAX)).nth(1) {
        println!("as a BigUint it is {term}");
    }

    let trajectory = Hailstone::new((BigUint::ONE << 100_000u32) - 1u8).until_one();
    let summary = trajectory.summary();
    println!(
        "2^100000-1 reaches 1 in {} steps, {} of them odd",
        summary.outcome.steps, summary.odd_steps
    );
    println!("its peak has {} bits", summary.peak.bits());

    for (index, term) in trajectory.step_by(250_000).enumerate() {
        println!("after {:7} steps: {:6} bits", index * 250_000, term.bits());
    }
}
