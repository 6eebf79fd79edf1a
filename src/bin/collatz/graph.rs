//! The *graph* of a range of starts. Its nodes are the terms of their trajectories, and each edge
//! leads from a term to the next term.
//!
//! No term has two next terms, so the graph falls apart into trees. The root of a tree is a term at
//! which its trajectories end, or else the term nearest zero on its cycle.

use std::collections::HashMap;
use std::iter;

use anyhow::Result;
use collatz_iter::{BigInt, End, Hailstone};

use crate::args::Bounds;
use crate::failure::bad_input;
use crate::guard::is_cut_short;
use crate::setup::{Setup, UntilTarget};

/// The limit on the nodes of a graph, or of the picture of a tree. Under 3n+1 it allows a tree of
/// depth 48. Fifteen leaves then share each pixel of the outer ring, so a deeper tree would not show
/// more detail.
pub const MAX_NODES: usize = 300_000;

/// The limit on the size of all the terms together, which is 128 MiB.
const MAX_BITS: u64 = 1 << 30;

/// One node of a graph.
pub struct Term {
    pub value: BigInt,
    /// The index of the next term, unless every trajectory ends here.
    pub next: Option<usize>,
    pub is_start: bool,
    /// Whether a limit or the guard has ended a trajectory here, and no other trajectory goes on.
    pub is_cut_short: bool,
    /// The most steps that `--max-steps` has left to any trajectory at this term.
    steps_left: Option<u64>,
}

/// The terms of some trajectories, in the order in which they were found.
#[derive(Default)]
pub struct Graph {
    pub terms: Vec<Term>,
    indices: HashMap<BigInt, usize>,
    bits: u64,
}

impl Graph {
    /// Follows every start within `bounds`. With `is_odd_only`, each edge leads from an odd term to
    /// the next odd term.
    pub fn new(bounds: &Bounds, setup: &Setup, is_odd_only: bool) -> Result<Self> {
        let mut graph = Self::default();
        for start in bounds.each_start() {
            graph.follow(start, setup, |term| !is_odd_only || term.bit(0))?;
        }
        Ok(graph)
    }

    /// Adds the terms of one trajectory for which `is_kept` is true.
    fn follow(
        &mut self,
        start: BigInt,
        setup: &Setup,
        is_kept: impl Fn(&BigInt) -> bool,
    ) -> Result<()> {
        let trajectory = setup.trajectory(start);
        let mut previous = None;
        for (step, value) in (0..).zip(trajectory.clone()).filter(|(_, value)| is_kept(value)) {
            let index = self.index_of(value)?;
            if let Some(previous) = previous.replace(index) {
                self.link(previous, index);
            }
            let term = &mut self.terms[index];
            term.is_start |= step == 0;
            // The rest is known if an earlier trajectory had the same target, and went as far.
            let steps_left = Some(setup.max_steps.map_or(u64::MAX, |limit| limit - step));
            if steps_left <= term.steps_left && setup.until != UntilTarget::BelowStart {
                return Ok(());
            }
            term.steps_left = steps_left;
        }
        let Some(last) = previous else { return Ok(()) };
        let outcome = trajectory.outcome();
        let term = &mut self.terms[last];
        term.is_cut_short |= is_cut_short(outcome.end) && term.next.is_none();
        if let End::Cycle { .. } = outcome.end {
            // The repeated term may have been left out, and then the cycle is not yet closed.
            let later = Hailstone::with_rule(term.value.clone(), &setup.rule).skip(1);
            if let Some(next) = later.take(outcome.steps as usize).find(is_kept) {
                self.link(last, self.indices[&next]);
            }
        }
        Ok(())
    }

    fn link(&mut self, from: usize, to: usize) {
        self.terms[from].next = Some(to);
        self.terms[from].is_cut_short = false;
    }

    /// Returns the index of `value`, after adding it if it is new.
    fn index_of(&mut self, value: BigInt) -> Result<usize> {
        if let Some(&index) = self.indices.get(&value) {
            return Ok(index);
        }
        let index = self.terms.len();
        self.bits += value.bits();
        if index == MAX_NODES || self.bits > MAX_BITS {
            return Err(bad_input!(
                "the graph has more than {MAX_NODES} nodes, or its terms take more than 128 MiB; \
                 take fewer starts, or add --max-steps"
            ));
        }
        self.indices.insert(value.clone(), index);
        let steps_left = None;
        self.terms.push(Term {
            value,
            next: None,
            is_start: false,
            is_cut_short: false,
            steps_left,
        });
        Ok(index)
    }

    /// Returns the index of the root of each tree, beginning with the root nearest zero.
    pub fn roots(&self) -> Vec<usize> {
        let path = |from| iter::successors(Some(from), |&index: &usize| self.terms[index].next);
        let size = |&index: &usize| (self.terms[index].value.magnitude(), index);
        let mut roots = Vec::new();
        // Each path marks its terms, and stops at a marked term. Its own mark shows a new cycle.
        let mut marks = vec![None; self.terms.len()];
        for from in 0..self.terms.len() {
            if self.terms[from].next.is_none() {
                roots.push(from);
            }
            let met = path(from).find(|&index| {
                let is_marked = marks[index].is_some();
                marks[index].get_or_insert(from);
                is_marked
            });
            if let Some(met) = met.filter(|&met| marks[met] == Some(from)) {
                let cycle = path(met).skip(1).take_while(|&index| index != met).chain([met]);
                roots.extend(cycle.min_by_key(size));
            }
        }
        roots.sort_by_key(size);
        roots
    }
}
