//! Simulates Antihydra, a six-state Turing machine, by computing the sequence that decides whether
//! it halts.
//!
//! The sequence begins at 8, and each term n is followed by floor(3n/2): 8, 12, 18, 27, 40 and so
//! on. A counter begins at 0. It gains 2 for each even term and loses 1 for each odd term. The
//! machine halts if the counter ever falls below zero.
//!
//! With the command-line argument k, the program takes 2^k steps. The default for k is 20.

use std::error::Error;

use collatz_iter::{Hailstone, Piecewise};

fn main() -> Result<(), Box<dyn Error>> {
    let bits = std::env::args().nth(1).map_or(Ok(20), |bits| bits.parse())?;
    let steps = 1usize.checked_shl(bits).ok_or("too many steps")?;

    let rule: Piecewise = "floor(3n/2)".parse()?;
    let mut parities = Hailstone::with_rule(8, rule).parities().take(steps);
    let count = |counter: u64, odd| if odd { counter.checked_sub(1) } else { Some(counter + 2) };
    match parities.try_fold(0, count) {
        Some(counter) => println!("after 2^{bits} steps the counter is {counter}"),
        None => println!("it halts"),
    }
    Ok(())
}
