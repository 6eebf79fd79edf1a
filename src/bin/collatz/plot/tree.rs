//! The reverse tree in rings around its root, with the leaves evenly spaced.

use std::f64::consts::{FRAC_PI_2, TAU};

use anyhow::Result;
use collatz_iter::{BigInt, Node};
use itertools::Itertools;
use plotters::style::{RGBColor, WHITE};

use super::axis::grouped;
use super::drawing::{Drawing, Label, Pen};
use super::figure::{PALETTE, Point};
use super::output::INK;
use crate::failure::bad_input;
use crate::number::Decimal;

/// Under 3n+1 that is depth 48, where fifteen leaves share each pixel of the rim.
const MAX_NODES: usize = 300_000;

/// In a larger tree labels would hide the branches, so only the root has one.
const MAX_LABELS: usize = 500;

const SIZE: (u32, u32) = (1100, 1160);
const CENTRE: Point = (550.0, 615.0);
const RADIUS: f64 = 505.0;

const CYCLE: RGBColor = RGBColor(200, 30, 90);

struct Vertex {
    parent: usize,
    depth: usize,
    is_odd: bool,
    label: Option<String>,
    leaves: u32,
    /// The first leaf's place among all, and then the middle of those of its own.
    turn: f64,
}

/// The vertices, depth first, and the one that the root steps to.
fn lay_out(nodes: impl Iterator<Item = Node<BigInt>>) -> Result<(Vec<Vertex>, Option<usize>)> {
    let (mut vertices, mut path, mut closing): (Vec<Vertex>, Vec<usize>, _) =
        (Vec::new(), Vec::new(), None);
    let mut leaves: f64 = 0.0;
    for (index, Node { value, depth, closes_cycle, .. }) in nodes.enumerate() {
        if index == MAX_NODES {
            return Err(bad_input!(
                "the tree has more than {} nodes, too many to draw; lower --depth, or add --max-value",
                grouped(MAX_NODES)
            ));
        }
        leaves += f64::from(depth < path.len());
        path.truncate(depth);
        let label: Option<String> = (index == 0 || index < MAX_LABELS && value.bits() < 64)
            .then(|| Decimal(&value).start().to_string());
        let parent: usize = path.last().copied().unwrap_or(0);
        vertices.push(Vertex {
            parent,
            depth,
            is_odd: value.bit(0),
            label,
            leaves: 0,
            turn: leaves,
        });
        path.push(index);
        closing = closing.or(closes_cycle.then_some(index));
    }
    for index in (0..vertices.len()).rev() {
        let Vertex { parent, leaves: own, turn, .. } = &mut vertices[index];
        *own = (*own).max(1);
        *turn = (*turn + f64::from(*own) / 2.0) / (leaves + 1.0);
        let (parent, own): (usize, u32) = (*parent, *own);
        vertices[parent].leaves += if index > 0 { own } else { 0 };
    }
    Ok((vertices, closing))
}

