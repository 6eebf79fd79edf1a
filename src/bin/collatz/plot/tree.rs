//! Draws a reverse tree. In such a tree, m is a child of n if one step of the rule takes m to n.
//! For example, under 3n+1 the children of 16 are 32 and 5.
//!
//! The root is in the centre, and the nodes of each depth lie on one ring around it. The leaves get
//! evenly spaced angles, in depth-first order. A node that is not a leaf gets the angle midway
//! between its first and its last leaf, so no two edges cross.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use anyhow::Result;
use collatz_iter::{BigInt, Node};
use itertools::Itertools;
use plotters::style::{RGBColor, WHITE};

use super::axis::grouped;
use super::chart::PALETTE;
use super::drawing::{Drawing, Label, Pen};
use super::file::{Point, TEXT_COLOUR};
use crate::failure::bad_input;
use crate::number::Decimal;

/// The limit on the number of nodes. Under 3n+1 it allows a depth of 48. At that depth, fifteen
/// leaves already share each pixel of the outer ring, so a deeper tree would not show more detail.
const MAX_NODES: usize = 300_000;

/// If a tree has more nodes than this, only the root gets a label, because more labels would hide
/// the branches.
const MAX_LABELS: usize = 500;

// These lengths are in pixels. `RADIUS` is the radius of the outer ring, and `LEGEND_Y` is the
// distance of the legend from the top.
const SIZE: (u32, u32) = (1100, 1160);
const CENTRE: Point = (550.0, 615.0);
const RADIUS: f64 = 505.0;
const LEGEND_Y: f64 = 66.0;

/// The colour of the dashed curve that is drawn if the root lies on a cycle.
const CYCLE_COLOUR: RGBColor = RGBColor(200, 30, 90);

/// A node with its place in the picture.
struct Vertex {
    /// The index of the parent. The root has index 0, and is its own parent.
    parent: usize,
    depth: usize,
    is_odd: bool,
    /// Whether this node closes a cycle, which means that the root steps back to it. If so, the
    /// root lies on a cycle.
    closes_cycle: bool,
    /// The node's value as text. The text is stored before the size of the tree is known, and
    /// [`tree`] decides later whether to draw it. It is always stored for the root. For any other
    /// node, it is stored only if the node is among the first [`MAX_LABELS`] nodes and its value
    /// has fewer than 64 bits.
    label: Option<String>,
    /// The number of leaves that descend from this node. For a leaf, this is 1.
    leaves: u32,
    /// The direction from the centre, as a fraction of a full turn.
    angle: f64,
}

/// Computes the place of each node, and returns the vertices in the same order as `nodes`. `nodes`
/// must be in depth-first order. Fails if there are more than [`MAX_NODES`] nodes.
fn lay_out(nodes: impl Iterator<Item = Node<BigInt>>) -> Result<Vec<Vertex>> {
    let mut vertices = Vec::new();
    // The indices of the nodes on the path from the root to the previous node.
    let mut path = Vec::new();
    // Entry i is the number of leaves that come before node i in depth-first order.
    let mut earlier_leaves = Vec::new();
    let mut finished_leaves = 0.0;
    for (index, Node { value, depth, closes_cycle, .. }) in nodes.enumerate() {
        if index == MAX_NODES {
            return Err(bad_input!(
                "the tree has more than {} nodes, too many to draw; lower --depth, or add --max-value",
                grouped(MAX_NODES)
            ));
        }
        // If this node is not a child of the previous node, then the previous node was a leaf.
        finished_leaves += f64::from(depth < path.len());
        earlier_leaves.push(finished_leaves);
        path.truncate(depth);
        let has_label = index == 0 || index < MAX_LABELS && value.bits() < 64;
        vertices.push(Vertex {
            parent: path.last().copied().unwrap_or(0),
            depth,
            is_odd: value.bit(0),
            closes_cycle,
            label: has_label.then(|| Decimal(&value).as_start().to_string()),
            leaves: 0,
            angle: 0.0,
        });
        path.push(index);
    }
    // The last node is a leaf too.
    let all_leaves = finished_leaves + 1.0;
    // In reverse order, every child comes before its parent. All the leaves of a node have
    // therefore been counted before its angle is computed.
    for index in (0..vertices.len()).rev() {
        let leaves = vertices[index].leaves.max(1);
        vertices[index].leaves = leaves;
        vertices[index].angle = (earlier_leaves[index] + f64::from(leaves) / 2.0) / all_leaves;
        if index > 0 {
            let parent = vertices[index].parent;
            vertices[parent].leaves += leaves;
        }
    }
    Ok(vertices)
}

/// Returns the point at `distance` pixels from the centre, in the direction `angle`. The angle is a
/// fraction of a full turn, clockwise: 0 points up, and 0.5 points down.
fn polar(distance: f64, angle: f64) -> Point {
    let (sin, cos) = (TAU * angle - FRAC_PI_2).sin_cos();
    (CENTRE.0 + distance * cos, CENTRE.1 + distance * sin)
}

