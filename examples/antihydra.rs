//! Antihydra, a six-state Turing machine, halts if this counter ever falls below zero.
//!
//! The argument is the base-2 logarithm of the number of steps, by default 20.

use std::error::Error;

use collatz_iter::{Hailstone, Piecewise};

fn main() -> Result<(), Box<dyn Error>> {
    let bits: u32 = std::env::args().nth(1).map_or(Ok(20), |bits| bits.parse())?;
    let steps: usize = 1usize.checked_shl(bits).ok_or("too many steps")?;

    let rule: Piecewise = "2k -> 3k, 2k+1 -> 3k+1".parse()?;
    let mut parities = Hailstone::with_rule(8, rule).parities().take(steps);
    match parities
        .try_fold(0u64, |counter, odd| if odd { counter.checked_sub(1) } else { Some(counter + 2) })
    {
        Some(counter) => println!("after 2^{bits} steps the counter is {counter}"),
        None => println!("it halts"),
    }
    Ok(())
}
