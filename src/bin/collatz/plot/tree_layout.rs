//! Decides where the nodes of a reverse tree are drawn. Edges to children never cross.
//!
//! - A wide tree is drawn in *rings*. The root is in the centre, and the nodes of each depth lie on
//!   one ring around it. The leaves get evenly spaced angles, in depth-first order. Any other node
//!   gets the angle midway between its first and its last leaf.
//! - A narrow or very deep tree is drawn in *rows*, with the root at the top. If every row is
//!   short, its nodes stand side by side in the middle. Otherwise they are placed by their leaves,
//!   as in rings. The picture grows with the tree.
//! - Several trees are always drawn in rows, and placed by their leaves.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::file::Point;

// These lengths are in pixels. `RADIUS` is the radius of the outer ring.
const RINGS_SIZE: (u32, u32) = (1100, 1160);
const CENTRE: Point = (550.0, 615.0);
const RADIUS: f64 = 505.0;

/// With more rings than this, the nodes of neighbouring rings would run together.
const MAX_RINGS: usize = 60;

/// In longer rows than this, nodes that stand side by side would get nearly horizontal edges.
const MAX_PACKED_ROW: usize = 16;

/// The distance between two nodes of a row, and between two rows, if the picture has room.
const SPACING: Point = (90.0, 38.0);

/// The greatest width and height of all the rows together.
const MAX_ROWS_SIZE: Point = (2400.0, 8000.0);

/// The least width of a picture in rows. The legend needs this much.
const MIN_WIDTH: f64 = 720.0;

/// The space above the first row, and the space on the other three sides.
const TOP_MARGIN: f64 = 140.0;
const MARGIN: f64 = 40.0;

/// The place of a node in its tree.
pub struct Place {
    /// The index of the parent. A root is its own parent.
    pub parent: usize,
    pub depth: usize,
    /// The number of leaves that descend from this node. For a leaf, this is 1.
    pub leaves: u32,
}

/// Returns the places of the nodes that have these `depths` in depth-first order. Each depth of 0
/// begins a tree.
pub fn places(depths: &[usize]) -> Vec<Place> {
    let mut places = Vec::new();
    // The indices of the nodes on the path from the root to the previous node.
    let mut path = Vec::new();
    for (index, &depth) in depths.iter().enumerate() {
        path.truncate(depth);
        places.push(Place { parent: path.last().copied().unwrap_or(index), depth, leaves: 0 });
        path.push(index);
    }
    // In reverse order, every child comes before its parent.
    for index in (0..places.len()).rev() {
        let Place { parent, leaves, .. } = places[index];
        places[index].leaves = leaves.max(1);
        if parent != index {
            places[parent].leaves += leaves.max(1);
        }
    }
    places
}

/// Returns the number of leaves in all the trees.
pub fn all_leaves(places: &[Place]) -> f64 {
    places.iter().filter(|place| place.depth == 0).map(|root| f64::from(root.leaves)).sum()
}

/// The positions of the nodes.
pub struct Layout {
    /// The width and the height of the picture.
    pub size: (u32, u32),
    /// The distance between the nodes of one depth and those of the next.
    pub level_distance: f64,
    is_in_rings: bool,
    /// For each node, its angle as a fraction of a full turn, or else its horizontal position.
    sideways: Vec<f64>,
}

impl Layout {
    /// Lays out a tree whose nodes are in depth-first order.
    pub fn new(places: &[Place]) -> Self {
        let widths = widths(places);
        let (deepest, widest) = (widths.len() - 1, widths.iter().copied().max().unwrap_or(1));
        if widest <= deepest || deepest > MAX_RINGS {
            return Self::in_rows(places);
        }
        let (level_distance, sideways) = (RADIUS / deepest.max(1) as f64, by_leaves(places));
        Self { size: RINGS_SIZE, level_distance, is_in_rings: true, sideways }
    }