pub fn tree(nodes: impl Iterator<Item = Node<BigInt>>, title: String) -> Result<Drawing> {
    let (vertices, closing) = lay_out(nodes)?;
    let rings: f64 = vertices.iter().map(|vertex| vertex.depth).max().unwrap_or(0).max(1) as f64;
    let place = |depth: f64, turn: f64| {
        // The trunk, at half a turn, points down.
        let (sin, cos) = (TAU * turn - FRAC_PI_2).sin_cos();
        (CENTRE.0 + RADIUS * depth / rings * cos, CENTRE.1 + RADIUS * depth / rings * sin)
    };
    let mut drawing =
        Drawing::new(SIZE, WHITE, format!("{title}: {} in all", grouped(vertices.len())), INK);

    let all: f64 = vertices.first().map_or(1.0, |root| root.leaves.into());
    let thinnest: f64 = (40.0 / all.sqrt()).clamp(0.25, 1.8);
    for vertex in
        vertices.iter().skip(1).sorted_by_key(|vertex| (vertex.leaves.ilog2(), vertex.is_odd))
    {
        let parent: &Vertex = &vertices[vertex.parent];
        let from: f64 = if parent.depth == 0 { vertex.turn } else { parent.turn };
        // An edge leaves and arrives along a radius, and needs more points the further it swings.
        let pieces: u32 =
            ((vertex.turn - from).abs() * RADIUS * TAU).sqrt().mul_add(2.0, 1.0) as u32;
        let point = |piece: u32| {
            let part: f64 = f64::from(piece) / f64::from(pieces);
            place(
                parent.depth as f64 + part,
                from + (vertex.turn - from) * part * part * (3.0 - 2.0 * part),
            )
        };
        let weight: f64 = f64::from(vertex.leaves.ilog2()) / all.log2().max(1.0);
        let pen = Pen::solid(PALETTE[usize::from(vertex.is_odd)], thinnest + 2.2 * weight * weight);
        drawing.strokes.push((pen, (0..=pieces).map(point).collect()));
    }
    let at = |vertex: &Vertex| place(vertex.depth as f64, vertex.turn);
    let mut legend: Vec<(Pen, &str)> = vec![
        (Pen::solid(PALETTE[0], 2.5), "from an even term"),
        (Pen::solid(PALETTE[1], 2.5), "from an odd term"),
    ];
    if let Some(closing) = closing {
        let pen = Pen { is_dashed: true, ..Pen::solid(CYCLE, 2.0) };
        drawing.strokes.push((pen, bow(CENTRE, at(&vertices[closing]))));
        legend.push((pen, "from the root, closing a cycle"));
    }
    for ((pen, text), x) in legend.into_iter().zip([28.0, 220.0, 405.0]) {
        drawing.strokes.push((pen, vec![(x, 66.0), (x + 33.0, 66.0)]));
        drawing.labels.push(Label {
            text: text.to_owned(),
            at: (x + 42.0, 66.0),
            is_centred: false,
            size: 14.0,
            colour: INK,
        });
    }
    let labelled = vertices.iter().take(if vertices.len() <= MAX_LABELS { usize::MAX } else { 1 });
    let labels = labelled
        .sorted_by_key(|vertex| vertex.depth)
        .filter_map(|it| Some((it.label.clone()?, at(it))));
    add_labels(&mut drawing, labels, (RADIUS / rings / 3.4).clamp(10.0, 15.0));
    Ok(drawing)
}

/// A curve that bulges to one side, and is a loop if its ends are the same.
fn bow((x, y): Point, to: Point) -> Vec<Point> {
    let (dx, dy): Point = (to.0 - x, to.1 - y);
    let (length, (sin, cos)) = (dx.hypot(dy), dy.atan2(dx).sin_cos());
    let point = |piece: u8| {
        let angle: f64 = f64::from(piece) / 40.0 * TAU / 2.0;
        let along: f64 = length * (1.0 - angle.cos()) / 2.0 - 18.0 * (2.0 * angle).sin();
        let aside: f64 = (0.3 * length).max(42.0) * angle.sin();
        (x + along * cos - aside * sin, y + along * sin + aside * cos)
    };
    (0..=40).map(point).collect()
}

/// Adds each label that overlaps no earlier one, on a white plate.
fn add_labels(drawing: &mut Drawing, labels: impl Iterator<Item = (String, Point)>, size: f64) {
    let first: usize = drawing.labels.len();
    for (text, (x, y)) in labels {
        let label = Label { text, at: (x, y), is_centred: true, size, colour: INK };
        let overlaps = |other: &Label| {
            (other.at.0 - x).abs() < (other.width() + label.width()) / 2.0 + 3.0
                && (other.at.1 - y).abs() < 1.3 * size
        };
        let is_inside: bool = (x - CENTRE.0).abs() + label.width() / 2.0 < CENTRE.0;
        if is_inside && !drawing.labels[first..].iter().any(overlaps) {
            let reach: f64 = (label.width() - 0.9 * size).max(0.1) / 2.0;
            drawing
                .strokes
                .push((Pen::solid(WHITE, 1.4 * size), vec![(x - reach, y), (x + reach, y)]));
            drawing.labels.push(label);
        }
    }
}
