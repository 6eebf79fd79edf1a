//! Counts the nodes of a reverse tree, using little memory. The tree must have no limit other than
//! `max_depth`.
//!
//! The children of a node are its *predecessors*: the numbers that the rule takes to that node in
//! one step. A *level* is all the nodes at one depth, and its *width* is the number of those nodes.
//! The counter stores the nodes of one level. To count a deeper level, it searches depth first from
//! the stored nodes.
//!
//! - Under 3n+1, the search stops many levels before the level to be counted, because
//!   [`SubtreeCounter`] can count a node's descendants without visiting most of them.
//! - Under other rules, the search reaches every node of the level to be counted. If that level is
//!   small enough, it becomes the stored level. A narrow tree is therefore counted breadth first,
//!   and each of its nodes is found only once.
//!
//! Nodes are held as [`Wide`], an integer of any size that uses `i128` when it can. The rule is
//! passed as a `dyn` [`Predecessors`]. So the counter is not generic, and is compiled only once.

use alloc::vec::Vec;
use core::mem;

use crate::integers::Wide;
use crate::kernels::collatz::Counting;
use crate::kernels::engine::BROKEN_RULE;
use crate::kernels::tree::{CountedNodes, SubtreeCounter};
use crate::rules::{KNOWN_CYCLES, ReversibleRule};

/// A level is stored only if its values take no more bytes than this. Two levels are in memory at
/// once. Benchmark: `tree -- memory`.
const MAX_LEVEL_BYTES: u64 = 12 << 20;

/// The panic message for a count that overflows.
pub const TOO_MANY_NODES: &str = "the tree has too many nodes to count; limit it with `max_depth`";

/// A [`ReversibleRule`] in a form that can be used as a trait object.
pub trait Predecessors {
    /// Calls `visit` with each predecessor of `node`.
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
        // The node or one of its predecessors does not fit `i128`, so use `BigInt`. A rule yields
        // the predecessors in the same order for every type, so skip those that were visited above.
        for predecessor in self.predecessors(big) {
            if visited > 0 {
                visited -= 1;
            } else {
                visit(predecessor.expect(BROKEN_RULE).into());
            }
        }
    }
}

/// Counts the nodes that are deeper than a given level. The counter does not store the rule, so the
/// caller must pass the same rule in every call.
#[derive(Clone)]
pub struct LevelCounter {
    stored: StoredLevel,
    /// The depth of the most recently counted level. It is at least `stored.depth`.
    depth: usize,
    max_depth: usize,
    /// An empty buffer for the next level, so that a narrow tree does not allocate at every level.
    spare: Vec<Wide>,
    /// Counts whole subtrees quickly. It is `Some` only under 3n+1, in its standard or shortcut
    /// form.
    subtrees: Option<SubtreeCounter>,
}

/// How many nodes a search has found between a starting depth and a greater target depth.
#[derive(Default)]
struct Counts {
    /// The number of nodes at the target depth.
    width: u64,
    /// The number of nodes that are deeper than the starting depth, and no deeper than the target
    /// depth.
    total: u64,
}

impl LevelCounter {
    /// Makes a counter for the nodes that are deeper than `depth` in the tree of `root`. `level`
    /// must hold all the nodes at `depth`.
    ///
    /// `counting` is `Some` only if the rule is 3n+1. It says whether (3n+1)/2 counts as two steps
    /// or as one.
    pub fn new(
        root: Wide,
        level: Vec<Wide>,
        depth: usize,
        max_depth: usize,
        counting: Option<Counting>,
    ) -> Self {
        let stored = StoredLevel { root, nodes: level, depth };
        let subtrees =
            counting.map(|counting| SubtreeCounter::new(counting, CountedNodes::LastLevel));
        Self { stored, depth, max_depth, spare: Vec::new(), subtrees }
    }

