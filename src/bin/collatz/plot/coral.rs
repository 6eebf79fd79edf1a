//! Draws many trajectories as one branching shape that looks like a coral. The design is by Edmund
//! Harriss.
//!
//! Each trajectory is drawn backwards, from its target to its start. Each term adds one short,
//! straight segment. The line turns one way at an even term and the other way at an odd term. All
//! the lines begin at one point, so together they form a tree. A trajectory that does not reach its
//! target is left out. The work has four stages:
//!
//! 1. `collect_segments` joins the trajectories into a tree, so shared segments are stored once.
//! 2. `lay_out` computes where each segment ends.
//! 3. `fit_to_picture` rotates and scales the coral, and chooses the height of the picture.
//! 4. `strokes` joins the segments into lines. A line is wider if many trajectories share it, and
//!    its colour shows the number of steps to the target.

use std::f64::consts::PI;

use anyhow::Result;
use collatz_iter::BigInt;
use collatz_iter::survey::Ends;
use itertools::Itertools;
use plotters::style::RGBColor;

use super::axis::grouped;
use super::drawing::{Drawing, Label, Pen};
use super::file::Point;
use super::wording::left_out;
use crate::args::Bounds;
use crate::failure::bad_input;
use crate::output::Progress;
use crate::setup::{Setup, UntilTarget};

/// The greatest allowed number of segments. This keeps the file from growing too large. The coral
/// for the range from 1 to 400,000 has about this many segments, and takes 20 MB as an SVG.
const MAX_SEGMENTS: usize = 1_000_000;

// These lengths are in pixels.
const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 36.0;
const TITLE_HEIGHT: f64 = 30.0;
const MAX_SEGMENT_LENGTH: f64 = 120.0;

/// The difference between the turn at an even term and the turn at an odd term, in radians.
const TURN_DIFFERENCE: f64 = 0.46;

/// The average angle by which the line turns at a term, in radians. It bends the whole coral a
/// little to one side.
const MEAN_TURN: f64 = 0.012;

const BACKGROUND: RGBColor = RGBColor(14, 20, 38);
const TITLE_COLOUR: RGBColor = RGBColor(222, 226, 235);

/// The colours from the root to the tips, as red, green and blue.
const GRADIENT: [[f64; 3]; 5] = [
    [255., 236., 190.],
    [255., 168., 92.],
    [245., 92., 108.],
    [176., 96., 214.],
    [84., 200., 240.],
];

/// The segment for one term, as a node of the tree. Its children are the terms that come directly
/// before this term in a trajectory.
///
/// The segments are kept in a vector, and a child always comes after its parent. Index 0 is the
/// root. The terms themselves are not stored, because the drawing depends only on whether they are
/// odd. Under some rules, two even terms or two odd terms can come directly before the same term.
/// They would be drawn in the same place, so they share one segment.
#[derive(Clone, Copy, Default)]
struct LineSegment {
    /// The indices of the even child and the odd child. An index of 0 means that the child does not
    /// exist.
    children: [u32; 2],
    /// The number of trajectories that pass through this term.
    starts: u32,
    /// The number of steps to the target.
    depth: u32,
    is_odd: bool,
}

impl LineSegment {
    /// Returns the indices of the children that exist.
    fn children(self) -> impl Iterator<Item = usize> {
        self.children.into_iter().filter(|&child| child > 0).map(|child| child as usize)
    }
}

/// Returns the coral for the starts within `bounds`. `setup` holds the rule and the limits on each
/// trajectory. Fails if the coral would have too many segments.
pub fn coral(bounds: &Bounds, setup: &Setup) -> Result<Drawing> {
    let (segments, ends) = collect_segments(bounds, setup)?;
    setup.note_unreached(ends);
    let mut points = lay_out(&segments);
    let (height, segment_length) = fit_to_picture(&mut points);
    let root = match setup.until {
        UntilTarget::One => "1",
        UntilTarget::BelowStart => "the first term below the start",
        UntilTarget::Repeat => "the first repeated term",
    };
    let title = format!("The trajectories from {bounds} under {setup}, backwards from {root}");
    let size = (WIDTH as u32, height as u32);
    let mut drawing = Drawing::new(size, BACKGROUND, title, TITLE_COLOUR);
    drawing.labels.extend(left_out(ends, setup).map(|text| Label::remark(text, TITLE_COLOUR)));
    drawing.strokes = strokes(&segments, &points, segment_length);
    Ok(drawing)
}

fn too_large() -> anyhow::Error {
    bad_input!(
        "the coral would have more than {} segments, too many to draw; take fewer or smaller starts",
        grouped(MAX_SEGMENTS)
    )
}

