//! Draws a reverse tree. In such a tree, m is a child of n if one step of the rule takes m to n.
//! For example, under 3n+1 the children of 16 are 32 and 5.
//!
//! A node is drawn as a dot, unless the tree is small and has room for the node's value.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use anyhow::Result;
use collatz_iter::{BigInt, Node};
use itertools::{Itertools, izip};
use plotters::style::{RGBColor, WHITE};

use super::axis::grouped;
use super::chart::PALETTE;
use super::drawing::{Drawing, Label, Pen};
use super::file::{Point, TEXT_COLOUR};
use super::tree_layout::{Layout, Place, all_leaves, places};
use crate::failure::bad_input;
use crate::graph::MAX_NODES;
use crate::number::Decimal;

/// If a tree has more nodes than this, only a root gets a label, because more labels would hide
/// the branches.
const MAX_LABELS: usize = 500;

/// Where the entries of the legend begin, in pixels from the top left corner.
const LEGEND: [Point; 5] =
    [(28.0, 66.0), (220.0, 66.0), (405.0, 66.0), (28.0, 92.0), (220.0, 92.0)];

/// A label keeps this many pixels away from other nodes, so that the edges between them show.
const LABEL_GAP: f64 = 9.0;

/// The colour of the dashed curve that is drawn if the root lies on a cycle.
const CYCLE_COLOUR: RGBColor = RGBColor(200, 30, 90);

/// The colour behind a start.
const START_COLOUR: RGBColor = RGBColor(255, 214, 102);

/// What the picture shows of a node.
pub(super) struct Vertex {
    pub is_odd: bool,
    /// Whether the root steps back to this node, so that the root lies on a cycle.
    pub closes_cycle: bool,
    pub is_start: bool,
    pub is_cut_short: bool,
    /// The node's value as text. It is stored before the size of the tree is known, and [`draw`]
    /// decides whether to show it.
    pub label: Option<String>,
}

impl Vertex {
    /// Returns a vertex without marks. `index` is the number of vertices that come before it.
    pub fn new(value: &BigInt, index: usize, depth: usize) -> Self {
        let has_label = depth == 0 || index < MAX_LABELS && value.bits() < 64;
        Self {
            is_odd: value.bit(0),
            closes_cycle: false,
            is_start: false,
            is_cut_short: false,
            label: has_label.then(|| Decimal(value).as_start().to_string()),
        }
    }
}

/// Returns a drawing of a tree. `nodes` must yield its nodes in depth-first order. Fails if there
/// are too many nodes to draw.
pub fn tree(nodes: impl Iterator<Item = Node<BigInt>>, title: &str) -> Result<Drawing> {
    let (mut vertices, mut depths) = (Vec::new(), Vec::new());
    for (index, Node { value, depth, closes_cycle, .. }) in nodes.enumerate() {
        if index == MAX_NODES {
            return Err(bad_input!(
                "the tree has more than {} nodes, too many to draw; lower --depth, or add --max-value",
                grouped(MAX_NODES)
            ));
        }
        vertices.push(Vertex { closes_cycle, ..Vertex::new(&value, index, depth) });
        depths.push(depth);
    }
    let places = places(&depths);
    let title = format!("{title}: {} in all", grouped(vertices.len()));
    Ok(draw(&vertices, &places, &Layout::new(&places), title))
}

