//! Edmund Harriss's coral: each trajectory backwards from 1, bending one way at an even term and the
//! other way at an odd one.

use anyhow::Result;
use collatz_iter::survey::Ends;
use collatz_iter::{BigInt, End};
use itertools::Itertools;
use plotters::style::RGBColor;

use super::axis::grouped;
use super::drawing::{Drawing, Pen};
use super::figure::Point;
use crate::args::Bounds;
use crate::failure::bad_input;
use crate::output::Progress;
use crate::setup::{Setup, Target};

/// The starts up to 400,000 make about so many segments, and an SVG of 20 MB.
const MAX_SEGMENTS: usize = 1_000_000;

const SIZE: (u32, u32) = (1200, 900);
const MARGIN: f64 = 36.0;
const HEADING: f64 = 30.0;

/// The angles of an even term and an odd one add up to this, in radians.
const BENDS: f64 = 0.46;

/// What is left of the mean bend once the two are balanced. It gives the whole its sweep.
const SWEEP: f64 = 0.012;

const PAPER: RGBColor = RGBColor(14, 20, 38);
const INK: RGBColor = RGBColor(222, 226, 235);

/// From the root to the tips.
const SHADES: [[f64; 3]; 5] = [
    [255., 236., 190.],
    [255., 168., 92.],
    [245., 92., 108.],
    [176., 96., 214.],
    [84., 200., 240.],
];

#[derive(Clone, Copy, Default)]
struct Segment {
    /// Those that follow at an even and an odd term, or 0.
    next: [u32; 2],
    /// The trajectories that share it.
    starts: u32,
}

fn too_large() -> anyhow::Error {
    bad_input!(
        "the coral would have more than {} segments, too many to draw; take fewer or smaller starts",
        grouped(MAX_SEGMENTS)
    )
}

/// The segments, each after the one that it grows from, and the part of all terms that are odd.
fn grow(bounds: &Bounds, setup: &Setup) -> Result<(Vec<Segment>, f64)> {
    let starts = bounds.starts();
    // Each start adds about two segments, and a long one several for each of its bits.
    let bits: u64 = starts.start().bits().max(starts.end().bits());
    if (starts.end() - starts.start()) * 2 + 7 * bits > BigInt::from(MAX_SEGMENTS) {
        return Err(too_large());
    }
    let (mut segments, mut ends) = (vec![Segment::default()], Ends::default());
    let (mut parities, mut counts): (Vec<bool>, [f64; 2]) = (Vec::new(), [1.0; 2]);
    for (start, outcome) in Progress::over(&starts).track(setup.survey(starts)) {
        ends.count(outcome.end);
        if outcome.end != End::Reached {
            continue;
        }
        parities.clear();
        parities.extend(
            setup
                .trajectory(start, Target::One)
                .parities()
                .take(outcome.steps.min(MAX_SEGMENTS as u64) as usize),
        );
        let mut at: usize = 0;
        segments[at].starts += 1;
        for side in parities.iter().rev().map(|&odd| usize::from(odd)) {
            if segments[at].next[side] == 0 {
                segments[at].next[side] = segments.len() as u32;
                segments.push(Segment::default());
            }
            at = segments[at].next[side] as usize;
            segments[at].starts += 1;
            counts[side] += 1.0;
        }
        if segments.len() > MAX_SEGMENTS {
            return Err(too_large());
        }
    }
    setup.note_unreached(ends);
    Ok((segments, counts[1] / (counts[0] + counts[1])))
}