    /// Lays out any number of trees in rows.
    pub fn in_rows(places: &[Place]) -> Self {
        let widths = widths(places);
        let (deepest, widest) = (widths.len() - 1, widths.iter().copied().max().unwrap_or(1));
        let is_packed = widest <= MAX_PACKED_ROW && widths[0] == 1;
        let columns = if is_packed { widest as f64 } else { all_leaves(places) };
        let column = SPACING.0.min(MAX_ROWS_SIZE.0 / columns);
        let level_distance = SPACING.1.min(MAX_ROWS_SIZE.1 / deepest as f64);
        let width = MIN_WIDTH.max(column * columns + 2.0 * MARGIN);
        let height = TOP_MARGIN + level_distance * deepest as f64 + MARGIN;
        let mut placed = vec![0.0; widths.len()];
        let position = |&Place { depth, .. }: &Place| {
            placed[depth] += 1.0;
            width / 2.0 + column * (placed[depth] - (widths[depth] + 1) as f64 / 2.0)
        };
        let sideways = if is_packed {
            places.iter().map(position).collect()
        } else {
            by_leaves(places).iter().map(|it| MARGIN + it * (width - 2.0 * MARGIN)).collect()
        };
        Self { size: (width as u32, height as u32), level_distance, is_in_rings: false, sideways }
    }

    /// Returns the position of the node with the given index and depth.
    pub fn position(&self, index: usize, depth: usize) -> Point {
        self.point(depth as f64, self.sideways[index])
    }

    fn point(&self, depth: f64, sideways: f64) -> Point {
        let distance = self.level_distance * depth;
        if !self.is_in_rings {
            return (sideways, TOP_MARGIN + distance);
        }
        // The angle 0 points up, and angles grow clockwise.
        let (sin, cos) = (TAU * sideways - FRAC_PI_2).sin_cos();
        (CENTRE.0 + distance * cos, CENTRE.1 + distance * sin)
    }

    /// Returns the points of the edge that leads to the node with the given index.
    pub fn edge(&self, index: usize, &Place { parent, depth, .. }: &Place) -> Vec<Point> {
        // Rows have straight edges. So does the centre of the rings, which has no angle of its own.
        if !self.is_in_rings || depth == 1 {
            return vec![self.position(parent, depth - 1), self.position(index, depth)];
        }
        let (first_angle, turn) =
            (self.sideways[parent], self.sideways[index] - self.sideways[parent]);
        // A curve that turns further needs more points.
        let intervals = (turn.abs() * RADIUS * TAU).sqrt().mul_add(2.0, 1.0) as u32;
        let point = |interval| {
            let t = f64::from(interval) / f64::from(intervals);
            // The polynomial 3t² - 2t³ rises from 0 to 1, and is flat at both ends. So at both
            // ends, the curve points directly away from the centre.
            self.point((depth - 1) as f64 + t, first_angle + turn * t * t * (3.0 - 2.0 * t))
        };
        (0..=intervals).map(point).collect()
    }
}

/// Returns the number of nodes at each depth. There is always an entry for the depth 0.
fn widths(places: &[Place]) -> Vec<usize> {
    let mut widths = vec![0; places.iter().map(|place| place.depth).max().unwrap_or(0) + 1];
    places.iter().for_each(|place| widths[place.depth] += 1);
    widths
}

/// Spreads the leaves evenly between 0 and 1, and puts each other node midway between its first and
/// its last leaf.
fn by_leaves(places: &[Place]) -> Vec<f64> {
    let (mut earlier_leaves, all_leaves) = (0.0, all_leaves(places));
    let fraction = |(index, place): (usize, &Place)| {
        let middle = earlier_leaves + f64::from(place.leaves) / 2.0;
        let is_leaf = places.get(index + 1).is_none_or(|next| next.depth <= place.depth);
        earlier_leaves += f64::from(is_leaf);
        middle / all_leaves
    };
    places.iter().enumerate().map(fraction).collect()
}