/// Draws one or several trees, whose nodes are in depth-first order.
pub(super) fn draw(
    vertices: &[Vertex],
    places: &[Place],
    layout: &Layout,
    title: String,
) -> Drawing {
    let positions = places.iter().enumerate().map(|(index, it)| layout.position(index, it.depth));
    let positions = positions.collect_vec();
    let mut drawing = Drawing::new(layout.size, WHITE, title, TEXT_COLOUR);

    // An edge that leads to more leaves is wider, and is drawn later so that it lies on top.
    let all_leaves = all_leaves(places);
    let min_width = (20.0 / all_leaves.sqrt()).clamp(0.25, 1.8);
    let edge_width = |index: usize| {
        // The weight is 0 if the edge leads to one leaf, and about 1 if it leads to all leaves.
        let weight = f64::from(places[index].leaves.ilog2()) / all_leaves.log2().max(1.0);
        min_width + 1.5 * weight * weight
    };
    let colour = |index: usize| PALETTE[usize::from(vertices[index].is_odd)];
    let order =
        (0..places.len()).sorted_by_key(|&it| (places[it].leaves.ilog2(), vertices[it].is_odd));
    for index in order.clone().filter(|&index| places[index].depth > 0) {
        let pen = Pen::solid(colour(index), edge_width(index));
        drawing.strokes.push((pen, layout.edge(index, &places[index])));
    }

    draw_marks_and_legend(&mut drawing, vertices, places, &positions);

    // Labels near the root are preferred.
    let is_wanted = |&index: &usize| vertices.len() <= MAX_LABELS || places[index].depth == 0;
    let wanted = (0..vertices.len()).filter(is_wanted).take(MAX_LABELS);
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
        let (width, dot) =
            (1.4 * edge_width(index) + 2.2 * min_width, short_line(positions[index], 0.0));
        if vertices[index].is_start {
            drawing.strokes.push((Pen::solid(START_COLOUR, 2.0 * width + 2.0), dot.clone()));
        }
        drawing.strokes.push((Pen::solid(colour(index), width), dot));
    }
    for (index, label) in labels {
        let pen = match vertices[index].is_start {
            true => Pen::solid(START_COLOUR, 1.6 * size),
            false => Pen::solid(WHITE, 1.3 * size),
        };
        drawing.strokes.push((pen, short_line(label.at, label.width() - 0.9 * size)));
        drawing.labels.push(label);
    }
    drawing
}

/// Draws the edges that close a cycle, and a loose end above each term that was cut short. Then
/// explains all that the picture shows.
fn draw_marks_and_legend(
    drawing: &mut Drawing,
    vertices: &[Vertex],
    places: &[Place],
    positions: &[Point],
) {
    let cycle_pen = Pen { is_dashed: true, ..Pen::solid(CYCLE_COLOUR, 2.0) };
    let cut_pen = Pen { is_dashed: true, ..Pen::solid(TEXT_COLOUR, 3.0) };
    let mut root = (0.0, 0.0);
    for (vertex, place, &(x, y)) in izip!(vertices, places, positions) {
        if place.depth == 0 {
            root = (x, y);
        }
        if vertex.closes_cycle {
            drawing.strokes.push((cycle_pen, arc(root, (x, y))));
        }
        if vertex.is_cut_short {
            drawing.strokes.push((cut_pen, vec![(x, y), (x, y - 33.0)]));
        }
    }
    let has = |mark: fn(&Vertex) -> bool| vertices.iter().any(mark);
    let entries = [
        (has(|it| !it.is_odd), Pen::solid(PALETTE[0], 2.5), "from an even term"),
        (has(|it| it.is_odd), Pen::solid(PALETTE[1], 2.5), "from an odd term"),
        (has(|it| it.is_start), Pen::solid(START_COLOUR, 12.0), "a start"),
        (has(|it| it.is_cut_short), cut_pen, "cut short"),
        (has(|it| it.closes_cycle), cycle_pen, "from the root, closing a cycle"),
    ];
    for ((_, pen, text), (x, y)) in entries.into_iter().filter(|it| it.0).zip(LEGEND) {
        drawing.strokes.push((pen, vec![(x, y), (x + 33.0, y)]));
        let (text, at) = (text.to_owned(), (x + 46.0, y));
        drawing.labels.push(Label { text, at, is_centred: false, size: 14.0, colour: TEXT_COLOUR });
    }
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
        let aside = ((0.3 * length).clamp(42.0, 75.0) + (-0.4 * dx).clamp(0.0, 50.0)) * angle.sin();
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