/// Returns the tree of all trajectories that reach the target, and the counts of the others.
fn collect_segments(bounds: &Bounds, setup: &Setup) -> Result<(Vec<LineSegment>, Ends)> {
    let starts = bounds.starts();
    // Estimate the number of segments, so that a range which is far too large is refused early. The
    // first trajectory has about seven steps for each bit of its start. Each further trajectory
    // adds only about two segments, because it shares its other segments with earlier trajectories.
    let bits = starts.start().bits().max(starts.end().bits());
    if (starts.end() - starts.start()) * 2 + 7 * bits > BigInt::from(MAX_SEGMENTS) {
        return Err(too_large());
    }
    let mut segments = vec![LineSegment::default()];
    let mut ends = Ends::default();
    for (start, outcome) in Progress::over(&starts).track(setup.survey(starts)) {
        if !setup.until.is_reached(outcome.end) {
            ends.count(outcome.end);
            continue;
        }
        // A trajectory of `MAX_SEGMENTS` steps already makes the tree too large, so there is no
        // need to store more of it.
        let steps = outcome.steps.min(MAX_SEGMENTS as u64) as usize;
        let parities = setup.trajectory(start).parities().take(steps).collect_vec();
        // Follow the trajectory backwards from the root, and add the segments that are missing.
        let mut index = 0;
        segments[index].starts += 1;
        for (depth, &is_odd) in (1..).zip(parities.iter().rev()) {
            let side = usize::from(is_odd);
            if segments[index].children[side] == 0 {
                segments[index].children[side] = segments.len() as u32;
                segments.push(LineSegment { depth, is_odd, ..LineSegment::default() });
            }
            index = segments[index].children[side] as usize;
            segments[index].starts += 1;
        }
        if segments.len() > MAX_SEGMENTS {
            return Err(too_large());
        }
    }
    Ok((segments, ends))
}

/// Returns the point at which each segment ends. The root is at the origin, and each segment has
/// length 1.
fn lay_out(segments: &[LineSegment]) -> Vec<Point> {
    // Choose the angles for even and odd terms so that the average turn over all trajectories is
    // `MEAN_TURN`. The rarer kind of term (usually odd) gets the sharper turn. If both turns were
    // equally sharp, the branches would curl into circles.
    //
    // The two counters begin at 1 and 2 instead of 0, so that their ratio is defined even if there
    // are no terms.
    let (mut odd_terms, mut all_terms) = (1.0, 2.0);
    for segment in &segments[1..] {
        all_terms += f64::from(segment.starts);
        odd_terms += if segment.is_odd { f64::from(segment.starts) } else { 0.0 };
    }
    let even_turn = MEAN_TURN + TURN_DIFFERENCE * odd_terms / all_terms;
    let odd_turn = even_turn - TURN_DIFFERENCE;

    let mut points = vec![(0.0, 0.0); segments.len()];
    let mut directions = vec![0.0; segments.len()];
    for (index, segment) in segments.iter().enumerate() {
        let (x, y) = points[index];
        for child in segment.children() {
            let turn = if segments[child].is_odd { odd_turn } else { even_turn };
            directions[child] = directions[index] + turn;
            let (sin, cos) = f64::sin_cos(directions[child]);
            points[child] = (x + cos, y + sin);
        }
    }
    points
}

/// The smallest rectangle around a set of points. Its sides are horizontal and vertical.
struct BoundingBox {
    centre: Point,
    width: f64,
    height: f64,
}

impl BoundingBox {
    fn of(points: impl Iterator<Item = Point> + Clone) -> Self {
        let (left, right) =
            points.clone().map(|(x, _)| x).minmax().into_option().unwrap_or_default();
        let (top, bottom) = points.map(|(_, y)| y).minmax().into_option().unwrap_or_default();
        let centre = (left.midpoint(right), top.midpoint(bottom));
        Self { centre, width: right - left, height: bottom - top }
    }
}

/// Returns a function that rotates a point about the origin.
fn rotation(angle: f64) -> impl Fn(&Point) -> Point + Copy {
    let (sin, cos) = angle.sin_cos();
    move |(x, y)| (x * cos - y * sin, x * sin + y * cos)
}

