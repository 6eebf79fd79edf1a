//! Draws a reverse tree. In such a tree, m is a child of n if one step of the rule takes m to n.
//! For example, under 3n+1 the children of 16 are 32 and 5.
//!
//! A node is drawn as a dot, unless the tree is small and has room for the node's value.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use anyhow::Result;
use collatz_iter::{BigInt, Node};
use itertools::Itertools;
use plotters::style::{RGBColor, WHITE};

use super::axis::grouped;
use super::chart::PALETTE;
use super::drawing::{Drawing, Label, Pen};
use super::file::{Point, TEXT_COLOUR};
use super::tree_layout::{Layout, Place};
use crate::failure::bad_input;
use crate::number::Decimal;

/// The limit on the number of nodes. Under 3n+1 it allows a depth of 48. At that depth, fifteen
/// leaves already share each pixel of the outer ring, so a deeper tree would not show more detail.
const MAX_NODES: usize = 300_000;

/// If a tree has more nodes than this, only the root gets a label, because more labels would hide
/// the branches.
const MAX_LABELS: usize = 500;

/// The distance of the legend from the top, in pixels.
const LEGEND_Y: f64 = 66.0;

/// A label keeps this many pixels away from other nodes, so that the edges between them show.
const LABEL_GAP: f64 = 9.0;

/// The colour of the dashed curve that is drawn if the root lies on a cycle.
const CYCLE_COLOUR: RGBColor = RGBColor(200, 30, 90);

/// What the picture shows of a node.
struct Vertex {
    is_odd: bool,
    /// Whether this node closes a cycle, which means that the root steps back to it. If so, the
    /// root lies on a cycle.
    closes_cycle: bool,
    /// The node's value as text. The text is stored before the size of the tree is known, and
    /// [`tree`] decides later whether to draw it. It is always stored for the root. For any other
    /// node, it is stored only if the node is among the first [`MAX_LABELS`] nodes and its value
    /// has fewer than 64 bits.
    label: Option<String>,
}

/// Returns the vertex and the place of each node. `nodes` must be in depth-first order. Fails if
/// there are more than [`MAX_NODES`] nodes.
fn collect(nodes: impl Iterator<Item = Node<BigInt>>) -> Result<(Vec<Vertex>, Vec<Place>)> {
    let (mut vertices, mut places) = (Vec::new(), Vec::new());
    // The indices of the nodes on the path from the root to the previous node.
    let mut path = Vec::new();
    for (index, Node { value, depth, closes_cycle, .. }) in nodes.enumerate() {
        if index == MAX_NODES {
            return Err(bad_input!(
                "the tree has more than {} nodes, too many to draw; lower --depth, or add --max-value",
                grouped(MAX_NODES)
            ));
        }
        path.truncate(depth);
        let has_label = index == 0 || index < MAX_LABELS && value.bits() < 64;
        let label = has_label.then(|| Decimal(&value).as_start().to_string());
        vertices.push(Vertex { is_odd: value.bit(0), closes_cycle, label });
        places.push(Place { parent: path.last().copied().unwrap_or(0), depth, leaves: 0 });
        path.push(index);
    }
    // In reverse order, every child comes before its parent.
    for index in (0..places.len()).rev() {
        let Place { parent, leaves, .. } = places[index];
        places[index].leaves = leaves.max(1);
        if index > 0 {
            places[parent].leaves += leaves.max(1);
        }
    }
    Ok((vertices, places))
}

