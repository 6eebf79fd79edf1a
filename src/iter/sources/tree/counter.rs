//! Counts the levels of a tree that is limited only by depth, in little memory.
//!
//! The counter stores the nodes of one level. To count a deeper level, it searches depth first from
//! those nodes.
//!
//! - Under 3n+1, the search stops many levels before the wanted one, because [`SubtreeCounter`] can
//!   count a node's descendants without visiting most of them.
//! - Under other rules, the search reaches every node of the level. If the level is small enough,
//!   it becomes the stored level. A narrow tree is therefore counted breadth first, and each of its
//!   nodes is found only once.
//!
//! Only [`Predecessors`] is generic over the rule. The rest is compiled once, in this library.

use alloc::vec::Vec;
use core::mem;

use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::engine::BROKEN_RULE;
use crate::kernels::tree::{Counted, SubtreeCounter};
use crate::rules::{KNOWN_CYCLES, ReversibleRule};

/// A level is stored only if its values take no more memory than this. Two levels are in memory at
/// once. The section `memory` of the benchmark `tree` shows the resulting peak.
const MAX_LEVEL_BYTES: u64 = 12 << 20;

pub const TOO_MANY_NODES: &str = "the tree has too many nodes to count; limit it with `max_depth`";

/// A [`ReversibleRule`] in a form that can be used as a trait object.
pub trait Predecessors {
    /// Calls `visit` with each number that steps to `node`.
    fn for_each_predecessor(&self, node: &Wide, visit: &mut dyn FnMut(Wide));
}

impl<R: ReversibleRule> Predecessors for R {
    fn for_each_predecessor(&self, node: &Wide, visit: &mut dyn FnMut(Wide)) {
        let mut visited = 0;
        let widened;
        let big = match node {
            Wide::Big(big) => big,
            Wide::Small(small) => {
                let mut predecessors = self.predecessors(small);
                loop {
                    match predecessors.next() {
                        Some(Ok(predecessor)) => visit(Wide::Small(predecessor)),
                        Some(Err(_)) => break,
                        None => return,
                    }
                    visited += 1;
                }
                widened = (*small).into();
                &widened
            }
        };
        // The order is the same for every type, so this goes on where `i128` overflowed.
        for predecessor in self.predecessors(big) {
            if visited > 0 {
                visited -= 1;
            } else {
                visit(predecessor.expect(BROKEN_RULE).into());
            }
        }
    }
}

/// Counts the levels beyond a given one. Every call must be given the same rule.
#[derive(Clone)]
pub struct LevelCounter {
    stored: StoredLevel,
    /// The depth of the level that was counted last, which is at least that of `stored`.
    depth: usize,
    max_depth: usize,
    /// An empty buffer for the next level, so that a narrow tree does not allocate at every level.
    spare: Vec<Wide>,
    /// This is present if the rule is 3n+1.
    subtrees: Option<SubtreeCounter>,
}

/// What was found on the way from one depth to a greater one.
#[derive(Default)]
struct Counts {
    /// The nodes at the greater depth.
    width: u64,
    /// The nodes beyond the smaller depth, up to and including the greater one.
    total: u64,
}

impl LevelCounter {
    /// Starts after `level`, which holds all the nodes at `depth` in the tree of `root`. If the
    /// rule is 3n+1, `counting` says how it counts its steps.
    pub fn new(
        root: Wide,
        level: Vec<Wide>,
        depth: usize,
        max_depth: usize,
        counting: Option<Counting>,
    ) -> Self {
        let stored = StoredLevel { root, nodes: level, depth };
        let subtrees = counting.map(|counting| SubtreeCounter::new(counting, Counted::LastLevel));
        Self { stored, depth, max_depth, spare: Vec::new(), subtrees }
    }

    /// Skips `n` levels and counts the next one. Returns `None` if the tree ends before that level.
    pub fn nth_width(&mut self, rule: &dyn Predecessors, n: usize) -> Option<u64> {
        let mut width = 0;
        if n < self.max_depth - self.depth {
            let target = self.depth + n + 1;
            width = match &mut self.subtrees {
                Some(subtrees) => self.stored.count_by_residues(rule, subtrees, target),
                None => self.advance_to(rule, target).width,
            };
            self.depth = target;
        }
        if width == 0 {
            self.depth = self.max_depth;
            return None;
        }
        Some(width)
    }