/// Rotates, scales and moves `points` so that they become pixel positions in the picture. Returns
/// the height of the picture and the length of a segment, both in pixels.
fn fit_to_picture(points: &mut [Point]) -> (f64, f64) {
    // Try rotations that are three degrees apart. Discard those whose bounding box is higher than
    // it is wide. From the rest, choose the rotation whose box has the least area.
    let angles = (0..60).map(|index| f64::from(index) * PI / 60.0);
    let (angle, bounds) = angles
        .map(|angle| (angle, BoundingBox::of(points.iter().map(rotation(angle)))))
        .filter(|(_, bounds)| bounds.width >= bounds.height)
        .min_by(|(_, a), (_, b)| (a.width * a.height).total_cmp(&(b.width * b.height)))
        .unwrap_or_else(|| (0.0, BoundingBox::of(points.iter().copied())));

    let segment_length = ((WIDTH - 2.0 * MARGIN) / bounds.width).min(MAX_SEGMENT_LENGTH);
    let inner_height = (segment_length * bounds.height).ceil();
    // A negative scale mirrors the coral. The signs of the two scales are chosen so that the root
    // lies in the lower left quarter of the picture.
    let x_scale = segment_length.copysign(bounds.centre.0);
    let y_scale = segment_length.copysign(-bounds.centre.1);
    let rotate = rotation(angle);
    for point in points {
        let (x, y) = rotate(point);
        *point = (
            WIDTH / 2.0 + x_scale * (x - bounds.centre.0),
            TITLE_HEIGHT + MARGIN + inner_height / 2.0 + y_scale * (y - bounds.centre.1),
        );
    }
    (TITLE_HEIGHT + inner_height + 2.0 * MARGIN, segment_length)
}

/// How a segment is drawn. Both fields are rounded down to integers, so that many segments have the
/// same style. That keeps an SVG small.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Style {
    /// 2·log₂(n), where n is the number of trajectories that share the segment.
    weight: u32,
    /// The depth, scaled so that it is 0 at the root and 32 at the deepest tip.
    shade: u32,
}

impl Style {
    /// Returns the pen for this style. `all_starts` is the number of trajectories in the coral.
    ///
    /// A coral with more trajectories gets thinner and fainter tips. The numbers in the formulas
    /// were chosen by eye.
    fn pen(self, all_starts: f64, segment_length: f64) -> Pen {
        let min_width = (3.6 / all_starts.powf(0.16)).min(segment_length / 2.0).max(0.4);
        // The weight is scaled to go from 0 at a tip to about 1 at the root.
        let weight = f64::from(self.weight) / 2.0 / all_starts.log2();
        let width = min_width * (1.0 + 1.5 * weight) + 5.0 * weight.powi(4);
        let opacity = (2.4 / all_starts.powf(0.15) + weight).min(1.0);
        // Shades go up to 32, but few branches are that deep, so a colour at 32 would hardly be
        // seen. The gradient therefore ends at shade 26, and all deeper shades get its last colour.
        Pen { opacity, ..Pen::solid(colour_at(f64::from(self.shade) / 26.0), width) }
    }
}

/// Returns a colour from [`GRADIENT`]. A `fraction` of 0 gives the first colour, and 1 gives the
/// last.
fn colour_at(fraction: f64) -> RGBColor {
    let position = fraction.clamp(0.0, 0.999) * (GRADIENT.len() - 1) as f64;
    let (from, to) = (GRADIENT[position as usize], GRADIENT[position as usize + 1]);
    let mix =
        |channel: usize| (from[channel] + (to[channel] - from[channel]) * position.fract()) as u8;
    RGBColor(mix(0), mix(1), mix(2))
}

/// Returns the lines to draw, each with its pen. Consecutive segments of the same style are joined
/// into one line. Wider lines come later in the result, so they lie on top.
fn strokes(
    segments: &[LineSegment],
    points: &[Point],
    segment_length: f64,
) -> Vec<(Pen, Vec<Point>)> {
    let max_depth = segments.iter().map(|segment| segment.depth).max().unwrap_or(0).max(1);
    let mut lines = Vec::<(Style, Vec<Point>)>::new();
    // Entry i is the index in `lines` of the line that ends with segment i. Only one child can
    // continue that line, so the entry becomes `None` as soon as a child has continued it.
    let mut line_ending_at = vec![None::<usize>; segments.len()];
    for (index, segment) in segments.iter().enumerate() {
        for child in segment.children() {
            let LineSegment { starts, depth, .. } = segments[child];
            let style =
                Style { weight: u64::from(starts).pow(2).ilog2(), shade: 32 * depth / max_depth };
            let continued = line_ending_at[index].take_if(|line| lines[*line].0 == style);
            let line = continued.unwrap_or_else(|| {
                lines.push((style, vec![points[index]]));
                lines.len() - 1
            });
            lines[line].1.push(points[child]);
            line_ending_at[child] = Some(line);
        }
    }
    lines.sort_by_key(|(style, _)| *style);
    let all_starts = f64::from(segments[0].starts.max(2));
    lines.into_iter().map(|(style, line)| (style.pen(all_starts, segment_length), line)).collect()
}