/// Where each segment ends and how deep it lies, turned so that the weight is up and to the right.
fn bend(segments: &[Segment], odd_part: f64) -> Vec<(Point, u32)> {
    let bends: [f64; 2] = [SWEEP + BENDS * odd_part, SWEEP - BENDS * (1.0 - odd_part)];
    let (mut ends, mut headings) =
        (vec![((0.0, 0.0), 0); segments.len()], vec![0.0; segments.len()]);
    for (at, segment) in segments.iter().enumerate() {
        for (&next, bend) in segment.next.iter().zip(bends).filter(|(next, _)| **next > 0) {
            let (((x, y), depth), heading): ((Point, u32), f64) = (ends[at], headings[at] + bend);
            (ends[next as usize], headings[next as usize]) =
                (((x + heading.cos(), y + heading.sin()), depth + 1), heading);
        }
    }
    let (x, y): Point = ends.iter().fold((0.0, 0.0), |sum, ((x, y), _)| (sum.0 + x, sum.1 + y));
    let (sin, cos) = (-0.35 - y.atan2(x)).sin_cos();
    ends.into_iter()
        .map(|((x, y), depth)| ((x * cos - y * sin, x * sin + y * cos), depth))
        .collect()
}

fn shade(part: f64) -> RGBColor {
    let place: f64 = part.clamp(0.0, 0.999) * (SHADES.len() - 1) as f64;
    let [from, to] = [0, 1].map(|next| SHADES[place as usize + next]);
    let [red, green, blue] =
        [0, 1, 2].map(|it| (from[it] + (to[it] - from[it]) * place.fract()) as u8);
    RGBColor(red, green, blue)
}

pub fn coral(bounds: &Bounds, setup: &Setup) -> Result<Drawing> {
    let (segments, odd_part) = grow(bounds, setup)?;
    let ends: Vec<(Point, u32)> = bend(&segments, odd_part);
    let span = |side: fn(&Point) -> f64| {
        ends.iter().map(|(end, _)| side(end)).minmax().into_option().unwrap_or_default()
    };
    let ((left, right), (top, bottom)) = (span(|end| end.0), span(|end| end.1));
    let (width, height): Point = (f64::from(SIZE.0), f64::from(SIZE.1) - HEADING);
    let scale: f64 = ((width - 2.0 * MARGIN) / (right - left))
        .min((height - 2.0 * MARGIN) / (bottom - top))
        .min(60.0);
    let place = |at: usize| {
        let ((x, y), _) = ends[at];
        (
            width / 2.0 + scale * (x - left.midpoint(right)),
            HEADING + height / 2.0 + scale * (y - top.midpoint(bottom)),
        )
    };

    // Few distinct pens keep an SVG small: a weight for each half doubling, and 32 shades.
    let all: f64 = f64::from(segments[0].starts.max(2));
    let deepest: u32 = ends.iter().map(|(_, depth)| *depth).max().unwrap_or(0).max(1);
    let style = |at: usize| {
        (
            u64::from(segments[at].starts).pow(2).ilog2(),
            32 * u64::from(ends[at].1) / u64::from(deepest),
        )
    };
    let thinnest: f64 = (3.6 / all.powf(0.16)).min(scale / 2.0).max(0.4);
    let pen = |(weight, depth): (u32, u64)| {
        let part: f64 = f64::from(weight) / 2.0 / all.log2();
        let opacity: f64 = (2.4 / all.powf(0.15) + part).min(1.0);
        Pen {
            opacity,
            ..Pen::solid(
                shade(depth as f64 / 26.0),
                thinnest * (1.0 + 1.5 * part) + 5.0 * part.powi(4),
            )
        }
    };

    let mut paths: Vec<((u32, u64), Vec<Point>)> = Vec::new();
    // The path that ends at each segment, for as long as another segment may continue it.
    let mut open: Vec<Option<usize>> = vec![None; segments.len()];
    for (at, segment) in segments.iter().enumerate() {
        for next in segment.next.into_iter().filter(|&next| next > 0).map(|next| next as usize) {
            let path: usize =
                open[at].take_if(|path| paths[*path].0 == style(next)).unwrap_or_else(|| {
                    paths.push((style(next), vec![place(at)]));
                    paths.len() - 1
                });
            paths[path].1.push(place(next));
            open[next] = Some(path);
        }
    }
    paths.sort_by_key(|(style, _)| *style);
    let title: String = format!("The trajectories from {bounds} under {setup}, backwards from 1");
    let strokes = paths.into_iter().map(|(style, points)| (pen(style), points)).collect();
    Ok(Drawing { strokes, ..Drawing::new(SIZE, PAPER, title, INK) })
}