/// Returns a drawing of a tree. `nodes` must yield its nodes in depth-first order. The closure
/// `title` receives the greatest depth, and returns the text of the title. Fails if there are too
/// many nodes to draw.
pub fn tree(
    nodes: impl Iterator<Item = Node<BigInt>>,
    title: impl FnOnce(usize) -> String,
) -> Result<Drawing> {
    let vertices = lay_out(nodes)?;
    let deepest = vertices.iter().map(|vertex| vertex.depth).max().unwrap_or(0);
    let ring_width = RADIUS / deepest.max(1) as f64;
    let position = |vertex: &Vertex| polar(ring_width * vertex.depth as f64, vertex.angle);
    let title = format!("{}: {} in all", title(deepest), grouped(vertices.len()));
    let mut drawing = Drawing::new(SIZE, WHITE, title, TEXT_COLOUR);

    // An edge that leads to more leaves is wider, and is drawn later so that it lies on top.
    let all_leaves = vertices.first().map_or(1.0, |root| f64::from(root.leaves));
    let min_width = (40.0 / all_leaves.sqrt()).clamp(0.25, 1.8);
    let children = vertices.iter().skip(1);
    for vertex in children.sorted_by_key(|vertex| (vertex.leaves.ilog2(), vertex.is_odd)) {
        // The weight is 0 if the edge leads to one leaf, and about 1 if it leads to all leaves.
        let weight = f64::from(vertex.leaves.ilog2()) / all_leaves.log2().max(1.0);
        let pen =
            Pen::solid(PALETTE[usize::from(vertex.is_odd)], min_width + 2.2 * weight * weight);
        drawing.strokes.push((pen, edge(&vertices[vertex.parent], vertex, ring_width)));
    }

    let mut legend = vec![
        (Pen::solid(PALETTE[0], 2.5), "from an even term"),
        (Pen::solid(PALETTE[1], 2.5), "from an odd term"),
    ];
    if let Some(closing) = vertices.iter().find(|vertex| vertex.closes_cycle) {
        let pen = Pen { is_dashed: true, ..Pen::solid(CYCLE_COLOUR, 2.0) };
        drawing.strokes.push((pen, arc(CENTRE, position(closing))));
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

    // If two labels would overlap, only the earlier label is drawn. Sort by depth, so that labels
    // near the root are preferred.
    let labelled = if vertices.len() <= MAX_LABELS { &vertices[..] } else { &vertices[..1] };
    let labels = labelled
        .iter()
        .sorted_by_key(|vertex| vertex.depth)
        .filter_map(|vertex| Some((vertex.label.clone()?, position(vertex))));
    add_labels(&mut drawing, labels, (ring_width / 3.4).clamp(10.0, 15.0));
    Ok(drawing)
}

/// Returns the points of a smooth curve from `parent` to `child`. At both ends, the curve points
/// directly away from the centre of the rings. `ring_width` is the distance between neighbouring
/// rings.
fn edge(parent: &Vertex, child: &Vertex, ring_width: f64) -> Vec<Point> {
    // The root is at the centre and has no direction of its own, so its edges are straight.
    let first_angle = if parent.depth == 0 { child.angle } else { parent.angle };
    let turn = child.angle - first_angle;
    // A curve that turns further needs more points.
    let intervals = (turn.abs() * RADIUS * TAU).sqrt().mul_add(2.0, 1.0) as u32;
    let point = |index| {
        let t = f64::from(index) / f64::from(intervals);
        // The polynomial 3t² - 2t³ rises from 0 to 1, and is flat at both ends.
        polar(ring_width * (parent.depth as f64 + t), first_angle + turn * t * t * (3.0 - 2.0 * t))
    };
    (0..=intervals).map(point).collect()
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

/// Adds `labels` to the drawing, each on a white background. `size` is the font size. A label is
/// left out if it does not fit in the picture or if it overlaps an earlier label.
fn add_labels(drawing: &mut Drawing, labels: impl Iterator<Item = (String, Point)>, size: f64) {
    let first = drawing.labels.len();
    for (text, (x, y)) in labels {
        let label = Label { text, at: (x, y), is_centred: true, size, colour: TEXT_COLOUR };
        let overlaps = |other: &Label| {
            (other.at.0 - x).abs() < (other.width() + label.width()) / 2.0 + 3.0
                && (other.at.1 - y).abs() < 1.3 * size
        };
        let is_inside = (x - CENTRE.0).abs() + label.width() / 2.0 < CENTRE.0;
        if is_inside && !drawing.labels[first..].iter().any(overlaps) {
            // The background is a short, wide stroke with round ends.
            let half_length = (label.width() - 0.9 * size).max(0.1) / 2.0;
            let line = vec![(x - half_length, y), (x + half_length, y)];
            drawing.strokes.push((Pen::solid(WHITE, 1.4 * size), line));
            drawing.labels.push(label);
        }
    }
}