    /// The number of nodes on all the later levels. Do not call this after `nth_width`.
    pub fn count_nodes(mut self, rule: &dyn Predecessors) -> u64 {
        match &self.subtrees {
            Some(_) if self.depth == self.max_depth => 0,
            Some(subtrees) => {
                let mut subtrees = SubtreeCounter::new(subtrees.counting, Counted::AllLevels);
                self.stored.count_by_residues(rule, &mut subtrees, self.max_depth)
            }
            None => self.advance_to(rule, self.max_depth).total,
        }
    }

    /// Visits the nodes up to the depth `target`. It goes one level at a time while the levels can
    /// be stored, and then covers the rest in a single search.
    fn advance_to(&mut self, rule: &dyn Predecessors, target: usize) -> Counts {
        let mut counts = Counts::default();
        while self.depth < target {
            let is_stored = self.stored.depth == self.depth;
            let found = self.search_to(rule, if is_stored { self.depth + 1 } else { target });
            counts = Counts { width: found.width, total: counts.total + found.total };
            if found.width == 0 {
                break;
            }
        }
        counts
    }

    /// Visits the nodes up to the depth `target` in one search, and stores that level if it is
    /// small.
    fn search_to(&mut self, rule: &dyn Predecessors, target: usize) -> Counts {
        let mut counts = Counts::default();
        let mut bytes = 0;
        self.stored.search(rule, |node, depth| {
            counts.total += u64::from(depth > self.depth);
            if depth < target {
                return Some(node);
            }
            counts.width += 1;
            if bytes <= MAX_LEVEL_BYTES {
                bytes += size_of::<Wide>() as u64 + node.bits() / 8;
                self.spare.push(node);
            }
            None
        });
        if bytes <= MAX_LEVEL_BYTES {
            mem::swap(&mut self.stored.nodes, &mut self.spare);
            self.stored.depth = target;
        }
        self.spare.clear();
        self.depth = target;
        counts
    }
}

/// All the nodes at one depth of the tree of `root`.
#[derive(Clone)]
struct StoredLevel {
    root: Wide,
    nodes: Vec<Wide>,
    depth: usize,
}

impl StoredLevel {
    /// Searches depth first beyond this level. `visit` is given each node and its depth, and
    /// returns the node if the search should go on to the node's children.
    fn search(&self, rule: &dyn Predecessors, mut visit: impl FnMut(Wide, usize) -> Option<Wide>) {
        let mut expand = |parent: &Wide, depth: usize, stack: &mut Vec<(Wide, usize)>| {
            rule.for_each_predecessor(parent, &mut |child| {
                // A number has only one successor, so only the root can be found twice.
                if child != self.root
                    && let Some(child) = visit(child, depth + 1)
                {
                    stack.push((child, depth + 1));
                }
            });
        };
        let mut stack = Vec::new();
        for node in &self.nodes {
            expand(node, self.depth, &mut stack);
            while let Some((node, depth)) = stack.pop() {
                expand(&node, depth, &mut stack);
            }
        }
    }

    /// Under 3n+1, counts the nodes beyond this level, up to the greater depth `target`.
    /// `subtrees.counted` says whether the levels before `target` are included.
    fn count_by_residues(
        &self,
        rule: &dyn Predecessors,
        subtrees: &mut SubtreeCounter,
        target: usize,
    ) -> u64 {
        let mut nodes = 0u64;
        self.search(rule, |node, depth| {
            // The root is a descendant of any node on a cycle, so `SubtreeCounter` would count the
            // root again.
            let may_use_residues = depth == target || !is_on_a_cycle(&node);
            if may_use_residues && let Some(count) = subtrees.count(&node, target - depth) {
                nodes = nodes.checked_add(count).expect(TOO_MANY_NODES);
                return None;
            }
            if subtrees.counted == Counted::AllLevels {
                nodes = nodes.checked_add(1).expect(TOO_MANY_NODES);
            }
            Some(node)
        });
        nodes
    }
}

/// Whether `node` is on a known cycle of 3n+1. Any other cycle would be far longer than the depth
/// to which a tree can be counted, as `docs/algorithms.md` explains.
fn is_on_a_cycle(node: &Wide) -> bool {
    let Wide::Small(node) = *node else { return false };
    i64::try_from(node).is_ok_and(|node| KNOWN_CYCLES.iter().any(|cycle| cycle.contains(&node)))
}
