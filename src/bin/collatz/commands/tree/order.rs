use collatz_iter::{BigInt, Node, ReverseTree};

use crate::setup::AnyRule;

/// A level larger than this is not kept for finding the next.
pub const LEVEL_BYTES: u64 = 32 << 20;

type AnyTree = ReverseTree<BigInt, AnyRule>;

/// The tree's own order, in bounded memory: once a level outgrows `level_bytes`, each later one is
/// found by a new search from the root.
pub fn breadth_first(
    tree: AnyTree,
    max_depth: usize,
    level_bytes: u64,
) -> impl Iterator<Item = Node<BigInt>> {
    let level = {
        let tree = tree.clone();
        move |depth: usize| {
            tree.clone().max_depth(depth).depth_first().filter(move |node| node.depth == depth)
        }
    };
    let (mut stored, mut searched, mut depth, mut bytes) = (Some(tree), None, 0, 0);
    std::iter::from_fn(move || {
        if let Some(tree) = &mut stored {
            let node = tree.next()?;
            let is_deeper = std::mem::replace(&mut depth, node.depth) < node.depth;
            if !is_deeper || bytes <= level_bytes {
                bytes = if is_deeper { 0 } else { bytes }
                    + size_of::<BigInt>() as u64
                    + node.value.bits() / 8;
                return Some(node);
            }
            (stored, searched) = (None, Some(level(depth)));
        }
        searched.as_mut()?.next().or_else(|| {
            depth += 1;
            searched = (depth <= max_depth).then(|| level(depth));
            searched.as_mut()?.next()
        })
    })
}

#[cfg(test)]
mod tests {
    use collatz_iter::General;
    use itertools::Either;

    use super::*;

    #[test]
    fn searching_again_gives_the_same_order_as_storing_levels() {
        let tree = ReverseTree::with_rule(BigInt::from(1), Either::Left(General::default()));
        for (tree, depth) in [(tree.clone(), 19), (tree.max_value(200.into()), 999)] {
            for level_bytes in [0, 100, 500, LEVEL_BYTES] {
                let tree = tree.clone().max_depth(depth);
                assert!(breadth_first(tree.clone(), depth, level_bytes).eq(tree));
            }
        }
    }
}
