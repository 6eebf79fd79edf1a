//! Simulates Bigfoot, a Turing machine with three states and three symbols (Ligocki, "BB(3, 3) is
//! Hard", 2023).
//!
//! The machine has two counters, a and b, and a carry c from 2 to 5. Each step replaces b by
//! 8·⌊b/6⌋ + c, plus an addend. The remainder of b by 6 decides that addend, the next c, and a
//! change to a. The machine halts if a ever falls below zero.
//!
//! The number n = 4b + c - 2 holds both b and c, and its remainder by 24 gives both c and b mod 6.
//! So n follows a piecewise rule, and its residues give every change to a.
//!
//! The command-line argument is the number of steps. The default is a million.

use std::error::Error;

use collatz_iter::{Hailstone, Piecewise};

/// For each remainder of b by 6: the change to a, the addend, and the next c.
const ROWS: [(i64, i64, i64); 6] =
    [(0, -1, 2), (1, -1, 3), (-1, 3, 2), (0, 1, 5), (1, 3, 2), (0, 5, 3)];

/// Returns the formula (4n + addend)/3 for the terms n = 24k + `residue`.
fn branch(residue: i64) -> (i64, i64, i64) {
    let ((_, addend, next_c), c) = (ROWS[residue as usize / 4], residue % 4 + 2);
    // The next term is 32k plus this number.
    let rest = 4 * (c + addend) + next_c - 2;
    (4, 3 * rest - 4 * residue, 3)
}

fn main() -> Result<(), Box<dyn Error>> {
    let steps = std::env::args().nth(1).map_or(Ok(1_000_000), |steps| steps.parse())?;

    // The machine begins with a = 2, b = 1 and c = 2, so n is 4.
    let rule = Piecewise::new((0..24).map(branch))?;
    let mut residues = Hailstone::with_rule(4, rule).residues(24).take(steps);
    let count = |a: u64, residue: u64| a.checked_add_signed(ROWS[residue as usize / 4].0);
    match residues.try_fold(2, count) {
        Some(a) => println!("after {steps} steps the counter a is {a}"),
        None => println!("it halts"),
    }
    Ok(())
}
