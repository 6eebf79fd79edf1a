//! The plain walk, against which the unit tests compare the fast paths, and random rules for it.

use proptest::prelude::*;

use super::{End, Outcome, Stops, Target};
use crate::integers::Wide;
use crate::kernels::engine::{Branch, Map};

/// Generates rules that take d·k + r to slope·k + offset, or halt there. The slopes are small, so
/// that the terms of most rules fall.
pub fn any_branches() -> impl Strategy<Value = Vec<Option<Branch>>> {
    prop::sample::select(vec![2i64, 2, 2, 3, 4, 6]).prop_flat_map(|modulus| {
        let branch = |residue: i64| {
            let slope = prop_oneof![4 => Just(1), 4 => 1..=modulus + 1, 1 => -modulus - 1..0];
            let offset = prop_oneof![2 => Just(0), 8 => -9..9i64, 1 => -900..900i64];
            let formula = (slope, offset).prop_map(move |(slope, offset)| {
                Branch::new(slope, offset * modulus - slope * residue, modulus as u64)
            });
            prop::option::weighted(0.95, formula)
        };
        (0..modulus).map(branch).collect::<Vec<_>>()
    })
}

/// Returns the outcome and all the terms, by single steps. Returns `None` if a term does not fit
/// `i128`.
pub fn plain_walk(map: &Map, start: i128, stops: &Stops) -> Option<(Outcome, Vec<i128>)> {
    let (mut terms, mut term) = (Vec::new(), start);
    let mut has_residue = [false; 4093];
    let max_value = stops.max_value.as_ref().map_or(u128::MAX, Wide::saturating_magnitude);
    let stays_at_zero = map.branches[0].is_some_and(|branch| branch.addend == 0);
    loop {
        let steps = terms.len() as u64;
        // A term with a new residue is new. That spares most terms the search, which makes the
        // tests much quicker.
        let may_repeat = std::mem::replace(&mut has_residue[term as usize % 4093], true);
        let earlier = may_repeat.then(|| terms.iter().position(|&it| it == term)).flatten();
        terms.push(term);
        let is_below_start = start == 1
            || (1..start).contains(&term)
            || (start.saturating_add(1)..0).contains(&term);
        let end = match (term, earlier) {
            (0, _) if stops.target != Target::Repeat && stays_at_zero => End::Zero,
            _ if stops.target == Target::BelowStart && is_below_start => End::Reached,
            (1, _) if stops.target == Target::One => End::Reached,
            _ if map.halts(&term) => End::Halted,
            (_, Some(earlier)) => End::Cycle { length: steps - earlier as u64 },
            _ if term.unsigned_abs() > max_value => End::Escaped,
            _ if steps == stops.max_steps => End::Limit,
            _ => {
                term = map.step(&term).ok()?;
                continue;
            }
        };
        return Some((Outcome { steps, end }, terms));
    }
}
