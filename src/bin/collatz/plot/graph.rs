//! Draws a [`Graph`] as trees that stand side by side.

use anyhow::Result;
use itertools::Itertools;

use super::axis::grouped;
use super::drawing::Drawing;
use super::tree::{Vertex, draw};
use super::tree_layout::{Layout, places};
use crate::args::Bounds;
use crate::graph::Graph;
use crate::setup::Setup;

pub fn graph(bounds: &Bounds, setup: &Setup, is_odd_only: bool) -> Result<Drawing> {
    let graph = Graph::new(bounds, setup, is_odd_only)?;
    let terms = &graph.terms;
    let edges = terms.iter().enumerate().filter_map(|(index, term)| Some((term.next?, index)));
    let children = edges.into_group_map();
    let (mut vertices, mut depths) = (Vec::new(), Vec::new());
    for root in graph.roots() {
        let mut unvisited = vec![(root, 0)];
        while let Some((index, depth)) = unvisited.pop() {
            let term = &terms[index];
            vertices.push(Vertex {
                closes_cycle: terms[root].next == Some(index),
                is_start: term.is_start,
                is_cut_short: term.is_cut_short,
                ..Vertex::new(&term.value, vertices.len(), depth)
            });
            depths.push(depth);
            let children = children.get(&index).into_iter().flatten().filter(|&&it| it != root);
            let children = children.sorted_by_key(|&&child| terms[child].value.magnitude());
            unvisited.extend(children.map(|&child| (child, depth + 1)));
        }
    }
    let places = places(&depths);
    let kind = if is_odd_only { "odd terms" } else { "terms" };
    let title =
        format!("The {kind} of the starts {bounds} under {setup}: {} in all", grouped(terms.len()));
    Ok(draw(&vertices, &places, &Layout::in_rows(&places), title))
}