/// Returns a drawing of a tree. `nodes` must yield its nodes in depth-first order. Fails if there
/// are too many nodes to draw.
pub fn tree(nodes: impl Iterator<Item = Node<BigInt>>, title: &str) -> Result<Drawing> {
    let (vertices, places) = collect(nodes)?;
    let layout = Layout::new(&places);
    let positions = places.iter().enumerate().map(|(index, it)| layout.position(index, it.depth));
    let positions = positions.collect_vec();
    let title = format!("{title}: {} in all", grouped(vertices.len()));
    let mut drawing = Drawing::new(layout.size, WHITE, title, TEXT_COLOUR);

    // An edge that leads to more leaves is wider, and is drawn later so that it lies on top.
    let all_leaves = f64::from(places[0].leaves);
    let min_width = (20.0 / all_leaves.sqrt()).clamp(0.25, 1.8);
    let edge_width = |index: usize| {
        // The weight is 0 if the edge leads to one leaf, and about 1 if it leads to all leaves.
        let weight = f64::from(places[index].leaves.ilog2()) / all_leaves.log2().max(1.0);
        min_width + 1.5 * weight * weight
    };
    let colour = |index: usize| PALETTE[usize::from(vertices[index].is_odd)];
    let order =
        (0..places.len()).sorted_by_key(|&it| (places[it].leaves.ilog2(), vertices[it].is_odd));
    for index in order.clone().filter(|&index| index > 0) {
        let pen = Pen::solid(colour(index), edge_width(index));
        drawing.strokes.push((pen, layout.edge(index, &places[index])));
    }

    let mut legend = vec![
        (Pen::solid(PALETTE[0], 2.5), "from an even term"),
        (Pen::solid(PALETTE[1], 2.5), "from an odd term"),
    ];
    if let Some(closing) = vertices.iter().position(|vertex| vertex.closes_cycle) {
        let pen = Pen { is_dashed: true, ..Pen::solid(CYCLE_COLOUR, 2.0) };
        drawing.strokes.push((pen, arc(positions[0], positions[closing])));
        legend.push((pen, "from the root, closing a cycle"));
    }
    for ((pen, text), x) in legend.into_iter().zip([28.0, 220.0, 405.0]) {
        drawing.strokes.push((pen, vec![(x, LEGEND_Y), (x + 33.0, LEGEND_Y)]));
        drawing.labels.push(Label {
            text: text.to_owned(),
            at: (x + 42.0, LEGEND_Y),
            is_centred: false,
            size: 14.0,
            colour: TEXT_COLOUR,
        });
    }

    // Labels near the root are preferred.
    let wanted = 0..if vertices.len() <= MAX_LABELS { vertices.len() } else { 1 };
    let size = (layout.level_distance / 3.3).clamp(10.0, 15.0);
    let mut labels = BTreeMap::new();
    for index in wanted.sorted_by_key(|&index| places[index].depth) {
        let Some(text) = vertices[index].label.clone() else { continue };
        let label =
            Label { text, at: positions[index], is_centred: true, size, colour: TEXT_COLOUR };
        if has_room(&label, labels.values(), &positions, layout.size.0) {
            labels.insert(index, label);
        }
    }
    for index in order.filter(|index| !labels.contains_key(index)) {
        let pen = Pen::solid(colour(index), 1.4 * edge_width(index) + 2.2 * min_width);
        drawing.strokes.push((pen, short_line(positions[index], 0.0)));
    }
    for label in labels.into_values() {
        let background = short_line(label.at, label.width() - 0.9 * size);
        drawing.strokes.push((Pen::solid(WHITE, 1.3 * size), background));
        drawing.labels.push(label);
    }
    Ok(drawing)
}

/// Returns the points of a curve that bends to one side. The ends of the curve are `(x, y)` and
/// `to`. If the two ends are the same point, the curve is a loop.
fn arc((x, y): Point, to: Point) -> Vec<Point> {
    const INTERVALS: u8 = 40;
    let (dx, dy) = (to.0 - x, to.1 - y);
    let length = dx.hypot(dy);
    let (sin, cos) = dy.atan2(dx).sin_cos();
    let point = |index| {
        let angle = f64::from(index) / f64::from(INTERVALS) * PI;
        // `along` is measured in the direction from one end to the other, and `aside` is measured
        // at a right angle to that direction. The constants 18 and 42 are in pixels. They keep the
        // loop from shrinking to a point when `length` is 0.
        let along = length * (1.0 - angle.cos()) / 2.0 - 18.0 * (2.0 * angle).sin();
        let aside = (0.3 * length).max(42.0) * angle.sin();
        (x + along * cos - aside * sin, y + along * sin + aside * cos)
    };
    (0..=INTERVALS).map(point).collect()
}

/// Whether `label` fits a picture of the given width, and keeps clear of the earlier `labels` and
/// of the other nodes.
fn has_room<'a>(
    label: &Label,
    mut labels: impl Iterator<Item = &'a Label>,
    nodes: &[Point],
    width: u32,
) -> bool {
    let (x, y) = label.at;
    let touches = |at: Point, other_size: Point| {
        (at.0 - x).abs() < (label.width() + other_size.0) / 2.0 + LABEL_GAP
            && (at.1 - y).abs() < (label.size + other_size.1) / 2.0 + LABEL_GAP
    };
    x.min(f64::from(width) - x) > label.width() / 2.0
        && !labels.any(|other| touches(other.at, (other.width(), other.size)))
        && nodes.iter().filter(|&&node| touches(node, (0.0, 0.0))).count() == 1
}

/// Returns a horizontal line whose middle is at `(x, y)`. A stroke has round ends, so a line of no
/// length is a dot.
fn short_line((x, y): Point, length: f64) -> Vec<Point> {
    let half = length.max(0.2) / 2.0;
    vec![(x - half, y), (x + half, y)]
}