    /// Skips `n` levels and returns the width of the next level. Returns `None` if the tree ends
    /// before that level.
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
            // The tree has ended. This makes every later call return `None` at once.
            self.depth = self.max_depth;
            return None;
        }
        Some(width)
    }

    /// Returns the total number of nodes that are deeper than `self.depth`.
    ///
    /// Do not call this after `nth_width`. Under 3n+1, this method counts from the stored level, so
    /// it would include the levels that `nth_width` has already passed.
    pub fn count_nodes(mut self, rule: &dyn Predecessors) -> u64 {
        match &self.subtrees {
            Some(_) if self.depth == self.max_depth => 0,
            Some(subtrees) => {
                let mut subtrees = SubtreeCounter::new(subtrees.counting, CountedNodes::AllLevels);
                self.stored.count_by_residues(rule, &mut subtrees, self.max_depth)
            }
            None => self.advance_to(rule, self.max_depth).total,
        }
    }

    /// Counts the nodes from the current depth to the depth `target`, by visiting each of them.
    ///
    /// It advances one level at a time while the levels are small enough to store. After that, a
    /// single search covers all the remaining levels.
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

    /// Counts the nodes from the current depth to the depth `target`, in one depth-first search. If
    /// the level at `target` fits [`MAX_LEVEL_BYTES`], it becomes the stored level.
    fn search_to(&mut self, rule: &dyn Predecessors, target: usize) -> Counts {
        let mut counts = Counts::default();
        let mut bytes = 0;
        // A search that ended in a panic has left nodes in the buffer.
        self.spare.clear();
        self.stored.search(rule, |node, depth| {
            // The search begins at the stored level, so it may pass levels that are already
            // counted.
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
    /// Visits the descendants of this level's nodes, depth first.
    ///
    /// `visit` is given each descendant and its depth. It returns `Some(node)` to continue with the
    /// children of that node, or `None` to skip them.
    fn search(&self, rule: &dyn Predecessors, mut visit: impl FnMut(Wide, usize) -> Option<Wide>) {
        let mut expand = |parent: &Wide, depth: usize, stack: &mut Vec<(Wide, usize)>| {
            rule.for_each_predecessor(parent, &mut |child| {
                // The rule takes each number to only one number, so each node has only one parent.
                // Only the root can therefore be found twice. That happens if the root lies on a
                // cycle.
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

    /// Counts the nodes at the depth `target`, which must be greater than the depth of this level.
    /// If `subtrees.counted` is `AllLevels`, the nodes between this level and `target` are counted
    /// too.
    ///
    /// The rule must be 3n+1. The search descends only until `subtrees` can count a node's whole
    /// subtree. `subtrees` computes that count from the node's *residue*, which is its remainder by
    /// a small multiple of a power of 3.
    fn count_by_residues(
        &self,
        rule: &dyn Predecessors,
        subtrees: &mut SubtreeCounter,
        target: usize,
    ) -> u64 {
        let mut nodes = 0u64;
        self.search(rule, |node, depth| {
            // If a node is on a cycle, the root is among the node's descendants. `SubtreeCounter`
            // would then count the root again, so the search continues to that node's children
            // instead. At the depth `target` no descendant is counted, so a cycle does no harm
            // there.
            let may_use_residues = depth == target || !is_on_a_cycle(&node);
            if may_use_residues && let Some(count) = subtrees.count(&node, target - depth) {
                nodes = nodes.checked_add(count).expect(TOO_MANY_NODES);
                return None;
            }
            if subtrees.counted == CountedNodes::AllLevels {
                nodes = nodes.checked_add(1).expect(TOO_MANY_NODES);
            }
            Some(node)
        });
        nodes
    }
}

/// Whether `node` is on a known cycle of 3n+1.
///
/// An unknown cycle cannot change a count. Such a cycle would be so long that the count would
/// overflow before the search came back to the root. The section "The reverse tree" of
/// `docs/algorithms.md` explains why.
fn is_on_a_cycle(node: &Wide) -> bool {
    let Wide::Small(node) = *node else { return false };
    i64::try_from(node).is_ok_and(|node| KNOWN_CYCLES.iter().any(|cycle| cycle.contains(&node)))
}
